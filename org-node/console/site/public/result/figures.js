// Who voted, what became of the ballots, and how the election was run.

import { h } from "../../lib/dom.js";
import { number } from "../shared/language.js";
import { moment } from "../shared/time.js";
import { card, facts, paragraphs } from "./parts.js";
import { t } from "./words.js";

/** @import { Certified, Result } from "./types.js" */

/** @param {Result} result */
export function turnoutCard({ figures, roll, withheld }) {
  const { on_roll, voted } = figures;
  // Cut rather than rounded, so that only a full turnout reads 100%.
  const share = number(Math.floor((1000 * voted) / Math.max(on_roll, 1)) / 1000, {
    style: "percent",
    maximumFractionDigits: 1,
  });
  const people = sum([
    [t("voted"), voted],
    [t("didNotVote"), on_roll - voted],
    [t("onRoll"), on_roll],
  ]);
  const ballots = sum([
    [explained(withheld ? "unopened" : "counted"), figures.counted],
    [explained("replaced"), figures.replaced],
    [explained("struck"), figures.struck],
    [explained("spoiled"), figures.spoiled],
    [t("allBallots"), figures.ballots],
  ]);
  return card(
    t("turnout"),
    h("p", { class: "lead" }, h("strong", {}, share), " ", t("turnout.share")),
    h("div", { class: "sums" }, part(t("voters"), people), part(t("ballots"), ballots)),
    paragraphs([roll.weight !== roll.voters && t("weighted", { weight: roll.weight })]),
  );
}

/** @param {"counted" | "unopened" | "replaced" | "struck" | "spoiled"} fate */
function explained(fate) {
  return [t(fate), h("small", {}, t(`${fate}.meaning`))];
}

/** @param {[label: import("../../lib/dom.js").Child, figure: number][]} rows The last is the sum of the others. */
function sum(rows) {
  return facts(
    "sum",
    rows.map(([label, figure]) => [label, number(figure)]),
  );
}

/**
 * @param {string} title
 * @param {HTMLElement} content
 */
function part(title, content) {
  return h("div", { class: "part" }, h("h3", {}, title), content);
}

/** @param {Certified} certified */
export function conductCard({ result, terms }) {
  const planned = terms.draft.opens_at;
  const began = planned && Date.parse(planned) > Date.parse(terms.opened_at) ? planned : terms.opened_at;
  const changes = /** @type {const} */ (["added_late", "struck", "reissued", "reweighed"])
    .filter((change) => result.roll[change] > 0)
    .map((change) => t(`roll.${change}`, { count: result.roll[change] }));
  return card(
    t("conduct"),
    facts("rows", [
      [t("creator"), h("bdi", {}, terms.creator)],
      [t("began"), moment(began)],
      [t("ended"), paragraphs(ending(result, terms.draft.closes_at))],
      [t("rollChanges"), paragraphs(changes.length > 0 ? changes : [t("roll.unchanged")])],
    ]),
  );
}

/**
 * @param {Result} result
 * @param {string | null} [first] The deadline when the election opened.
 */
function ending({ closes_at, closed_at }, first) {
  if (!closes_at) return [closed_at && moment(closed_at), t("ended.noDeadline")];
  const isEarly = closed_at !== null && Date.parse(closed_at) < Date.parse(closes_at);
  const wasMoved = first && Date.parse(first) !== Date.parse(closes_at);
  return [
    moment(isEarly ? closed_at : closes_at),
    isEarly ? t("ended.early", { time: moment(closes_at) }) : t("ended.onTime"),
    wasMoved && t("ended.moved", { time: moment(first) }),
    !first && t("ended.setLater"),
  ];
}
