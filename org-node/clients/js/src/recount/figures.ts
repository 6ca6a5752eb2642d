// Sets a question's certified count beside what was decrypted. It does not run the method of counting.

import type { Question } from "../elections/terms.ts";
import { type CertifiedCount, insist, insistOnFigures } from "./evidence.ts";

/** Each choice's votes in the first round. */
function firstRound({ choices }: Question, { rounds }: CertifiedCount): bigint[] {
  const totals = new Map(Object.entries(rounds[0]?.totals ?? {}));
  return choices.map(({ name }) => BigInt((totals.get(name) ?? "0").replace(/\.0+$/, "")));
}

/** What a question that is not ranked must decrypt to: the weight that abstained, and then that of each choice. */
export function claimedTotals(question: Question, count: CertifiedCount): bigint[] {
  return [BigInt(count.ballots.blank), ...firstRound(question, count)];
}

/** The rest of the figures of a question whose `claimedTotals` hold. */
export function checkMarked(
  question: Question,
  count: CertifiedCount,
  weight: number,
  spoiled: number,
): void {
  insistOnFigures({ cast: weight + spoiled, valid: weight - count.ballots.blank, spoiled }, count.ballots);
  if (!count.motion) return;
  const [inFavour, against] = firstRound(question, count);
  insistOnFigures({ for: Number(inFavour), against: Number(against) }, count.motion);
}

/** `rankings` has each ballot's choices by position, best first, or nothing for one that is not well formed. */
export function checkRanked(
  question: Question,
  count: CertifiedCount,
  rankings: (number[] | undefined)[],
  spoiled: number,
): void {
  const formed = rankings.filter((ranking) => ranking !== undefined);
  const valid = formed.filter((ranking) => ranking.length > 0);
  const cast = rankings.length + spoiled;
  const figures = {
    cast,
    valid: valid.length,
    blank: formed.length - valid.length,
    spoiled: cast - formed.length,
  };
  insistOnFigures(figures, count.ballots);
  const first = question.choices.map((_, position) => valid.filter(([best]) => best === position).length);
  insist(
    first.join() === firstRound(question, count).join(),
    "the first preferences are not the certified ones",
  );

  const names = question.choices.map(({ name }) => name);
  const preferring = (one: string, other: string) =>
    valid.filter(
      (ranking) => ranking.map((at) => names[at]).find((name) => name === one || name === other) === one,
    ).length;
  for (const pair of count.pairs) {
    const { winner, loser } = pair;
    insistOnFigures({ for: preferring(winner, loser), against: preferring(loser, winner) }, pair);
  }
}
