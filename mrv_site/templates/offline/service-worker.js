// Shows the kept copy of a page when the server cannot be reached. It sends and keeps no entries.
const FILES = {{ files|safe }};
const DEVICE_PAGE = "{% url 'device' %}";
const SHELL = "firedamp-shell-{{ version }}";
const PAGES = "firedamp-pages"; // filled by copies.js, and emptied on signing out
const PAGE_PATIENCE_MS = 6000;
const FILE_PATIENCE_MS = 2000;

self.addEventListener("install", (event) => {
  const requests = [...FILES, DEVICE_PAGE].map((url) => new Request(url, { cache: "reload" }));
  event.waitUntil(caches.open(SHELL).then((shell) => shell.addAll(requests)).then(() => self.skipWaiting()));
});

self.addEventListener("activate", (event) => {
  const removeOldShells = async () => {
    for (const name of await caches.keys())
      if (name.startsWith("firedamp-shell-") && name !== SHELL) await caches.delete(name);
  };
  event.waitUntil(removeOldShells().then(() => self.clients.claim()));
});

const keptIn = (cacheName, url) => caches.match(url, { cacheName, ignoreSearch: true, ignoreVary: true });

// A weak signal neither answers nor fails, so a copy is shown after a while.
async function freshOr(copy, request, patienceMs) {
  const fresh = fetch(request).then((reply) => (reply.status >= 500 ? copy : reply), () => copy);
  return Promise.race([fresh, new Promise((resolve) => setTimeout(resolve, patienceMs, copy))]);
}

async function page(request) {
  const copy = (await keptIn(PAGES, request.url)) ?? (await keptIn(SHELL, request.url));
  if (copy) return freshOr(copy, request, PAGE_PATIENCE_MS);
  return fetch(request).catch(async () => (await keptIn(SHELL, DEVICE_PAGE)) ?? Response.error());
}

async function file(request) {
  const copy = await keptIn(SHELL, request.url);
  return copy ? freshOr(copy, request, FILE_PATIENCE_MS) : fetch(request);
}

self.addEventListener("fetch", (event) => {
  const { request } = event;
  if (request.method !== "GET") return;
  if (request.mode === "navigate") event.respondWith(page(request));
  else if (FILES.includes(new URL(request.url).pathname)) event.respondWith(file(request));
});
