// What this device keeps: who is signed in, with their key, and entries encrypted by their author's key.

// Browsers offer encryption, locks and service workers only over HTTPS and on localhost.
export const canKeep = isSecureContext && "indexedDB" in window && "locks" in navigator;

let opened;

function database() {
  opened ??= new Promise((resolve, reject) => {
    const request = indexedDB.open("firedamp", 1);
    request.onupgradeneeded = () => {
      request.result.createObjectStore("person");
      request.result.createObjectStore("entries", { keyPath: "id" });
    };
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
  return opened;
}

// Resolves only once a change is on the disk.
async function using(name, mode, act) {
  const transaction = (await database()).transaction(name, mode, { durability: "strict" });
  const request = act(transaction.objectStore(name));
  return new Promise((resolve, reject) => {
    transaction.oncomplete = () => resolve(request.result);
    transaction.onabort = () => reject(transaction.error);
  });
}

export const keptPerson = () => using("person", "readonly", (store) => store.get("current"));
export const forgetPerson = () => using("person", "readwrite", (store) => store.clear());

export async function keepPerson({ user, key, clockOffsetMs }) {
  const bytes = Uint8Array.from(key.match(/../g), (pair) => parseInt(pair, 16));
  const secret = await crypto.subtle.importKey("raw", bytes, "AES-GCM", false, ["encrypt", "decrypt"]);
  const person = { user, secret, clockOffsetMs };
  await using("person", "readwrite", (store) => store.put(person, "current"));
  return person;
}

async function encrypt(person, bytes) {
  const iv = crypto.getRandomValues(new Uint8Array(12));
  return { iv, bytes: await crypto.subtle.encrypt({ name: "AES-GCM", iv }, person.secret, bytes) };
}

const decrypt = (person, { iv, bytes }) => crypto.subtle.decrypt({ name: "AES-GCM", iv }, person.secret, bytes);

// Oldest first. Without the key, a record shows only its author's number and its time.
export async function records() {
  const found = await using("entries", "readonly", (store) => store.getAll());
  return found.sort((first, second) => first.writtenMs - second.writtenMs);
}

export const record = (id) => using("entries", "readonly", (store) => store.get(id));
export const removeEntry = (id) => using("entries", "readwrite", (store) => store.delete(id));

export async function keepEntry(person, { files, ...entry }) {
  const described = { ...entry, files: files.map(({ name, type }) => ({ name, type })) };
  const sealed = {
    id: entry.id,
    user: person.user,
    writtenMs: entry.writtenMs,
    isRefused: Boolean(entry.refusal),
    content: await encrypt(person, new TextEncoder().encode(JSON.stringify(described))),
    files: await Promise.all(files.map(async (file) => encrypt(person, await file.arrayBuffer()))),
  };
  await using("entries", "readwrite", (store) => store.put(sealed));
}

// Returns null if the key does not fit.
export async function openEntry(person, sealed) {
  try {
    const entry = JSON.parse(new TextDecoder().decode(await decrypt(person, sealed.content)));
    const contents = await Promise.all(sealed.files.map((file) => decrypt(person, file)));
    const files = entry.files.map(({ name, type }, index) => new File([contents[index]], name, { type }));
    return { ...entry, files };
  } catch {
    return null;
  }
}
