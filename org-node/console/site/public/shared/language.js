// The reader's language, and messages in it. The browser's preference holds until the reader chooses another.

import { h } from "../../lib/dom.js";

/** Each language in its own words. */
export const LANGUAGES = { en: "English", fr: "Français", de: "Deutsch", es: "Español" };
const SWITCHER_LABELS = { en: "Language", fr: "Langue", de: "Sprache", es: "Idioma" };
const STORAGE_KEY = "orderless.language";

/** @typedef {keyof typeof LANGUAGES} Language */
/** @typedef {string | {one: string, other: string}} Message Text with `{name}` places. `count` picks among plurals. */
/** @typedef {Record<string, string | number | bigint>} Values */

/**
 * @param {string | null | undefined} tag Such as `de-CH`.
 * @returns {Language | undefined}
 */
function languageOf(tag) {
  const primary = tag?.toLowerCase().split("-")[0] ?? "";
  return Object.hasOwn(LANGUAGES, primary) ? /** @type {Language} */ (primary) : undefined;
}

function remembered() {
  try {
    return languageOf(localStorage.getItem(STORAGE_KEY));
  } catch {
    return undefined;
  }
}

let preferred = remembered() ?? navigator.languages.map(languageOf).find(Boolean);
/** @type {Language} */
let fallback = "en";

export function language() {
  return preferred ?? fallback;
}

/**
 * Sets the language for a reader whose browser asks for none of ours.
 * @param {string | null | undefined} tag The election's language.
 */
export function fallBackTo(tag) {
  fallback = languageOf(tag) ?? "en";
  document.documentElement.lang = language();
}

/** The language with the reader's region, if the browser names one, for numbers and dates. */
export function locale() {
  const tag = navigator.languages.find((each) => languageOf(each) === language());
  try {
    return Intl.getCanonicalLocales(tag)[0] ?? language();
  } catch {
    // Some browsers pass on a system's name for a locale, such as `en-US@posix`.
    return language();
  }
}

/**
 * @param {number | bigint} value
 * @param {Intl.NumberFormatOptions} [options]
 */
export function number(value, options) {
  return new Intl.NumberFormat(locale(), options).format(value);
}

/**
 * Such as "Ann, Bo and Cy".
 * @param {string[]} items
 */
export function list(items) {
  return new Intl.ListFormat(locale()).format(items);
}

/**
 * A function that gives a message in the language in use. Values go in as they are, and numbers in the reader's form.
 * @template {string} Key
 * @param {Record<Language, Record<Key, Message>>} catalogues
 * @returns {(key: Key, values?: Values) => string}
 */
export function translator(catalogues) {
  return (key, values = {}) => {
    /** @type {Message} */
    const message = catalogues[language()][key];
    const isOne = new Intl.PluralRules(language()).select(Number(values.count)) === "one";
    const text = typeof message === "string" ? message : message[isOne ? "one" : "other"];
    return text.replace(/\{(\w+)\}/g, (place, name) => {
      const value = values[name] ?? place;
      return typeof value === "string" ? value : number(value);
    });
  };
}

/**
 * The control that changes the language, and remembers it. Build it once, so that it keeps the focus.
 * @param {() => void} redraw
 */
export function languageSwitcher(redraw) {
  const options = Object.entries(LANGUAGES).map(([value, name]) => h("option", { value, lang: value }, name));
  const select = h("select", { class: "language" }, options);
  const show = () => {
    select.value = language();
    select.setAttribute("aria-label", SWITCHER_LABELS[language()]);
  };
  select.addEventListener("change", () => {
    preferred = languageOf(select.value);
    try {
      localStorage.setItem(STORAGE_KEY, language());
    } catch {
      // It lasts until the page is reloaded.
    }
    document.documentElement.lang = language();
    redraw();
  });
  new MutationObserver(show).observe(document.documentElement, { attributeFilter: ["lang"] });
  document.documentElement.lang = language();
  show();
  return select;
}
