// One question's result: who won or what was decided, and the count behind it.

import { h } from "../../lib/dom.js";
import { list, number } from "../shared/language.js";
import { chart } from "./chart.js";
import { motionCount } from "./motion.js";
import { pairs } from "./pairs.js";
import { card, facts, mark, own, paragraphs } from "./parts.js";
import { rounds } from "./rounds.js";
import { t } from "./words.js";

/** @import { Certified, Count, Question, Tie } from "./types.js" */

/**
 * @param {Question} question
 * @param {Count} count
 * @param {Certified} certified
 */
export function questionCard(question, count, { result, terms }) {
  const method = t(`method.${count.method}`);
  const about = count.motion ? method : `${method} · ${t("seats", { count: count.seats })}`;
  return card(
    question.title,
    h("p", { class: "muted about" }, about),
    question.description ? h("p", { class: "written", dir: "auto" }, question.description) : null,
    outcome(count),
    count.ties.length > 0 && ties(count, result.lot_seed, terms.draft.secret),
    ballots(count),
    result.roll.weight !== result.roll.voters && h("p", { class: "muted" }, t("weighted.question")),
    details(question, count),
  );
}

/**
 * The winners, or a motion's verdict.
 * @param {Count} count
 */
export function outcome({ motion, winners, seats }) {
  if (motion) {
    const isCarried = motion.verdict === "carried";
    const verdict = [mark(isCarried ? "tick" : "cross"), t(`verdict.${motion.verdict}`)];
    return h("div", { class: "outcome" }, h("p", { class: isCarried ? "chip won" : "chip" }, verdict));
  }
  if (winners.length === 0) return h("div", { class: "outcome" }, h("p", { class: "chip" }, t("noWinner")));
  const chips = winners.map((name) => h("li", { class: "chip won" }, mark("tick"), h("bdi", {}, name)));
  const empty = winners.length < seats && h("p", {}, t("seatsEmpty", { count: seats - winners.length }));
  return h("div", { class: "outcome" }, h("ul", { "aria-label": t("elected") }, chips), empty);
}

/** @param {Count} count */
function ballots({ ballots: { cast, valid, blank, spoiled } }) {
  return facts("inline", [
    [t("ballots.valid"), number(valid)],
    [t("ballots.blank"), number(blank)],
    [t("ballots.spoiled"), number(spoiled)],
    [t("ballots.cast"), number(cast)],
  ]);
}

/**
 * @param {Question} question
 * @param {Count} count
 */
function details(question, count) {
  if (count.method === "motion") return count.motion && motionCount(question, count.motion, count.ballots.cast);
  if (count.ballots.valid === 0) return null;
  const explanation = h("p", { class: "muted" }, t(`explain.${count.method}`));
  if (count.method === "ranked-pairs") return [explanation, pairs(count)];
  if (count.method === "plurality" || count.method === "approval") return [totals(count), explanation];
  return [explanation, rounds(count, question.title)];
}

/** @param {Count} count */
function totals({ candidates, winners, rounds: [round] }) {
  const bars = candidates.map((name) => {
    const votes = own(round?.totals ?? {}, name) ?? "0";
    return { name, votes, fate: winners.includes(name) ? { isElected: true, text: t("elected.one") } : undefined };
  });
  bars.sort((one, other) => Number(other.votes) - Number(one.votes) || Number(!!other.fate) - Number(!!one.fate));
  return chart(bars, Number(bars[0]?.votes));
}

/**
 * @param {Count} count
 * @param {string | null} seed
 * @param {boolean} isSecret
 */
function ties(count, seed, isSecret) {
  const hasRounds = ["irv", "stv", "meek"].includes(count.method);
  const sentences = count.ties.map((tie) =>
    hasRounds ? t("inRound", { round: tie.round, text: describe(tie) }) : describe(tie),
  );
  const hadLot = count.ties.some(({ by }) => by === "lot");
  return h(
    "div",
    { class: "notice wait ties" },
    h("h3", {}, t("ties", { count: count.ties.length })),
    paragraphs([...sentences, count.method === "meek" && t("tie.meek")]),
    hadLot && h("p", { class: "small" }, t("tie.seed"), " ", h("code", {}, seed)),
    hadLot && isSecret && h("p", { class: "small" }, t("tie.coin")),
  );
}

/** @param {Tie} tie */
function describe({ over, tied, chosen, by, earlier_round }) {
  if (by === "threshold") return t("tie.threshold");
  const round = earlier_round ?? 0;
  const sentences = [
    t("tie.between", { names: list(tied) }),
    earlier_round !== null && by !== "earlier-round" && t("tie.narrowed", { round }),
    // An election's given order is that of its choices.
    t(`tie.by.${by === "order" ? "listed" : by}`, { round }),
    t(`tie.over.${over}`, { names: over === "ranking" ? chosen.join(" › ") : list(chosen) }),
  ];
  return sentences.filter(Boolean).join(" ");
}
