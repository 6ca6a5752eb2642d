// Times in the reader's language and zone.

import { locale } from "./language.js";

/**
 * Such as "1 March 2027 at 09:00 CET". The zone is named, since the reader may not be where the election is.
 * @param {string | number} time RFC 3339, or milliseconds since 1970.
 */
export function moment(time) {
  const format = new Intl.DateTimeFormat(locale(), {
    day: "numeric",
    month: "long",
    year: "numeric",
    hour: "numeric",
    minute: "2-digit",
    timeZoneName: "short",
  });
  return format.format(new Date(time));
}
