// Making an encrypted ballot, and auditing one. ledger/secrecy/vectors/rust.json freezes these bytes.

import { ed25519 } from "@noble/curves/ed25519.js";
import { numberToBytesLE } from "@noble/curves/utils.js";
import { bytesToHex, concatBytes, hexToBytes, randomBytes } from "@noble/hashes/utils.js";
import { OrderlessError } from "../errors.ts";
import { checkBallot } from "./check.ts";
import type { KeyedElection } from "./election.ts";
import { BASE, PAIR_BYTES, refused } from "./group.ts";
import { proveKnowledge, scalarsFrom, unsignedBallot } from "./prove.ts";
import { many, Reader } from "./reader.ts";
import { signatureStart } from "./statement.ts";

const AUDIT_VERSION = 1;
const SEED_BYTES = 32;

/** A ballot that its voter can either cast or audit. After the one, the other throws `ballot_used`. */
export interface PreparedBallot {
  /** For the tracker, which the voter must see before choosing. */
  readonly bytes: Uint8Array;
  /** Forgets what would open the ballot, and returns its bytes. */
  cast(): Uint8Array;
  /**
   * Returns what `openAudit` reads. Whoever holds that has the ballot's bytes, so the voter must never sign its
   * tracker: without that signature the ledger does not take it.
   */
  audit(): Uint8Array;
}

/** The answers are the ballot's only if `bytes` have the tracker that the voter was shown. */
export interface OpenedAudit {
  voter: string;
  answers: number[][];
  bytes: Uint8Array;
}

/** Makes the tables that the first ballot would otherwise make. A page can call it while the voter is still reading. */
export function warmUp(election: KeyedElection): void {
  BASE.multiply(2n);
  election.key.multiply(2n);
}

/**
 * `secret` is the voter's Ed25519 key, in hexadecimal. `answers` has for each question the positions of its marked
 * choices, best first if it is ranked. An empty list abstains.
 */
export function prepareBallot(election: KeyedElection, secret: string, answers: number[][]): PreparedBallot {
  const { scalar, point: credential, pointBytes } = ed25519.utils.getExtendedPublicKey(hexToBytes(secret));
  const seed = randomBytes(SEED_BYTES);
  const unsigned = unsignedBallot(election, credential, seed, answers);
  const start = signatureStart(election, credential, unsigned);
  // The nonce owes nothing to the seed, which an audit reveals.
  const hedged = concatBytes(numberToBytesLE(scalar, 32), randomBytes(32));
  const signature = proveKnowledge(
    start,
    scalar,
    scalarsFrom(`orderless ballot signature 1|${start}`, hedged)(),
  );
  const bytes = concatBytes(unsigned, signature);
  const marks = Uint8Array.from([answers.length, ...answers.flatMap((each) => [each.length, ...each])]);
  const audit = concatBytes(Uint8Array.of(AUDIT_VERSION), pointBytes, seed, signature, marks);
  for (const copy of [seed, hedged, marks]) copy.fill(0);

  let use: "cast" | "audited" | undefined;
  const useUp = (wanted: "cast" | "audited") => {
    use ??= wanted;
    if (use !== wanted)
      throw new OrderlessError("ballot_used", `a ballot that was ${use} cannot be ${wanted}`);
  };
  return {
    bytes,
    cast() {
      useUp("cast");
      audit.fill(0);
      return bytes;
    },
    audit() {
      useUp("audited");
      return audit;
    },
  };
}

/** Makes an audited ballot again from its answers, and checks it. It throws `bad_proof` or `bad_ballot`. */
export function openAudit(election: KeyedElection, audit: Uint8Array): OpenedAudit {
  const reader = new Reader(audit);
  if (reader.byte() !== AUDIT_VERSION) throw refused("the audit is of an unknown version");
  const credential = reader.point();
  const seed = reader.take(SEED_BYTES);
  const signature = reader.take(PAIR_BYTES);
  const answers = many(reader.byte(), () => [...reader.take(reader.byte())]);
  reader.finish();
  const voter = bytesToHex(credential.toBytes());
  const bytes = concatBytes(unsignedBallot(election, credential, seed, answers), signature);
  checkBallot(election, voter, bytes);
  return { voter, answers, bytes };
}
