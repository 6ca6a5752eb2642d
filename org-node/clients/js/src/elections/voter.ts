// The holder of one link. The code and the key never leave this object.

import type { ClockStorage } from "../clock.ts";
import { OrderlessError } from "../errors.ts";
import { type Answers, type Ballot, isSigned, makeBallot, type VoterKey, voterKey } from "./ballot.ts";
import type { BallotFate, Election } from "./election.ts";
import type { ElectionTerms } from "./terms.ts";

/** A voter's place on the roll. */
export interface VoterStanding {
  status: "on_roll" | "struck" | "reissued" | "unknown";
  weight: number | bigint;
  /** The latest ballot, without its answers. One that this voter's key did not sign is left out. */
  latest: Pick<Ballot, "clock" | "tracker" | "signature"> | null;
  /** What became of that ballot. */
  fate: BallotFate | null;
}

/** Signs one voter's ballots. It never reads the device's time. */
export class Voter {
  /** The public key, as the roll has it. */
  readonly key: string;
  readonly #election: Election;
  readonly #key: VoterKey;
  readonly #storage: ClockStorage | undefined;
  readonly #clockName: string;
  #lastClock = 0;

  /** `clockStorage` keeps the last clock for a later `Voter`, under a name that holds the public key. */
  constructor(election: Election, code: string, { clockStorage }: { clockStorage?: ClockStorage } = {}) {
    this.#election = election;
    this.#key = voterKey(election.name, code);
    this.#storage = clockStorage;
    this.key = this.#key.voter;
    this.#clockName = `orderless.ballot-clock ${this.key}`;
  }

  /** Whether this voter may vote, and has. `terms` are the overview's. */
  async standing(terms: ElectionTerms | null): Promise<VoterStanding> {
    const standing = (await this.#election.voter(this.key)) as VoterStanding;
    const { latest } = standing;
    const isOwn = terms && latest && isSigned(terms.fingerprint, { ...latest, voter: this.key });
    return isOwn ? standing : { ...standing, latest: null, fate: null };
  }

  /**
   * Signs a ballot that replaces this voter's earlier ones once it is cast. Nothing is sent.
   *
   * @param terms Those that the voter was shown.
   */
  async prepare(terms: ElectionTerms, answers: Answers): Promise<Ballot> {
    const [{ now }, { latest }] = await Promise.all([this.#election.overview(), this.standing(terms)]);
    const stored = Number(this.#storage?.getItem(this.#clockName)) || 0;
    const clock = Math.max(now, (latest?.clock ?? 0) + 1, this.#lastClock + 1, stored + 1);
    const ballot = makeBallot(terms, this.#key, answers, clock);
    this.#keepClock(clock);
    return ballot;
  }

  /** As `Election.cast`. A clock that was refused as too far ahead does not hold back the next ballot. */
  async cast(ballot: Ballot): Promise<{ tracker: string; proof: string }> {
    try {
      return await this.#election.cast(ballot);
    } catch (error) {
      if (error instanceof OrderlessError && error.code === "bad_ballot_clock") this.#keepClock(0);
      throw error;
    }
  }

  #keepClock(clock: number): void {
    this.#lastClock = clock;
    this.#storage?.setItem(this.#clockName, String(clock));
  }
}
