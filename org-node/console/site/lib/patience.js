// Waiting out a gateway that has too many requests. One that it refuses with 429 has done nothing, so it is safe to repeat.

/** After this long the user is told, and can choose to go on. */
const PATIENCE_MS = 20_000;

/**
 * Like `fetch`, but it sends the request again for as long as it is told to wait, within reason.
 * @param {string} url
 * @param {RequestInit} request
 */
export async function fetchPatiently(url, request) {
  const deadline = performance.now() + PATIENCE_MS;
  for (;;) {
    const response = await fetch(url, request);
    if (response.status !== 429) return response;
    const seconds = Number(response.headers.get("Retry-After")) || 1;
    // At random, so that those who were refused together do not come back together.
    const pause = seconds * 1000 * (1 + Math.random());
    if (performance.now() + pause > deadline) return response;
    await response.body?.cancel();
    await new Promise((resolve) => setTimeout(resolve, pause));
  }
}
