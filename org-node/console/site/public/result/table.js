// The rounds of a count as a table, to the last decimal.

import { h } from "../../lib/dom.js";
import { decimal, mark, own } from "./parts.js";
import { t } from "./words.js";

/** @import { Count, Round } from "./types.js" */

/** What fits beside the names on A4 or Letter paper, in digits. */
const PAPER_DIGITS = 84;
/** A column's room beyond the digits of its figures: separators, a mark and the padding. */
const COLUMN_DIGITS = 6;

/**
 * @param {Count} count
 * @param {string[]} names
 */
export function roundTablesForPaper(count, names) {
  const digits = String(count.ballots.valid).length + places(count.rounds);
  const fitting = Math.floor(PAPER_DIGITS / (digits + COLUMN_DIGITS));
  const tables = Math.ceil(count.rounds.length / fitting);
  const each = Math.ceil(count.rounds.length / tables);
  return Array.from({ length: tables }, (_, table) => roundTable(count, names, table * each, (table + 1) * each));
}

/**
 * @param {Count} count
 * @param {string[]} names
 */
export function roundTable(count, names, start = 0, end = count.rounds.length) {
  const rounds = count.rounds.slice(start, end);
  const formats = rounds.map((round) => ({ minimumFractionDigits: places([round]) }));
  /** @type {(label: string, figureOf: (round: Round) => string | null) => HTMLElement | false} */
  const footing = (label, figureOf) => {
    const cells = rounds.map((round, index) => h("td", {}, decimal(figureOf(round) ?? "0", formats[index])));
    const isUsed = count.rounds.some((round) => Number(figureOf(round)) > 0);
    return isUsed && h("tr", {}, h("th", { scope: "row" }, label), cells);
  };
  const rows = names.map((name) => {
    const left = count.rounds.findIndex(({ excluded }) => excluded.some((each) => each.name === name));
    if (left >= 0 && left + 1 < start) return null;
    const cells = rounds.map((round, index) => cell(round, name, left >= 0 && start + index > left, formats[index]));
    return h("tr", {}, h("th", { scope: "row" }, h("bdi", {}, name)), cells);
  });
  const heads = rounds.map((_, index) => h("th", { scope: "col" }, t("round", { round: start + index + 1 })));
  return h(
    "table",
    { class: "figures" },
    h("thead", {}, h("tr", {}, h("th", { scope: "col" }, t("choice")), heads)),
    h("tbody", {}, rows),
    h(
      "tbody",
      { class: "footing" },
      footing(t("exhausted"), (round) => round.exhausted),
      footing(t("lost"), (round) => round.lost),
      footing(t(count.method === "irv" ? "majority" : "quota"), (round) => round.quota),
    ),
  );
}

/**
 * @param {Round} round
 * @param {string} name
 * @param {boolean} hasLeft Whether an earlier round excluded the candidate.
 * @param {Intl.NumberFormatOptions} [format]
 */
function cell(round, name, hasLeft, format) {
  const change = own(round.transfers, name);
  const moved = change && h("small", {}, decimal(change, { ...format, signDisplay: "always" }));
  if (hasLeft) return h("td", {}, moved);
  const total = decimal(own(round.totals, name) ?? "0", format);
  const isElected = round.elected.some((each) => each.name === name);
  if (!isElected && !round.excluded.some((each) => each.name === name)) return h("td", {}, total, moved);
  const fate = h("span", { class: "unseen" }, ` ${t(isElected ? "elected.one" : "excluded.one")} `);
  return h("td", { class: isElected ? "elected" : "excluded" }, mark(isElected ? "tick" : "cross"), total, fate, moved);
}

/**
 * The method's decimals, or none if every figure is whole.
 * @param {Round[]} rounds
 */
function places(rounds) {
  const figures = rounds.flatMap(({ totals, transfers, exhausted, lost, quota }) => [
    ...Object.values(totals),
    ...Object.values(transfers),
    exhausted,
    lost,
    quota,
  ]);
  const fractions = figures.map((figure) => figure?.split(".")[1] ?? "");
  return fractions.find((fraction) => /[1-9]/.test(fraction))?.length ?? 0;
}
