// One election, as anyone may see it through a gateway.

import { textSha256 } from "../crypto.ts";
import { OrderlessError } from "../errors.ts";
import { stringifyJson } from "../json.ts";
import { Network } from "../network.ts";
import type { Ballot } from "./ballot.ts";
import { checkReceipt } from "./confirmation.ts";
import { Gateway } from "./gateway.ts";
import { badTerms, type ElectionTerms, readTerms } from "./terms.ts";

/** Longer than a gateway waits for the organisations by default, so that its own account of a failure arrives. */
const TIMEOUT_MS = 45_000;

/** After these, the request is known to have done nothing. After any other failure a ballot may have been cast. */
const REFUSALS = [
  "not_open",
  "closed",
  "late",
  "cancelled",
  "not_on_roll",
  "struck",
  "reissued",
  "bad_ballot",
  "bad_signature",
  "bad_ballot_clock",
  "bad_request",
  "unknown_election",
  "denied",
  "busy",
  "rate_limited",
  "unavailable",
];

/** Where to find an election. */
export interface ElectionOptions {
  /** The gateway's address, with its sub-path if it has one. */
  gateway: string;
  election: string;
  /** Whose signatures vouch for secret terms and confirm a ballot. Without it, the gateway's copy of the network file is trusted. */
  network?: Network;
  /** For each request. */
  timeoutMs?: number;
}

/** An election as it stands. Times are RFC 3339. */
export interface Overview {
  title: string;
  /** While it is `keying`, the organisations are making a secret election's key. */
  stage: "draft" | "keying" | "scheduled" | "open" | "closed" | "final" | "cancelled";
  /** None until it is opened and has any key that it needs. Only they say whether it is secret. */
  terms: ElectionTerms | null;
  opens_at: string | null;
  /** The deadline in force. */
  closes_at: string | null;
  /** Why it was cancelled. */
  cancelled: string | null;
  contact: string | null;
  /** The organisations' time, in milliseconds since 1970. */
  now: number;
  /** Whether this gateway can mail a lost link. */
  lost_links: boolean;
  /** Whether only organisations and auditors can read the ledger. */
  private: boolean;
}

/** An overview as the gateway gives it. */
interface Notice extends Omit<Overview, "terms"> {
  terms: string | null;
  terms_certificate?: unknown;
}

/**
 * What became of a ballot. `cast` stands so far, and only a final result has `counted`. It is `withheld` if too few
 * voted for a secret election to be counted.
 */
export type BallotFate =
  "cast" | "counted" | "replaced" | "struck" | "spoiled" | "withheld" | "cancelled" | "unknown";

/** One election at one gateway. */
export class Election {
  readonly name: string;
  readonly #gateway: Gateway;
  readonly #network: Network | undefined;
  readonly #path: string;
  #terms: ElectionTerms | undefined;

  constructor({ gateway, election, network, timeoutMs = TIMEOUT_MS }: ElectionOptions) {
    this.name = election;
    this.#gateway = new Gateway(gateway, timeoutMs);
    this.#network = network;
    this.#path = `v1/public/elections/${encodeURIComponent(election)}`;
  }

  /**
   * Its stage and terms.
   *
   * @throws {OrderlessError} `bad_terms` if they are secret and not certified, or are not those given before.
   */
  async overview(): Promise<Overview> {
    const notice = (await this.#gateway.ask(this.#path)) as Notice;
    const terms = await this.#termsOf(notice);
    const { stage, opens_at, closes_at, cancelled, now, lost_links } = notice;
    const { title, contact = null } = terms?.draft ?? notice;
    return {
      title,
      stage,
      terms,
      opens_at,
      closes_at,
      cancelled,
      contact,
      now,
      lost_links,
      private: notice.private,
    };
  }

  async #termsOf({ terms: text, terms_certificate, stage }: Notice): Promise<ElectionTerms | null> {
    if (text === null) return null;
    this.#terms ??= await this.#read(text, terms_certificate).catch((error) => {
      // It may have been cancelled before its terms were certified.
      if (stage !== "cancelled") throw error;
      return undefined;
    });
    if (!this.#terms) return null;
    if (this.#terms.fingerprint !== textSha256(text)) throw badTerms("the gateway gave others before");
    return this.#terms;
  }

  async #read(text: string, certificate: unknown): Promise<ElectionTerms> {
    const certified = certificate
      ? { network: await this.#trusted(), certificate: stringifyJson(certificate) }
      : undefined;
    const terms = readTerms(text, certified);
    if (terms.election !== this.name) {
      throw new OrderlessError("unknown_election", "the gateway gave the terms of another election");
    }
    return terms;
  }

  /** What the gateway says of a ballot. */
  async track(tracker: string): Promise<{ fate: BallotFate; cast_at: string | null }> {
    const answer = await this.#gateway.ask(`${this.#path}/trackers/${encodeURIComponent(tracker)}`);
    return answer as { fate: BallotFate; cast_at: string | null };
  }

  /** Asks that a lost link be mailed again. The answer does not tell whether the address is on the roll. */
  async askForLink(email: string): Promise<void> {
    await this.#gateway.ask(`${this.#path}/lost-link`, { email });
  }

  /**
   * Sends a ballot, and returns its receipt file once that shows 2f+1 organisations to have accepted it. The same
   * ballot may be sent any number of times.
   *
   * @throws {OrderlessError} `outcome_unknown` if it may have been cast. After any other, this attempt did nothing.
   */
  async cast(ballot: Ballot): Promise<{ tracker: string; proof: string }> {
    const network = await this.#trusted();
    const { tracker, ...sent } = ballot;
    try {
      const answer = (await this.#gateway.ask(`${this.#path}/ballots`, sent)) as { proof: unknown };
      const proof = stringifyJson(answer.proof, 2);
      checkReceipt(network, proof, this.name, ballot);
      return { tracker, proof };
    } catch (error) {
      if (error instanceof OrderlessError && REFUSALS.includes(error.code)) throw error;
      const cause = (error as Error).message;
      throw new OrderlessError("outcome_unknown", `the ballot is not confirmed, so send it again: ${cause}`);
    }
  }

  /** What the gateway says of a key, unchecked. `Voter.standing` checks it. */
  voter(key: string): Promise<unknown> {
    return this.#gateway.ask(`${this.#path}/voters/${key}`);
  }

  async #trusted(): Promise<Network> {
    if (this.#network) return this.#network;
    const file = stringifyJson(await this.#gateway.ask("v1/network"));
    try {
      return Network.parse(file);
    } catch (error) {
      throw new OrderlessError(
        "unavailable",
        `the gateway's network file is of no use: ${(error as Error).message}`,
      );
    }
  }
}
