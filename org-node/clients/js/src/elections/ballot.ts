// A voter's key, and the ballots that it signs. contracts/elections/vectors.json freezes these bytes.

import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex, concatBytes, hexToBytes, randomBytes, utf8ToBytes } from "@noble/hashes/utils.js";
import { publicKey, sign, verifies } from "../crypto.ts";
import { OrderlessError } from "../errors.ts";
import { readCode } from "./link.ts";
import { type ElectionTerms, isRanked, type Question } from "./terms.ts";

/** They keep anyone from finding a ballot's answers by trying each against its tracker. */
const SALT_BYTES = 16;

/** Both halves in hexadecimal. The roll holds `voter`. */
export interface VoterKey {
  secret: string;
  voter: string;
}

/** By each question's id, the names of its marked choices, best first if it is ranked. An empty list abstains. */
export type Answers = Record<string, string[]>;

/** A signed ballot. It is plain JSON, so it can be stored and sent again. Unless it is secret it shows the answers. */
export interface Ballot {
  voter: string;
  /** Of one voter's ballots, that with the highest counts. */
  clock: number;
  content: string;
  signature: string;
  tracker: string;
}

/** The key that a code stands for in one election. */
export function voterKey(election: string, code: string): VoterKey {
  const spelt = readCode(code);
  if (!spelt) throw new OrderlessError("bad_code", "a voter's code has 26 letters and digits");
  const secret = bytesToHex(sha256(utf8ToBytes(`orderless voter key 1\n${election}\n${spelt}`)));
  return { secret, voter: publicKey(secret) };
}

/** Signs answers to every question, unencrypted. It throws `bad_ballot` if the terms do not allow them. */
export function makeBallot(terms: ElectionTerms, key: VoterKey, answers: Answers, clock: number): Ballot {
  if (terms.draft.secret) throw badBallot("the election is secret, so it must be encrypted");
  const content = concatBytes(randomBytes(SALT_BYTES), encodeAnswers(terms.draft.questions, answers));
  return signContent(terms.fingerprint, key, content, clock);
}

export function signContent(fingerprint: string, key: VoterKey, content: Uint8Array, clock: number): Ballot {
  const { voter, secret } = key;
  const tracker = trackerOf(fingerprint, voter, clock, content);
  const signature = sign(secret, signedBytes(fingerprint, voter, clock, tracker));
  return { voter, clock, content: bytesToHex(content), signature, tracker };
}

export function trackerOf(fingerprint: string, voter: string, clock: number, content: Uint8Array): string {
  return bytesToHex(sha256(bound("orderless ballot 1\n", fingerprint, voter, clock, content)));
}

/** Whether this voter signed a ballot with this clock and tracker. */
export function isSigned(fingerprint: string, ballot: Omit<Ballot, "content">): boolean {
  const { voter, clock, tracker, signature } = ballot;
  try {
    return verifies(voter, signedBytes(fingerprint, voter, clock, tracker), signature);
  } catch {
    return false;
  }
}

function signedBytes(fingerprint: string, voter: string, clock: number, tracker: string): string {
  return bytesToHex(bound("orderless cast 1\n", fingerprint, voter, clock, hexToBytes(tracker)));
}

function bound(tag: string, fingerprint: string, voter: string, clock: number, rest: Uint8Array): Uint8Array {
  if (!Number.isSafeInteger(clock) || clock < 0) throw badBallot("its clock is not a whole number");
  const clockBytes = hexToBytes(clock.toString(16).padStart(16, "0"));
  return concatBytes(utf8ToBytes(tag), hexToBytes(fingerprint), hexToBytes(voter), clockBytes, rest);
}

export function encodeAnswers(questions: Question[], answers: Answers): Uint8Array {
  return Uint8Array.from(positionsOf(questions, answers).flatMap((each) => [each.length, ...each]));
}

/** For each question, where its marked choices stand in its list. */
export function positionsOf(questions: Question[], answers: Answers): number[][] {
  const stray = Object.keys(answers).find((id) => !questions.some((question) => question.id === id));
  if (stray !== undefined) throw badBallot(`there is no question ${JSON.stringify(stray)}`);
  return questions.map((question) => markedPositions(question, answers[question.id]));
}

function markedPositions(question: Question, names: string[] | undefined): number[] {
  const id = JSON.stringify(question.id);
  if (!Array.isArray(names)) throw badBallot(`${id} needs a list of choices; an empty one abstains`);
  if (names.length > question.marks) throw badBallot(`${id} takes at most ${question.marks} of its choices`);
  if (new Set(names).size < names.length) throw badBallot(`the answer to ${id} names a choice twice`);
  const positions = names.map((name) => {
    const position = question.choices.findIndex((choice) => choice.name === name);
    if (position < 0) throw badBallot(`${id} has no choice ${JSON.stringify(name)}`);
    return position;
  });
  if (!isRanked(question)) positions.sort((one, other) => one - other);
  return positions;
}

function badBallot(cause: string): OrderlessError {
  return new OrderlessError("bad_ballot", `the ballot cannot be made: ${cause}`);
}
