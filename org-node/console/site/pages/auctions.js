// The list of auctions, and the form that opens one.

import { h } from "../lib/dom.js";
import { money, number } from "../lib/format.js";
import { href } from "../lib/routes.js";
import { AUCTION, contestList, creationForm, deadlineField, statusBadge } from "../ui/contest.js";
import { amountInput, amountOf, field, input, timeOf } from "../ui/forms.js";
import { card, empty, heading, name } from "../ui/parts.js";

/** @type {import("../lib/routes.js").Page} */
export function auctionsPage(visit) {
  const list = contestList(AUCTION, visit, {
    columns: ["Auction", "Status", "Highest bid", "Bidders"],
    cells: (/** @type {import("../lib/types.js").Lot} */ { auction, status, amount, bidders }) => [
      h("a", { href: href(["auctions", auction]) }, name(auction)),
      statusBadge(status),
      bidders > 0 ? money(amount) : "None",
      number(bidders),
    ],
    none: empty("No auctions yet", "Create the first one, and watch the bids rise."),
  });
  return [
    heading("Auctions", { about: "Each bidder raises their own bid, and the highest wins at the close." }),
    h("div", { class: "columns" }, card("All auctions", list), card("New auction", creation())),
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
