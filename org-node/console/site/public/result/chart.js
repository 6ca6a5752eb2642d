// Votes as bars. Names and figures are text beside them, so they wrap and are read out, and nothing is told by colour
// alone.

import { h, svg } from "../../lib/dom.js";
import { decimal, mark } from "./parts.js";
import { t } from "./words.js";

/**
 * @typedef {object} Bar
 * @property {string} name
 * @property {string} votes
 * @property {string} [change] Since the round before.
 * @property {{isElected: boolean, text: string}} [fate]
 */

/** @typedef {{label: string, votes: string}} Line */

/** Figures are cut rather than rounded, so that none seems to reach a quota that it missed. */
const SHORT = /** @type {const} */ ({
  minimumFractionDigits: 2,
  roundingMode: "trunc",
  maximumFractionDigits: 2,
  trailingZeroDisplay: "stripIfInteger",
});
/** The longest bar leaves room for a line at its end. */
const FULL_PERCENT = 98;

/**
 * @param {Bar[]} bars
 * @param {number} most The votes of a full bar.
 * @param {Line} [line] The votes that win.
 */
export function chart(bars, most, line) {
  /** @param {number} votes */
  const percent = (votes) => `${(FULL_PERCENT * votes) / Math.max(most, 1)}%`;
  const rows = bars.map((bar) => row(bar, percent, line));
  return h("div", { class: "chart" }, h("ul", { class: "bars" }, rows), legend(bars, line));
}

/**
 * @param {Bar} bar
 * @param {(votes: number) => string} percent
 * @param {Line} [line]
 */
function row({ name, votes, change = "0", fate }, percent, line) {
  const total = Number(votes);
  const moved = Number(change);
  const kept = total - Math.max(moved, 0);
  const place = { y: "20%", height: "60%" };
  const at = line && percent(Number(line.votes));
  const picture = svg(
    "svg",
    { class: "bar", "aria-hidden": "true" },
    svg("rect", { class: "kept", ...place, width: percent(kept) }),
    moved !== 0 &&
      svg("rect", {
        class: moved > 0 ? "gained" : "given",
        ...place,
        x: percent(kept),
        width: percent(Math.abs(moved)),
      }),
    at && svg("line", { class: "line", x1: at, x2: at, y1: 0, y2: "100%" }),
  );
  const excluded = total === 0 && moved === 0 ? "excluded gone" : "excluded";
  const verdict = fate && h("span", { class: "fate" }, mark(fate.isElected ? "tick" : "cross"), fate.text);
  return h(
    "li",
    { class: fate && (fate.isElected ? "elected" : excluded) },
    h("span", { class: "name" }, h("bdi", {}, name), " ", verdict),
    picture,
    h("span", { class: "votes" }, decimal(votes, SHORT)),
  );
}

/**
 * @param {Bar[]} bars
 * @param {Line} [line]
 */
function legend(bars, line) {
  /** @param {string} style */
  const swatch = (style) => svg("rect", { class: style, x: 1, y: 2, width: 14, height: 12 });
  const dashes = svg("line", { class: "line", x1: 8, x2: 8, y1: 0, y2: 16 });
  const keys = [
    line && key(dashes, t("labelled", { label: line.label, value: decimal(line.votes, SHORT) })),
    bars.some(({ change }) => Number(change) > 0) && key(swatch("gained"), t("gained")),
    bars.some(({ change }) => Number(change) < 0) && key(swatch("given"), t("given")),
  ];
  return keys.some(Boolean) && h("p", { class: "legend" }, keys);
}

/**
 * @param {SVGElement} shape
 * @param {string} meaning
 */
function key(shape, meaning) {
  return h("span", {}, svg("svg", { viewBox: "0 0 16 16", "aria-hidden": "true" }, shape), meaning);
}
