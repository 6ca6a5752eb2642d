// One question of a ballot. Choices never move under a finger: a ranking is made by ticking them in order.

import { isRanked } from "../../generated/elections.js";
import { fill, h, uniqueId } from "../../lib/dom.js";
import { number } from "../shared/language.js";
import { rankingList } from "./ranking.js";
import { instructions } from "./rules.js";
import { announce, reveal } from "./screen.js";
import { t } from "./words.js";

/** @typedef {import("../../generated/elections.js").Question} Question */
/** @typedef {import("./tab.js").Answer} Answer */

/**
 * The choices that count, in order.
 * @param {Answer} answer
 */
export function marked({ chosen, abstains }) {
  return abstains ? [] : chosen;
}

/** @param {Answer} answer */
export function isAnswered({ chosen, abstains }) {
  return abstains || chosen.length > 0;
}

/**
 * @param {Question} question
 * @param {Answer} answer Changed in place.
 * @param {string | undefined} position Such as "Question 2 of 3".
 * @param {() => void} onChange
 * @returns {{element: HTMLElement, demand: () => HTMLElement}} `demand` says that an answer is missing.
 */
export function questionCard(question, answer, position, onChange) {
  const id = uniqueId();
  const hasRanks = isRanked(question) && question.marks > 1;
  const type = question.marks === 1 ? "radio" : "checkbox";
  const problem = h("p", { class: "notice bad", hidden: true });
  const count = h("p", { class: "muted" });
  const ranking = hasRanks ? rankingList(answer, changed) : undefined;
  const options = question.choices.map((choice) => option(id, type, choice, () => toggle(choice.name)));
  const abstention = option(id, type, { name: t("abstain"), description: t("abstainText") }, () => {
    answer.abstains = abstention.input.checked;
    changed();
  });
  abstention.element.classList.add("abstain");
  const hints = instructions(question).map((line) => h("p", {}, line));
  const choices = h(
    "div",
    { class: "options" },
    problem,
    options.map(({ element }) => element),
    abstention.element,
  );

  /** @param {string} name */
  function toggle(name) {
    const before = type === "radio" ? [] : marked(answer);
    const isAdded = !before.includes(name);
    if (isAdded && before.length >= question.marks) {
      update();
      options.find((each) => each.name === name)?.element.after(problem);
      announce(complain(t("tooMany", { count: question.marks })));
      problem.scrollIntoView({ block: "nearest" });
      return;
    }
    answer.chosen = isAdded ? [...before, name] : before.filter((other) => other !== name);
    answer.abstains = false;
    changed();
    if (hasRanks) announce(t(isAdded ? "nowRanked" : "unranked", { name, rank: answer.chosen.length }));
  }

  /** @param {string} text */
  function complain(text) {
    fill(problem, text);
    problem.hidden = false;
    return text;
  }

  function changed() {
    problem.hidden = true;
    update();
    onChange();
  }

  function update() {
    const names = marked(answer);
    for (const { name, input, badge, state } of options) {
      const rank = names.indexOf(name) + 1;
      input.checked = rank > 0;
      fill(badge, hasRanks && rank > 0 && number(rank));
      fill(state, hasRanks && rank > 0 && t("rank", { rank }));
    }
    abstention.input.checked = answer.abstains;
    count.hidden = type === "radio" || hasRanks || question.marks >= question.choices.length;
    fill(count, t("chosenOf", { count: names.length, most: question.marks }));
    ranking?.update();
  }

  update();
  const element = h(
    "fieldset",
    { class: "card question", "aria-describedby": `${id}-hints` },
    h("legend", {}, position && h("span", { class: "position" }, position), " ", h("h2", {}, question.title)),
    question.description && h("p", { class: "written" }, question.description),
    h("div", { id: `${id}-hints`, class: "muted lines" }, hints),
    choices,
    count,
    ranking?.element,
  );
  const demand = () => {
    choices.prepend(problem);
    complain(t("unanswered", { question: question.title }));
    return problem;
  };
  return { element, demand };
}

/**
 * Shows the first of the questions that lack an answer.
 * @param {{element: HTMLElement, demand: () => HTMLElement}[]} cards
 */
export function demandAnswers(cards) {
  const [first] = cards.map((card) => card.demand());
  cards[0]?.element.scrollIntoView();
  if (first) reveal(first);
}

/**
 * @param {string} group
 * @param {"radio" | "checkbox"} type
 * @param {Question["choices"][number]} choice
 * @param {() => void} onchange
 */
function option(group, type, { name, description }, onchange) {
  const id = uniqueId();
  const names = { "aria-labelledby": id, "aria-describedby": `${id}-state${description ? ` ${id}-text` : ""}` };
  const input = h("input", { type, name: group, onchange, ...names });
  const badge = h("span", { class: "badge", "aria-hidden": "true" });
  const state = h("span", { id: `${id}-state`, hidden: true });
  const words = h(
    "span",
    { class: "words" },
    h("span", { id, class: "name" }, name),
    description && h("span", { id: `${id}-text`, class: "muted written" }, description),
  );
  return { name, input, badge, state, element: h("label", { class: `option ${type}` }, input, badge, words, state) };
}
