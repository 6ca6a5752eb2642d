// The holder of one link. The code and the key never leave this object.

import type { ClockStorage } from "../clock.ts";
import { OrderlessError } from "../errors.ts";
import { type Answers, type Ballot, isSigned, makeBallot, type VoterKey, voterKey } from "./ballot.ts";
import type { BallotFate, Election } from "./election.ts";
import { type EncryptedBallot, encryptBallot } from "./encrypted.ts";
import type { ElectionTerms } from "./terms.ts";

/** A voter's place on the roll. */
export interface VoterStanding {
  status: "on_roll" | "struck" | "reissued" | "unknown";
  weight: number | bigint;
  /** The latest ballot, without its answers. One that this voter's key did not sign is left out. */
  latest: Pick<Ballot, "clock" | "tracker" | "signature"> | null;
  /** What became of that ballot. */
  fate: BallotFate | null;
  /** Whether f+1 organisations say that they hold it. If not it may not count, and the voter should cast again. */
  confirmed: boolean;
}

/** How a voter's ballots are made. */
export interface VoterOptions {
  /** Keeps the last clock for a later `Voter`, under a name that holds the public key. */
  clockStorage?: ClockStorage;
  /**
   * Lets `prepare` make a ballot that is not secret. Nothing certifies such terms, so a gateway can make them up to
   * learn a vote. Set it only if you know the election not to be secret, or tell the voter plainly.
   */
  allowNotSecret?: boolean;
}

/** Signs one voter's ballots. It never reads the device's time. */
export class Voter {
  /** The public key, as the roll has it. */
  readonly key: string;
  readonly #election: Election;
  readonly #key: VoterKey;
  readonly #storage: ClockStorage | undefined;
  readonly #clockName: string;
  readonly #allowNotSecret: boolean;
  #lastClock = 0;

  constructor(election: Election, code: string, { clockStorage, allowNotSecret = false }: VoterOptions = {}) {
    this.#election = election;
    this.#key = voterKey(election.name, code);
    this.#storage = clockStorage;
    this.#allowNotSecret = allowNotSecret;
    this.key = this.#key.voter;
    this.#clockName = `orderless.ballot-clock ${this.key}`;
  }

  /** Whether this voter may vote, and has. `terms` are the overview's. */
  async standing(terms: ElectionTerms | null): Promise<VoterStanding> {
    const standing = (await this.#election.voter(this.key)) as VoterStanding;
    const { latest } = standing;
    const isOwn = terms && latest && isSigned(terms.fingerprint, { ...latest, voter: this.key });
    return isOwn ? standing : { ...standing, latest: null, fate: null, confirmed: false };
  }

  /**
   * Signs a ballot that replaces this voter's earlier ones once it is cast. Nothing is sent.
   *
   * @param terms Those that the voter was shown. If they are secret, it is encrypted.
   * @throws {OrderlessError} `not_secret` if they are not, unless that was allowed.
   */
  async prepare(terms: ElectionTerms, answers: Answers): Promise<Ballot> {
    if (terms.draft.secret) return (await this.encrypt(terms, answers)).sign();
    if (!this.#allowNotSecret) {
      throw new OrderlessError(
        "not_secret",
        "the terms say that ballots are not secret; `allowNotSecret` accepts that",
      );
    }
    return makeBallot(terms, this.#key, answers, await this.#nextClock(terms));
  }

  /** As `prepare` in a secret election, but it leaves the voter the choice to sign the ballot or to audit it. */
  async encrypt(terms: ElectionTerms, answers: Answers): Promise<EncryptedBallot> {
    return encryptBallot(terms, this.#key, answers, await this.#nextClock(terms));
  }

  async #nextClock(terms: ElectionTerms): Promise<number> {
    const [{ now }, { latest }] = await Promise.all([this.#election.overview(), this.standing(terms)]);
    const stored = Number(this.#storage?.getItem(this.#clockName)) || 0;
    const clock = Math.max(now, (latest?.clock ?? 0) + 1, this.#lastClock + 1, stored + 1);
    this.#keepClock(clock);
    return clock;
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
