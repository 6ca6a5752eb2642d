// Buttons that move an item of a list, or remove it.

import { h } from "../lib/dom.js";
import { icon } from "./parts.js";

/**
 * @template Item
 * @param {Item[]} list Changed in place.
 * @param {number} index
 * @param {string} noun Such as `question`.
 * @param {(focus: string | undefined) => void} changed Gets the name of the moved item's button, none after a removal.
 * @param {() => Promise<boolean> | boolean} mayRemove
 */
export function listButtons(list, index, noun, changed, mayRemove = () => true) {
  /** @type {(label: string, picture: "up" | "down" | "remove", disabled: boolean, onclick: () => unknown) => Node} */
  const button = (label, picture, disabled, onclick) =>
    h(
      "button",
      { type: "button", class: "quiet", "aria-label": label, title: label, disabled, onclick },
      icon(picture),
    );
  /** @type {(place: number, way: "up" | "down") => string} */
  const moveLabel = (place, way) => `Move ${noun} ${place + 1} ${way}`;
  const move = (/** @type {number} */ to) => {
    list.splice(to, 0, ...list.splice(index, 1));
    // At either end of the list, the button that was pressed is disabled.
    const onward = to < index ? to > 0 : to === list.length - 1;
    changed(moveLabel(to, onward ? "up" : "down"));
  };
  const remove = async () => {
    if (!(await mayRemove())) return;
    list.splice(index, 1);
    changed(undefined);
  };
  return h(
    "div",
    { class: "list-buttons" },
    button(moveLabel(index, "up"), "up", index === 0, () => move(index - 1)),
    button(moveLabel(index, "down"), "down", index === list.length - 1, () => move(index + 1)),
    button(`Remove ${noun} ${index + 1}`, "remove", list.length === 1, remove),
  );
}

/**
 * Gives the keyboard to the control with a name.
 * @param {Element} root
 * @param {string} label
 */
export function focusNamed(root, label) {
  const control = root.querySelector(`[aria-label="${label}"]`);
  if (control instanceof HTMLElement) control.focus();
}
