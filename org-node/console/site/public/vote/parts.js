// Pieces that several of the voter's screens have.

import { OrderlessError } from "../../generated/elections.js";
import { fill, h, uniqueId } from "../../lib/dom.js";
import { RequestError } from "../shared/request.js";
import { moment } from "../shared/time.js";
import { reveal } from "./screen.js";
import { fragment } from "./tab.js";
import { t } from "./words.js";

/** @typedef {import("../../lib/dom.js").Child} Child */
/** @typedef {import("../../generated/elections.js").Overview} Overview */

/**
 * How things stand.
 * @param {"good" | "wait" | "bad" | "plain"} tone
 * @param {string} heading
 * @param {Child[]} lines Each string becomes a paragraph.
 */
export function notice(tone, heading, ...lines) {
  const id = uniqueId();
  const paragraphs = lines.flat().map((line) => (typeof line === "string" ? h("p", {}, line) : line));
  const names = { role: "group", "aria-labelledby": id, "aria-describedby": `${id}-text` };
  return h(
    "div",
    { class: `notice ${tone}`, "data-focus": true, ...names },
    h("h2", { id }, heading),
    h("div", { id: `${id}-text`, class: "lines" }, paragraphs),
  );
}

/**
 * @param {string} label
 * @param {() => unknown} act
 * @param {"primary" | ""} [kind]
 */
export function button(label, act, kind = "") {
  // The second half of a double tap lands on the next screen, where it could cast a ballot unreviewed.
  const onclick = (/** @type {MouseEvent} */ event) => event.detail > 1 || act();
  return h("button", { type: "button", class: `button ${kind}`, onclick }, label);
}

/**
 * What most voters need not read.
 * @param {string} label
 * @param {Child[]} content
 */
export function disclosure(label, ...content) {
  return h("details", {}, h("summary", {}, label), h("div", { class: "lines" }, content));
}

/**
 * The code of a failed request. Any other error is a fault of the page, and is thrown on.
 * @param {unknown} error
 */
export function codeOf(error) {
  if (error instanceof OrderlessError || error instanceof RequestError) return error.code;
  throw error;
}

/**
 * Why a request got nowhere, and what to do.
 * @param {string} code
 */
export function cause(code) {
  if (["busy", "rate_limited"].includes(code)) return t("busy");
  if (code === "bad_terms") return t("badTerms");
  return t(code === "no_answer" ? "unreachable" : "unavailable");
}

/**
 * Shows that an election could not be read.
 * @param {import("./screen.js").Screen} screen
 * @param {unknown} error
 * @param {() => unknown} retry
 */
export function showFailure(screen, error, retry) {
  const code = codeOf(error);
  if (["unknown_election", "bad_request", "not_found"].includes(code)) {
    screen.show(() => ({ body: notice("bad", t("unknownElection"), t("openWholeLink"), t("askOfficer")) }));
    return;
  }
  const again = () => {
    screen.show(() => ({ body: h("p", { class: "muted loading", "data-focus": true }, t("loading")) }));
    return retry();
  };
  screen.show(() => ({ body: [notice("wait", t("notLoaded"), cause(code)), button(t("tryAgain"), again, "primary")] }));
}

/** @param {Overview} overview */
export function subjectOf({ title, contact, terms }) {
  return { title, contact, language: terms?.draft.language };
}

/**
 * When voting ends.
 * @param {string | null | undefined} closesAt
 * @param {boolean} mayCloseEarly
 */
export function deadline(closesAt, mayCloseEarly) {
  if (!closesAt) return t(mayCloseEarly ? "closesAnyTime" : "closesUnset");
  return t(mayCloseEarly ? "closesOrEarlier" : "closes", { time: moment(closesAt) });
}

/** @param {Overview["terms"]} terms */
export function counting(terms) {
  return t(terms?.draft.secret ? "countingSecret" : "counting");
}

/**
 * An election's stage, as it is told to someone of whom nothing more is known.
 * @param {Overview} overview
 * @param {Child[]} more
 */
export function stageNotice({ stage, opens_at, closes_at, cancelled, terms }, ...more) {
  switch (stage) {
    case "draft":
      return notice("plain", t("notOpen"), t("beingPrepared"), ...more);
    case "keying":
      return notice("plain", t("notOpen"), t("keying"), ...more);
    case "scheduled":
      return notice("plain", t("notOpen"), opens_at && t("opens", { time: moment(opens_at) }), ...more);
    case "open":
      return notice("plain", t("open"), deadline(closes_at, terms?.draft.early_close ?? false), ...more);
    case "closed":
      return notice("plain", t("closed"), ...more, counting(terms));
    case "final":
      return notice("plain", t("closed"), ...more, t("resultFinal"));
    case "cancelled":
      return notice("bad", t("cancelled"), t("noneCount"), cancelled && t("reason", { reason: cancelled }));
  }
}

/**
 * @param {string} election
 * @param {Overview} overview
 */
export function resultLink(election, { stage }) {
  return stage === "final" && h("a", { class: "button primary", href: `result${fragment(election)}` }, t("seeResult"));
}

/**
 * A card that asks for one thing.
 * @param {{heading: string, label: string, hint: string, submit: string, input: Record<string, string | boolean>}} form
 * @param {(text: string) => Promise<{isGood: boolean, text: string} | undefined>} act Gives what to say, if anything.
 */
export function askCard({ heading, label, hint, submit, input }, act) {
  const id = uniqueId();
  const plain = { autocomplete: "off", autocapitalize: "none", autocorrect: "off", spellcheck: "false" };
  const field = h("input", { id, class: "field", "aria-describedby": `${id}-hint`, ...plain, ...input });
  const send = h("button", { class: "button" }, submit);
  const outcome = h("p", { hidden: true });
  const onsubmit = async (/** @type {Event} */ event) => {
    event.preventDefault();
    if (send.hasAttribute("aria-disabled")) return;
    send.setAttribute("aria-disabled", "true");
    outcome.hidden = true;
    const said = await act(field.value.trim()).catch((error) => ({ isGood: false, text: cause(codeOf(error)) }));
    send.removeAttribute("aria-disabled");
    if (!said) return;
    outcome.className = `notice ${said.isGood ? "good" : "bad"}`;
    outcome.hidden = false;
    fill(outcome, said.text);
    reveal(outcome);
  };
  return h(
    "form",
    { class: "card", novalidate: true, onsubmit },
    h("h2", {}, heading),
    h("p", { id: `${id}-hint`, class: "muted" }, hint),
    h("label", { for: id, class: "label" }, label),
    field,
    outcome,
    send,
  );
}
