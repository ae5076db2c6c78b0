// The round sheet and the entry form: asks about values, keeps the entry on the device, then sends it.
import { instantOf, localTime } from "./clock.js";
import { doubtAbout, readNumber, worded } from "./doubts.js";
import { announce, send, sendWaiting, status } from "./outbox.js";
import { preview } from "./photos.js";
import { currentSession, page, pageOwner } from "./session.js";
import { keepEntry, openEntry, record, records } from "./store.js";

const WAIT_FOR_REPLY_MS = 12_000;
const NOT_TYPED = ["csrfmiddlewaretoken", "once_key", "written_at", "confirmed_fields", "attachments"];

const form = document.querySelector("form[data-sheet]");
const rules = JSON.parse(document.getElementById("sheet-rules").textContent);
const { texts, offsets } = rules;
const part = (name) => document.querySelector(`[data-part="${name}"]`);
const confirmation = part("confirmation").querySelector("input");

let owner = null;
let current = blankEntry(); // its id stays the same through refusals and corrections
let asked = {}; // the values that the confirmation box is about, by field
let timeFollowsClock = !new URLSearchParams(location.search).has("at") && !form.hasAttribute("data-came-back");
let unanswered = ""; // what was last sent with no reply, where nothing can be kept
let exactTime = ""; // the time in the field, with its offset

const nowMs = () => Date.now() + (owner?.clockOffsetMs ?? 0);

function blankEntry() {
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  return { id: [...bytes].map((byte) => byte.toString(16).padStart(2, "0")).join(""), files: [], confirmed: {} };
}

function setTime(text) {
  exactTime = text;
  form.elements.at.value = text.slice(0, 16);
}

// A sheet may lie open for hours, or be a copy of yesterday's. Its time is that of the first value.
function followClock() {
  if (timeFollowsClock) setTime(localTime(offsets, nowMs()));
}

function showFiles() {
  const shown = current.files.map((file) => {
    const figure = preview(file);
    const button = Object.assign(document.createElement("button"), { type: "button", className: "button small" });
    button.textContent = texts.remove;
    button.onclick = () => {
      current.files = current.files.filter((each) => each !== file);
      showFiles();
    };
    figure.append(button);
    return figure;
  });
  part("files").replaceChildren(...shown);
}

function note(name, text, tone) {
  const line = Object.assign(document.createElement("p"), { className: `callout ${tone}`, textContent: text });
  line.dataset.note = "";
  line.setAttribute("role", "alert");
  const field = form.elements[name];
  const place = field?.closest?.(".reading, .field");
  if (place) {
    field.setAttribute("aria-invalid", "true");
    place.append(line);
  } else {
    form.querySelector(".fields").prepend(line);
  }
}

function showNotes({ errors = {}, questions = {} }) {
  form.querySelectorAll("[data-note], .errorlist, .callout").forEach((each) => each.remove());
  form.querySelectorAll("[aria-invalid]").forEach((each) => each.removeAttribute("aria-invalid"));
  for (const [name, messages] of Object.entries(errors)) note(name, messages.join(" "), "bad");
  for (const [name, question] of Object.entries(questions)) note(name, question, "warn");
  asked = Object.fromEntries(Object.keys(questions).map((name) => [name, form.elements[name]?.value]));
  confirmation.checked = false;
  part("confirmation").hidden = !Object.keys(asked).length;
  // The box follows the last question, so that a long sheet needs no scrolling to answer.
  [...form.querySelectorAll(".warn[data-note]")].at(-1)?.closest(".reading, .field")?.after(part("confirmation"));
  form.querySelector("[data-note]")?.scrollIntoView({ block: "center" });
  form.querySelector("[aria-invalid]")?.focus({ preventScroll: true });
}

function typedFields() {
  const typed = [...new FormData(form)].filter(([name, value]) => !NOT_TYPED.includes(name) && value.trim());
  const fields = Object.fromEntries(typed);
  if (fields.at === exactTime.slice(0, 16)) fields.at = exactTime;
  return fields;
}

// The server's last readings, and those of the rounds that were written on this device since.
async function readingsByField() {
  const found = Object.fromEntries(Object.entries(rules.channels).map(([name, each]) => [name, new Map(each.recent)]));
  for (const sealed of owner ? await records() : []) {
    const isOwnAndSound = sealed.user === owner.user && !sealed.isRefused && sealed.id !== current.id;
    const entry = isOwnAndSound ? await openEntry(owner, sealed) : null;
    if (entry?.url !== location.pathname) continue;
    for (const [name, typed] of Object.entries(entry.fields))
      found[name]?.set(instantOf(offsets, entry.fields.at), readNumber(typed, texts).value);
  }
  const inOrder = (readings) => [...readings].sort(([first], [second]) => first - second);
  return Object.fromEntries(Object.entries(found).map(([name, readings]) => [name, inOrder(readings)]));
}

