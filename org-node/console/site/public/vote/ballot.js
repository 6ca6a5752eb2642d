// The two steps of a ballot: marking it, and reviewing it.

import { isRanked } from "../../generated/elections.js";
import { h } from "../../lib/dom.js";
import { button, deadline } from "./parts.js";
import { demandAnswers, isAnswered, marked, questionCard } from "./question.js";
import { notSecretWarning, secrecyPromise } from "./secrecy.js";
import { t } from "./words.js";

/** @typedef {import("../../generated/elections.js").Question} Question */
/** @typedef {import("../../lib/dom.js").Child} Child */
/** @typedef {import("./tab.js").Answer} Answer */

/**
 * @typedef {object} Paper
 * @property {import("../../generated/elections.js").Draft} draft
 * @property {import("../../generated/elections.js").Trustees | null} trustees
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
export function marking({ draft, trustees, answers, closesAt, weight, isPrivate }, { onChange, onReview }) {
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
  const facts = [deadline(closesAt, draft.early_close), weightLine(weight)];
  return [
    draft.description && h("p", { class: "written" }, draft.description),
    h(
      "div",
      { class: "muted lines facts" },
      facts.map((fact) => fact && h("p", {}, fact)),
    ),
    draft.secret ? secrecyPromise(trustees) : notSecretWarning(isPrivate),
    cards.map(({ element }) => element),
    button(t("review"), review, "primary"),
  ];
}

/**
 * @param {Paper} paper
 * @param {{problem: Child, tracker?: Child, onCast: () => unknown}} actions `problem` is why the last try cast nothing.
 */
export function reviewing({ draft, answers, weight, isPrivate }, { problem, tracker, onCast }) {
  const heading = h("div", { class: "lines", "data-focus": !problem }, h("h2", {}, t("reviewTitle")));
  if (!problem) heading.append(h("p", {}, t("reviewText")));
  const weighs = weightLine(weight);
  return [
    heading,
    summaries(draft.questions, answers, true),
    weighs && h("p", { class: "muted" }, weighs),
    draft.secret ? tracker : notSecretWarning(isPrivate),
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
function withAnswers(questions, answers) {
  return questions.map((question, index) => ({ question, answer: /** @type {Answer} */ (answers[index]) }));
}

/**
 * The answers as the client takes them.
 * @param {Paper} paper
 */
export function answersById({ draft, answers }) {
  const answered = withAnswers(draft.questions, answers);
  return Object.fromEntries(answered.map(({ question, answer }) => [question.id, marked(answer)]));
}

/**
 * @param {Question[]} questions
 * @param {Answer[]} answers
 * @param {boolean} mayChange Whether to point out marks that are left over.
 */
export function summaries(questions, answers, mayChange) {
  const sections = withAnswers(questions, answers).map((answered) => summary(answered, mayChange));
  return h("div", { class: "card summary" }, sections);
}

/**
 * @param {{question: Question, answer: Answer}} answered
 * @param {boolean} mayChange
 */
function summary({ question, answer }, mayChange) {
  const names = marked(answer);
  const items = names.map((name) => h("li", {}, name));
  const spare = mayChange && question.method === "plurality" ? question.marks - names.length : 0;
  return h(
    "section",
    { class: "lines" },
    h("h3", {}, question.title),
    answer.abstains ? h("p", { class: "abstained" }, t("abstaining")) : h(isRanked(question) ? "ol" : "ul", {}, items),
    !answer.abstains && spare > 0 && h("p", { class: "muted" }, t("spare", { count: spare })),
  );
}
