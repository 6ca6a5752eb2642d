// The small pieces that show a lot, wherever it is listed.

import { now } from "../lib/clock.js";
import { h } from "../lib/dom.js";
import { money } from "../lib/format.js";
import { isOver, isSealed } from "../lib/market.js";
import { href } from "../lib/routes.js";
import { remaining } from "../lib/times.js";
import { brief, ownZone } from "../lib/zones.js";
import { badge, icon, name, small } from "./parts.js";

/** @import { Child } from "../lib/dom.js" */
/** @import { Lot, Outcome } from "../lib/market-types.js" */
/** @import { Tone } from "./parts.js" */

const TICK_MS = 250;

/** @type {Record<Exclude<Lot["stage"], "final"> | Outcome["ending"], [Tone, string]>} */
const BADGES = {
  keying: ["wait", "Preparing"],
  scheduled: ["plain", "Not open yet"],
  open: ["info", "Open"],
  last_call: ["wait", "Last call"],
  closing: ["wait", "Closing"],
  sold: ["good", "Sold"],
  bought: ["good", "Sold"],
  no_bids: ["plain", "Unsold"],
  reserve_not_met: ["plain", "Unsold"],
  cancelled: ["plain", "Cancelled"],
  void: ["plain", "Void"],
};

/** @param {Lot} lot */
export function stageBadge({ stage, outcome }) {
  return badge(...BADGES[stage === "final" ? (outcome?.ending ?? "void") : stage]);
}

/**
 * An amount in a lot's currency.
 * @param {{currency: string | null}} lot
 * @param {string} amount
 */
export function priced({ currency }, amount) {
  return h("span", { class: "amount" }, money(amount), currency && [" ", name(currency)]);
}

/**
 * The one amount that a list shows of a lot, and what to call it.
 * @param {Lot} lot
 * @returns {[title: string, amount: string]}
 */
export function headlinePrice(lot) {
  if (lot.outcome?.price) return ["Sold for", lot.outcome.price];
  if (isSealed(lot) || !lot.leader || !lot.price) return ["Starting price", lot.start];
  return ["Price now", lot.price];
}

/** @param {Lot} lot */
export function lotLink({ lot, title }) {
  return h("a", { href: href(["lots", lot]) }, name(title));
}

/**
 * What a saleroom calls a lot, unless that is its title.
 * @param {Lot} lot
 */
export function lotNumber({ lot, title }) {
  return lot !== title && small("Lot ", name(lot));
}

/** @param {string} time RFC 3339. */
export function when(time) {
  return brief(time, ownZone(), "medium");
}

/**
 * A lot's picture, which lies on another site. That site is not told which page asks for it.
 * @param {Lot} lot
 */
export function picture({ picture: address }) {
  const frame = h("div", { class: "frame" }, icon("auctions"));
  if (!address?.startsWith("https://")) return frame;
  const onerror = () => frame.replaceChildren(icon("auctions"));
  const attributes = { class: "picture", alt: "", referrerpolicy: "no-referrer", loading: "lazy", onerror };
  frame.replaceChildren(h("img", { ...attributes, src: address }));
  return frame;
}

/**
 * The time left until a moment, by the organisations' clock. It runs on a page that has called {@link runCountdowns}.
 * @param {string} time RFC 3339.
 */
export function countdown(time) {
  return h("span", { role: "timer", "data-until": Date.parse(time) }, remaining(Date.parse(time) - now()));
}

/** @param {AbortSignal} signal Stops them. */
export function runCountdowns(signal) {
  const timer = setInterval(() => {
    for (const element of document.querySelectorAll("[data-until]")) {
      const text = remaining(Number(element.getAttribute("data-until")) - now());
      if (element.textContent !== text) element.textContent = text;
    }
  }, TICK_MS);
  signal.addEventListener("abort", () => clearInterval(timer));
}

/**
 * A lot's next moment, or its last.
 * @param {Lot} lot
 * @returns {[title: string, time: Child]}
 */
export function timing(lot) {
  if (isOver(lot)) return ["Ended", when(lot.closed_at ?? lot.closes_at)];
  if (lot.stage === "scheduled" && lot.opens_at) return ["Opens in", countdown(lot.opens_at)];
  return ["Closes in", countdown(lot.closes_at)];
}
