// Runs on every page: says how many entries wait on this device, and sends them when it can.
import { keepCopies } from "./copies.js";
import { onChange, sendWaiting, status } from "./outbox.js";
import { hidePagesOfWhoLeft, page, pageOwner, signOut } from "./session.js";
import { canKeep, records } from "./store.js";

const RETRY_MS = 20_000;

function show(name, count) {
  for (const line of document.querySelectorAll(`[data-outbox="${name}"]`)) {
    line.hidden = !count;
    line.querySelector("[data-count]")?.replaceChildren(count);
  }
}

async function showCounts(user) {
  const all = await records();
  const own = all.filter((each) => each.user === user);
  const refused = own.filter((each) => each.isRefused).length;
  show("waiting", own.length - refused);
  show("refused", refused);
  show("others", all.length - own.length);
  show("sign-in", status.mustSignIn && own.length > refused);
  show("sent", Object.keys(status.sent).length);
}

document.addEventListener("submit", (event) => {
  if (event.target.getAttribute("action") !== page.signOutUrl) return;
  event.preventDefault();
  signOut().catch(() => event.target.submit());
});
addEventListener("pageshow", ({ persisted }) => persisted && hidePagesOfWhoLeft());
addEventListener("storage", hidePagesOfWhoLeft);
addEventListener("online", hidePagesOfWhoLeft);
await hidePagesOfWhoLeft();

if (canKeep) {
  const hasOwnEntries = (await records()).some((each) => each.user === page.user);
  const owner = await pageOwner(Boolean(page.sheets) || hasOwnEntries);
  let sentCount = 0;
  onChange(() => {
    showCounts(owner?.user);
    // The copy of the round sheet shows the last values, which have now changed.
    if (Object.keys(status.sent).length > sentCount) keepCopies(true);
    sentCount = Object.keys(status.sent).length;
  });
  await showCounts(owner?.user);
  if (owner) {
    const sendNow = () => sendWaiting(owner.user);
    addEventListener("online", sendNow);
    document.addEventListener("visibilitychange", () => document.hidden || sendNow());
    setInterval(sendNow, RETRY_MS);
    if ((await records()).length) sendNow();
    keepCopies(/\/journal\/(round|\d+)\/$/.test(location.pathname));
  }
}
