// Parts of a page that wait for the gateway: what they show while loading, and when that fails.

import { now } from "../lib/clock.js";
import { drawer, fill, h } from "../lib/dom.js";
import { messageOf, moment } from "../lib/format.js";
import { Problem } from "../lib/gateway.js";
import { repeat } from "../lib/live.js";
import { notice } from "./parts.js";

/** @import { Child } from "../lib/dom.js" */

/** Longer than the gateway waits for the status of an organisation that is silent. */
const OVERDUE_MS = 8000;
const OVERDUE = "The gateway is slow to answer, or does not answer at all.";

/** What stands in for something that is on its way. */
export function loading() {
  const view = h("div", { class: "loading", role: "status" }, "Loading…");
  setTimeout(() => view.append(h("p", {}, OVERDUE)), OVERDUE_MS);
  return view;
}

/**
 * What to say of a request that the user has no right to make.
 * @param {unknown} error
 */
function denial(error) {
  if (!(error instanceof Problem)) return null;
  if (error.code === "private_ledger") {
    const rule = "On a private ledger, only its auditors can read the blocks and other people's calls.";
    return notice("info", "This is private", rule, "You can still see results, and look up your own calls.");
  }
  if (error.code !== "bad_certificate") return null;
  const advice = "What you committed before stays, and your receipts can still be verified. Ask your organisation.";
  return notice("bad", "You no longer have access", messageOf(error), advice);
}

/**
 * A part that is loaded once, with a button to try again.
 * @param {() => Promise<Child>} load
 */
export function loaded(load) {
  const element = h("div", { class: "stack" });
  const attempt = async () => {
    fill(element, loading());
    try {
      fill(element, await load());
    } catch (error) {
      const again = h("button", { type: "button", onclick: attempt }, "Try again");
      fill(element, denial(error) ?? notice("bad", "This could not be loaded", messageOf(error), again));
    }
  };
  attempt();
  return element;
}

/**
 * A part that keeps itself up to date. When a refresh fails or is overdue, it says that what it shows may be old.
 * @template Value
 * @param {object} part
 * @param {AbortSignal} part.signal
 * @param {string} [part.ledger] Whose events to follow.
 * @param {string} [part.lot] Narrows those to one lot's.
 * @param {(latest?: string) => Promise<Value>} part.load
 * @param {(first: Value, refresh: () => void) => {view: Child, update: (value: Value) => void, lapse?: () => void}} part.build
 *   Runs once, so that forms in the view keep what is being typed. `lapse` takes back what is no longer known.
 */
export function live({ signal, ledger, lot, load, build }) {
  const [trouble, content] = [h("div", { class: "slot" }), h("div", { class: "stack" }, loading())];
  /** @type {ReturnType<typeof build> | undefined} */
  let built;
  let heard = now();
  const complain = drawer(trouble, (/** @type {{message: string, error?: unknown} | undefined} */ failed) => {
    if (!failed) return null;
    const denied = denial(failed.error);
    if (denied && built) denied.append(h("p", {}, "What you see below is no longer kept up to date."));
    if (denied || !built) return denied ?? notice("bad", "This could not be loaded", failed.message);
    const age = `The last answer came on ${moment(heard * 1000)}.`;
    return notice(failed.error ? "bad" : "wait", "What you see may be out of date", failed.message, age);
  });
  const overdue = () => {
    if (!built || trouble.hasChildNodes()) return;
    complain({ message: `${OVERDUE} This page keeps trying.` });
    built.lapse?.();
  };
  const step = async (/** @type {string | undefined} */ latest) => {
    const timer = setTimeout(overdue, OVERDUE_MS);
    try {
      const value = await load(latest);
      heard = now();
      if (!built) {
        built = build(value, refresh);
        fill(content, built.view);
      }
      built.update(value);
      complain(undefined);
    } catch (error) {
      if (!built) fill(content);
      const passing = error instanceof Problem && error.passing;
      complain({ message: messageOf(error) + (passing ? " This page keeps trying." : ""), error });
      built?.lapse?.();
    } finally {
      clearTimeout(timer);
    }
  };
  const refresh = repeat(signal, step, ledger, lot);
  return h("div", { class: "stack" }, trouble, content);
}

/**
 * A view that is drawn anew whenever its value changes.
 * @template Value
 * @param {(value: Value) => Child} draw
 */
export function region(draw) {
  const view = h("div", { class: "stack" });
  return { view, update: drawer(view, draw) };
}
