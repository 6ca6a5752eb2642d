// When a ballot is certain to be in the final count: 2f+1 organisations have signed that they accepted it.

import { isObject } from "../codec.ts";
import { thresholds } from "../config.ts";
import type { Network } from "../network.ts";
import { ProofError, verifyProof } from "../proof.ts";
import { readProof } from "../proof-file.ts";
import { bestSigners } from "../signers.ts";
import type { Ballot } from "./ballot.ts";

/** @throws {ProofError} unless the receipt file confirms this very ballot. */
export function checkReceipt(network: Network, text: string, election: string, ballot: Ballot): void {
  const proven = verifyProof(network, text);
  const { voter, clock, content, signature } = ballot;
  const expected = Object.entries({ election, voter, clock, content, signature });
  const given = proven.arguments;
  const isCast = proven.kind === "committed" && proven.ledger === "elections" && proven.function === "cast";
  if (!isCast || !isObject(given) || expected.some(([name, value]) => given[name] !== value)) {
    throw new ProofError("its receipt is for something else");
  }
  // An anchor vouches for a claim, but does not say that its signer holds the transaction.
  const { names } = bestSigners(network, { ...readProof(text), anchors: [] }, network.current.epoch);
  const { certain } = thresholds(network.current);
  if (names.length < certain) {
    throw new ProofError(`it needs the receipts of ${certain} organisations, and has ${names.length}`);
  }
}
