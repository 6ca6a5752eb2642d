// What an election asks. A ballot is signed for the very text that these were read from.

import { textSha256 } from "../crypto.ts";
import { OrderlessError } from "../errors.ts";
import { parseJson } from "../json.ts";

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

/** What was fixed when the election opened. */
export interface ElectionTerms {
  election: string;
  draft: Draft;
  /** The hash of the text. Organisations refuse a ballot that was signed for any other. */
  fingerprint: string;
}

/** Reads the `terms` text of an election. */
export function readTerms(text: string): ElectionTerms {
  const { election, draft } = parseJson(text) as ElectionTerms;
  if (draft.secret) throw new OrderlessError("unsupported", "this client cannot make secret ballots");
  return { election, draft, fingerprint: textSha256(text) };
}

/** Whether the order of an answer's choices matters. */
export function isRanked({ method }: Question): boolean {
  return !["plurality", "approval", "motion"].includes(method);
}
