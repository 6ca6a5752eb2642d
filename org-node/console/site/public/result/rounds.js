// A count in rounds: a chart to step through, what happened in each round, and the table. Paper gets every round's
// chart, and the table in pieces that fit it.

import { fill, h } from "../../lib/dom.js";
import { list, number } from "../shared/language.js";
import { chart } from "./chart.js";
import { own, scrolling } from "./parts.js";
import { roundTable, roundTablesForPaper } from "./table.js";
import { t } from "./words.js";

/** @import { Count, Round } from "./types.js" */

/** A larger count is printed with the charts of its first and last rounds only. */
const MOST_BARS_ON_PAPER = 400;
/** In the order in which they apply within a round. */
const REASONS = /** @type {const} */ (["majority", "quota", "fewest-votes", "cannot-win", "remaining", "seats-filled"]);

/**
 * @param {Count} count
 * @param {string} title The question's.
 */
export function rounds(count, title) {
  const names = standing(count);
  const figures = count.rounds.flatMap(({ totals, quota }) => [...Object.values(totals), quota]);
  const most = figures.reduce((most, figure) => Math.max(most, Number(figure)), 0);
  /** @type {(round: Round, index: number) => HTMLElement} */
  const panel = (round, index) => {
    const line = { label: t(count.method === "irv" ? "majority" : "quota"), votes: round.quota ?? "0" };
    const bars = names.map((name) => ({
      name,
      votes: own(round.totals, name) ?? "0",
      change: own(round.transfers, name),
      fate: fateOf(count, name, index),
    }));
    const caption = h("figcaption", {}, h("strong", {}, t("round", { round: index + 1 })), " ", story(count, index));
    return h("figure", {}, chart(bars, most, line), caption);
  };
  const fits = names.length * count.rounds.length <= MOST_BARS_ON_PAPER;
  const last = count.rounds.length - 1;
  const printed = count.rounds.map((round, index) => (fits || index === 0 || index === last) && panel(round, index));
  const stories = count.rounds.map((_, index) => h("li", {}, story(count, index)));
  const label = t("labelled", { label: t("table"), value: title });
  return [
    stepper(count.rounds, panel),
    h("div", { class: "on-paper panels" }, printed),
    h(
      "div",
      { class: fits ? "part unprinted" : "part" },
      h("h3", {}, t("story")),
      h("ol", { class: "story" }, stories),
    ),
    h("div", { class: "part unprinted" }, h("h3", {}, t("table")), scrolling(label, roundTable(count, names))),
    h("div", { class: "on-paper" }, h("h3", {}, t("table")), roundTablesForPaper(count, names)),
  ];
}

/**
 * The winners, then those who stayed to the end, then the excluded, the last first.
 * @param {Count} count
 */
function standing({ candidates, winners, rounds }) {
  const excluded = rounds.flatMap((round) => round.excluded.map(({ name }) => name)).reverse();
  const others = candidates.filter((name) => !winners.includes(name) && !excluded.includes(name));
  /** @param {string} name */
  const votes = (name) => Number(own(rounds.at(-1)?.totals ?? {}, name));
  others.sort((one, other) => votes(other) - votes(one));
  return [...winners, ...others, ...excluded];
}

/**
 * What had become of a candidate by the end of a round.
 * @param {Count} count
 * @param {string} name
 * @param {number} index
 */
function fateOf({ rounds }, name, index) {
  for (const [earlier, { elected, excluded }] of rounds.slice(0, index + 1).entries()) {
    const round = earlier + 1;
    if (elected.some((each) => each.name === name)) return { isElected: true, text: t("elected.in", { round }) };
    if (excluded.some((each) => each.name === name)) return { isElected: false, text: t("excluded.in", { round }) };
  }
  return undefined;
}

/**
 * @param {Round[]} rounds
 * @param {(round: Round, index: number) => HTMLElement} panel
 */
function stepper(rounds, panel) {
  const shown = h("div");
  const spoken = h("p", { class: "unseen", role: "status" });
  const buttons = rounds.map((round, index) => {
    const onclick = () => {
      show(round, index);
      spoken.textContent = shown.querySelector("figcaption")?.textContent ?? "";
    };
    return h("button", { type: "button", "aria-label": t("round", { round: index + 1 }), onclick }, number(index + 1));
  });
  /** @type {(round: Round, index: number) => void} */
  const show = (round, index) => {
    for (const button of buttons) button.setAttribute("aria-pressed", String(button === buttons[index]));
    fill(shown, panel(round, index));
  };
  const last = rounds.at(-1);
  if (last) show(last, rounds.length - 1);
  const steps = rounds.length > 1 && h("div", { class: "steps" }, buttons);
  return h("div", { class: "part unprinted" }, h("h3", {}, t("rounds")), steps, shown, spoken);
}

/**
 * What moved in a round, and what was decided on its totals.
 * @param {Count} count
 * @param {number} index
 */
function story({ rounds, method, ties }, index) {
  const round = /** @type {Round} */ (rounds[index]);
  const leavers = rounds[index - 1]?.excluded.map(({ name }) => name) ?? [];
  const hasWinners = rounds.slice(0, index).some(({ elected }) => elected.length > 0);
  const wasTied = ties.some((tie) => tie.round === index + 1 && tie.over === "exclusion");
  const decisions = [...round.elected, ...round.excluded];
  const decided = REASONS.map((reason) => {
    const names = decisions.filter((each) => each.reason === reason).map(({ name }) => name);
    const key = reason === "fewest-votes" && wasTied ? "tied" : reason;
    return names.length > 0 && t(`story.${key}`, { names: list(names), count: names.length });
  });
  const sentences = [
    index === 0 && t("story.first"),
    leavers.length > 0 && t("story.transfer", { names: list(leavers) }),
    round.surplus_of !== null && t("story.surplus", { names: round.surplus_of }),
    method === "meek" && hasWinners && t("story.surpluses"),
    ...decided,
  ];
  return sentences.filter(Boolean).join(" ");
}
