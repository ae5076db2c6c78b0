// The page "On this device": the entries that wait or were refused, and the sheets that open offline.
import { copies } from "./copies.js";
import { announce, onChange, sendWaiting } from "./outbox.js";
import { preview } from "./photos.js";
import { page, pageOwner } from "./session.js";
import { canKeep, keepEntry, openEntry, records, removeEntry } from "./store.js";

const part = (name, root = document) => root.querySelector(`[data-part="${name}"]`);
const element = (tag, textContent) => Object.assign(document.createElement(tag), { textContent });
const owner = await pageOwner(false);
let shown;

async function tryAgain(entry) {
  await keepEntry(owner, { ...entry, refusal: undefined });
  announce();
  await sendWaiting(owner.user);
}

function describe(card, entry) {
  part("title", card).textContent = entry.title;
  for (const [, label, text] of entry.summary) part("facts", card).append(element("dt", label), element("dd", text));
  part("files", card).append(...entry.files.map(preview));
  if (!entry.refusal) return;
  const labels = Object.fromEntries(entry.summary);
  for (const [name, said] of Object.entries({ ...entry.refusal.questions, ...entry.refusal.errors }))
    part("reasons", card).append(element("p", [labels[name], [said].flat().join(" ")].filter(Boolean).join(": ")));
  part("correct", card).href = `${entry.url}#${entry.id}`;
  part("again", card).onclick = () => tryAgain(entry);
}

async function cardOf(sealed) {
  const card = document.getElementById("entry-card").content.firstElementChild.cloneNode(true);
  const entry = await openEntry(owner, sealed);
  const state = entry ? (entry.refusal ? "refused" : "waiting") : "unreadable";
  for (const each of card.querySelectorAll("[data-when]")) each.hidden = !each.dataset.when.split(" ").includes(state);
  if (entry) describe(card, entry);
  part("discard", card).onclick = async ({ target }) => {
    if (!confirm(target.dataset.question)) return;
    await removeEntry(sealed.id);
    announce();
  };
  return card;
}

async function showEntries() {
  const all = await records();
  const own = all.filter((each) => each.user === owner?.user);
  const state = JSON.stringify(all.map((each) => [each.id, [...each.content.iv]]));
  if (state === shown) return;
  shown = state;
  const cards = await Promise.all(own.map(cardOf));
  if (state === shown) part("entries").replaceChildren(...cards);
  part("nothing").hidden = all.length > 0;
}

async function showSheets() {
  const sheets = owner ? await copies() : [];
  const links = sheets.map(({ url, title }) => Object.assign(element("a", title), { href: url, className: "button" }));
  part("sheets").replaceChildren(...links);
  part("no-sheets").hidden = links.length > 0;
}

// The service worker shows this page in place of any that it cannot fetch.
part("no-network").hidden = location.pathname === page.deviceUrl;
part("reload").onclick = () => location.reload();
part("cannot-keep").hidden = canKeep;
if (canKeep) {
  onChange(showEntries);
  await Promise.all([showEntries(), showSheets()]);
}
