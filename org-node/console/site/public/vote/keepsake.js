// A ballot's tracker, and ways to keep it. Nothing here holds the code or the answers.

import { fill, h } from "../../lib/dom.js";
import { save } from "../../lib/files.js";
import { button } from "./parts.js";
import { addressOf } from "./tab.js";
import { t } from "./words.js";

/**
 * In groups that can be read aloud. Selecting it gives no spaces.
 * @param {string} tracker
 */
export function trackerCode(tracker) {
  const groups = (tracker.match(/.{8}/g) ?? []).map((group) => h("span", {}, group));
  return h("code", { class: "tracker", translate: "no" }, groups);
}

/**
 * @param {string} election
 * @param {import("../../generated/elections.js").Overview} overview
 * @param {string} tracker
 */
export function keepsake(election, { title, terms }, tracker) {
  const address = addressOf(election, `&t=${tracker}`);
  const code = trackerCode(tracker);
  const outcome = h("p", { class: "outcome unprinted", role: "status" });
  const onCopy = async () => fill(outcome, t((await copy(code)) ? "copied" : "copyByHand"));
  const privacy = t(terms?.draft.secret ? "trackerSecret" : "trackerPrivate");
  const text = [title, "", t("yourTracker"), tracker, "", t("checkThis"), address, "", privacy, ""];
  return h(
    "section",
    { class: "card" },
    h("h2", {}, t("yourTracker")),
    h("p", {}, t("trackerText")),
    code,
    h(
      "div",
      { class: "actions" },
      button(t("copy"), onCopy),
      // The mark makes older programs read it as UTF-8.
      button(t("save"), () => save(`${t("tracker")} ${title}`, "txt", `\ufeff${text.join("\r\n")}`)),
      button(t("print"), () => print()),
    ),
    outcome,
    h("a", { class: "check", href: address }, t("checkThis")),
    h("p", { class: "muted" }, privacy),
  );
}

/**
 * Copies an element's text. If that fails, it is left selected.
 * @param {HTMLElement} element
 */
export async function copy(element) {
  getSelection()?.selectAllChildren(element);
  // A page on plain http has no clipboard API.
  if (!navigator.clipboard) return document.execCommand("copy");
  try {
    await navigator.clipboard.writeText(element.textContent ?? "");
    return true;
  } catch {
    return document.execCommand("copy");
  }
}
