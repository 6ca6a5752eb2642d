// Charts. Each also gives its figures as text.

import { fill, h, svg } from "../lib/dom.js";
import { name } from "./parts.js";

/** @import { Child } from "../lib/dom.js" */

/**
 * @typedef {object} Bar
 * @property {string} label
 * @property {number} share Of the full width, from 0 to 1.
 * @property {Child} figure
 * @property {boolean} leading
 */

/**
 * Horizontal bars. A bar keeps its element from one update to the next, so it slides to its new length.
 * @param {string} title
 */
export function bars(title) {
  const view = h("ul", { class: "bars", "aria-label": title });
  /** @type {Map<string, ReturnType<typeof bar>>} */
  let shown = new Map();
  const update = (/** @type {Bar[]} */ values) => {
    const before = shown;
    shown = new Map();
    for (const [index, { label, share, figure, leading }] of values.entries()) {
      const parts = before.get(label) ?? bar(label);
      shown.set(label, parts);
      fill(parts.figure, figure);
      parts.item.classList.toggle("leading", leading);
      parts.length.style.width = `${share * 100}%`;
      if (view.children[index] !== parts.item) view.insertBefore(parts.item, view.children[index] ?? null);
    }
    while (view.children.length > values.length) view.lastElementChild?.remove();
  };
  return { view, update };
}

/** @param {string} label */
function bar(label) {
  const [figure, length] = [h("span"), h("div")];
  return { item: h("li", {}, name(label), figure, h("div", { class: "track" }, length)), figure, length };
}

/** How far back a trend reaches. */
const TREND_MS = 120_000;

/**
 * A line of the values that it was given in the last two minutes.
 * @param {string} title
 * @param {(value: number) => string} write
 */
export function trend(title, write, { hideFlat = false } = {}) {
  const view = h("figure", { class: "trend" });
  /** @type {{time: number, value: number}[]} */
  let samples = [];
  const add = (/** @type {number} */ value) => {
    const now = performance.now();
    samples = [...samples.filter(({ time }) => now - time < TREND_MS), { time: now, value }];
    const [first = { time: now, value }] = samples;
    const peak = Math.max(...samples.map((sample) => sample.value));
    view.hidden = hideFlat && samples.every((sample) => sample.value === value);
    const span = now - first.time;
    const y = (/** @type {number} */ level) => 100 - (100 * level) / (peak || 1);
    const points = samples.map(
      (sample) => `${span ? (100 * (sample.time - first.time)) / span : 100},${y(sample.value)}`,
    );
    const line = `0,${y(first.value)} ${points.join(" ")}`;
    const shapes = [svg("polygon", { points: `0,100 ${line} 100,100` }), svg("polyline", { points: line })];
    fill(
      view,
      h("figcaption", { class: "row spread small" }, ends(title, `Peak ${write(peak)}`)),
      svg("svg", { viewBox: "0 0 100 100", preserveAspectRatio: "none", "aria-hidden": "true" }, shapes),
      h("p", { class: "row spread small" }, ends(`${Math.round(span / 1000)} s ago`, `Now ${write(value)}`)),
    );
  };
  return { view, add };
}

/** A chart has no room for more steps than this. */
const MOST_STEPS = 400;

/**
 * Amounts in their order, each holding until the next.
 * @param {string} title
 * @param {string[]} amounts
 * @param {(amount: string) => string} write
 */
export function staircase(title, amounts, write) {
  const stride = Math.ceil(amounts.length / MOST_STEPS);
  const drawn = amounts.filter((_, index) => (amounts.length - 1 - index) % stride === 0).map(Number);
  const peak = amounts.reduce((most, amount) => (Number(amount) > Number(most) ? amount : most));
  const x = (/** @type {number} */ index) => (100 * index) / drawn.length;
  const y = (/** @type {number} */ level) => 100 - (100 * level) / Number(peak);
  const line = drawn.map((level, index) => `${x(index)},${y(level)} ${x(index + 1)},${y(level)}`).join(" ");
  const shapes = [svg("polygon", { points: `0,100 ${line} 100,100` }), svg("polyline", { points: line })];
  return h(
    "figure",
    { class: "trend" },
    h("figcaption", { class: "row spread small" }, ends(title, `Peak ${write(peak)}`)),
    svg("svg", { viewBox: "0 0 100 100", preserveAspectRatio: "none", "aria-hidden": "true" }, shapes),
    h(
      "p",
      { class: "row spread small" },
      ends(`From ${write(amounts[0] ?? peak)}`, `To ${write(amounts.at(-1) ?? peak)}`),
    ),
  );
}

/**
 * @param {string} left
 * @param {string} right
 */
function ends(left, right) {
  return [h("span", {}, left), h("span", {}, right)];
}
