// Where a bidder stands and how a lot ended, in plain words.

import { h } from "../lib/dom.js";
import { isOver, isSealed } from "../lib/market.js";
import { priced } from "./lot-parts.js";
import { badge, name, notice } from "./parts.js";

/** @import { Child, Children } from "../lib/dom.js" */
/** @import { Lot, Outcome, Standing } from "../lib/market-types.js" */
/** @import { Tone } from "./parts.js" */

/** @type {Record<Standing["position"], [Tone, string]>} */
const POSITIONS = {
  no_bid: ["plain", "No bid"],
  leading: ["good", "Leading"],
  tied_first: ["wait", "Tied, ahead"],
  tied_later: ["wait", "Tied, behind"],
  outbid: ["bad", "Outbid"],
  struck: ["wait", "Struck"],
  sealed: ["info", "Bid is in"],
  won: ["good", "Won"],
  lost_tie: ["plain", "Lost a tie"],
  lost: ["plain", "Not won"],
  void: ["plain", "Void bid"],
};

const TIE_RULE =
  "The organisations decide after the close which came first. Bids made moments apart may go either way.";

/** @param {Children} words */
const line = (...words) => h("p", {}, words);

/** @param {Standing} standing */
export function positionBadge({ position, lot }) {
  if (position === "leading" && lot.reserve_status === "not_met") return badge("wait", "Below reserve");
  return badge(...POSITIONS[position]);
}

/**
 * @param {Standing} standing
 * @returns {Child}
 */
export function positionNotice({ lot, position, max }) {
  const own = max && priced(lot, max);
  const isOpen = !isOver(lot);
  const belowReserve =
    lot.reserve_status === "not_met" &&
    "Your maximum is below the seller's reserve. Unless a bid reaches it, the lot is not sold and nobody pays.";
  switch (position) {
    case "no_bid":
      return null;
    case "leading":
      return notice(
        belowReserve ? "wait" : "good",
        belowReserve ? "You are in the lead, but the reserve is not met" : "You are in the lead",
        line("Your maximum is ", own, ". You will never pay more than that."),
        belowReserve,
      );
    case "tied_first":
    case "tied_later": {
      const isFirst = position === "tied_first";
      return notice(
        "wait",
        isFirst ? "You are tied, and ahead for now" : "You are tied, and behind for now",
        line("Another bidder's maximum is also ", own, ". The earlier bid wins a tie."),
        `So far ${isFirst ? "yours" : "theirs"} looks to be the earlier. ${TIE_RULE}`,
        belowReserve || (isOpen && "A higher maximum would end the tie in your favour."),
      );
    }
    case "outbid":
      return notice("bad", "You have been outbid", line("Another bidder's maximum is above yours of ", own, "."));
    case "struck":
      return notice(
        "wait",
        "The seller struck your bids",
        `They do not count, and you are not bound by them.${isOpen ? " You can bid again." : ""}`,
        lot.settle && !lot.final && "What you have locked stays locked until the lot ends.",
      );
    case "sealed":
      return notice("info", "Your sealed bid is in", isOpen && "Until the close, a new bid replaces it.");
    case "won":
      return notice(
        "good",
        ["The lot is yours for ", priced(lot, lot.outcome?.price ?? "0")],
        lot.outcome?.tie && "Another bid was as high, and yours came first.",
      );
    case "lost_tie":
      return notice(
        "info",
        "You lost a tie",
        line("The winner also bid ", own, ", and the organisations found that their bid came first. You pay nothing."),
      );
    case "lost":
      return notice("info", "You did not win this lot", line(own && ["You bid up to ", own, ". "], "You pay nothing."));
    case "void":
      return notice(
        "wait",
        "Your sealed bid was void",
        line("It was for ", own, `. A bid counts only from the starting price up${limitOfLock(lot)}. You pay nothing.`),
      );
  }
}

/** @param {Lot} lot */
function limitOfLock({ settle }) {
  return settle ? ", and only if you have locked that much" : "";
}

/**
 * What everyone is told of a lot that does not simply take bids.
 * @param {Lot} lot
 * @returns {Child}
 */
export function stageNotice(lot) {
  if (lot.outcome) return [outcomeNotice(lot, lot.outcome), settlementNotice(lot)];
  if (lot.stage === "keying") {
    return notice("wait", "Bidding has not begun", "The organisations are making the key that seals the bids.");
  }
  if (lot.stage !== "closing") return null;
  const work = isSealed(lot) ? "agreeing on which bids count, and opening them" : "agreeing on which bids count";
  return notice("wait", "Bidding has closed", `The organisations are ${work}. Nothing is final until they are done.`);
}

/**
 * @param {Lot} lot
 * @param {Outcome} outcome
 */
function outcomeNotice(lot, { ending, winner, price, tie, reason }) {
  const sale = winner && price && [name(winner), " for ", priced(lot, price)];
  const why = reason && line("The reason: ", name(reason));
  switch (ending) {
    case "sold":
      return notice("good", ["Sold to ", sale], tie && "The highest bids were equal, and the earliest of them won.");
    case "bought":
      return notice("good", ["Sold to ", sale], "They took the buy-now price, which ends the bidding.");
    case "no_bids":
      return notice("info", "Not sold", "The lot had no bid that counts.");
    case "reserve_not_met":
      return notice(
        "info",
        "Not sold: the reserve was not met",
        "The seller had set a lowest price, and no bid reached it. Nobody pays.",
      );
    case "cancelled":
      return notice("info", "The seller cancelled this lot", why, "No bid counts, and nobody pays.");
    case "void":
      return notice("wait", "This lot is void", why, "No bid counts, and nobody pays.");
  }
}

/** @param {Lot} lot */
function settlementNotice({ settlement, outcome }) {
  if (settlement === "pending") {
    const state = "The bank has not moved all of it yet, so yours may still be locked. The organisations keep trying.";
    return notice("wait", "The money is not settled yet", state, "The result stands, and you need do nothing.");
  }
  if (settlement === "unpaid") {
    const cause = "Their organisation has left the network. All locked money is free again, the winner's too.";
    return notice("wait", "The seller could not be paid", cause);
  }
  if (settlement === null) return outcome?.winner && line("The winner and the seller arrange payment themselves.");
  if (!outcome?.winner) return line("All money that was locked for this lot is free again.");
  return line("The seller has been paid from the winner's lock. All other locked money is free again.");
}
