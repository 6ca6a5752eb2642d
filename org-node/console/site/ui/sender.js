// Sends one form's calls, and says what became of each.
//
// A call is kept from before it is sent until its outcome has been shown, also across a reload. Asking for the same
// again meanwhile sends it with the same key. Asking for something else settles it first, so it cannot arrive later.

import { fill, h } from "../lib/dom.js";
import { messageOf } from "../lib/format.js";
import { intend, resend, send, settle } from "../lib/intents.js";
import { account } from "../lib/session.js";
import { stored } from "../lib/stored.js";
import { notice, row } from "./parts.js";
import { refusalLink } from "./receipts.js";

/** @import { Child, Children } from "../lib/dom.js" */
/** @import { Call, Intent, Outcome } from "../lib/intents.js" */
/** @import { Account, Called } from "../lib/types.js" */

/**
 * In each function, `what` is the text that stands for what the user asked for, such as a choice.
 * @typedef {object} Subject
 * @property {string[]} place Tells this form from all others.
 * @property {(what: string) => Child} describe The words that follow "Your".
 * @property {(what: string) => Call | Promise<Call>} prepare
 * @property {(what: string, outcome: Outcome, overtaken: boolean) => Child} conclude
 *   Acts on an outcome, and says it. A call is overtaken if the user has asked for something else since.
 * @property {(what: string, called: Called) => boolean | Promise<boolean>} [answers]
 *   Whether the last call, which went through, answers a further request for the same. By default it does.
 * @property {(what: string) => Child} [repeated] What to say to such a request.
 */

/** @param {Subject} subject */
export function sender({ place, describe, prepare, conclude, answers = () => true, repeated = () => null }) {
  const me = /** @type {Account} */ (account());
  /** @type {ReturnType<typeof stored<Intent>>} */
  const kept = stored(["intent", ...place]);
  const view = h("div", { class: "stack tight", "aria-live": "polite", tabindex: -1 });
  let unanswered = kept.load();
  /** @type {{what: string, called: Called, said: Child} | undefined} */
  let last;
  /** @type {Children} */
  let said = [];
  /** @type {Promise<void> | undefined} */
  let running;

  /** @param {Intent | undefined} intent */
  const keep = (intent) => {
    // Once the user has left, what is kept belongs to the form that they will see next.
    if (!view.isConnected) throw new Error("This form is no longer shown.");
    unanswered = intent;
    kept.save(intent);
  };

  /**
   * @param {Intent} intent
   * @param {typeof send} how
   */
  const finish = async (intent, how, overtaken = false) => {
    const outcome = await how(intent, me);
    keep(undefined);
    const words = conclude(intent.what, outcome, overtaken);
    last = outcome.kind === "done" ? { what: intent.what, called: outcome.called, said: words } : undefined;
    said.push(words);
  };

  /**
   * @param {{what: string, called: Called}} call
   * @param {boolean} justFinished Then it has worked, even if nothing more can be read.
   */
  const isAnswered = async ({ what, called }, justFinished) => {
    try {
      return await answers(what, called);
    } catch (error) {
      if (justFinished) return true;
      throw error;
    }
  };

  /** @param {string} what */
  const make = async (what) => {
    const again = unanswered?.what === what;
    if (unanswered) await finish(unanswered, again ? resend : settle, !again);
    if (again && !last) return;
    if (last?.what === what && (await isAnswered(last, again))) {
      if (!again) said.push(last.said, repeated(what));
      return;
    }
    const intent = intend(what, await prepare(what));
    keep(intent);
    await finish(intent, send);
  };

  /**
   * Runs tasks one at a time.
   * @param {() => Promise<void>} task
   * @param {string} [wanted] What the user has just asked for.
   * @returns {Promise<void>}
   */
  const run = (task, wanted) => {
    if (running) return running.then(() => run(task, wanted));
    said = [];
    fill(view, notice("wait", "Waiting for the organisations to answer…"));
    const failed = (/** @type {unknown} */ error) => {
      if (!unanswered) return notice("bad", "That did not work", messageOf(error));
      const heldUp = wanted !== undefined && wanted !== unanswered.what;
      const advice = "First it must be known what became of the earlier one. Try again.";
      return [heldUp && notice("bad", ["Your ", describe(wanted), " was not sent"], advice), doubt(unanswered, error)];
    };
    const show = (/** @type {Child} */ trouble) => {
      running = undefined;
      fill(view, said, trouble);
    };
    running = task()
      .then(() => null, failed)
      .then(show);
    return running;
  };

  /** @param {typeof send} how */
  const resolve = (how) => run(async () => unanswered && finish(unanswered, how));

  /**
   * @param {Intent} intent
   * @param {unknown} [error]
   */
  const doubt = ({ what }, error) => {
    const button = (/** @type {string} */ verb, /** @type {typeof send} */ how) => {
      const onclick = () => {
        view.focus({ preventScroll: true });
        resolve(how);
      };
      return h("button", { type: "button", onclick }, verb);
    };
    return notice(
      "bad",
      ["Your ", describe(what), " is not confirmed"],
      error !== undefined && messageOf(error),
      "It may have gone through. It is safe to send it again: it will count once. It can be cancelled only if it has not gone through.",
      row(button("Send it again", resend), button("Cancel it", settle)),
    );
  };

  if (unanswered) fill(view, doubt(unanswered));
  return {
    view,
    /** What the user asked for in a call whose outcome is not known. */
    unanswered: () => unanswered?.what,
    /** Never fails. */
    submit: (/** @type {string} */ what) => run(() => make(what), what),
    /** Settles such a call, unless a request is on its way. */
    settle: () => unanswered && !running && resolve(settle),
  };
}

/**
 * Says that a call did not go through, or that nobody can tell.
 * @param {Child} subject The words that follow "Your".
 * @param {Exclude<Outcome, {kind: "done"}>} outcome
 * @param {boolean} overtaken
 */
export function failure(subject, outcome, overtaken) {
  if (outcome.kind === "refused") {
    const title = overtaken ? ["Your earlier ", subject, " was refused"] : "That did not work";
    return notice("bad", title, messageOf(outcome.problem), refusalLink(outcome));
  }
  const whose = [overtaken ? "Your earlier " : "Your ", subject];
  if (outcome.kind === "withdrawn") return notice("info", [whose, " was cancelled"], "It had not gone through.");
  const advice = "It is too long ago for the gateway to tell. Look before you send it again, or it may count twice.";
  return notice("bad", [whose, " may have gone through"], advice);
}
