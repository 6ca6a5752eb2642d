// A certified result, from the winners down to how it can be checked.

import { h } from "../../lib/dom.js";
import { save } from "../../lib/files.js";
import { list } from "../shared/language.js";
import { checksCard } from "./checks.js";
import { conductCard, turnoutCard } from "./figures.js";
import { card, facts, notice, own, pageHeading } from "./parts.js";
import { outcome, questionCard } from "./question.js";
import { secrecyCard } from "./secrecy.js";
import { trackerBox } from "./tracker.js";
import { t } from "./words.js";

/** @import { Certified, Count, Question } from "./types.js" */

/** @param {Certified} certified */
export function report(certified) {
  const { result, terms, signers } = certified;
  const counts = terms.draft.questions.flatMap((question) => {
    const count = own(result.questions, question.id);
    return count ? [{ question, count }] : [];
  });
  const banner = h("div", {}, notice("good", t("certified"), t("certified.by", { names: list(signers) })));
  const least = terms.draft.secrecy?.least_turnout ?? 0;
  return [
    pageHeading(result.title, t("final")),
    banner,
    result.withheld && notice("wait", t("withheld"), t("withheld.why", { least }), t("withheld.meaning")),
    counts.length > 1 && overview(counts),
    actions(certified),
    counts.map(({ question, count }) => questionCard(question, count, certified)),
    turnoutCard(result),
    conductCard(certified),
    trackerBox(result.election),
    terms.trustees && secrecyCard(certified, terms.trustees, banner),
    checksCard(certified),
  ];
}

/** @param {{question: Question, count: Count}[]} counts */
function overview(counts) {
  /** @param {Count} count */
  const tied = ({ ties }) => ties.length > 0 && h("small", {}, t("tiesBroken", { count: ties.length }));
  const rows = facts(
    "overview",
    counts.map(({ question, count }) => [h("bdi", {}, question.title), [outcome(count), tied(count)]]),
  );
  return card(t("overview"), rows);
}

/** @param {Certified} certified */
function actions({ result, certificate }) {
  const keep = () => save(`${result.election} result certificate`, "json", certificate);
  return h(
    "div",
    { class: "actions" },
    h("button", { class: "button", type: "button", onclick: () => window.print() }, t("print")),
    h("button", { class: "button", type: "button", onclick: keep }, t("save")),
  );
}
