// The frame of the page, and what is in it. Whatever is shown comes into view and gets the focus.

import { fill, h } from "../../lib/dom.js";
import { fallBackTo, languageSwitcher } from "../shared/language.js";
import { t } from "./words.js";

/** How often a page that waits for news asks again. */
const REFRESH_MS = 30_000;

/** @typedef {import("../../lib/dom.js").Child} Child */
/** @typedef {{title: string, contact?: string | null, language?: string | null}} Subject */
/** @typedef {{body: Child, refresh?: () => unknown}} View `refresh` is run now and then while it is in sight. */

const main = h("main", { class: "stack" });
const voice = h("p", { class: "unseen", role: "status" });
const switcher = languageSwitcher(() => current?.redraw());
/** @type {Screen | undefined} */
let current;

// After a reload the browser would scroll back to where it was, and away from the news.
history.scrollRestoration = "manual";
document.body.replaceChildren(h("header", { class: "top" }, switcher), main, voice);
document.addEventListener("visibilitychange", () => current?.refresh());
setInterval(() => current?.refresh(), REFRESH_MS);

/**
 * Has a screen reader say something that did not move the focus.
 * @param {string} text
 */
export function announce(text) {
  // A new node, so that the same words twice are said twice.
  fill(voice, h("span", {}, text));
}

/**
 * Brings an element into view, and has it read out.
 * @param {HTMLElement} element
 */
export function reveal(element) {
  element.tabIndex = -1;
  element.focus({ preventScroll: true });
  element.scrollIntoView({ block: "nearest" });
}

/** Waits until the browser has drawn what was last shown. */
export function painted() {
  return new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
}

/** The page for one address. Once a later one is made, this shows nothing more, whatever answers still arrive. */
export class Screen {
  /** Called when the browser's back or forward button moves within this address. */
  onStep = () => {};
  /** @type {Subject | undefined} */
  #subject;
  /** @type {() => View} */
  #draw = () => ({ body: h("p", { class: "muted loading" }, t("loading")) });
  /** @type {View | undefined} */
  #view;

  constructor() {
    current = this;
    this.redraw();
  }

  get isCurrent() {
    return current === this;
  }

  /** @param {() => View} draw */
  isShowing(draw) {
    return this.isCurrent && this.#draw === draw;
  }

  /**
   * Names the election above whatever is shown next, and whom to ask below it.
   * @param {Subject} subject
   */
  about(subject) {
    this.#subject = subject;
    if (this.isCurrent) fallBackTo(subject.language);
  }

  /**
   * The first notice or other element marked `data-focus` gets the focus, or else the heading.
   * @param {() => View} draw Run again when the language changes.
   */
  show(draw) {
    this.#draw = draw;
    if (!this.isCurrent) return;
    this.redraw();
    scrollTo(0, 0);
    const first = main.querySelector("[data-focus]") ?? main.querySelector("h1");
    if (first instanceof HTMLElement) reveal(first);
  }

  redraw() {
    const title = this.#subject?.title ?? t("pageTitle");
    const contact = this.#subject?.contact;
    this.#view = this.#draw();
    document.title = title;
    // What was announced was about the view that goes.
    fill(voice);
    main.replaceChildren(h("h1", {}, title));
    main.append(h("div", { class: "stack" }, this.#view.body));
    if (contact) main.append(h("p", { class: "muted contact" }, t("contact", { contact })));
  }

  refresh() {
    if (!document.hidden) this.#view?.refresh?.();
  }
}
