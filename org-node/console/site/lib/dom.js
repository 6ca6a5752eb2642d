// Building elements. Strings only ever become text nodes or attribute values, so users' text cannot become markup.

/** @typedef {Node | string | number | false | null | undefined} Leaf */
/** @typedef {Leaf | Children} Child */
/** @typedef {Child[]} Children */
/** @typedef {Record<string, string | number | boolean | null | undefined | ((event: any) => unknown)>} Attributes */

/**
 * An HTML element. A function among the attributes listens for the event that follows `on` in its name.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {Children} children
 */
export function h(tag, attributes = {}, ...children) {
  return furnish(document.createElement(tag), attributes, children);
}

/**
 * An SVG element.
 * @param {keyof SVGElementTagNameMap} tag
 * @param {Attributes} attributes
 * @param {Children} children
 */
export function svg(tag, attributes = {}, ...children) {
  return furnish(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/**
 * @template {Element} Built
 * @param {Built} element
 * @param {Attributes} attributes
 * @param {Children} children
 */
function furnish(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.slice("on".length), value);
    else if (value === true) element.setAttribute(name, "");
    else if (value !== false && value != null) element.setAttribute(name, String(value));
  }
  element.append(...nodes(children));
  return element;
}

/**
 * @param {Child} child
 * @returns {(Node | string)[]}
 */
function nodes(child) {
  if (Array.isArray(child)) return child.flatMap(nodes);
  if (child === false || child == null) return [];
  return [typeof child === "number" ? String(child) : child];
}

/**
 * Replaces an element's content. If that takes the keyboard's focus away, the same link or button gets it back.
 * @param {Element} element
 * @param {Children} children
 */
export function fill(element, ...children) {
  const focused = element.contains(document.activeElement) ? document.activeElement : null;
  element.replaceChildren(...nodes(children));
  if (!focused || focused === document.activeElement) return;
  /** @param {Element} control */
  const identity = (control) => control.getAttribute("href") ?? control.ariaLabel ?? control.textContent;
  const twin = [...element.querySelectorAll(focused.localName)].find((other) => identity(other) === identity(focused));
  if (twin instanceof HTMLElement) twin.focus({ preventScroll: true });
}

/**
 * A function that draws a value into an element, and leaves the element alone while the value stays the same.
 * @template Value
 * @param {Element} element
 * @param {(value: Value) => Child} draw
 * @returns {(value: Value) => void}
 */
export function drawer(element, draw) {
  /** @type {string | undefined} */
  let drawn;
  return (value) => {
    const text = JSON.stringify([value], (_key, part) => (typeof part === "bigint" ? `${part}` : part));
    if (text !== drawn) fill(element, draw(value));
    drawn = text;
  };
}

let ids = 0;

/** An id for an element that a label points to. */
export function uniqueId() {
  ids += 1;
  return `field-${ids}`;
}
