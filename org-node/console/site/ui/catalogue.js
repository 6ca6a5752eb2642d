// Lots as cards with their pictures, and the choice of one sale.

import { drawer, fill, h, uniqueId } from "../lib/dom.js";
import { plural } from "../lib/format.js";
import { isSealed } from "../lib/market.js";
import { href } from "../lib/routes.js";
import { field, input } from "./forms.js";
import { headlinePrice, lotLink, lotNumber, picture, priced, stageBadge, timing } from "./lot-parts.js";
import { small } from "./parts.js";

/** @import { Child } from "../lib/dom.js" */
/** @import { Lot } from "../lib/market-types.js" */

/**
 * A lot keeps its element from one update to the next, so its picture is loaded once.
 * @param {HTMLElement} none Stands in for an empty list.
 */
export function lotCards(none) {
  const list = h("ul", { class: "lots" });
  /** @type {Map<string, ReturnType<typeof lotCard>>} */
  let shown = new Map();
  const update = (/** @type {Lot[]} */ lots) => {
    const before = shown;
    shown = new Map();
    for (const [index, lot] of lots.entries()) {
      const card = before.get(lot.lot) ?? lotCard(lot);
      shown.set(lot.lot, card);
      card.update(lot);
      if (list.children[index] !== card.item) list.insertBefore(card.item, list.children[index] ?? null);
    }
    while (list.children.length > lots.length) list.lastElementChild?.remove();
    list.hidden = lots.length === 0;
    none.hidden = lots.length > 0;
  };
  return { view: [list, none], update };
}

/** @param {Lot} first */
function lotCard(first) {
  const figures = h("div", { class: "figures" });
  const text = h("div", { class: "about" }, h("div", {}, h("h2", {}, lotLink(first)), lotNumber(first)), figures);
  return { item: h("li", { class: "card lot" }, picture(first), text), update: drawer(figures, figuresOf) };
}

/**
 * @param {Lot} lot
 * @returns {Child}
 */
function figuresOf(lot) {
  const [title, amount] = headlinePrice(lot);
  const [moment, time] = timing(lot);
  return [
    h("div", { class: "row spread" }, small(title), small(plural(lot.bids, isSealed(lot) ? "sealed bid" : "bid"))),
    h("p", { class: "figure" }, priced(lot, amount)),
    h("div", { class: "row spread" }, small(moment, " ", time), lot.stage !== "open" && stageBadge(lot)),
  ];
}

/**
 * Narrows a page to one sale. It suggests the sales of the lots that it has been shown.
 * @param {string} section
 * @param {string | undefined} sale
 */
export function saleFilter(section, sale) {
  const names = h("datalist", { id: uniqueId() });
  const control = input({ value: sale, list: names.id, placeholder: "All sales" });
  const onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    location.hash = href([section], { sale: control.value.trim() || undefined });
  };
  const all = sale && h("a", { class: "button", href: href([section]) }, "All sales");
  const view = h("form", { class: "filter", onsubmit }, field("Sale", control), names, h("button", {}, "Show"), all);
  view.querySelector("label .small")?.remove();
  /** @type {Set<string>} */
  const seen = new Set();
  const suggest = (/** @type {Lot[]} */ lots) => {
    const count = seen.size;
    for (const lot of lots) if (lot.sale) seen.add(lot.sale);
    if (seen.size === count) return;
    fill(
      names,
      [...seen].sort().map((value) => h("option", { value })),
    );
  };
  return { view, suggest };
}
