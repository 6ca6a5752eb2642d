// Checks the certified result of a secret election against its ballots and its trustees' proofs.

import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex, hexToBytes } from "@noble/hashes/utils.js";
import { textSha256 } from "../crypto.ts";
import { type Draft, isRanked, keyed, type Question, type Trustees } from "../elections/terms.ts";
import { COIN_PART_BYTES, checkCount, type KeyedElection, openCoin, rankingOf } from "../secrecy/index.ts";
import { at, Reader } from "../secrecy/reader.ts";
import { type Census, takeCensus } from "./census.ts";
import {
  type CertifiedCount,
  type CertifiedResult,
  type Evidence,
  insist,
  type Listener,
  type Part,
} from "./evidence.ts";
import { checkMarked, checkRanked, claimedTotals } from "./figures.ts";

export type { CertifiedResult, Part };

interface Terms {
  draft: Draft & { ties: string; secrecy: { least_turnout: number } };
  trustees: Trustees & { keys: string };
}

/** Who shuffled is the evidence's word: no proof names a shuffle's author. Who decrypted is proven. */
export type Verdict =
  { holds: true; shuffled: string[]; decrypted: string[] } | { holds: false; part: Part; cause: string };

/**
 * It takes long and never yields, so a page runs it in a worker. Whatever is thrown on the way is a failure of the
 * part that was being checked.
 *
 * @param terms The text of the terms.
 * @param evidence The text of the gateway's answer.
 */
export function recount(
  terms: string,
  result: CertifiedResult,
  evidence: string,
  listener: Listener,
): Verdict {
  let part: Part = "terms";
  const enter: Listener = (next, done, all) => {
    part = next;
    listener(next, done, all);
  };
  try {
    return { holds: true, ...check(terms, result, evidence, enter) };
  } catch (error) {
    return { holds: false, part, cause: (error as Error).message };
  }
}

function check(text: string, result: CertifiedResult, evidenceText: string, enter: Listener) {
  const { fingerprint } = result;
  insist(textSha256(text) === fingerprint, "their hash is not the certified one");
  const terms: Terms = JSON.parse(text);
  const election = keyed({ draft: terms.draft, fingerprint }, terms.trustees.keys);

  enter("roll");
  const evidence: Evidence = JSON.parse(evidenceText);
  const census = takeCensus(election, evidence, result, enter);

  enter("turnout");
  const isTooFew = census.openingVoters < terms.draft.secrecy.least_turnout;
  insist(isTooFew === result.withheld, `${census.openingVoters} of the opening roll have a valid ballot`);
  if (isTooFew) {
    insist(Object.keys(result.questions).length === 0, "a withheld result has counts");
    return { shuffled: [], decrypted: [] };
  }
  const authors = checkAuthors(terms, evidence, enter);
  checkOpening(election, terms, evidence, result, census, enter);
  return authors;
}

function checkAuthors({ draft, trustees }: Terms, { shuffles, decryptions }: Evidence, enter: Listener) {
  enter("shuffles");
  const shuffled = shuffles.map(({ org }) => org);
  const distinct = trustees.orgs.filter((org) => shuffled.includes(org)).length;
  insist(distinct === shuffled.length, "a shuffle is not by a trustee, or two are by one");
  const isEnough = draft.questions.some(isRanked) ? distinct >= trustees.threshold : distinct === 0;
  insist(isEnough, `there are ${distinct} shuffles`);

  enter("decryptions");
  for (const { org, bytes } of decryptions) {
    const part = hexToBytes(bytes);
    for (const half of [part, part.subarray(COIN_PART_BYTES)]) {
      insist(
        trustees.orgs[new Reader(half).short() - 1] === org,
        "a partial decryption is another trustee's",
      );
    }
  }
  return { shuffled, decrypted: decryptions.map(({ org }) => org) };
}

function checkOpening(
  election: KeyedElection,
  { draft, trustees: { keys } }: Terms,
  evidence: Evidence,
  result: CertifiedResult,
  { valid, spoiledWeight }: Census,
  enter: Listener,
): void {
  const trustees = hexToBytes(keys);
  const parts = evidence.decryptions.map(({ bytes }) => hexToBytes(bytes));
  const coinParts = parts.map((part) => part.subarray(0, COIN_PART_BYTES));
  const seed = bytesToHex(sha256(openCoin(election, trustees, coinParts)));

  enter("totals");
  const marked = draft.questions.filter((question) => !isRanked(question));
  const totals = marked.map((question) => claimedTotals(question, countOf(result, question)));
  enter("shuffles");
  const shuffles = evidence.shuffles.map(({ bytes }) => hexToBytes(bytes));
  const partialDecryptions = parts.map((part) => part.subarray(COIN_PART_BYTES));
  const ranks = checkCount(
    election,
    { trustees, ballots: valid, shuffles, partialDecryptions, totals },
    enter,
  );

  const weight = valid.reduce((sum, ballot) => sum + Number(ballot.weight), 0);
  for (const question of marked) checkMarked(question, countOf(result, question), weight, spoiledWeight);
  const shapes = election.questions.filter((shape) => shape.isRanked);
  for (const [index, question] of draft.questions.filter(isRanked).entries()) {
    const rankings = at(ranks, index).map((each) => rankingOf(at(shapes, index), each));
    checkRanked(question, countOf(result, question), rankings, spoiledWeight);
  }

  enter("lot");
  insist(result.lot_seed === (draft.ties === "lot" ? seed : null), "the seed is not the trustees' coin");
}

function countOf({ questions }: CertifiedResult, { id }: Question): CertifiedCount {
  const count = Object.hasOwn(questions, id) ? questions[id] : undefined;
  insist(count !== undefined, `the result lacks the question ${id}`);
  return count;
}
