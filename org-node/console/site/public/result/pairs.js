// A count by Ranked Pairs: the whole order, and each pair in the order in which it was taken.

import { h } from "../../lib/dom.js";
import { number } from "../shared/language.js";
import { scrolling } from "./parts.js";
import { t } from "./words.js";

/** @param {import("./types.js").Count} count */
export function pairs({ ranking, pairs }) {
  const places = ranking.map((name) => h("li", {}, h("bdi", {}, name)));
  const columns = /** @type {const} */ (["winner", "loser", "votes", "margin"]);
  const heads = columns.map((column) => h("th", { scope: "col" }, t(`pair.${column}`)));
  const rows = pairs.map((pair) =>
    h(
      "tr",
      {},
      h("td", {}, h("bdi", {}, pair.winner), !pair.locked && h("small", {}, t("pair.setAside"))),
      h("td", {}, h("bdi", {}, pair.loser)),
      h("td", {}, `${number(pair.for)} – ${number(pair.against)}`),
      h("td", {}, number(pair.for - pair.against)),
    ),
  );
  const table = h("table", { class: "figures pairs" }, h("thead", {}, h("tr", {}, heads)), h("tbody", {}, rows));
  return [
    h("div", { class: "part" }, h("h3", {}, t("ranking")), h("ol", { class: "story" }, places)),
    pairs.length > 0 && h("div", { class: "part" }, h("h3", {}, t("pairs")), scrolling(t("pairs"), table)),
  ];
}
