// Keeps copies of the round sheet and the entry form, which the service worker shows with no network.
import { PAGES, page } from "./session.js";
import { keptPerson } from "./store.js";

const FRESH_MS = 10 * 60_000;

async function keepCopy(pages, url, isOutdated) {
  const keptMs = Number((await pages.match(url))?.headers.get("X-Kept-At"));
  if (!isOutdated && Math.abs(Date.now() - keptMs) < FRESH_MS) return;
  const reply = await fetch(url, { headers: { "X-Copy-For": page.user }, redirect: "manual" });
  if ([403, 404].includes(reply.status)) await pages.delete(url);
  if (!reply.ok) return;
  const headers = new Headers(reply.headers);
  headers.set("X-Kept-At", Date.now());
  headers.delete("Vary");
  const copy = new Response(await reply.blob(), { headers });
  if ((await keptPerson())?.user === page.user) await pages.put(url, copy);
}

export async function keepCopies(isOutdated) {
  if (!page.sheets || !navigator.serviceWorker) return;
  try {
    await navigator.serviceWorker.register(page.workerUrl);
    const pages = await caches.open(PAGES);
    await Promise.all(page.sheets.split(" ").map((url) => keepCopy(pages, url, isOutdated)));
    await navigator.serviceWorker.ready;
    document.documentElement.dataset.opensOffline = "true";
  } catch {
    // With no network, the copies that are there stay.
  }
}

// The address and title of each page that opens with no network.
export async function copies() {
  const pages = await caches.open(PAGES);
  const described = (await pages.keys()).map(async (request) => {
    const copy = new DOMParser().parseFromString(await (await pages.match(request)).text(), "text/html");
    return { url: request.url, title: copy.querySelector("form[data-sheet]")?.dataset.sheet };
  });
  return (await Promise.all(described)).filter(({ title }) => title);
}
