// The small parts that the page is made of.

import { h, svg } from "../../lib/dom.js";
import { locale } from "../shared/language.js";

/** @import { Child, Children } from "../../lib/dom.js" */

const MARKS = { tick: "M3 8.5l3.5 3.5 6.5-8", cross: "M4 4l8 8M12 4l-8 8" };

/** Tells a screen reader what the page has come to. */
export const announcement = h("p", { class: "unseen", role: "status" });

/** @param {keyof typeof MARKS} name */
export function mark(name) {
  return svg("svg", { class: "mark", viewBox: "0 0 16 16", "aria-hidden": "true" }, svg("path", { d: MARKS[name] }));
}

/**
 * @param {string} title
 * @param {string} [above]
 */
export function pageHeading(title, above) {
  return h("div", { class: "heading" }, above && h("p", { class: "eyebrow" }, above), h("h1", { dir: "auto" }, title));
}

/**
 * @param {"good" | "wait" | "bad"} tone
 * @param {string} title
 * @param {string[]} sentences
 */
export function notice(tone, title, ...sentences) {
  const heading = h("h2", {}, tone === "good" && mark("tick"), title);
  return h("section", { class: `notice ${tone}` }, heading, paragraphs(sentences));
}

/**
 * @param {string} title
 * @param {Children} children
 */
export function card(title, ...children) {
  return h("section", { class: "card" }, h("h2", { dir: "auto" }, title), children);
}

/** @param {(string | false | null | undefined)[]} sentences Those that are not text are left out. */
export function paragraphs(sentences) {
  return sentences.map((sentence) => (sentence ? h("p", {}, sentence) : null));
}

/**
 * @param {string} style
 * @param {[label: Child, value: Child][]} rows
 */
export function facts(style, rows) {
  const items = rows.map(([label, value]) => h("div", {}, h("dt", {}, label), h("dd", {}, value)));
  return h("dl", { class: style }, items);
}

/**
 * A table that the keyboard can scroll when it is wider than the page.
 * @param {string} label
 * @param {HTMLTableElement} table
 */
export function scrolling(label, table) {
  return h("div", { class: "scrolling", role: "group", "aria-label": label, tabindex: 0 }, table);
}

/**
 * A decimal string in the reader's form. It never passes through a float, which would lose its last places.
 * @param {string} figure
 * @param {Intl.NumberFormatOptions} [options]
 */
export function decimal(figure, options) {
  return new Intl.NumberFormat(locale(), options).format(/** @type {`${number}`} */ (figure));
}

/**
 * The value under a name that an officer chose, which may be `constructor`.
 * @template Value
 * @param {Record<string, Value>} record
 * @param {string} name
 */
export function own(record, name) {
  return Object.hasOwn(record, name) ? record[name] : undefined;
}
