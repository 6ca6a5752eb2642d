// How a lot's price has moved, as a chart and as a table.

import { h } from "../lib/dom.js";
import { money, number } from "../lib/format.js";
import { account } from "../lib/session.js";
import { staircase } from "./charts.js";
import { when } from "./lot-parts.js";
import { badge, card, empty, name, row, small, table } from "./parts.js";
import { region } from "./states.js";

/** @import { Line, LotState } from "../lib/market-types.js" */

const FIRST_ROWS = 5;
const MORE_ROWS = 100;

/** @param {string} start The lot's starting price. */
export function historyCard(start) {
  let wanted = FIRST_ROWS;
  /** @type {Line[]} */
  let lines = [];
  const onclick = () => {
    wanted += MORE_ROWS;
    content.update([lines, wanted]);
  };
  const content = region(() => {
    if (lines.length === 0) return empty("No bids yet", "They appear here as they are made.");
    const prices = [start, ...lines.flatMap(({ price }) => price ?? [])];
    const hidden = lines.length - wanted;
    return [
      staircase("Price, bid by bid", prices, money),
      table(["Time", "Bid", "Price after", "Leader"], lines.slice(-wanted).reverse().map(cellsOf)),
      hidden > 0 && row(h("button", { type: "button", onclick }, `Show earlier ones (${number(hidden)})`)),
      small(
        "These are your own bids, and others' that changed the price or the lead. The latest is first.",
        lines.some(({ price }) => price === null) && " Between a struck bid and its strike, no price is shown.",
      ),
    ];
  });
  const update = (/** @type {LotState} */ { history }) => {
    lines = history;
    content.update([lines, wanted]);
  };
  return { view: card("History", content.view), update };
}

/** @param {string} client */
function who(client) {
  return client === account()?.id ? "You" : name(client);
}

/** @param {Line} line */
function cellsOf({ kind, time, bidder, price, leader, struck, reason, max }) {
  const strike = ["The seller struck the bids of ", name(bidder), reason && [": ", name(reason)]];
  const bid = row(
    h("span", {}, who(bidder), max && `, up to ${money(max)}`),
    kind === "late_bid" && badge("plain", "Last call"),
    struck && badge("wait", "Struck"),
  );
  const after = price ? [money(price), leader ? who(leader) : "Nobody"] : ["Not shown", "Not shown"];
  return [when(time), kind === "strike" ? strike : bid, ...after];
}
