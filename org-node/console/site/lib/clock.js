// The organisations' time, which comes with every answer of the gateway. The device's clock may be wrong.

/** @type {number | undefined} How far that time is ahead of the page's timer. */
let offset;

/** Milliseconds since 1970 by the organisations' clock, or by the device's until the gateway has answered. */
export function now() {
  return offset === undefined ? Date.now() : performance.now() + offset;
}

/**
 * The gateway read its clock while the request was open. So the offset moves only as far as it must, and a slow answer
 * does not set a countdown back.
 * @param {Response} response
 * @param {number} sent When the request left, by the page's timer.
 */
export function takeTime(response, sent) {
  const told = Number(response.headers.get("Orderless-Time")) / 1000;
  if (!(told > 0)) return;
  const least = told - performance.now();
  offset = Math.min(Math.max(offset ?? least, least), told - sent);
}
