// The small pieces that pages are made of.

import { h, svg } from "../lib/dom.js";

/** @import { Child, Children } from "../lib/dom.js" */
/** @typedef {"good" | "wait" | "bad" | "info" | "plain"} Tone */

const ICONS = {
  network: "M3 12h4l3-8 4 16 3-8h4",
  voting: "M4 4h16v16H4zM8 12l3 3 5-6",
  auctions: "M13 3l7 7-4 4-7-7zM12.5 10.5 4 19M13 21h8",
  explorer: "M12 3l8 4.5v9L12 21l-8-4.5v-9zM4 7.5l8 4.5 8-4.5M12 12v9",
  contracts: "M8 7l-5 5 5 5M16 7l5 5-5 5M13.5 5l-3 14",
  verify: "M12 3l8 3v6c0 4.5-3.5 7.5-8 9-4.5-1.5-8-4.5-8-9V6zM9 12l2 2 4-4",
  people: "M12 4a4 4 0 1 0 0 8 4 4 0 0 0 0-8M4 21c0-4 3.5-6 8-6s8 2 8 6",
  api: "M6 3h9l4 4v14H6zM10 12h5M10 16h5",
  up: "M6 15l6-6 6 6",
  down: "M6 9l6 6 6-6",
  remove: "M6 6l12 12M18 6 6 18",
};

/** @param {keyof typeof ICONS} name */
export function icon(name) {
  return svg("svg", { class: "icon", viewBox: "0 0 24 24", "aria-hidden": "true" }, svg("path", { d: ICONS[name] }));
}

/**
 * Text that a user chose. It is isolated, so right-to-left text cannot reorder the words around it.
 * @param {string} text
 */
export function name(text) {
  return h("bdi", {}, text);
}

/**
 * A doc comment, in which backticks mark code.
 * @param {string} text
 */
export function prose(text) {
  return text.split("`").map((piece, index) => (index % 2 === 1 ? h("code", {}, piece) : piece));
}

/**
 * The start of a hash.
 * @param {string} text
 */
export function hash(text) {
  return h("code", { title: text }, text.slice(0, 10));
}

/**
 * The top of a page. It also names the browser's tab.
 * @param {string} title
 * @param {{about?: Child, back?: [href: string, text: string], beside?: Child}} parts
 */
export function heading(title, { about, back, beside } = {}) {
  document.title = `${title} · Orderless`;
  return h(
    "header",
    { class: "heading" },
    back && h("a", { class: "back", href: back[0] }, `← ${back[1]}`),
    h("div", { class: "row" }, h("h1", { tabindex: -1 }, name(title)), beside),
    about && h("p", { class: "muted" }, about),
  );
}

/**
 * @param {string | [title: Child, beside: Child]} title
 * @param {Children} children
 */
export function card(title, ...children) {
  const [text, beside] = typeof title === "string" ? [title] : title;
  return h("section", { class: "card" }, h("div", { class: "row spread" }, h("h2", {}, text), beside), children);
}

/**
 * One figure under its name.
 * @param {string} title
 * @param {Child} figure
 * @param {Child} [note]
 */
export function tile(title, figure, note) {
  const lines = [h("p", { class: "figure" }, figure), note && h("p", { class: "small" }, note)];
  return h("div", { class: "card tile" }, h("p", { class: "small" }, title), lines);
}

/** @param {Children} children */
export function stack(...children) {
  return h("div", { class: "stack" }, children);
}

/** @param {Children} children */
export function row(...children) {
  return h("div", { class: "row" }, children);
}

/** @param {Children} children */
export function small(...children) {
  return h("p", { class: "small" }, children);
}

/**
 * @param {Tone} tone
 * @param {string} text
 */
export function badge(tone, text) {
  return h("span", { class: `badge ${tone}` }, text);
}

/**
 * @param {Tone} tone
 * @param {Child} title
 * @param {Children} children
 */
export function notice(tone, title, ...children) {
  const lines = children.map((child) => (typeof child === "string" ? h("p", {}, child) : child));
  return h("div", { class: `notice ${tone}`, role: tone === "bad" && "alert" }, h("strong", {}, title), lines);
}

/**
 * What the gateway warned of, if anything, when it did as it was asked.
 * @param {string[]} [sentences]
 */
export function warnings(sentences = []) {
  const lines = sentences.map((sentence) => h("p", {}, name(sentence)));
  return lines.length > 0 && notice("wait", "Check the name", lines);
}

/**
 * What stands in for a list with nothing in it.
 * @param {string} title
 * @param {Child} advice
 */
export function empty(title, advice) {
  return h("div", { class: "empty" }, h("strong", {}, title), h("p", {}, advice));
}

/**
 * @param {string[]} columns
 * @param {Children[]} rows
 */
export function table(columns, rows) {
  const head = columns.map((column) => h("th", { scope: "col" }, column));
  const cell = (/** @type {Child} */ content, /** @type {number} */ index) =>
    h("td", { "data-column": columns[index] }, h("div", {}, content));
  const body = rows.map((cells) => h("tr", {}, cells.map(cell)));
  return h("div", { class: "scroll" }, h("table", {}, h("thead", {}, h("tr", {}, head)), h("tbody", {}, body)));
}

/**
 * Names and values. Those without a value are left out.
 * @param {Record<string, Child>} pairs
 */
export function facts(pairs) {
  const given = Object.entries(pairs).filter(([, value]) => value != null && value !== false && value !== "");
  const items = given.map(([term, value]) => [h("dt", {}, term), h("dd", {}, value)]);
  return h("dl", { class: "facts" }, items);
}

/**
 * Links of which one is the page in view.
 * @param {string} title
 * @param {{text: Child, href: string, current: boolean}[]} links
 */
export function tabs(title, links, look = "tabs") {
  const items = links.map(({ text, href, current }) => h("a", { href, "aria-current": current && "true" }, text));
  return h("nav", { class: look, "aria-label": title }, items);
}
