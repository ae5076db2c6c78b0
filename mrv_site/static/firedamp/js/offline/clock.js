// The project's local time, from the offsets that the server sent: the device may be set to any zone.

const MINUTE_MS = 60_000;

// `offsets` are pairs of the instant from which one holds, and its minutes east of UTC.
const offsetAt = (offsets, ms) => (offsets.findLast(([fromMs]) => fromMs <= ms) ?? offsets[0])[1];

// With its offset, which tells the two hours apart when the clocks go back.
export function localTime(offsets, ms) {
  const minutes = offsetAt(offsets, ms);
  const hoursAndMinutes = new Date(Math.abs(minutes) * MINUTE_MS).toISOString().slice(11, 16);
  const local = new Date(ms + minutes * MINUTE_MS).toISOString().slice(0, 16);
  return `${local}${minutes < 0 ? "-" : "+"}${hoursAndMinutes}`;
}

export function instantOf(offsets, text) {
  if (text.length > 16) return Date.parse(text);
  const asUtcMs = Date.parse(`${text}Z`);
  const nearMs = asUtcMs - offsetAt(offsets, asUtcMs) * MINUTE_MS;
  return asUtcMs - offsetAt(offsets, nearMs) * MINUTE_MS;
}
