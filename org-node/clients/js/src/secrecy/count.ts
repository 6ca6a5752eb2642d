// Checks a whole count, from checked ballots to what they decrypt to.

import { decrypt } from "./decryption.ts";
import type { KeyedElection } from "./election.ts";
import { BASE, extract, refused, scalars } from "./group.ts";
import { at } from "./reader.ts";
import { checkShuffle } from "./shuffle.ts";
import { encryptedTally, type WeighedBallot } from "./tally.ts";

/** Each of the byte strings is what `to_bytes` gives in Rust. */
export interface Count {
  trustees: Uint8Array;
  /** The counted ballots, in any order. */
  ballots: WeighedBallot[];
  /** In the order in which they were made. */
  shuffles: Uint8Array[];
  partialDecryptions: Uint8Array[];
  /** For each question that is not ranked: the weight that abstained, and then that of each choice. */
  totals: bigint[][];
}

/** Hears that a part of the check is starting. */
type Listener = (part: "shuffles" | "decryptions" | "totals", done?: number, all?: number) => void;

/**
 * Throws `bad_proof` unless the ballots add up to the totals. For each ranked question it returns every ballot's rank
 * of each choice, which `rankingOf` reads. It does not check who voted or who shuffled.
 */
export function checkCount(election: KeyedElection, count: Count, listener?: Listener): number[][][] {
  const { questions } = election;
  const ofKind = <T>(isRanked: boolean, list: T[]) =>
    list.filter((_, index) => at(questions, index).isRanked === isRanked);
  const tally = encryptedTally(election, count.ballots);
  let rankings = ofKind(true, tally);
  for (const [index, shuffle] of count.shuffles.entries()) {
    listener?.("shuffles", index, count.shuffles.length);
    rankings = checkShuffle(election, rankings, shuffle);
  }
  listener?.("decryptions");
  let next = 0;
  const lists = tally.map((list, index) => (at(questions, index).isRanked ? at(rankings, next++) : list));
  const plaintexts = decrypt(election, count.trustees, lists, count.partialDecryptions);

  listener?.("totals");
  const sums = ofKind(false, plaintexts);
  const lengths = (all: unknown[][]) => all.map((list) => list.length).join();
  const points = sums.flat();
  const isRight = (total: bigint, index: number) =>
    scalars.isValid(total) && BASE.multiplyUnsafe(total).equals(at(points, index));
  if (lengths(sums) !== lengths(count.totals) || !count.totals.flat().every(isRight)) {
    throw refused("the ballots do not add up to these totals");
  }
  const ranked = ofKind(true, questions);
  return ofKind(true, plaintexts).map((list, index) =>
    list.map((point) => extract(point, at(ranked, index).choices.length)),
  );
}
