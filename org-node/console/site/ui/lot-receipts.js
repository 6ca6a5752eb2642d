// A bidder's receipts, and the lot's signed result.

import { h } from "../lib/dom.js";
import { isSealed, MARKET } from "../lib/market.js";
import { href } from "../lib/routes.js";
import { account } from "../lib/session.js";
import { stored } from "../lib/stored.js";
import { priced, when } from "./lot-parts.js";
import { card, small } from "./parts.js";
import { certificateButton, receiptButton } from "./receipts.js";
import { region } from "./states.js";

/** @import { Line, Lot, LotState } from "../lib/market-types.js" */

/** @typedef {{amount: string, tx: string}} Placed */

/**
 * The bids that this tab has placed on a lot. The organisations do not give a sealed bid's amount before the close.
 * @param {string} lot
 * @returns {ReturnType<typeof stored<Placed[]>>}
 */
export function placedBids(lot) {
  return stored(["placed", MARKET, lot]);
}

/**
 * The user's bids by their own clock, so the last of a sealed lot is the one that counts.
 * @param {Line[]} history
 */
function ownBids(history) {
  const own = history.filter(({ kind, bidder }) => kind !== "strike" && bidder === account()?.id);
  return own.sort((one, other) => Date.parse(one.time) - Date.parse(other.time));
}

/** @param {Lot} lot */
export function receiptsCard(lot) {
  const placed = placedBids(lot.lot);
  const content = region((/** @type {[Line[], string | undefined, unknown]} */ [bids, scope]) => {
    if (bids.length === 0 && !scope) return null;
    const items = bids.map((bid) => receiptItem(lot, bid, placed.load() ?? [], bid === bids.at(-1))).reverse();
    const shows = isSealed(lot) ? "It does not show the amount." : "It shows your maximum to whoever you give it to.";
    return card(
      bids.length > 0 ? "Your receipts" : "Signed result",
      scope && certificateButton(MARKET, scope),
      bids.length > 0 && h("ul", { class: "receipts" }, items),
      small(
        bids.length > 0 && `A receipt proves that you made a bid. ${shows} `,
        scope && "The certificate proves the result. ",
        "Anyone can ",
        h("a", { href: href(["verify"]) }, "verify these files"),
        ".",
      ),
    );
  });
  const update = (/** @type {LotState} */ { history, lot: { outcome } }) =>
    content.update([ownBids(history), outcome?.certificate, placed.load()?.length]);
  return { view: content.view, update };
}

/**
 * @param {Lot} lot
 * @param {Line} bid
 * @param {Placed[]} placed
 * @param {boolean} isLatest
 */
function receiptItem(lot, { time, tx, max, struck }, placed, isLatest) {
  const fate = struck ? ", struck" : isSealed(lot) && !isLatest && ", replaced";
  const amount = max ?? placed.findLast((each) => each.tx === tx)?.amount;
  return h(
    "li",
    {},
    h("div", {}, h("strong", {}, amount ? priced(lot, amount) : "Sealed bid"), fate, small(when(time))),
    tx && receiptButton(MARKET, tx),
  );
}
