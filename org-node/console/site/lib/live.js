// Keeping a page up to date: a ledger's events say when to look again, and a timer covers what has no event.

import { request } from "./gateway.js";

/** The least pause between two refreshes, however fast events come. */
const PAUSE_MS = 400;
/** The pause when nothing is heard. */
const POLL_MS = 2000;

/**
 * Runs `refresh` now and then again and again, one at a time, while the tab is in view.
 * @param {AbortSignal} signal Ends it.
 * @param {(latest?: string) => Promise<void>} refresh Gets the transaction of the latest event. Must not fail.
 * @param {string} [ledger] Whose events bring the next refresh forward.
 * @param {string} [lot] Narrows those to one lot's.
 * @returns {() => void} Brings it forward.
 */
export function repeat(signal, refresh, ledger, lot) {
  /** @type {string | undefined} */
  let latest;
  /** @type {AbortController | undefined} */
  let listening;
  let wake = () => {};

  const listen = () => {
    if (!ledger || listening || document.hidden) return;
    const stream = new AbortController();
    const heard = (/** @type {string} */ tx) => {
      latest = tx;
      wake();
    };
    listening = stream;
    // A stream that fails is opened again after the next refresh, which reports what is wrong.
    events(ledger, lot, AbortSignal.any([signal, stream.signal]), heard)
      .catch(() => {})
      .then(() => {
        listening = undefined;
      });
  };
  // Browsers allow six connections to a host, so a hidden tab must not hold one.
  document.addEventListener("visibilitychange", () => (document.hidden ? listening?.abort() : wake()), { signal });

  const run = async () => {
    for (let first = true; !signal.aborted; first = false) {
      const woken = new Promise((resolve) => {
        wake = () => resolve(undefined);
      });
      if (first || !document.hidden) await refresh(latest);
      listen();
      await Promise.all([pause(PAUSE_MS), Promise.race([woken, pause(POLL_MS)])]);
    }
  };
  run();
  return () => wake();
}

/** @param {number} milliseconds */
function pause(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/**
 * Reads server-sent events, and tells of the last transaction in each piece. `EventSource` cannot send a token.
 * @param {string} ledger
 * @param {string | undefined} lot
 * @param {AbortSignal} signal
 * @param {(tx: string) => void} heard
 */
async function events(ledger, lot, signal, heard) {
  const { body } = await request(["ledgers", ledger, "events"], { signal, search: { lot } });
  const reader = body?.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = "";
  for (let piece = await reader?.read(); piece?.value !== undefined; piece = await reader?.read()) {
    const lines = (unfinished + piece.value).split("\n");
    unfinished = lines.pop() ?? "";
    const data = lines.findLast((line) => line.startsWith("data:"));
    if (data) heard(JSON.parse(data.slice("data:".length)).tx);
  }
}
