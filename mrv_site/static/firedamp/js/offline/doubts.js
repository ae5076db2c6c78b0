// The questions of monitoring/services/hand_doubts.py and slipped_digits.py, asked with no network.
// The server asks again when the round arrives. A browser test holds the two to the same answers.

const HOUR_MS = 3_600_000;
const GROUPED = /^[-+]?[1-9]\d{0,2}([.,])\d{3}(?=[.,])(?:\1\d{3})*(?:(?!\1)[.,]\d*)?$/;

const written = (value, digits = 15) => value.toLocaleString("en", { maximumSignificantDigits: digits }).replace("-", "−");
export const worded = (text, values) => text.replace(/%(?:\((\w+)\))?s/g, (_, name) => (name ? values[name] : values));

// Returns { value } or { error }, as the server's NumberField would.
export function readNumber(typed, texts) {
  let text = typed.replace(/\s/g, "").replace("−", "-");
  if (/^[-+]?[1-9]\d{0,2},\d{3}$/.test(text))
    return { error: worded(texts.either, { whole: text.replace(",", ""), decimal: text.replace(",", ".") }) };
  const grouped = text.match(GROUPED);
  if (grouped) text = text.replaceAll(grouped[1], "");
  text = text.replace(",", ".");
  const isNumber = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text) && Number.isFinite(Number(text));
  return isNumber ? { value: Number(text) } : { error: texts.no_number };
}

function withOneMoreDigit(value) {
  const [whole, fraction] = Math.abs(value).toFixed(6).split(".");
  const found = [];
  for (let place = 0; place <= whole.length; place++)
    for (let digit = 0; digit < 10; digit++)
      found.push(Math.sign(value) * Number(`${whole.slice(0, place)}${digit}${whole.slice(place)}.${fraction}`));
  return found;
}

function likelyMeant(value, last, recent, limits) {
  const isLike = (other) => other !== 0 && value / other >= 1 / limits.seen_factor && value / other <= limits.seen_factor;
  if (value * last <= 0 || recent.some(isLike)) return undefined;
  const within = (share) => (each) => Math.abs(each - last) <= share * Math.abs(last);
  const shifted = [1, -1, 2, -2, 3, -3].map((power) => Number((value * 10 ** power).toPrecision(12)));
  const fitting = shifted.filter(within(limits.near));
  if (!fitting.some(within(limits.very_near)) && Math.abs(value) * limits.far_factor <= Math.abs(last))
    fitting.push(...withOneMoreDigit(value).filter(within(limits.very_near)));
  return fitting.sort((first, second) => Math.abs(first - last) - Math.abs(second - last))[0];
}

function counterDoubt(channel, value, atMs, earlier, texts) {
  const [lastMs, last] = earlier.at(-1);
  const hours = (atMs - lastMs) / HOUR_MS;
  if (value < last && !channel.restarts) return worded(texts.backwards, written(last));
  if (channel.max_rate && value - last > channel.max_rate * hours) return worded(texts.too_fast, written(last));
  if (channel.max_rate || channel.restarts) return "";
  const rates = earlier.slice(1).map(([ms, each], index) => {
    const [beforeMs, before] = earlier[index];
    return ((each - before) / Math.max(ms - beforeMs, 1)) * HOUR_MS;
  });
  const fastest = Math.max(0, ...rates);
  const gainedDigit = fastest > 0 && value > 5 * last && value - last > 5 * fastest * hours;
  return gainedDigit ? worded(texts.extra_digit, written(last)) : "";
}

// `readings` are pairs of time and value, oldest first. An empty text asks nothing.
export function doubtAbout(channel, value, atMs, readings, { texts, limits }) {
  const earlier = readings.filter(([ms]) => ms < atMs).slice(-limits.recent);
  const ofCounter = channel.is_counter && earlier.length ? counterDoubt(channel, value, atMs, earlier, texts) : "";
  if (ofCounter) return ofCounter;
  if (channel.low !== null && value < channel.low) return worded(texts.below, written(channel.low, 5));
  if (channel.high !== null && value > channel.high) return worded(texts.above, written(channel.high, 5));
  const recent = earlier.map(([, each]) => each);
  const usual = recent.findLast((each) => each !== 0);
  if (channel.is_counter || usual === undefined) return "";
  if (5 * Math.max(...recent.map(Math.abs)) < Math.abs(value)) return texts.fivefold;
  if (!channel.has_true_zero && Math.abs(value - usual) < limits.small_change) return "";
  const meant = likelyMeant(value, usual, recent, limits);
  return meant === undefined ? "" : worded(texts.slipped, { usual: written(usual), meant: written(meant) });
}
