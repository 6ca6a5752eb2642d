// What a bidder agrees to.

import { h } from "../lib/dom.js";
import { money } from "../lib/format.js";
import { agreedSealing, isSealed } from "../lib/market.js";
import { href } from "../lib/routes.js";
import { span } from "../lib/times.js";
import { priced, when } from "./lot-parts.js";
import { card, facts, name } from "./parts.js";
import { loaded, region } from "./states.js";

/** @import { Child } from "../lib/dom.js" */
/** @import { Lot, Openness } from "../lib/market-types.js" */

export const KINDS = {
  english: "Open bidding",
  "sealed-first": "Sealed bids, first price",
  "sealed-second": "Sealed bids, second price",
};

export const PRICE_RULES = {
  english:
    "Each bidder gives a maximum. The highest wins, and pays one step above the second highest, but never more " +
    "than their own.",
  "sealed-first": "The highest bid wins, and the winner pays what they bid.",
  "sealed-second":
    "The highest bid wins, and the winner pays the second highest, or the starting price if it is alone.",
};

/** @param {Openness} openness */
export function termsCard(openness) {
  /** @type {Child} */
  let trustees;
  const terms = region((/** @type {Lot} */ lot) => {
    if (isSealed(lot) && lot.stage !== "keying" && !lot.final) trustees ??= loaded(() => trusteesOf(lot));
    return facts({
      Seller: name(lot.seller),
      Lot: name(lot.lot),
      Sale: lot.sale && h("a", { href: href(["auctions"], { sale: lot.sale }) }, name(lot.sale)),
      Bidding: `${KINDS[lot.kind]}. ${PRICE_RULES[lot.kind]} Of equal bids, the earlier wins.`,
      "Starting price": priced(lot, lot.start),
      Steps: lot.steps && stepsOf(lot.steps),
      Reserve: reserveOf(lot),
      "Buy now": lot.buy_now && [priced(lot, lot.buy_now), ". Anyone can end the bidding by paying it."],
      Opens: lot.opens_at && when(lot.opens_at),
      Closes: [when(lot.closes_at), ". ", softCloseOf(lot)],
      "The seller": powersOf(lot),
      Payment: lot.settle
        ? "Bidders lock money in the bank. At the end it pays the seller, and the rest is freed."
        : "The winner and the seller arrange it themselves.",
      Secrecy: isSealed(lot) ? !lot.final && trustees : secrecyOf(lot, openness),
    });
  });
  // Only these change, and an open list of steps should not close at every bid.
  const update = (/** @type {Lot} */ lot) =>
    terms.update({ ...lot, price: null, least_bid: null, leader: null, bids: 0, strikes: 0 });
  return { view: card("Terms", terms.view), update };
}

/** @param {NonNullable<Lot["steps"]>} steps */
function stepsOf(steps) {
  const [[, first] = ["0", "0"]] = steps;
  if (steps.length === 1) return money(first);
  const items = steps.map(([from, step], index) =>
    h("li", {}, index === 0 ? `${money(step)} at first` : `${money(step)} from ${money(from)}`),
  );
  return h("details", {}, h("summary", {}, "They depend on the price"), h("ul", {}, items));
}

/** @param {Lot} lot */
function reserveOf(lot) {
  if (lot.reserve_status === "none") return "None";
  const rule = "The lot is not sold for less. Once a bid reaches it, the price is at least the reserve.";
  return lot.reserve ? [priced(lot, lot.reserve), `, which bidders are not told. ${rule}`] : `Hidden. ${rule}`;
}

/** @param {Lot} lot */
function softCloseOf({ soft_close_seconds: seconds }) {
  if (seconds === null) return "Bids do not move this time.";
  return (
    `In the last ${span(seconds)}, a bid against the leader or a strike moves the close to ${span(seconds)} after it. ` +
    "In all it moves by a week at most."
  );
}

/** @param {Lot} lot */
function powersOf(lot) {
  const early = lot.early_close ? "May close the bidding early." : "Cannot close the bidding early.";
  const strike = isSealed(lot) ? "" : ", or strike a bidder's bids";
  return `${early} Until the close they can cancel the lot${strike}. Everyone sees that.`;
}

/**
 * @param {Lot} lot
 * @param {Openness} openness
 */
function secrecyOf({ settle }, { isMarketOpen, isBankOpen }) {
  if (isMarketOpen) return "None. This market's records are open, so any member can look up a maximum or a reserve.";
  return (
    `Other bidders and the seller learn of your maximum only what the price ${settle && isBankOpen ? "and your lock show" : "shows"}. ` +
    "The organisations that run the market can read it, and so can any auditor."
  );
}

/** @param {Lot} lot */
async function trusteesOf({ lot }) {
  const { trustees, threshold } = await agreedSealing(lot);
  return (
    `Your bid is encrypted on this device. It takes ${threshold} of these organisations to open it: ` +
    `${trustees.join(", ")}. They do so after the close. So many of them together could do it sooner.`
  );
}
