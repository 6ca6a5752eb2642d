// A secret election's terms need a certificate: whoever could swap the key or the choices could read or change votes.

import { isObject } from "../codec.ts";
import type { Network } from "../network.ts";
import { ProofError, verifyProof } from "../proof.ts";

/** The organisations' word for the text of a secret election's terms. */
export interface TermsCertificate {
  /** Whose signatures count. */
  network: Network;
  /** The result certificate of the scope `ELECTION/terms`, as text. */
  certificate: string;
}

/** @throws {ProofError} unless the organisations certified this fingerprint for this election. */
export function checkTerms(
  { network, certificate }: TermsCertificate,
  election: string,
  fingerprint: string,
): void {
  const { kind, ledger, scope, result } = verifyProof(network, certificate);
  if (kind !== "sealed" || ledger !== "elections" || scope !== `${election}/terms`) {
    throw new ProofError("the certificate is for something else");
  }
  if (!isObject(result) || result.election !== election || result.terms_sha256 !== fingerprint) {
    throw new ProofError("the certificate is for another text");
  }
}
