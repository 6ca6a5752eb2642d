// The two steps of a ballot: marking it, and reviewing it.

import { isRanked } from "../../generated/elections.js";
import { h } from "../../lib/dom.js";
import { button, deadline } from "./parts.js";
import { demandAnswers, isAnswered, marked, questionCard } from "./question.js";
import { t } from "./words.js";

/** @typedef {import("../../generated/elections.js").Question} Question */
/** @typedef {import("../../lib/dom.js").Child} Child */
/** @typedef {import("./tab.js").Answer} Answer */

/**
 * @typedef {object} Paper
 * @property {import("../../generated/elections.js").Draft} draft
 * @property {Answer[]} answers One for each question, changed in place.
 * @property {string | null | undefined} closesAt
 * @property {number | bigint} weight
 * @property {boolean} isPrivate
 */

/**
 * @param {Question[]} questions
 * @returns {Answer[]}
 */
export function blankAnswers(questions) {
  return questions.map(() => ({ chosen: [], abstains: false }));
}

/**
 * Whether the review is the step to show. It is an entry of the tab's history, so the back button leaves it.
 * @param {Answer[]} answers
 */
export function isReviewing(answers) {
  return history.state?.step === "review" && answers.every(isAnswered);
}

/**
 * @param {Paper} paper
 * @param {{onChange: () => void, onReview: () => void}} actions
 */
export function marking({ draft, answers, closesAt, weight, isPrivate }, { onChange, onReview }) {
  const count = draft.questions.length;
  const cards = withAnswers(draft.questions, answers).map(({ question, answer }, index) => {
    const position = count > 1 ? t("position", { position: index + 1, count }) : undefined;
    return { answer, ...questionCard(question, answer, position, onChange) };
  });
  const review = () => {
    const open = cards.filter(({ answer }) => !isAnswered(answer));
    if (open.length > 0) return demandAnswers(open);
    if (history.state?.step !== "review") history.pushState({ step: "review" }, "");
    onReview();
  };
  const facts = [
    deadline(closesAt, draft.early_close),
    weightLine(weight),
    t(isPrivate ? "readersPrivate" : "readers"),
  ];
  return [
    draft.description && h("p", { class: "written" }, draft.description),
    h(
      "div",
      { class: "muted lines facts" },
      facts.map((fact) => fact && h("p", {}, fact)),
    ),
    cards.map(({ element }) => element),
    button(t("review"), review, "primary"),
  ];
}

/**
 * @param {Paper} paper
 * @param {{problem: Child, onCast: () => unknown}} actions `problem` is why the last try cast nothing.
 */
export function reviewing({ draft, answers, weight }, { problem, onCast }) {
  const heading = h("div", { class: "lines", "data-focus": !problem }, h("h2", {}, t("reviewTitle")));
  if (!problem) heading.append(h("p", {}, t("reviewText")));
  const weighs = weightLine(weight);
  return [
    heading,
    h("div", { class: "card summary" }, withAnswers(draft.questions, answers).map(summary)),
    weighs && h("p", { class: "muted" }, weighs),
    problem,
    button(t("cast"), onCast, "primary"),
    button(t("changeAnswers"), () => history.back()),
  ];
}

/** @param {number | bigint} weight */
export function weightLine(weight) {
  return Number(weight) !== 1 && t("weight", { weight });
}

/**
 * @param {Question[]} questions
 * @param {Answer[]} answers
 */
export function withAnswers(questions, answers) {
  return questions.map((question, index) => ({ question, answer: /** @type {Answer} */ (answers[index]) }));
}

/** @param {{question: Question, answer: Answer}} answered */
function summary({ question, answer }) {
  const names = marked(answer);
  const items = names.map((name) => h("li", {}, name));
  const spare = question.method === "plurality" ? question.marks - names.length : 0;
  return h(
    "section",
    { class: "lines" },
    h("h3", {}, question.title),
    answer.abstains ? h("p", { class: "abstained" }, t("abstaining")) : h(isRanked(question) ? "ol" : "ul", {}, items),
    !answer.abstains && spare > 0 && h("p", { class: "muted" }, t("spare", { count: spare })),
  );
}
