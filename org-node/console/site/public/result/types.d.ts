// What the result page reads. Figures in rounds are decimal strings.

import type { Part, Verdict } from "../../generated/recount.js";

export type Method = "plurality" | "approval" | "motion" | "irv" | "stv" | "meek" | "ranked-pairs";

export interface Question {
  id: string;
  title: string;
  description?: string | null;
  method: Method;
  choices: { name: string }[];
  motion?: { threshold: string; base: "voting" | "present" | "electorate"; quorum?: string | null } | null;
}

export interface Trustees {
  orgs: string[];
  threshold: number;
}

export interface Terms {
  election: string;
  creator: string;
  opened_at: string;
  /** None unless it is secret. */
  trustees?: Trustees | null;
  draft: {
    secret: boolean;
    secrecy?: { least_turnout: number } | null;
    ties: "lot" | "listed";
    opens_at?: string | null;
    closes_at?: string | null;
    language?: string | null;
    questions: Question[];
  };
}

export interface Decision {
  name: string;
  reason:
    | "most-votes"
    | "majority"
    | "quota"
    | "remaining"
    | "ranking"
    | "fewest-votes"
    | "cannot-win"
    | "seats-filled";
}

export interface Round {
  totals: Record<string, string>;
  transfers: Record<string, string>;
  surplus_of: string | null;
  exhausted: string;
  lost: string;
  quota: string | null;
  elected: Decision[];
  excluded: Decision[];
}

export interface Tie {
  round: number;
  over: "election" | "exclusion" | "surplus" | "ranking";
  tied: string[];
  chosen: string[];
  by: "earlier-round" | "listed" | "order" | "lot" | "threshold";
  earlier_round: number | null;
}

export interface MotionResult {
  verdict: "carried" | "rejected" | "no-quorum";
  for: number;
  against: number;
  needed: number;
  quorum: number;
}

export interface Count {
  winners: string[];
  method: Method;
  seats: number;
  candidates: string[];
  ballots: { cast: number; valid: number; blank: number; spoiled: number };
  rounds: Round[];
  ties: Tie[];
  ranking: string[];
  pairs: { winner: string; loser: string; for: number; against: number; locked: boolean }[];
  motion: MotionResult | null;
}

export interface Result {
  election: string;
  title: string;
  final: boolean;
  cancelled: string | null;
  withheld: boolean;
  figures: Record<"on_roll" | "voted" | "ballots" | "counted" | "replaced" | "struck" | "spoiled", number>;
  roll: Record<"voters" | "weight" | "added_late" | "struck" | "reissued" | "reweighed", number>;
  questions: Record<string, Count>;
  fingerprint: string;
  closes_at: string | null;
  closed_at: string | null;
  lot_seed: string | null;
  roll_sha256: string;
  ballots_sha256: string;
}

/** What the gateway says of an election. Nobody has signed it. */
export interface Notice {
  title: string;
  stage: "draft" | "keying" | "scheduled" | "open" | "closed" | "final" | "cancelled";
  terms: string | null;
  closes_at: string | null;
  cancelled: string | null;
}

/** A result whose certificate this browser has checked. */
export interface Certified {
  result: Result;
  terms: Terms;
  termsText: string;
  /** The certificate as a file. */
  certificate: string;
  signers: string[];
  /** What the certificate leaves open, in English. */
  warnings: string[];
  network: { id: string; members: number };
}

/** Why an answer is no certified result. */
export type Flaw = "signatures" | "election" | "terms" | "empty";

/** The part `site` fails when the gateway's own check of the count has. */
export type Failure = { holds: false; part: Part | "site"; cause: string };

/** How far the check of a secret count has come. */
export type Recount =
  | { kind: "idle" | "fetching" | "unfinished" | "too_large" | "private_ledger" }
  | { kind: "running"; part: Part; done?: number; all?: number }
  | { kind: "done"; verdict: Verdict | Failure };

export type State =
  | { kind: "loading" | "unnamed" | "unknown" | "unreachable" }
  | { kind: "pending" | "cancelled"; notice: Notice }
  | { kind: "flawed"; flaw: Flaw }
  | { kind: "certified"; certified: Certified };
