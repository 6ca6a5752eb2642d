// A secret ballot between its encryption and the voter's choice to cast or to audit it.

import { bytesToHex, hexToBytes } from "@noble/hashes/utils.js";
import { OrderlessError } from "../errors.ts";
import * as secrecy from "../secrecy/index.ts";
import { type Answers, type Ballot, positionsOf, signContent, trackerOf, type VoterKey } from "./ballot.ts";
import { auditParts, auditText } from "./link.ts";
import { type ElectionTerms, keyOf } from "./terms.ts";

/** Show its tracker, and then let the voter choose. After the one method, the other throws `ballot_used`. */
export interface EncryptedBallot {
  readonly tracker: string;
  /** The ballot to cast. This forgets what would open it. */
  sign(): Ballot;
  /** A text for `openAudit`, which shows the answers to whoever gets it. The ballot is then never signed. */
  audit(): string;
}

/** What an audited ballot held. It proves something only if the voter was shown this tracker beforehand. */
export interface Audited {
  tracker: string;
  answers: Answers;
}

/** Does part of a secret ballot's work ahead, while the voter is still reading. */
export function warmUp(terms: ElectionTerms): void {
  if (terms.draft.secret) secrecy.warmUp(keyOf(terms));
}

/** Encrypts answers to every question. It throws `bad_ballot` if the terms do not allow them. */
export function encryptBallot(
  terms: ElectionTerms,
  key: VoterKey,
  answers: Answers,
  clock: number,
): EncryptedBallot {
  const { fingerprint, draft } = terms;
  const prepared = secrecy.prepareBallot(keyOf(terms), key.secret, positionsOf(draft.questions, answers));
  return {
    tracker: trackerOf(fingerprint, key.voter, clock, prepared.bytes),
    sign: () => signContent(fingerprint, key, prepared.cast(), clock),
    audit: () => auditText({ fingerprint, clock, opening: bytesToHex(prepared.audit()) }),
  };
}

/** Makes an audited ballot again. It needs no code, and throws `bad_audit`. */
export function openAudit(terms: ElectionTerms, text: string): Audited {
  const parts = auditParts(text);
  if (!parts) throw badAudit("it is incomplete, or is not an audit");
  const { fingerprint, draft } = terms;
  if (!draft.secret || parts.fingerprint !== fingerprint) throw badAudit("it was made for other terms");
  const { voter, answers, bytes } = reopen(keyOf(terms), parts.opening);
  const named = draft.questions.map(({ id, choices }, index) => [
    id,
    answers[index]?.map((position) => choices[position]?.name),
  ]);
  return { tracker: trackerOf(fingerprint, voter, parts.clock, bytes), answers: Object.fromEntries(named) };
}

function reopen(election: secrecy.KeyedElection, opening: string): secrecy.OpenedAudit {
  try {
    return secrecy.openAudit(election, hexToBytes(opening));
  } catch (error) {
    throw badAudit((error as Error).message);
  }
}

function badAudit(cause: string): OrderlessError {
  return new OrderlessError("bad_audit", `the audit does not hold: ${cause}`);
}
