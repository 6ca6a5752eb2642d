// What a recount reads, and how it says that something does not hold.

export interface RollLine {
  voter: string;
  entry: {
    weight: number;
    org: string;
    status: "on_roll" | "struck" | "reissued";
    origin: "opening" | "added" | "reissued";
    voided_late: boolean;
    first_weight: number | null;
  };
}

/** A shuffle or a partial decryption, in hexadecimal. */
export interface Offer {
  org: string;
  bytes: string;
}

/** What the route `evidence` gives. None of it is trusted, not even its shape. */
export interface Evidence {
  roll: RollLine[];
  ballots: { voter: string; clock: number; content: string; signature: string }[];
  shuffles: Offer[];
  decryptions: Offer[];
}

/** One question's count. Figures in rounds are decimal strings. */
export interface CertifiedCount {
  ballots: Record<"cast" | "valid" | "blank" | "spoiled", number>;
  rounds: { totals: Record<string, string> }[];
  pairs: { winner: string; loser: string; for: number; against: number }[];
  motion: { for: number; against: number } | null;
}

/** The result in a certificate that the caller has checked. */
export interface CertifiedResult {
  withheld: boolean;
  figures: Record<"on_roll" | "voted" | "counted" | "struck" | "spoiled", number>;
  roll: Record<"voters" | "weight" | "added_late" | "struck" | "reissued" | "reweighed", number>;
  questions: Record<string, CertifiedCount>;
  fingerprint: string;
  lot_seed: string | null;
  roll_sha256: string;
  ballots_sha256: string;
  spoiled_trackers: string[];
}

/** The parts of a recount, in their order. */
export type Part =
  "terms" | "roll" | "ballots" | "proofs" | "turnout" | "shuffles" | "decryptions" | "totals" | "lot";

/** Hears that a part is starting, or has done so many of its items. */
export type Listener = (part: Part, done?: number, all?: number) => void;

export function insist(holds: boolean, cause: string): asserts holds {
  if (!holds) throw new Error(cause);
}

/** Insists that each figure that was found is the certified one of that name. */
export function insistOnFigures<Name extends string>(
  found: Record<Name, number>,
  certified: Record<NoInfer<Name>, number>,
): void {
  for (const name of Object.keys(found) as Name[]) {
    insist(
      found[name] === certified[name],
      `${name} is ${found[name]}, and was certified as ${certified[name]}`,
    );
  }
}
