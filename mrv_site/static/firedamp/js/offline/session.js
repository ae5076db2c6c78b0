// Who uses this device. Signing out removes their key and pages; their waiting entries stay, encrypted.
import { canKeep, forgetPerson, keepPerson, keptPerson } from "./store.js";

export const page = document.querySelector('meta[name="offline"]').dataset;
export const PAGES = "firedamp-pages";
const LEFT = "firedamp-left"; // the person whose pages must not be shown again
const SIGNING_OUT = "firedamp-signing-out"; // the person whose sign-out has not reached the server
const PATIENCE_MS = 10_000;

// Returns null if the server cannot be reached. `user` is empty if nobody is signed in.
async function askServer() {
  try {
    const reply = await fetch(page.sessionUrl, { signal: AbortSignal.timeout(PATIENCE_MS) });
    const session = await reply.json();
    return { ...session, clockOffsetMs: session.now_ms - Date.now() };
  } catch {
    return null;
  }
}

async function forget(user) {
  if (canKeep) await Promise.all([forgetPerson(), caches.delete(PAGES)]);
  localStorage.setItem(LEFT, user);
}

async function finishSigningOut(session) {
  if (session.user === localStorage.getItem(SIGNING_OUT)) {
    const request = { method: "POST", headers: { "X-CSRFToken": session.csrf_token }, redirect: "manual" };
    const reply = await fetch(page.signOutUrl, request).catch(() => null);
    if (reply?.type !== "opaqueredirect") return null;
    session = { user: "" };
  }
  localStorage.removeItem(SIGNING_OUT);
  return session;
}

// An expired session keeps the key and the pages, so that the next round can still be written.
export async function currentSession() {
  let session = await askServer();
  if (session && localStorage.getItem(SIGNING_OUT)) session = await finishSigningOut(session);
  if (!session?.user) return session;
  if (localStorage.getItem(LEFT) === session.user) localStorage.removeItem(LEFT);
  if (!canKeep) return session;
  const earlier = await keptPerson();
  if (earlier && earlier.user !== session.user) await forget(earlier.user);
  return { ...session, person: await keepPerson(session) };
}

// The owner of this page, with their key. With `isNeeded`, a missing key is fetched.
export async function pageOwner(isNeeded) {
  if (!canKeep) return null;
  let person = await keptPerson();
  if (page.user && person?.user !== page.user && (person || isNeeded)) person = (await currentSession())?.person;
  return person && (!page.user || person.user === page.user) ? person : null;
}

export async function signOut() {
  localStorage.setItem(SIGNING_OUT, page.user);
  await forget(page.user);
  await currentSession();
  location.assign(page.signInUrl);
}

// The Back button, or another tab, may still show a page of someone who has left.
export async function hidePagesOfWhoLeft() {
  const hasLeft = page.user && page.user === localStorage.getItem(LEFT);
  if (!hasLeft && !localStorage.getItem(SIGNING_OUT)) return;
  document.body.hidden = Boolean(hasLeft);
  const session = await currentSession();
  if (hasLeft && session?.user !== page.user) location.replace("/");
  else document.body.hidden = false;
}
