// The user's ballot or bid: sending it, and saying whether it counts.
//
// The gateway's answer only shows that an entry was committed. That it counts is said from what the page has read
// back since, and for as long as it reads the same.

import { h } from "../lib/dom.js";
import { stored } from "../lib/stored.js";
import { notice } from "./parts.js";
import { receipted } from "./receipts.js";
import { failure, sender } from "./sender.js";
import { region } from "./states.js";

/** @import { Child } from "../lib/dom.js" */
/** @import { Outcome } from "../lib/intents.js" */
/** @import { Called, Contest, Kind } from "../lib/types.js" */
/** @import { Subject } from "./sender.js" */

/** @typedef {{what: string, called: Called}} Entry */

/**
 * What the ledger said once it held an entry.
 * @typedef {object} Reading
 * @property {string} tx The entry's.
 * @property {boolean} counts
 * @property {string | null} held The choice or the amount that counts.
 */

/**
 * @typedef {object} Wording
 * @property {(what: string) => Child} confirmed The title for an entry that counts.
 * @property {(what: string, held: string | null) => Child} replaced The notice for one that does not.
 */

const TOO_LATE = ["closed", "late"];

/**
 * The last entry from this tab that was committed.
 * @param {Kind} kind
 * @param {string} scope
 * @returns {ReturnType<typeof stored<Entry>>}
 */
export function lastEntry({ ledger }, scope) {
  return stored(["entry", ledger, scope]);
}

/**
 * @param {Kind} kind
 * @param {string} scope
 * @param {Wording & Pick<Subject, "describe" | "prepare" | "answers">} subject
 * @param {() => void} refresh
 */
export function ownEntry(kind, scope, { confirmed, replaced, ...subject }, refresh) {
  const { ledger, noun } = kind;
  const { describe } = subject;
  const committed = lastEntry(kind, scope);
  /** @type {ReturnType<typeof stored<string>>} What the user asked for too late. */
  const missed = stored(["missed", ledger, scope]);
  /** @type {Contest["status"]} */
  let status = "open";
  /** @type {Reading | undefined} */
  let reading;

  /** The last entry, if it is known to count. */
  const counted = () => {
    const entry = committed.load();
    return reading?.counts && reading.tx === entry?.called.tx ? entry : undefined;
  };

  const verdict = () => {
    const entry = committed.load();
    if (!entry || calls.unanswered() !== undefined) return null;
    const { what, called } = entry;
    if (reading?.tx !== called.tx) return notice("wait", ["Checking that your ", describe(what), " counts…"]);
    if (!reading.counts) return replaced(what, reading.held);
    // The signed result says it from then on.
    return status !== "final" && receipted(confirmed(what), ledger, called);
  };
  const verdicts = region(verdict);
  const refusal = region((/** @type {[what: string | undefined, open: boolean]} */ [what, open]) => {
    // A call is also late if its epoch was retired, and then it can be made again.
    const why = open
      ? `It came too late. While the ${noun} is open, you can make it again.`
      : `It did not arrive before the ${noun} closed.`;
    return what !== undefined && notice("bad", ["Your ", describe(what), " was not counted"], why);
  });
  const draw = () => {
    refusal.update([missed.load(), status === "open"]);
    verdicts.update([committed.load()?.called.tx, calls.unanswered(), reading, status === "final"]);
  };

  /** @type {(what: string, outcome: Outcome, overtaken: boolean) => Child} */
  const conclude = (what, outcome, overtaken) => {
    const refusedAsLate = outcome.kind === "refused" && TOO_LATE.includes(outcome.problem.code ?? "");
    const tooLate = refusedAsLate || (outcome.kind === "withdrawn" && status !== "open");
    if (outcome.kind === "done") {
      committed.save({ what, called: outcome.called });
      missed.save(undefined);
    }
    if (tooLate) missed.save(what);
    draw();
    refresh();
    return outcome.kind !== "done" && !tooLate && failure(describe(what), outcome, overtaken);
  };
  const calls = sender({ ...subject, place: [ledger, "entry", scope], conclude });

  return {
    view: h("div", { class: "stack tight outcomes", "aria-live": "polite" }, calls.view, refusal.view, verdicts.view),
    describe,
    counted,
    unanswered: calls.unanswered,
    submit: (/** @type {string} */ what) => calls.submit(what).then(draw),
    /** @type {(now: Contest["status"], read: Reading | undefined) => void} */
    update: (now, read) => {
      status = now;
      reading = read;
      draw();
      // With the form gone there is nothing to decide, so the page finds out by itself.
      if (status !== "open") calls.settle();
    },
  };
}
