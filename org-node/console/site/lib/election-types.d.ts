// What the gateway answers about the elections of the `elections` ledger, as far as the console reads it.

export type Stage = "draft" | "keying" | "scheduled" | "open" | "closed" | "final" | "cancelled";

export type Method = "plurality" | "approval" | "motion" | "irv" | "stv" | "meek" | "ranked-pairs";

export interface Choice {
  name: string;
  description?: string | null;
}

export interface Motion {
  threshold: string;
  base: "voting" | "present" | "electorate";
  quorum?: string | null;
}

export interface Question {
  id: string;
  title: string;
  description?: string | null;
  method: Method;
  seats: number;
  choices: Choice[];
  marks?: number | null;
  motion?: Motion | null;
}

/** What guards a secret election's ballots. */
export interface SecretTerms {
  threshold: number;
  least_turnout: number;
  free_changes: number;
}

export interface Draft {
  title: string;
  description?: string | null;
  contact?: string | null;
  language?: string | null;
  zone?: string | null;
  opens_at?: string | null;
  closes_at?: string | null;
  early_close: boolean;
  secret: boolean;
  /** As the officer wrote them. */
  secrecy?: { [Term in keyof SecretTerms]?: number | null } | null;
  ties: "lot" | "listed";
  questions: Question[];
}

/** The last four count changes since the opening. */
export interface RollFigures {
  voters: number;
  weight: number;
  added_late: number;
  struck: number;
  reissued: number;
  reweighed: number;
}

export interface Election {
  election: string;
  stage: Stage;
  creator: string;
  officers: string[];
  draft: Draft;
  opened_at: string | null;
  /** The deadline in force, which may be later than the draft's. */
  closes_at: string | null;
  closed_at: string | null;
  /** The reason. */
  cancelled: string | null;
  roll: RollFigures;
  vote_url: string;
  result_url: string;
}

export interface Summary {
  election: string;
  title: string;
  stage: Stage;
  closes_at: string | null;
  on_roll: number;
}

/** Something about one field of a definition, such as `questions[1].choices[0]`. */
export interface Warning {
  field: string;
  message: string;
}

/** How the gateway understood a definition. */
export interface Understood {
  election: string;
  draft: Draft;
  warnings: Warning[];
}

export interface Figures {
  on_roll: number;
  voted: number;
  ballots: number;
  counted: number;
  replaced: number;
  struck: number;
  spoiled: number;
}

export interface Turnout {
  figures: Figures;
  /** A running total. */
  times: { time: string; voted: number }[];
}

export interface Count {
  winners: string[];
  ties: { tied: string[] }[];
  motion: null | {
    verdict: "carried" | "rejected" | "no-quorum";
    for: number;
    against: number;
    abstained: number;
    needed: number;
    quorum: number;
  };
}

export type TrusteeStep = "join" | "commit" | "reveal" | "confirm" | "hold" | "shuffle" | "decrypt" | "attest" | "done";

/** How far a secret election's trustees have come. */
export interface TrusteeProgress {
  step: TrusteeStep;
  since: string;
  /** In a shuffle, the one whose turn it is comes first. */
  waiting_for: string[];
  attempt: number;
  left_out: { org: string; reason: "lied" | "silent" }[];
  trustees: string[];
  threshold: number | null;
  shuffled: string[];
  decrypted: string[];
  changes_allowed: number;
}

export interface Result {
  final: boolean;
  /** Whether too few voted for anything to be decrypted. */
  withheld: boolean;
  figures: Figures;
  questions: Record<string, Count>;
}
