// The box in which a voter enters a tracker. The voter's page reads it and answers.

import { h } from "../../lib/dom.js";
import { card } from "./parts.js";
import { t } from "./words.js";

/** @param {string} election */
export function trackerBox(election) {
  const input = h("input", { id: "tracker", required: true, autocomplete: "off", autocapitalize: "none" });
  input.spellcheck = false;
  /** @param {SubmitEvent} event */
  const onsubmit = (event) => {
    event.preventDefault();
    location.assign(`vote#e=${encodeURIComponent(election)}&t=${encodeURIComponent(input.value.trim())}`);
  };
  const form = h(
    "form",
    { class: "tracker", onsubmit },
    h("label", { for: "tracker" }, t("tracker.label")),
    input,
    h("button", { class: "button" }, t("tracker.check")),
  );
  const box = card(t("tracker"), form);
  box.classList.add("unprinted");
  return box;
}
