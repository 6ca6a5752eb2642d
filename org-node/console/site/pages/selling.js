// The seller's own lots, the ways to list more, and the file for their accountant.

import { h } from "../lib/dom.js";
import { save } from "../lib/files.js";
import { number } from "../lib/format.js";
import { download } from "../lib/gateway.js";
import { firstRows, MARKET } from "../lib/market.js";
import { href } from "../lib/routes.js";
import { account } from "../lib/session.js";
import { saleFilter } from "../ui/catalogue.js";
import { action } from "../ui/forms.js";
import { headlinePrice, lotLink, lotNumber, priced, runCountdowns, stageBadge, timing } from "../ui/lot-parts.js";
import { growingList, marketFrame } from "../ui/market-frame.js";
import { card, empty, name, row, table } from "../ui/parts.js";
import { region } from "../ui/states.js";

/** @import { Lot } from "../lib/market-types.js" */

/** @type {import("../lib/routes.js").Page} */
export function sellingPage({ search, signal }) {
  const own = { seller: account()?.id, sale: search.get("sale") ?? undefined };
  const filter = saleFilter("selling", own.sale);
  const list = region((/** @type {Lot[]} */ lots) => {
    filter.suggest(lots);
    if (lots.length === 0) return empty("You have no lots here", "List one, or a whole sale from a spreadsheet.");
    return table(["Lot", "Status", "Price", "Reserve", "Bids", "Leader or winner", "Time"], lots.map(cellsOf));
  });
  const saveAccounts = async () => {
    save(`accounts ${own.sale ?? own.seller}`, "csv", await download(["markets", MARKET, "accounts"], own));
  };
  const content = () => [
    row(
      h("a", { class: "button primary", href: href(["new-lot"]) }, "List a lot"),
      h("a", { class: "button", href: href(["new-sale"]) }, "List a sale from a spreadsheet"),
    ),
    card(
      "My lots",
      filter.view,
      growingList(signal, (how) => firstRows("lots", own, how), list),
      action("Export the accounts as CSV", saveAccounts),
    ),
  ];
  runCountdowns(signal);
  return marketFrame("selling", content, own.sale);
}

/** @param {Lot} lot */
function cellsOf(lot) {
  const [moment, time] = timing(lot);
  return [
    [lotLink(lot), lotNumber(lot)],
    [stageBadge(lot), lot.settlement === "pending" && " Being settled", lot.settlement === "unpaid" && " Not paid"],
    priced(lot, headlinePrice(lot)[1]),
    lot.reserve ? priced(lot, lot.reserve) : "None",
    number(lot.bids),
    lot.leader ? name(lot.leader) : "Nobody",
    h("span", {}, moment, " ", time),
  ];
}
