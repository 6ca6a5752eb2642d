// Parts of a page that wait for the gateway: what they show while loading, and when that fails.

import { drawer, fill, h } from "../lib/dom.js";
import { messageOf } from "../lib/format.js";
import { Problem } from "../lib/gateway.js";
import { repeat } from "../lib/live.js";
import { notice } from "./parts.js";

/** @import { Child } from "../lib/dom.js" */

/** What stands in for something that is on its way. */
export function loading() {
  return h("div", { class: "loading", role: "status" }, "Loading…");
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
      fill(element, notice("bad", "This could not be loaded", messageOf(error), again));
    }
  };
  attempt();
  return element;
}

/**
 * A part that keeps itself up to date. When a refresh fails it keeps what it had, and says that it may be old.
 * @template Value
 * @param {object} part
 * @param {AbortSignal} part.signal
 * @param {string} [part.ledger] Whose events to follow.
 * @param {(latest?: string) => Promise<Value>} part.load
 * @param {(first: Value, refresh: () => void) => {view: Child, update: (value: Value) => void}} part.build
 *   Runs once, so that forms in the view keep what is being typed.
 */
export function live({ signal, ledger, load, build }) {
  const [trouble, content] = [h("div", { class: "slot" }), h("div", { class: "stack" }, loading())];
  /** @type {((value: Value) => void) | undefined} */
  let update;
  const complain = drawer(trouble, (/** @type {string} */ message) => {
    const title = update ? "What you see may be out of date" : "This could not be loaded";
    return message ? notice("bad", title, message) : null;
  });
  const step = async (/** @type {string | undefined} */ latest) => {
    try {
      const value = await load(latest);
      if (!update) {
        const built = build(value, refresh);
        fill(content, built.view);
        update = built.update;
      }
      update(value);
      complain("");
    } catch (error) {
      if (!update) fill(content);
      const passing = error instanceof Problem && error.passing;
      complain(messageOf(error) + (passing ? " This page keeps trying." : ""));
    }
  };
  const refresh = repeat(signal, step, ledger);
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
