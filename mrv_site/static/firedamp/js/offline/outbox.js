// Sends the entries that wait. One leaves the device only when the server has said that it holds it.
import { currentSession, page } from "./session.js";
import { keepEntry, openEntry, record, records, removeEntry } from "./store.js";

const PATIENCE_MS = 30_000;
const SLOWEST_BYTES_PER_MS = 10;
const channel = new BroadcastChannel("firedamp-outbox");
const listeners = [];

// `mustSignIn`, and where each entry that was sent can now be read, by its id.
export const status = { mustSignIn: false, sent: {} };

export const onChange = (listener) => listeners.push(listener);

export function announce() {
  channel.postMessage(status);
  listeners.forEach((listener) => listener());
}

channel.onmessage = ({ data }) => {
  status.mustSignIn = data.mustSignIn;
  Object.assign(status.sent, data.sent);
  listeners.forEach((listener) => listener());
};

// Returns { saved: address }, { refusal }, or {} when it is worth trying again.
export async function send(entry, session, isWatched) {
  const body = new FormData();
  for (const [name, value] of Object.entries(entry.fields)) body.set(name, value);
  for (const file of entry.files) body.append("attachments", file);
  body.set("once_key", entry.id);
  body.set("written_at", new Date(entry.writtenMs).toISOString());
  const headers = { "X-CSRFToken": session.csrf_token, "X-Author": entry.user };
  if (isWatched) headers["X-Watched"] = "1";
  const bytes = entry.files.reduce((sum, file) => sum + file.size, 0);
  const signal = AbortSignal.timeout(Math.ceil(PATIENCE_MS + bytes / SLOWEST_BYTES_PER_MS));
  try {
    const reply = await fetch(entry.url, { method: "POST", body, headers, signal, redirect: "manual" });
    if (reply.ok || reply.status === 422) return await reply.json();
    const reason = { 400: page.notTaken, 403: page.notAllowed, 404: page.notAllowed, 413: page.tooLarge }[reply.status];
    return reason ? { refusal: { errors: { "": [reason] }, questions: {} } } : {};
  } catch {
    return {};
  }
}

// Oldest first, so that a counter is compared with the round before it. One tab sends at a time.
export function sendWaiting(user, isWatched = () => false) {
  return navigator.locks.request("firedamp-outbox", async () => {
    const waiting = (await records()).filter((each) => each.user === user && !each.isRefused);
    const session = waiting.length ? await currentSession() : null;
    status.mustSignIn = Boolean(session) && session.user !== user;
    if (session?.user === user)
      for (const { id } of waiting) await sendOne(id, session, isWatched(id));
    announce();
  });
}

async function sendOne(id, session, isWatched) {
  const entry = await openEntry(session.person, await record(id));
  if (!entry) return;
  const { saved, refusal } = await send(entry, session, isWatched);
  if (saved) {
    status.sent[id] = saved;
    await removeEntry(id);
  } else if (refusal) {
    await keepEntry(session.person, { ...entry, refusal });
  }
}
