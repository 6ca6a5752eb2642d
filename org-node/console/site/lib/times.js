// Reading a time as people type it, in the browser's zone, and writing how long something takes.

import { plural } from "./format.js";

const MONTHS = "january february march april may june july august september october november december".split(" ");
/** @type {[name: string, seconds: number][]} */
const UNITS = [
  ["week", 604_800],
  ["day", 86_400],
  ["hour", 3600],
  ["minute", 60],
  ["second", 1],
];

const SPAN = /^(?:in |\+)?(\d{1,6}) ?([a-z]+?)s?$/;
const TIME_OF_DAY = /(?:^|[ t])(?:at )?(\d{1,2})(?:[:.](\d\d)(?::(\d\d))?)? ?(am|pm)?$/;
const DATES = [
  /^(?<year>\d{4})-(?<month>\d{1,2})-(?<day>\d{1,2})$/,
  /^(?<day>\d{1,2})\. ?(?<month>\d{1,2})\. ?(?<year>\d{4})$/,
  /^(?<day>\d{1,2})(?:st|nd|rd|th|\.)? (?<month>[a-z]{3,}) (?<year>\d{4})$/,
  /^(?<month>[a-z]{3,}) (?<day>\d{1,2})(?:st|nd|rd|th)? (?<year>\d{4})$/,
];
const WITH_OFFSET = /^\d{4}-\d\d-\d\dt\d\d:\d\d(:\d\d(\.\d+)?)?(z|[+-]\d\d:\d\d)$/;

/**
 * @param {string} typed Such as `1 March 2027 6pm`, `tomorrow 18:00` or `in 3 days`.
 * @param {number} now Milliseconds since 1970.
 * @returns {{time: string} | {problem: string}} The time is in RFC 3339.
 */
export function readTime(typed, now) {
  const text = typed
    .toLowerCase()
    .replace(/[\s,]+/g, " ")
    .trim();
  const [, count, unit = ""] = SPAN.exec(text) ?? [];
  const [, seconds] = (count && UNITS.find(([name]) => name.startsWith(unit))) || [];
  if (seconds) return { time: new Date(now + Number(count) * seconds * 1000).toISOString() };
  if (text.includes("/")) return { problem: "Day and month could be mixed up. Write it like 1 March 2027 6pm." };

  const clock = TIME_OF_DAY.exec(text);
  const [, hour = "", minute, second = "0", half] = clock ?? [];
  const isOffset = WITH_OFFSET.test(text);
  const day = dayOf(isOffset ? text.slice(0, 10) : text.slice(0, clock?.index).trim(), now);
  if (day && isOffset && Date.parse(text.toUpperCase())) return { time: new Date(text.toUpperCase()).toISOString() };
  if (!day || !(minute || half) || (half && !(Number(hour) >= 1 && Number(hour) <= 12))) {
    return { problem: "Write a day and a time of day, such as 1 March 2027 6pm, or a span, such as in 3 days." };
  }
  const hours = half ? (Number(hour) % 12) + (half === "pm" ? 12 : 0) : Number(hour);
  const minutes = Number(minute ?? 0);
  day.setHours(hours, minutes, Number(second), 0);
  // Also catches the hour that is left out when the clocks go forward.
  const exists = day.getHours() === hours && day.getMinutes() === minutes;
  return exists ? { time: day.toISOString() } : { problem: "That day has no such time." };
}

/**
 * @param {string} text
 * @param {number} now
 */
function dayOf(text, now) {
  const today = new Date(now);
  if (text === "" || text === "today") return today;
  if (text === "tomorrow") return new Date(today.getFullYear(), today.getMonth(), today.getDate() + 1, 12);
  const { year, month = "", day } = DATES.map((form) => form.exec(text)).find(Boolean)?.groups ?? {};
  const index = /^\d/.test(month) ? Number(month) - 1 : MONTHS.findIndex((name) => name.startsWith(month));
  const date = new Date(Number(year), index, Number(day), 12);
  return date.getMonth() === index && date.getDate() === Number(day) ? date : undefined;
}

/**
 * A length of time in full, such as `2 minutes 30 seconds`.
 * @param {number} seconds
 */
export function span(seconds) {
  let rest = seconds;
  const parts = UNITS.flatMap(([name, length]) => {
    const count = Math.floor(rest / length);
    rest %= length;
    return count > 0 ? plural(count, name) : [];
  });
  return parts.join(" ");
}

/**
 * The time that is left, in its two largest units, such as `3 h 05 min`. It is never rounded up.
 * @param {number} milliseconds
 */
export function remaining(milliseconds) {
  const seconds = Math.max(0, Math.floor(milliseconds / 1000));
  const minutes = Math.floor(seconds / 60);
  const hours = Math.floor(minutes / 60);
  const padded = (/** @type {number} */ count) => String(count % 60).padStart(2, "0");
  if (hours >= 24) return `${plural(Math.floor(hours / 24), "day")} ${hours % 24} h`;
  if (hours > 0) return `${hours} h ${padded(minutes)} min`;
  return minutes > 0 ? `${minutes} min ${padded(seconds)} s` : `${seconds} s`;
}
