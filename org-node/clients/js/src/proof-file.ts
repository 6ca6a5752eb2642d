// A receipt file or a result certificate, as it is put together, written and read.

import { Malformed } from "./bcs.ts";
import { blob, hash, isObject, list, type Of, oneOf, struct, u8 } from "./codec.ts";
import { Amendment } from "./config.ts";
import {
  Anchor,
  CallBody,
  Certificate,
  callId,
  type Entry,
  Fate,
  fateOf,
  Inclusion,
  joinBody,
  Outcome,
  outcomeHash,
  Proposal,
  Receipt,
  sealId,
  signedPart,
  transactionId,
} from "./formats.ts";
import { parseFile, stringifyJson } from "./json.ts";
import type { Network } from "./network.ts";

const Claim = oneOf({
  committed: struct({ proposal: Proposal, write_set: blob, certificate: Certificate }),
  executed: struct({ call: CallBody, outcome: Outcome }),
  sealed: struct({ outcome: Outcome, counted: list(Inclusion) }),
});
export type Claim = Of<typeof Claim>;

const Proof = struct({
  format: u8,
  network: hash,
  claim: Claim,
  uncounted: list(struct({ fate: Fate, inclusion: Inclusion })),
  receipts: list(Receipt),
  anchors: list(Anchor),
  amendments: list(Amendment),
});
export type Proof = Of<typeof Proof>;

/** Lists that a file leaves out if they are empty, as the first release needs. */
const OPTIONAL = { uncounted: [], anchors: [] };

/** Reads a file, without verifying it. */
export function readProof(text: string): Proof {
  const json = parseFile(text);
  return Proof.parse(isObject(json) ? { ...OPTIONAL, ...json } : json);
}

/** The text of a proof, as `orderless receipt verify` reads it. */
export function writeProof(proof: Proof): string {
  const fields = Object.entries(Proof.print(proof) as Record<string, unknown[]>);
  const needed = fields.filter(([name, value]) => !(name in OPTIONAL) || value.length > 0);
  return `${stringifyJson(Object.fromEntries(needed), 2)}\n`;
}

/** Puts a proof together. A refusal's message is left out, and transactions that do not count leave `counted`. */
export function makeProof(network: Network, given: Claim, receipts: Receipt[]): Proof {
  const claim = structuredClone(given);
  const uncounted: Proof["uncounted"] = [];
  if (claim.kind !== "committed") claim.value.outcome = signedPart(claim.value.outcome);
  if (claim.kind === "sealed") {
    for (const inclusion of claim.value.counted.splice(0)) {
      const kind = fateOf(network.id, claim.value.outcome.final_set, inclusion) ?? "counted";
      if (kind === "counted") claim.value.counted.push(inclusion);
      else uncounted.push({ fate: { kind }, inclusion });
    }
  }
  const proof = { format: 0, network: network.id, claim, uncounted, receipts, anchors: [], amendments: [] };
  return withAnchors(network, proof, []);
}

/** The same proof with these anchors, in place of any that it had. */
export function withAnchors(network: Network, proof: Proof, anchors: Anchor[]): Proof {
  const latest = latestEpoch({ ...proof, anchors });
  const { format } = network.config(latest) ?? network.current;
  return { ...proof, format, anchors, amendments: network.amendments.slice(0, latest) };
}

/** The ledger, and the entry of its chains that receipts and anchors must be for. */
export function entryOf({ network, claim: { kind, value } }: Proof): { ledger: string; entry: Entry } {
  if (kind === "committed") {
    const id = transactionId(network, joinBody(value.proposal, value.write_set));
    return { ledger: value.proposal.ledger, entry: { id, verdict: { kind: "accepted" } } };
  }
  const verdict = { kind: "executed", value: outcomeHash(network, value.outcome) } as const;
  if (kind === "executed")
    return { ledger: value.call.ledger, entry: { id: callId(network, value.call), verdict } };
  const set = value.outcome.final_set;
  if (!set) throw new Malformed("its outcome is not a seal's");
  return { ledger: set.ledger, entry: { id: sealId(network, set.ledger, set.scope), verdict } };
}

/** An organisation, and the epoch under which it signs. */
export interface Signing {
  org: number;
  epoch: number;
}

/** Who has signed: first the receipts, and then the anchors. */
export function signaturesOf({ receipts, anchors }: Proof): Signing[] {
  return [...receipts.map((receipt) => receipt.signed.header), ...anchors];
}

/** Those of its signatures and its proposal. */
export function epochsOf(proof: Proof): number[] {
  const proposed = proof.claim.kind === "committed" ? [proof.claim.value.proposal.epoch] : [];
  return [...signaturesOf(proof).map(({ epoch }) => epoch), ...proposed];
}

/** The proof's `format` is that of this epoch. */
export function latestEpoch(proof: Proof): number {
  return Math.max(0, ...epochsOf(proof));
}
