// Transactions one by one, and as they are sent.

import { Malformed } from "./bcs.ts";
import { decode } from "./codec.ts";
import { verifies } from "./crypto.ts";
import {
  Body,
  type Bundle,
  type Certificate,
  certificateId,
  endorsementDigest,
  isCertified,
  lacksOperation,
  transactionId,
} from "./formats.ts";
import { rebuild, rootFrom } from "./merkle.ts";
import type { Network } from "./network.ts";

/** A place in a batch that an organisation has signed. */
export interface Endorsement {
  org: number;
  size: number;
  signature: string;
  index: number;
  path: string[];
}

export interface Transaction {
  id: string;
  body: Uint8Array;
  signature: string;
  endorsements: Endorsement[];
  certificate: Certificate;
}

/** Each endorsement travels with its own path. */
export function pack(transactions: Transaction[]): Bundle {
  const bundle: Bundle = { certificates: [], batches: [], transactions: [] };
  for (const { body, signature, endorsements, certificate } of transactions) {
    if (!bundle.certificates.some((other) => other.signature === certificate.signature))
      bundle.certificates.push(certificate);
    const places = endorsements.map(({ org, size, signature, index, path }): [number, number] => [
      bundle.batches.push({ org, size, signature, proof: path }) - 1,
      index,
    ]);
    bundle.transactions.push({ body, signature, endorsements: places });
  }
  return bundle;
}

/** The transactions of a bundle that carries all its certificates. No signature is checked. */
export function unpack(network: string, bundle: Bundle): Transaction[] {
  const certificates = new Map(bundle.certificates.map((one) => [certificateId(network, one), one]));
  const opened = bundle.transactions.map((packed) => ({
    ...packed,
    id: transactionId(network, packed.body),
  }));
  const leaves = bundle.batches.map((): [number, string][] => []);
  for (const { id, endorsements } of opened) {
    for (const [batch, index] of endorsements) leaves[batch]?.push([index, id]);
  }
  const trees = bundle.batches.map(({ size, proof }, at) =>
    rebuild(size, leaves[at]?.sort(([one], [other]) => one - other) ?? [], proof),
  );
  return opened.map(({ id, body, signature, endorsements: places }) => {
    const certificate = certificates.get(decode(Body, body)[0].certificate);
    if (!certificate) throw new Malformed("a transaction lacks its certificate");
    const endorsements = places.map(([at, index]) => {
      const batch = bundle.batches[at];
      const tree = trees[at];
      if (!batch || !tree) throw new Malformed("an endorsement's Merkle proof does not fit");
      return { org: batch.org, size: batch.size, signature: batch.signature, index, path: tree.path(index) };
    });
    return { id, body, signature, endorsements, certificate };
  });
}

/** Checks every signature of a transaction, and the ledger's policy in its epoch. */
export function isValid(network: Network, ledger: string, transaction: Transaction): boolean {
  const { id, certificate, endorsements } = transaction;
  const [proposal, writeSet] = decode(Body, transaction.body);
  const config = network.config(proposal.epoch);
  const policy = config?.ledgers.find(({ name }) => name === ledger);
  if (
    !config ||
    !policy ||
    lacksOperation(config, writeSet) ||
    proposal.ledger !== ledger ||
    proposal.contract_version !== policy.contract_version
  )
    return false;
  const isEndorsed = ({ org, size, signature, index, path }: Endorsement) => {
    const member = config.members.find((member) => member.id === org);
    const root = rootFrom(size, index, id, path);
    return (
      !!member && !!root && verifies(member.key, endorsementDigest(network.id, org, size, root), signature)
    );
  };
  const endorsers = new Set(endorsements.map(({ org }) => org)).size;
  return (
    endorsers >= policy.quorum &&
    endorsers === endorsements.length &&
    verifies(certificate.key, id, transaction.signature) &&
    isCertified(network.id, config, certificate) &&
    endorsements.every(isEndorsed)
  );
}
