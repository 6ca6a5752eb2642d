// Every lot that the user has bid on, locked money for or bought.

import { h } from "../lib/dom.js";
import { hundredths } from "../lib/format.js";
import { firstRows, isSealed } from "../lib/market.js";
import { headlinePrice, lotLink, lotNumber, priced, runCountdowns, timing } from "../ui/lot-parts.js";
import { positionBadge } from "../ui/lot-words.js";
import { growingList, marketFrame } from "../ui/market-frame.js";
import { card, empty, small, table } from "../ui/parts.js";
import { region } from "../ui/states.js";

/** @import { Standing } from "../lib/market-types.js" */

/** @type {import("../lib/routes.js").Page} */
export function myBidsPage({ signal }) {
  const list = region((/** @type {Standing[]} */ rows) => {
    if (rows.length === 0) return empty("You have not bid yet", "Your bids appear here, from whichever device.");
    return [
      table(["Lot", "Position", "Price", "Your maximum", "Locked", "Time"], rows.map(cellsOf)),
      small("Open a lot for the receipts of your bids, and for its result certificate."),
    ];
  });
  runCountdowns(signal);
  const rows = () => growingList(signal, (how) => firstRows("my_bids", {}, how), list);
  return marketFrame("my-bids", () => card("My bids", rows()));
}

/** @param {Standing} standing */
function cellsOf(standing) {
  const { lot, position, max } = standing;
  const [moment, time] = timing(lot);
  const hasSealedBid = isSealed(lot) && position !== "no_bid";
  return [
    [lotLink(lot), lotNumber(lot)],
    positionBadge(standing),
    isSealed(lot) && !lot.outcome?.price ? "None" : priced(lot, headlinePrice(lot)[1]),
    max ? priced(lot, max) : lot.archived ? "Archived" : hasSealedBid ? "Sealed" : "None",
    lockOf(standing),
    h("span", {}, moment, " ", time),
  ];
}

/** @param {Standing} standing */
function lockOf({ lot, locked }) {
  if (hundredths(locked) === 0n) return "Nothing";
  if (!lot.final) return priced(lot, locked);
  return lot.settlement === "pending" ? [priced(lot, locked), ", being settled"] : "Nothing any more";
}
