// The format of a network, which decides its rules and its built-in contracts.

/** That of the first release. */
export const FIRST_FORMAT = 1;
/** That of a new network, and the last that this release can follow. */
export const LATEST_FORMAT = 2;

/** Why something of this format cannot be read, or nothing if it can. */
export function unreadable(format: number): string | undefined {
  if (format >= FIRST_FORMAT && format <= LATEST_FORMAT) return undefined;
  return `it is of format ${format}, and this release reads up to format ${LATEST_FORMAT}; upgrade Orderless`;
}
