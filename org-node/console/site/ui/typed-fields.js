// Fields for amounts and times as people type them. Each shows how it has read what is in it.

import { readAmount } from "../lib/amounts.js";
import { now } from "../lib/clock.js";
import { fill, h } from "../lib/dom.js";
import { money } from "../lib/format.js";
import { readTime } from "../lib/times.js";
import { ownZone, spelledOut } from "../lib/zones.js";
import { field, input } from "./forms.js";
import { priced } from "./lot-parts.js";
import { row } from "./parts.js";

/** @import { Child } from "../lib/dom.js" */
/** @typedef {{hint?: string, required?: boolean}} Settings */

/**
 * @param {string} label
 * @param {HTMLInputElement} control
 * @param {string | undefined} hint
 * @param {() => Child} echo
 */
function echoing(label, control, hint, echo) {
  const view = field(label, control, hint);
  const reading = h("div", { class: "slot reading", "aria-live": "polite" });
  const show = () => fill(reading, control.value.trim() !== "" && echo());
  control.addEventListener("input", show);
  control.after(reading);
  const write = (/** @type {string} */ text) => {
    control.value = text;
    control.dispatchEvent(new Event("input", { bubbles: true }));
  };
  return { view, control, write, show };
}

/**
 * @param {string} label
 * @param {Settings & {currency?: () => string | null}} settings
 */
export function amountField(label, { hint, required = false, currency = () => null } = {}) {
  const control = input({ inputmode: "decimal", required });
  const reading = () => readAmount(control.value, currency());
  const choice = (/** @type {string} */ amount) => {
    const onclick = () => {
      parts.write(amount);
      control.focus();
    };
    return h("button", { type: "button", onclick }, money(amount));
  };
  const parts = echoing(label, control, hint, () => {
    const read = reading();
    if ("amount" in read) return h("p", {}, "Read as ", h("strong", {}, priced({ currency: currency() }, read.amount)));
    if ("problem" in read) return h("p", { class: "muted" }, read.problem);
    return [h("p", {}, "Which do you mean?"), row(read.meanings.map(choice))];
  });
  /** Nothing if the field is empty and may be. It throws if the field holds no amount. */
  const value = () => {
    if (!required && control.value.trim() === "") return undefined;
    const read = reading();
    if ("amount" in read) return read.amount;
    control.focus();
    const doubt = "It is not clear whether that mark separates thousands or decimals. Choose what you mean.";
    throw new Error(`${label}: ${"problem" in read ? read.problem : doubt}`);
  };
  return { ...parts, reading, value };
}

/**
 * @param {string} label
 * @param {Settings} settings
 */
export function timeField(label, { hint } = {}) {
  const control = input();
  const parts = echoing(label, control, hint, () => {
    const read = readTime(control.value, now());
    if ("problem" in read) return h("p", { class: "muted" }, read.problem);
    return h("p", {}, "Read as ", h("strong", {}, spelledOut(read.time, ownZone())));
  });
  /** Nothing if the field is empty. It throws if the field holds no time. */
  const value = () => {
    if (control.value.trim() === "") return undefined;
    const read = readTime(control.value, now());
    if ("time" in read) return read.time;
    control.focus();
    throw new Error(`${label}: ${read.problem}`);
  };
  return { ...parts, value };
}
