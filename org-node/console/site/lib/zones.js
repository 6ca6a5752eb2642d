// Times in an election's zone, which need not be the browser's.

const HOUR_MS = 3_600_000;

/** The browser's zone, such as `Europe/Berlin`. */
export function ownZone() {
  return Intl.DateTimeFormat().resolvedOptions().timeZone;
}

/**
 * A zone that this browser can write times in: the given one, or else UTC.
 * @param {string | null | undefined} zone
 */
function usable(zone) {
  try {
    new Intl.DateTimeFormat("en", { timeZone: zone ?? "UTC" });
    return zone ?? "UTC";
  } catch {
    return "UTC";
  }
}

/**
 * A time that nobody can misread, such as `Monday, 1 March 2027 at 09:00 (Europe/Berlin)`.
 * @param {string} time RFC 3339.
 * @param {string | null | undefined} zone
 */
export function spelledOut(time, zone) {
  const timeZone = usable(zone);
  return `${new Date(time).toLocaleString("en-GB", { dateStyle: "full", timeStyle: "short", timeZone })} (${timeZone})`;
}

/**
 * A time for a table or an axis, such as `1 Mar 2027, 09:00`.
 * @param {string | number} time RFC 3339, or milliseconds since 1970.
 * @param {string | null | undefined} zone
 * @param {"short" | "medium"} timeStyle With `medium`, it has seconds.
 */
export function brief(time, zone, timeStyle = "short") {
  return new Date(time).toLocaleString("en-GB", { dateStyle: "medium", timeStyle, timeZone: usable(zone) });
}

/**
 * A time as a person would type it in a zone, such as `2027-03-01 09:00`. It is read back as the same instant.
 * @param {string} time RFC 3339.
 * @param {string} zone
 */
export function typeable(time, zone) {
  if (usable(zone) !== zone) return time;
  const instant = Date.parse(time);
  // Swedish writes dates as ISO 8601 does.
  const written = (/** @type {number} */ at) => new Date(at).toLocaleString("sv", { timeZone: zone });
  const text = written(instant);
  // When the clocks go back, the same time of day comes twice.
  const twice = [-1, -0.5, 0.5, 1].some((hours) => written(instant + hours * HOUR_MS) === text);
  return twice ? time : text.replace(/:00$/, "");
}

/**
 * Spells out the times that a message of the gateway gives in UTC.
 * @param {string} message
 * @param {string | undefined} zone By default the browser's.
 */
export function withPlainTimes(message, zone = ownZone()) {
  return message.replace(/\d{4}-\d\d-\d\dT\d\d:\d\d:[\d.]+Z/g, (time) =>
    Number.isNaN(Date.parse(time)) ? time : spelledOut(time, zone),
  );
}
