// That the ballots were secret and who held the key, and the check of the count in this browser.

import { fill, h } from "../../lib/dom.js";
import { list } from "../shared/language.js";
import { announcement, card, notice, paragraphs } from "./parts.js";
import { runRecount } from "./recount.js";
import { t } from "./words.js";

/** @import { Certified, Failure, Recount, Trustees } from "./types.js" */

/** @type {Recount} It outlasts a change of language, which draws the page again. */
let recount = { kind: "idle" };
/** Draws it into the page as that now is. */
let show = () => {};

/** @param {Certified} certified */
function hasRanking({ terms }) {
  return terms.draft.questions.some(({ method }) => !["plurality", "approval", "motion"].includes(method));
}

/**
 * @param {Certified} certified
 * @param {Trustees} trustees
 * @param {HTMLElement} banner What says at the top that the result is certified. A failure takes its place.
 */
export function secrecyCard(certified, { orgs, threshold }, banner) {
  const status = h("div", { class: "part", role: "status" });
  const bar = h("progress", { "aria-label": t("verify") });
  const button = h("button", { class: "button", type: "button" }, t("verify.start"));
  const actions = h("div", { class: "actions" }, button);
  /** @type {string | undefined} Only a new part is announced, and not each ballot. */
  let said;
  show = () => {
    const now = recount;
    const isBusy = now.kind === "fetching" || now.kind === "running";
    bar.hidden = !isBusy;
    if (now.kind === "running" && now.all) bar.value = (now.done ?? 0) / now.all;
    else bar.removeAttribute("value");
    button.ariaDisabled = String(isBusy);
    actions.hidden = !isBusy && now.kind !== "idle" && now.kind !== "unfinished";
    const saying = now.kind === "running" ? now.part : now.kind;
    if (saying !== said) fill(status, describe(certified, now));
    said = saying;
    if (now.kind === "done" && !now.verdict.holds) fill(banner, failure(now.verdict));
  };
  /** @param {Recount} next */
  const tell = (next) => {
    recount = next;
    show();
    if (next.kind !== "done" || next.verdict.holds) return;
    announcement.replaceChildren();
    document.querySelector("[role=alert]")?.scrollIntoView();
  };
  button.addEventListener("click", () => button.ariaDisabled === "true" || runRecount(certified, tell));
  show();
  const holders = threshold === orgs.length ? "secret.all" : "secret.any";
  const method = hasRanking(certified) ? "secret.shuffled" : "secret.added";
  return card(
    t("secret"),
    paragraphs([t(holders, { names: list(orgs), threshold }), !certified.result.withheld && t(method)]),
    h("div", { class: "part" }, h("h3", {}, t("verify")), status, bar, actions),
  );
}

/**
 * @param {Certified} certified
 * @param {Recount} now
 */
function describe(certified, now) {
  if (now.kind === "running") return h("p", {}, t(`verify.running.${now.part}`));
  if (now.kind !== "done") return h("p", {}, t(`verify.${now.kind}`));
  if (!now.verdict.holds) return h("p", { class: "notice bad" }, t("verify.failed"));
  const { result, terms } = certified;
  const { shuffled, decrypted } = now.verdict;
  const isCounted = !result.withheld;
  const isRanked = isCounted && hasRanking(certified);
  const checked = [
    t("verified.hashes"),
    t("verified.ballots", { count: result.figures.counted }),
    t(isCounted ? "verified.turnout" : "verified.withheld"),
    isRanked && t("verified.shuffles", { shuffles: shuffled.length }),
    isCounted && t("verified.decryptions", { names: list(decrypted) }),
    isCounted && t("verified.totals"),
    isRanked && t("verified.rankings"),
    isCounted && terms.draft.ties === "lot" && t("verified.lot"),
  ];
  const unchecked = [
    isCounted && t("unverified.rules"),
    isRanked && t("unverified.shufflers", { names: list(shuffled) }),
    t("unverified.ballots"),
    t("unverified.roll"),
  ];
  const items = (/** @type {(string | false)[]} */ sentences) =>
    h(
      "ul",
      { class: "checked" },
      sentences.map((sentence) => sentence && h("li", {}, sentence)),
    );
  const lead = h("p", { class: "notice good" }, h("strong", {}, t("verified")));
  return [lead, items(checked), h("p", {}, h("strong", {}, t("unverified"))), items(unchecked)];
}

/** @param {Failure} failure */
function failure({ part, cause }) {
  const view = notice("bad", t("verify.failed"), t(`verify.failed.${part}`), t("verify.failed.advice"));
  view.append(h("p", { class: "small", lang: "en" }, h("code", {}, cause)));
  view.setAttribute("role", "alert");
  return view;
}
