// Every number and time on the page is written here, as people read it and in a few characters. An unknown value is a dash.

const UNKNOWN = "–";
const THREE_DIGITS = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });
const POWER_OF_TEN = new Intl.NumberFormat("en", { maximumSignificantDigits: 2, notation: "scientific" });
/** @type {[from: number, unit: number, name: string][]} */
const TIME_UNITS = [
  [172800, 86400, "d"], [7200, 3600, "h"], [120, 60, "min"], [0.9995, 1, "s"], [0.9995e-3, 1e-3, "ms"],
  [0.9995e-6, 1e-6, "µs"],
];

/** @type {(write: (value: number) => string) => Format} */
const known = (write) => (value) => (value == null || !Number.isFinite(value) ? UNKNOWN : write(value));

const number = known((value) => {
  const size = Math.abs(value);
  return size >= 1e9 ? POWER_OF_TEN.format(value) : size > 0 && size < 0.001 ? "<0.001" : THREE_DIGITS.format(value);
});
const whole = known((value) => (Math.abs(value) >= 1e12 ? number(value) : (value || 0).toLocaleString("en")));
const factor = known((value) => `${number(value)}×`);
const percent = known((value) => {
  if (value > 0 && value < 1e-4) return "<0.01%";
  return `${value > 0 && value < 0.01 ? number(100 * value) : whole(Math.round(100 * value))}%`;
});
const rate = known((value) => {
  if (value === 0 || value >= 0.1) return `${number(value)}/s`;
  return value >= 0.1 / 60 ? `${number(60 * value)}/min` : `${number(3600 * value)}/h`;
});
const duration = known((seconds) => {
  const found = TIME_UNITS.find(([from]) => Math.abs(seconds) >= from);
  return found ? `${number(seconds / found[1])} ${found[2]}` : seconds > 0 ? "<1 µs" : "0";
});

/** @type {(count: number, noun: string) => string} */
const counted = (count, noun) => `${whole(count)} ${noun}${count === 1 ? "" : "s"}`;

/**
 * Times before 1973 are taken to count from the start of a recording, not from 1970.
 * @param {number} seconds
 */
const isDate = (seconds) => seconds > 1e8;

/** The reader's own, in which every time is shown. */
const ZONE = new Intl.DateTimeFormat().resolvedOptions().timeZone;

/** @type {(seconds: number, parts: Intl.DateTimeFormatOptions) => string} */
const dated = (seconds, parts) => new Date(1000 * seconds).toLocaleString("en-GB", parts);

const moment = known((seconds) => {
  if (!isDate(seconds)) return `${whole(Math.round(100 * seconds) / 100)} s`;
  const today = new Date(1000 * seconds).toDateString() === new Date().toDateString();
  return dated(seconds, { dateStyle: today ? undefined : "medium", timeStyle: "medium" });
});

/**
 * A label for an axis whose ticks are `step` seconds apart.
 * @type {(seconds: number, step: number) => string}
 */
function tick(seconds, step) {
  if (!isDate(seconds)) return `${whole(seconds)} s`;
  if (step >= 28 * 86400) return dated(seconds, { month: "short", year: "numeric" });
  if (step < 1) return dated(seconds, { minute: "2-digit", second: "2-digit", fractionalSecondDigits: 3 });
  const clock = dated(seconds, { timeStyle: step < 60 ? "medium" : "short" });
  return step >= 86400 || clock === "00:00" ? dated(seconds, { day: "numeric", month: "short" }) : clock;
}
