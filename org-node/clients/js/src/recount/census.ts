// Which ballots count, as contracts/elections/src/secret/census.rs finds them.

import { hexToBytes } from "@noble/hashes/utils.js";
import { textSha256 } from "../crypto.ts";
import { isSigned, trackerOf } from "../elections/ballot.ts";
import { checkBallot, type KeyedElection, type WeighedBallot } from "../secrecy/index.ts";
import {
  type CertifiedResult,
  type Evidence,
  insist,
  insistOnFigures,
  type Listener,
  type RollLine,
} from "./evidence.ts";

/** A result names no more of the spoiled ballots than this. */
const MOST_LISTED_SPOILED = 500;

export interface Census {
  valid: WeighedBallot[];
  /** How many of those are by a key of the opening roll. */
  openingVoters: number;
  spoiledWeight: number;
}

/** Checks the roll and every ballot against the result, and throws if they differ. */
export function takeCensus(
  election: KeyedElection,
  evidence: Evidence,
  result: CertifiedResult,
  listener: Listener,
): Census {
  const { fingerprint } = result;
  listener("roll");
  const onRoll = checkRoll(evidence.roll, result);

  listener("ballots");
  const ballots = evidence.ballots.map(({ voter, clock, content, signature }) => {
    const bytes = hexToBytes(content);
    return { voter, bytes, stub: { clock, tracker: trackerOf(fingerprint, voter, clock, bytes), signature } };
  });
  checkLines(
    ballots.map(({ voter, stub }) => ({ voter, stub })),
    result.ballots_sha256,
  );

  const census: Census = { valid: [], openingVoters: 0, spoiledWeight: 0 };
  const spoiled: string[] = [];
  for (const [index, { voter, bytes, stub }] of ballots.entries()) {
    listener("proofs", index, ballots.length);
    const entry = onRoll.get(voter);
    if (!entry) continue;
    const answers = isSigned(fingerprint, { voter, ...stub }) && answersOf(election, voter, bytes);
    if (answers) {
      census.valid.push({ answers, weight: BigInt(entry.weight) });
      census.openingVoters += Number(entry.origin === "opening");
    } else {
      spoiled.push(stub.tracker);
      census.spoiledWeight += entry.weight;
    }
  }
  const counted = census.valid.length;
  const voted = counted + spoiled.length;
  const figures = {
    spoiled: spoiled.length,
    counted,
    voted,
    struck: ballots.length - voted,
    on_roll: onRoll.size,
  };
  insistOnFigures(figures, result.figures);
  const listed = spoiled.sort().slice(0, MOST_LISTED_SPOILED);
  insist(listed.join() === result.spoiled_trackers.join(), "other ballots were certified as spoiled");
  return census;
}

/** Returns the entries of the keys that can vote. */
function checkRoll(roll: RollLine[], result: CertifiedResult): Map<string, RollLine["entry"]> {
  const lines = roll.map(({ voter, entry: { weight, org, status, origin, voided_late, first_weight } }) => ({
    voter,
    entry: { weight, org, status, origin, voided_late, first_weight },
  }));
  checkLines(lines, result.roll_sha256);
  const standing = lines.filter(({ entry }) => entry.status === "on_roll");
  const count = (fits: (entry: RollLine["entry"]) => boolean) =>
    lines.filter(({ entry }) => fits(entry)).length;
  const figures = {
    voters: standing.length,
    weight: standing.reduce((sum, { entry }) => sum + entry.weight, 0),
    added_late: count(({ origin }) => origin === "added"),
    struck: count(({ status, voided_late }) => voided_late && status === "struck"),
    reissued: count(({ status, voided_late }) => voided_late && status === "reissued"),
    reweighed: count(({ first_weight }) => first_weight !== null),
  };
  insistOnFigures(figures, result.roll);
  return new Map(standing.map(({ voter, entry }) => [voter, entry]));
}

/** One key has one spelling and one line, or it could vote twice. */
function checkLines(lines: { voter: string }[], certified: string): void {
  const text = lines.map((line) => `${JSON.stringify(line)}\n`).join("");
  insist(textSha256(text) === certified, "the hash is not the certified one");
  const isNext = (voter: string, index: number) =>
    /^[0-9a-f]{64}$/.test(voter) && (lines[index - 1]?.voter ?? "") < voter;
  insist(
    lines.every(({ voter }, index) => isNext(voter, index)),
    "a key is repeated, or out of order",
  );
}

function answersOf(election: KeyedElection, voter: string, bytes: Uint8Array) {
  try {
    return checkBallot(election, voter, bytes);
  } catch {
    return undefined;
  }
}
