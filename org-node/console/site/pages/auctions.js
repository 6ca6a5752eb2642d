// The catalogue: the market's open lots with the simple auctions below them, and the lots that have ended.

import { h } from "../lib/dom.js";
import { money, number } from "../lib/format.js";
import { firstRows } from "../lib/market.js";
import { href } from "../lib/routes.js";
import { lotCards, saleFilter } from "../ui/catalogue.js";
import { AUCTION, contestList, creationForm, deadlineField, statusBadge } from "../ui/contest.js";
import { amountInput, amountOf, field, input, timeOf } from "../ui/forms.js";
import { runCountdowns } from "../ui/lot-parts.js";
import { growingList, marketFrame } from "../ui/market-frame.js";
import { card, empty, heading, name } from "../ui/parts.js";

/** @import { Lot } from "../lib/market-types.js" */
/** @import { Page, Visit } from "../lib/routes.js" */

/** @type {Page} */
export function auctionsPage(visit) {
  const none = empty("No open lots", "Lots appear here as soon as they are listed, those that close soonest first.");
  const lots = catalogue(visit, "auctions", none, (sale, how) => firstRows("open_lots", { sale }, how));
  return [lots, !visit.search.has("sale") && simpleAuctions(visit)];
}

/** @type {Page} */
export function endedLotsPage(visit) {
  const none = empty("No ended lots", "A lot appears here once its result is final.");
  const keep = (/** @type {Lot} */ lot) => lot.final;
  return catalogue(visit, "ended-lots", none, (sale, how) => firstRows("lots", { sale }, { ...how, keep }));
}

/**
 * @param {Visit} visit
 * @param {"auctions" | "ended-lots"} section
 * @param {HTMLElement} none
 * @param {(sale: string | undefined, how: {wanted: number}) => Promise<{rows: Lot[], hasMore: boolean}>} load
 */
function catalogue({ search, signal }, section, none, load) {
  const sale = search.get("sale") ?? undefined;
  const filter = saleFilter(section, sale);
  const cards = lotCards(none);
  const update = (/** @type {Lot[]} */ lots) => {
    cards.update(lots);
    filter.suggest(lots);
  };
  runCountdowns(signal);
  const list = () => growingList(signal, (how) => load(sale, how), { view: cards.view, update });
  return marketFrame(section, () => [filter.view, list()], sale);
}

/** @param {Visit} visit */
function simpleAuctions(visit) {
  const list = contestList(AUCTION, visit, {
    columns: ["Auction", "Status", "Highest bid", "Bidders"],
    cells: (/** @type {import("../lib/types.js").Lot} */ { auction, status, amount, bidders }) => [
      h("a", { href: href(["auctions", auction]) }, name(auction)),
      statusBadge(status),
      bidders > 0 ? money(amount) : "None",
      number(bidders),
    ],
    none: empty("No auctions yet", "A simple auction has only a name. Everyone sees each bid, and the highest wins."),
  });
  return card(["Simple auctions", h("a", { class: "button", href: href(["new-auction"]) }, "New auction")], list);
}

/** @type {Page} */
export function newAuctionPage() {
  const about = "Each bidder raises their own bid, and the highest wins at the close.";
  return [
    heading("New auction", { about, back: [href(["auctions"]), "All auctions"] }),
    h("div", { class: "card narrow" }, creation()),
  ];
}

function creation() {
  const [title, reserve, deadline] = [input({ required: true }), amountInput(), deadlineField()];
  const fields = [
    field("Name", title),
    field("Reserve", reserve, "The least that wins. Everyone can see it."),
    deadline.view,
  ];
  return creationForm(AUCTION, fields, () => ({
    auction: title.value.trim(),
    reserve: amountOf(reserve),
    closes_at: timeOf(deadline.control),
  }));
}
