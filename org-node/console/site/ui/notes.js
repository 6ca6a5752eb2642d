// Notes beside the fields of a form: what was understood, what looks odd, and what is wrong.

import { fill, h, uniqueId } from "../lib/dom.js";
import { field } from "./forms.js";
import { name } from "./parts.js";

/** @typedef {{field: string, message: string, tone: "good" | "wait" | "bad"}} Note */
/** @typedef {HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement} Control */

/**
 * The place for the notes on a field.
 * @param {string} path The field's name in a definition.
 * @param {Control} [control] Screen readers read the notes with it.
 */
export function noteSlot(path, control) {
  const slot = h("div", { class: "notes", id: uniqueId(), "data-field": path, "aria-live": "polite", tabindex: -1 });
  const described = [slot.id, control?.getAttribute("aria-describedby")];
  control?.setAttribute("aria-describedby", described.filter(Boolean).join(" "));
  return slot;
}

/**
 * A field with a place for notes.
 * @param {string} path
 * @param {string} label
 * @param {Control} control
 * @param {string} [hint]
 */
export function notedField(path, label, control, hint) {
  const view = field(label, control, hint);
  control.after(noteSlot(path, control));
  return view;
}

/**
 * Fills a control from an object's property, and keeps the property as the control is changed.
 * @template {Control} Bound
 * @template {string} Key
 * @param {Bound} control
 * @param {Record<NoInfer<Key>, string>} object
 * @param {Key} key
 */
export function bound(control, object, key) {
  control.value = object[key];
  control.addEventListener("input", () => {
    object[key] = control.value;
  });
  return control;
}

/** @param {Record<string, string>} options Each text by its value. */
export function select(options) {
  const items = Object.entries(options).map(([value, text]) => h("option", { value }, text));
  return h("select", { required: true }, items);
}

/**
 * The slot of a field, or else of the nearest thing that holds it. The whole form's has the empty name.
 * @param {Element} root
 * @param {string} path
 * @returns {HTMLElement | null}
 */
function slotOf(root, path) {
  const slot = root.querySelector(`[data-field="${CSS.escape(path)}"]`);
  if (slot instanceof HTMLElement) return slot;
  return path ? slotOf(root, path.replace(/[.[]?[^.[]*$/, "")) : null;
}

/**
 * @param {Element} root
 * @param {Element} slot
 */
function controlOf(root, slot) {
  return root.querySelector(`[aria-describedby~="${slot.id}"]`);
}

/**
 * Shows these notes in place of the last. A slot whose notes stay is left alone, or it would be read out again.
 * @param {Element} root
 * @param {Note[]} notes
 */
export function showNotes(root, notes) {
  const placed = notes.map((note) => ({ ...note, slot: slotOf(root, note.field) }));
  for (const slot of root.querySelectorAll("[data-field]")) {
    const own = placed.filter((note) => note.slot === slot);
    const tones = new Map(own.map(({ message, tone }) => [message, tone]));
    const lines = [...tones].map(([message, tone]) => h("p", { class: `note ${tone}` }, name(message)));
    const same =
      lines.length === slot.children.length && lines.every((line, at) => line.isEqualNode(slot.children.item(at)));
    if (!same) fill(slot, lines);
    const control = controlOf(root, slot);
    if (control) control.ariaInvalid = own.some(({ tone }) => tone === "bad") ? "true" : null;
  }
}

/**
 * Brings a field into view, and gives it the keyboard.
 * @param {Element} root
 * @param {string} path
 */
export function reveal(root, path) {
  const slot = slotOf(root, path);
  if (!slot) return;
  slot.closest("details")?.setAttribute("open", "");
  const control = controlOf(root, slot);
  (control instanceof HTMLElement ? control : slot).focus({ preventScroll: true });
  slot.scrollIntoView({ block: "center" });
}