async function check(fields) {
  const errors = {};
  const questions = {};
  const atMs = instantOf(offsets, fields.at);
  const endMs = fields.ended_at && instantOf(offsets, fields.ended_at);
  for (const [name, ms] of [["at", atMs], ["ended_at", endMs]])
    if (ms > nowMs() + rules.clock_slack_ms) errors[name] = [worded(texts.future, { time: fields[name].replace("T", " ") })];
  if (endMs && endMs < atMs) errors.ended_at = [texts.ends_early];
  if (rules.is_round && atMs < rules.earliest_ms) questions.at = worded(texts.long_ago, fields.at.slice(0, 10));
  for (const { name, size } of current.files)
    if (!size || size > rules.largest_bytes) errors.attachments = [worded(texts.bad_size, { name })];
  const readings = await readingsByField();
  const filled = Object.keys(rules.channels).filter((name) => name in fields);
  if (rules.is_round && !filled.length) errors[""] = [texts.no_value];
  for (const name of filled) {
    const { value, error } = readNumber(fields[name], texts);
    if (error) errors[name] = [error];
    else questions[name] = doubtAbout(rules.channels[name], value, atMs, readings[name], rules);
  }
  const open = Object.entries(questions).filter(([name, question]) => question && !isConfirmed(name));
  return { errors, questions: Object.fromEntries(open) };
}

// An answer holds for that very value, so that a new slip is questioned anew.
const isConfirmed = (name) => name in current.confirmed && current.confirmed[name] === form.elements[name]?.value;

// Label and text of each field, for the list of waiting entries.
function summary(fields) {
  return Object.keys(fields).map((name) => {
    const field = form.elements[name];
    const text = { "select-one": field.selectedOptions?.[0]?.text, checkbox: "✓", "datetime-local": field.value.replace("T", " ") };
    const unit = field.closest(".reading")?.querySelector(".unit").textContent ?? "";
    return [name, rules.labels[name], `${text[field.type] ?? field.value} ${unit}`.trim()];
  });
}

function startAfresh() {
  form.reset();
  if (form.hasAttribute("data-came-back")) for (const name in rules.channels) form.elements[name].value = "";
  history.replaceState(null, "", location.pathname);
  current = blankEntry();
  timeFollowsClock = true;
  followClock();
  showFiles();
  showNotes({});
  part("kept").hidden = false;
  scrollTo(0, 0);
}

// Where nothing can be kept, the form stays filled in until the server has the entry.
async function sendWithoutKeeping(entry) {
  // The server may hold what went unanswered, and would take a correction under its id for a resend.
  const content = JSON.stringify([entry.fields, entry.files.map(({ name, size }) => [name, size])]);
  if (unanswered && unanswered !== content) current.id = entry.id = blankEntry().id;
  const session = await currentSession();
  const { saved, refusal } = session?.user === page.user ? await send(entry, session, true) : {};
  unanswered = saved || refusal ? "" : content;
  if (saved) location.assign(saved);
  else showNotes(refusal ?? { errors: { "": [session && session.user !== page.user ? texts.sign_in : texts.not_kept] } });
}

async function keepAndSend(entry) {
  navigator.storage?.persist?.();
  announce();
  let isWatched = true;
  const tooLong = new Promise((resume) => setTimeout(resume, WAIT_FOR_REPLY_MS));
  await Promise.race([sendWaiting(owner.user, (id) => isWatched && id === entry.id), tooLong]);
  isWatched = false;
  if (status.sent[entry.id]) return location.assign(status.sent[entry.id]);
  const sealed = await record(entry.id);
  if (sealed?.isRefused) showNotes((await openEntry(owner, sealed)).refusal);
  else startAfresh();
}

async function save() {
  await prepared;
  part("kept").hidden = true;
  if (confirmation.checked) Object.assign(current.confirmed, asked);
  const fields = typedFields();
  const notes = await check(fields);
  if (Object.keys({ ...notes.errors, ...notes.questions }).length) return showNotes(notes);
  current.writtenMs ??= nowMs();
  const entry = {
    ...current,
    user: page.user,
    url: location.pathname,
    title: form.dataset.sheet,
    summary: summary(fields),
    fields: { ...fields, confirmed_fields: Object.keys(current.confirmed).filter(isConfirmed).join(" ") },
  };
  const isKept = owner && (await keepEntry(owner, entry).then(() => true, () => false));
  await (isKept ? keepAndSend(entry) : sendWithoutKeeping(entry));
}

async function openRefusedEntry(id) {
  const sealed = await record(id);
  const entry = sealed?.isRefused && sealed.user === owner.user ? await openEntry(owner, sealed) : null;
  if (entry?.url !== location.pathname) return;
  current = { id, files: entry.files, confirmed: entry.confirmed, writtenMs: entry.writtenMs };
  timeFollowsClock = false;
  for (const [name] of entry.summary) {
    const field = form.elements[name];
    if (name === "at") setTime(entry.fields.at);
    else if (field?.type === "checkbox") field.checked = true;
    else if (field) field.value = entry.fields[name];
  }
  showFiles();
  showNotes(entry.refusal);
}

async function prepare() {
  owner = await pageOwner(true).catch(() => null);
  followClock();
  if (owner && location.hash) await openRefusedEntry(location.hash.slice(1));
}

form.addEventListener("input", ({ target }) => {
  if (target !== form.elements.at) followClock();
  timeFollowsClock = false;
});

// A phone's camera gives one photo at a time, so each choice adds to the earlier ones.
form.elements.attachments.addEventListener("change", ({ target }) => {
  current.files.push(...target.files);
  target.value = "";
  showFiles();
});

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  if (form.hasAttribute("aria-busy")) return;
  form.setAttribute("aria-busy", "true");
  try {
    await save();
  } finally {
    if (!status.sent[current.id]) form.removeAttribute("aria-busy");
  }
});

// After the Back button, the form must not send a new entry under the id of the one that was saved.
addEventListener("pageshow", ({ persisted }) => persisted && location.reload());
setInterval(followClock, 10_000);
followClock();
const prepared = prepare();
