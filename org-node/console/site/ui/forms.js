// Fields, and forms and buttons that run something and show what came of it.

import { fill, h, uniqueId } from "../lib/dom.js";
import { messageOf } from "../lib/format.js";
import { notice, row } from "./parts.js";

/** @import { Attributes, Child } from "../lib/dom.js" */

/**
 * A control with its label, and a hint that screen readers read with it.
 * @param {string} label
 * @param {HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement} control
 * @param {string} [hint]
 */
export function field(label, control, hint) {
  control.id = uniqueId();
  const hintId = `${control.id}-hint`;
  if (hint) control.setAttribute("aria-describedby", hintId);
  return h(
    "div",
    { class: "field" },
    h("label", { for: control.id }, label, !control.required && h("span", { class: "small" }, " (optional)")),
    control,
    hint && h("p", { class: "small", id: hintId }, hint),
  );
}

/** @param {Attributes} attributes */
export function input(attributes = {}) {
  return h("input", { type: "text", autocomplete: "off", autocapitalize: "off", spellcheck: "false", ...attributes });
}

/** @param {Attributes} attributes */
export function amountInput(attributes = {}) {
  const title = "An amount with at most two decimals, such as 12.50";
  return input({ inputmode: "decimal", pattern: "\\s*[0-9]+([.,][0-9]{1,2})?\\s*", title, ...attributes });
}

/**
 * What an {@link amountInput} holds. Many phones offer only a comma.
 * @param {HTMLInputElement} control
 */
export function amountOf(control) {
  return control.value.trim().replace(",", ".") || undefined;
}

/**
 * What a `datetime-local` input holds, in UTC.
 * @param {{value: string}} control
 */
export function timeOf(control) {
  return control.value ? new Date(control.value).toISOString() : undefined;
}

/**
 * The lines that are not blank.
 * @param {{value: string}} control
 */
export function linesOf(control) {
  return control.value
    .split("\n")
    .map((line) => line.trim())
    .filter(Boolean);
}

/**
 * Runs a task for a button, one at a time. The button is not disabled, which would take the keyboard's focus away.
 * @param {HTMLButtonElement} button
 * @param {Element} outcome Shows what the task returns, or why it failed.
 * @param {() => Promise<Child | void>} task
 */
export async function run(button, outcome, task) {
  if (button.ariaDisabled) return;
  button.ariaDisabled = "true";
  fill(outcome);
  try {
    fill(outcome, (await task()) ?? null);
  } catch (error) {
    fill(outcome, notice("bad", "That did not work", messageOf(error)));
  } finally {
    button.ariaDisabled = null;
  }
}

/**
 * @param {string} verb The button's text.
 * @param {Child} fields
 * @param {() => Promise<Child | void>} task
 * @param {"primary" | "danger"} look
 */
export function form(verb, fields, task, look = "primary") {
  const button = h("button", { class: look }, verb);
  const outcome = h("div", { class: "slot", "aria-live": "polite" });
  const onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    run(button, outcome, task);
  };
  return h("form", { onsubmit }, fields, row(button), outcome);
}

/**
 * A button outside any form.
 * @param {string} verb
 * @param {() => Promise<Child | void>} task
 * @param {Attributes} attributes
 */
export function action(verb, task, attributes = {}) {
  const outcome = h("div", { class: "slot", "aria-live": "polite" });
  const button = h("button", { type: "button", ...attributes }, verb);
  button.addEventListener("click", () => run(button, outcome, task));
  return h("div", { class: "stack tight" }, row(button), outcome);
}

/**
 * Asks before something that cannot be undone.
 * @param {string} question
 * @param {Child} consequence
 * @param {string} verb
 * @returns {Promise<boolean>}
 */
export function confirmed(question, consequence, verb, refusal = "Cancel") {
  const answers = row(h("button", { value: "" }, refusal), h("button", { class: "primary", value: "yes" }, verb));
  const text = typeof consequence === "string" ? h("p", {}, consequence) : consequence;
  const parts = [h("h2", {}, question), text, h("form", { method: "dialog" }, answers)];
  const dialog = h("dialog", { class: "card", "aria-label": question }, parts);
  document.querySelector("main")?.append(dialog);
  dialog.showModal();
  // A long one would start at its buttons.
  dialog.scrollTop = 0;
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(dialog.returnValue === "yes");
    });
  });
}
