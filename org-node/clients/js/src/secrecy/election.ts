// An election as its ballots' proofs see it.

import { hexToBytes } from "@noble/hashes/utils.js";
import { OrderlessError } from "../errors.ts";
import { compactHash, MOST_EMBEDDED, notIdentity, PAIR_BYTES, type Point, pointFrom, text } from "./group.ts";

const BASE58 = "123456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz";
const UUID_LENGTH = 22;
/** A wider table of the key's multiples takes longer to make than it saves on one ballot. */
const KEY_WINDOW = 5;

export interface Setup {
  uuid: string;
  name: string;
  description: string;
  /** The trustees' joint key: the encoding of RFC 8032, in hexadecimal. */
  key: string;
  questions: SecretQuestion[];
}

/** A voter can abstain on every question. */
export interface SecretQuestion {
  title: string;
  choices: string[];
  /** The most choices that a voter may mark. */
  marks: number;
  isRanked: boolean;
}

export interface KeyedElection {
  uuid: string;
  /** The hash of Belenios's JSON of the election, which every proof covers. */
  fingerprint: string;
  key: Point;
  questions: SecretQuestion[];
  /** The bytes of each of its ballots, whatever the answers. */
  ballotLength: number;
}

/** A name for the election that this hash, in hexadecimal, identifies. */
export function uuidFrom(hash: string): string {
  return Array.from(hexToBytes(hash).subarray(0, UUID_LENGTH), (byte) => BASE58[byte % BASE58.length]).join(
    "",
  );
}

export function keyedElection(setup: Setup): KeyedElection {
  const { uuid, name, description, questions } = setup;
  if (!/^[1-9A-HJ-NP-Za-km-z]{14,64}$/.test(uuid)) throw badSetup("its uuid is not one");
  if (!isBetween(1, questions.length, 255)) throw badSetup("it needs from 1 to 255 questions");
  for (const { choices, marks, isRanked } of questions) {
    if (choices.length > (isRanked ? MOST_EMBEDDED : 255)) throw badSetup("a question has too many choices");
    if (!isBetween(1, marks, choices.length)) throw badSetup("a question allows too few or too many marks");
  }
  const key = notIdentity(pointFrom(hexToBytes(setup.key))).precompute(KEY_WINDOW);
  const written = {
    version: 1,
    description,
    name,
    group: "Ed25519",
    public_key: text(key),
    questions: questions.map(questionJson),
    uuid,
  };
  // The one character that belenios-tool escapes and JavaScript does not.
  const fingerprint = compactHash(JSON.stringify(written).replaceAll("\x7f", "\\u007f"));
  const pairs = questions.reduce(
    (sum, question) => sum + ciphertextCount(question) + proofCount(question),
    1,
  );
  return { uuid, fingerprint, key, questions, ballotLength: pairs * PAIR_BYTES };
}

function questionJson({ title: question, choices: answers, marks, isRanked }: SecretQuestion): object {
  if (isRanked) return { type: "NonHomomorphic", value: { answers, question } };
  return { answers, blank: true, min: 1, max: marks, question };
}

/** In one answer: the ranking, or else whether it abstains and then each choice. */
export function ciphertextCount({ choices, isRanked }: SecretQuestion): number {
  return isRanked ? 1 : choices.length + 1;
}

/** Two branches for each ciphertext, the overall proof, and the blank proof. */
function proofCount(question: SecretQuestion): number {
  return question.isRanked ? 1 : 2 * ciphertextCount(question) + (question.marks + 1) + 2;
}

/** For each choice, its place among `marks` from 1, or else 0. If the question is not ranked every place is 1. */
export function placesOf(question: SecretQuestion, marks: number[]): number[] {
  if (marks.length > question.marks) throw badBallot("an answer has more marks than its question allows");
  const ranks = question.choices.map((_, position) => marks.indexOf(position) + 1);
  if (ranks.filter((rank) => rank > 0).length < marks.length) {
    throw badBallot("an answer marks a choice twice, or one that its question does not have");
  }
  return question.isRanked ? ranks : ranks.map(Math.sign);
}

/** The positions of the choices, best first, from each choice's rank. There are none if the answer is spoiled. */
export function rankingOf(question: SecretQuestion, ranks: number[]): number[] | undefined {
  const ranking = ranks.filter((rank) => rank !== 0).map((_, index) => ranks.indexOf(index + 1));
  const isWhole = ranks.length === question.choices.length && !ranking.includes(-1);
  return isWhole && ranking.length <= question.marks ? ranking : undefined;
}

function isBetween(least: number, number: number, most: number): boolean {
  return Number.isInteger(number) && least <= number && number <= most;
}

function badSetup(cause: string): OrderlessError {
  return new OrderlessError("bad_terms", `the election cannot be secret: ${cause}`);
}

export function badBallot(cause: string): OrderlessError {
  return new OrderlessError("bad_ballot", `the ballot cannot be made: ${cause}`);
}
