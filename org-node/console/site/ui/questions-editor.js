// The cards in which an election's questions are written.

import { fill, h } from "../lib/dom.js";
import { blankQuestion, hasSeats } from "../lib/election-form.js";
import { choicesEditor } from "./choices-editor.js";
import { BASES, METHODS } from "./election-terms.js";
import { confirmed, input } from "./forms.js";
import { focusNamed, listButtons } from "./list-buttons.js";
import { bound, notedField, noteSlot, reveal, select } from "./notes.js";
import { card, row } from "./parts.js";

/** @import { QuestionForm } from "../lib/election-form.js" */

/**
 * @param {QuestionForm[]} questions Changed in place.
 * @param {() => void} changed Runs when questions or choices were added, moved or removed.
 */
export function questionsEditor(questions, changed) {
  const list = h("div", { class: "stack" });
  const draw = () => {
    list.replaceChildren();
    fill(list, questions.map(questionCard));
  };
  /** @type {(index: number, focus?: string) => void} */
  const redraw = (index, focus) => {
    draw();
    if (focus) focusNamed(list, focus);
    else reveal(list, `questions[${Math.min(index, questions.length - 1)}].title`);
    changed();
  };

  /** @type {(question: QuestionForm, index: number) => Node} */
  const questionCard = (question, index) => {
    const mayRemove = () =>
      JSON.stringify(question) === JSON.stringify(blankQuestion()) ||
      confirmed(`Remove question ${index + 1}?`, "Its text and its choices go with it.", "Remove it");
    const buttons = listButtons(questions, index, "question", (focus) => redraw(index, focus), mayRemove);
    const view = card([`Question ${index + 1}`, buttons], questionFields(question, `questions[${index}]`, changed));
    view.ariaLabel = `Question ${index + 1}`;
    return view;
  };
  const add = () => {
    questions.push(blankQuestion());
    redraw(questions.length - 1);
  };
  draw();
  return [list, noteSlot("questions"), row(h("button", { type: "button", onclick: add }, "Add a question"))];
}

/**
 * @param {QuestionForm} question
 * @param {string} path
 * @param {() => void} changed
 */
function questionFields(question, path, changed) {
  const title = bound(input({ required: true, spellcheck: "true", dir: "auto" }), question, "title");
  const description = bound(h("textarea", { rows: 2, dir: "auto" }), question, "description");
  const titles = Object.fromEntries(Object.entries(METHODS).map(([value, { title }]) => [value, title]));
  const method = bound(select(titles), question, "method");
  const methodField = notedField(`${path}.method`, "Voting method", method, METHODS[question.method].about);
  const rest = h("div", { class: "stack" });
  const drawRest = () => {
    methodField.lastElementChild?.replaceChildren(METHODS[question.method].about);
    fill(rest, question.method === "motion" ? motionFields(question, path) : choiceFields(question, path, changed));
  };
  method.addEventListener("input", drawRest);
  drawRest();
  return [
    noteSlot(path),
    notedField(`${path}.title`, "Question or post", title, "Such as “President”, or “Shall rule 12 be changed?”"),
    notedField(`${path}.description`, "Explanation", description),
    methodField,
    rest,
  ];
}

/**
 * @param {QuestionForm} question
 * @param {string} path
 * @param {() => void} changed
 */
function choiceFields(question, path, changed) {
  const seats = bound(input({ required: true, inputmode: "numeric" }), question, "seats");
  const marks = bound(input({ inputmode: "numeric" }), question, "marks");
  const ranked = !["plurality", "approval"].includes(question.method);
  const usual = question.method === "plurality" ? "one for each seat" : "as many as they like";
  return [
    h(
      "div",
      { class: "pair" },
      hasSeats(question.method) && notedField(`${path}.seats`, "Seats", seats, "How many are elected."),
      notedField(`${path}.marks`, `Most that a voter may ${ranked ? "rank" : "mark"}`, marks, `If empty, ${usual}.`),
    ),
    choicesEditor(question.choices, `${path}.choices`, changed),
  ];
}

/**
 * @param {QuestionForm} question
 * @param {string} path
 */
function motionFields(question, path) {
  const answers = question.answers.map((answer, index) =>
    notedField(
      `${path}.choices[${index}]`,
      index === 0 ? "Answer for" : "Answer against",
      bound(input({ required: true, dir: "auto" }), answer, "name"),
    ),
  );
  const threshold = bound(input({ required: true }), question, "threshold");
  const quorum = bound(input(), question, "quorum");
  const shares = "“majority” is more than half. “2/3” or “60%” is at least that share, and “>2/3” more than it.";
  const least = "The least turnout, such as 120 or 25% of the roll. Those who abstain count towards it.";
  return [
    h("div", { class: "pair" }, answers),
    h(
      "div",
      { class: "pair" },
      notedField(`${path}.motion.threshold`, "Share needed", threshold, shares),
      notedField(`${path}.motion.base`, "Out of", bound(select(BASES), question, "base")),
    ),
    notedField(`${path}.motion.quorum`, "Quorum", quorum, least),
  ];
}
