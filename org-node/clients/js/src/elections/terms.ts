// What an election asks. A ballot is signed for the very text that these were read from.

import { textSha256 } from "../crypto.ts";
import { OrderlessError } from "../errors.ts";
import { parseJson } from "../json.ts";
import { type KeyedElection, keyedElection, uuidFrom } from "../secrecy/index.ts";
import { checkTerms, type TermsCertificate } from "./terms-certificate.ts";

/** In the hexadecimal of the trustees' keys, the election's follows the threshold and their number. */
const KEY_START = 8;
const KEY_END = KEY_START + 64;

/** Only terms that `readTerms` found certified are here, so nothing else can be encrypted for. */
const keys = new WeakMap<ElectionTerms, KeyedElection>();

/** One question on the ballot. */
export interface Question {
  id: string;
  title: string;
  description?: string | null;
  method: "plurality" | "approval" | "motion" | "irv" | "stv" | "meek" | "ranked-pairs";
  seats: number;
  choices: { name: string; description?: string | null }[];
  /** The most choices that a voter may mark. */
  marks: number;
  motion?: { threshold: string; base: "voting" | "present" | "electorate"; quorum?: string | null } | null;
}

/** What the officers wrote. Its deadline may since have moved. */
export interface Draft {
  title: string;
  description?: string | null;
  contact?: string | null;
  language?: string | null;
  opens_at?: string | null;
  closes_at?: string | null;
  early_close: boolean;
  secret: boolean;
  questions: Question[];
}

/** Who holds a secret election's key. */
export interface Trustees {
  orgs: string[];
  /** How many of them it takes to decrypt a ballot. */
  threshold: number;
}

/** What was fixed when the election opened. */
export interface ElectionTerms {
  election: string;
  draft: Draft;
  /** None unless it is secret. */
  trustees: Trustees | null;
  /** The hash of the text. Organisations refuse a ballot that was signed for any other. */
  fingerprint: string;
}

interface Written {
  election: string;
  draft: Draft;
  trustees?: (Trustees & { keys: string }) | null;
}

/**
 * Reads the `terms` text of an election.
 *
 * @throws {OrderlessError} `bad_terms` if they cannot be read, or are secret and not certified.
 */
export function readTerms(text: string, certified?: TermsCertificate): ElectionTerms {
  try {
    const { election, draft, trustees } = parseJson(text) as Written;
    const fingerprint = textSha256(text);
    if (certified) checkTerms(certified, election, fingerprint);
    if (!draft.secret) return { election, draft, trustees: null, fingerprint };
    if (!certified || !trustees) throw new Error("those of a secret election need their certificate");
    const { orgs, threshold } = trustees;
    const terms = { election, draft, trustees: { orgs, threshold }, fingerprint };
    keys.set(terms, keyed(terms, trustees.keys));
    return terms;
  } catch (error) {
    throw badTerms((error as Error).message);
  }
}

/** Belenios's election, as contracts/elections/src/secret/keys.rs makes it. */
export function keyed(
  { draft, fingerprint }: Pick<ElectionTerms, "draft" | "fingerprint">,
  trusteeKeys: string,
): KeyedElection {
  const key = trusteeKeys.slice(KEY_START, KEY_END);
  const questions = draft.questions.map((question) => ({
    title: question.title,
    choices: question.choices.map(({ name }) => name),
    marks: question.marks,
    isRanked: isRanked(question),
  }));
  const description = `Orderless terms ${fingerprint}`;
  return keyedElection({ uuid: uuidFrom(fingerprint), name: draft.title, description, key, questions });
}

/** What a secret election's ballots are encrypted for. */
export function keyOf(terms: ElectionTerms): KeyedElection {
  const key = keys.get(terms);
  if (!key) throw badTerms("they are not secret terms that were read with their certificate");
  return key;
}

export function badTerms(cause: string): OrderlessError {
  return new OrderlessError("bad_terms", `the election's terms cannot be used: ${cause}`);
}

/** Whether the order of an answer's choices matters. */
export function isRanked({ method }: Question): boolean {
  return !["plurality", "approval", "motion"].includes(method);
}
