// A voter's ranking so far, with buttons that reorder it. Nothing needs dragging.

import { fill, h, svg } from "../../lib/dom.js";
import { number } from "../shared/language.js";
import { announce } from "./screen.js";
import { t } from "./words.js";

/**
 * @param {import("./tab.js").Answer} answer Changed in place.
 * @param {() => void} onChange It must call `update`.
 */
export function rankingList(answer, onChange) {
  const rows = h("ol", { class: "ranking", "aria-label": t("yourRanking") });
  const element = h("div", { class: "lines" }, h("h3", {}, t("yourRanking")), rows);

  /**
   * @param {string} name
   * @param {number} from
   * @param {-1 | 1} step
   */
  function mover(name, from, step) {
    const to = from + step;
    const isAtEnd = to < 0 || to >= answer.chosen.length;
    const direction = step < 0 ? "up" : "down";
    const onclick = () => {
      if (isAtEnd) return;
      answer.chosen.splice(to, 0, ...answer.chosen.splice(from, 1));
      onChange();
      // The focus follows the choice, so that it can be moved on with the same key.
      /** @type {HTMLElement | null | undefined} */ (rows.children[to]?.querySelector(`.${direction}`))?.focus();
      announce(t("nowRanked", { name, rank: to + 1 }));
    };
    const arrow = svg("path", { d: step < 0 ? "M12 19V5M5 12l7-7 7 7" : "M12 5v14M5 12l7 7 7-7" });
    return h(
      "button",
      {
        type: "button",
        class: `move ${direction}`,
        "aria-label": t(step < 0 ? "moveUp" : "moveDown", { name }),
        // Not `disabled`, which would drop the focus.
        "aria-disabled": isAtEnd && "true",
        onclick,
      },
      svg("svg", { viewBox: "0 0 24 24", "aria-hidden": "true" }, arrow),
    );
  }

  function update() {
    element.hidden = answer.abstains || answer.chosen.length < 2;
    const row = (/** @type {string} */ name, /** @type {number} */ index) =>
      h(
        "li",
        {},
        h("span", { class: "rank" }, number(index + 1)),
        h("span", { class: "name" }, name),
        mover(name, index, -1),
        mover(name, index, 1),
      );
    fill(rows, answer.chosen.map(row));
  }

  return { element, update };
}
