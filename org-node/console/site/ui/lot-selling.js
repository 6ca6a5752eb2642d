// What a seller can do to their own lot: strike a bidder's bids, close it early, and cancel it.

import { fill, h } from "../lib/dom.js";
import { isOver, isSealed, MARKET } from "../lib/market.js";
import { action, confirmed, field, form, input } from "./forms.js";
import { card, name, notice, small } from "./parts.js";
import { failure, sender } from "./sender.js";

/** @import { Child } from "../lib/dom.js" */
/** @import { Lot, LotState } from "../lib/market-types.js" */

const MAX_REASON_CHARACTERS = 300;

function reasonInput() {
  return input({ required: true, maxlength: MAX_REASON_CHARACTERS, spellcheck: "true", dir: "auto" });
}

/**
 * @param {Lot} first
 * @param {() => void} refresh
 */
export function sellerCard(first, refresh) {
  const { lot } = first;
  let strikes = first.strikes;

  /**
   * @param {"strike" | "close" | "cancel"} verb
   * @param {string} object
   * @param {(values: {bidder?: string}) => Child} [done]
   */
  const request = (verb, object, done) => {
    const describe = () => `request to ${verb} ${object}`;
    const valuesOf = (/** @type {string} */ what) => JSON.parse(what).values;
    const calls = sender({
      place: [MARKET, verb, lot],
      describe,
      prepare: (what) => ({ ledger: MARKET, name: verb, body: JSON.stringify({ lot, ...valuesOf(what) }) }),
      conclude: (what, outcome, overtaken) => {
        refresh();
        return outcome.kind === "done" ? done?.(valuesOf(what)) : failure(describe(), outcome, overtaken);
      },
    });
    // With the number of strikes in it, a second strike against one bidder is not taken for a repeat of the first.
    return { ...calls, send: (values = {}) => calls.submit(JSON.stringify({ values, strikes })) };
  };
  const striking = request("strike", "those bids", ({ bidder = "" }) =>
    notice("good", ["The bids of ", name(bidder), " are struck"]),
  );
  const closing = request("close", "this lot");
  const cancelling = request("cancel", "this lot");

  const bidders = h("select", { required: true });
  const strikeReason = reasonInput();
  const strike = async () => {
    const values = { bidder: bidders.value, reason: strikeReason.value.trim() };
    const consequence = h("p", {}, "All bids so far by ", name(values.bidder), " stop counting. They can bid again.");
    if (await confirmed("Strike these bids?", consequence, "Strike them")) await striking.send(values);
  };
  const strikeFields = [field("Bidder", bidders), field("Reason for the strike", strikeReason, "Everyone sees it.")];
  const strikeForm = folded("Strike a bidder's bids", form("Strike bids", strikeFields, strike, "danger"));

  const cancelReason = reasonInput();
  const cancel = async () => {
    const consequence = "Nobody wins, and all money that is locked for it is freed. This cannot be undone.";
    if (await confirmed("Cancel this lot?", consequence, "Cancel the lot", "Keep it")) {
      await cancelling.send({ reason: cancelReason.value.trim() });
    }
  };
  const cancelField = field("Reason for cancelling", cancelReason, "Everyone sees it.");

  const close = async () => {
    const consequence = "No more bids are taken. The highest wins if it meets any reserve. This cannot be undone.";
    if (await confirmed("Close the bidding now?", consequence, "Close it")) await closing.send();
  };
  const controls = h(
    "div",
    { class: "stack" },
    small(`You cannot bid on your own lot.${first.early_close ? "" : " It was listed with no early close."}`),
    first.early_close && action("Close early", close, { class: "danger" }),
    strikeForm,
    folded("Cancel this lot", form("Cancel lot", cancelField, cancel, "danger")),
  );
  const all = [striking, closing, cancelling];
  const outcomes = all.map((calls) => calls.view);
  const view = card("You are the seller", controls, outcomes);

  let listed = "";
  const update = (/** @type {LotState} */ state) => {
    strikes = state.lot.strikes;
    const counting = state.history.filter(({ kind, struck }) => kind !== "strike" && !struck);
    // After a strike, the history may lack the bid that now leads.
    const leaders = state.lot.leader ? [state.lot.leader] : [];
    const names = [...new Set([...leaders, ...counting.map(({ bidder }) => bidder)])].sort();
    if (JSON.stringify(names) !== listed) {
      const chosen = bidders.value;
      const option = (/** @type {string} */ value) => h("option", { value, selected: value === chosen }, value);
      fill(bidders, h("option", { value: "" }, "Choose one"), names.map(option));
      listed = JSON.stringify(names);
    }
    strikeForm.hidden = isSealed(first) || names.length === 0;
    controls.hidden = isOver(state.lot);
    view.hidden = controls.hidden && !outcomes.some((outcome) => outcome.hasChildNodes());
    for (const calls of all) calls.settle();
  };
  return { view, update };
}

/**
 * @param {string} title
 * @param {Child} content
 */
function folded(title, content) {
  return h("details", {}, h("summary", {}, title), content);
}
