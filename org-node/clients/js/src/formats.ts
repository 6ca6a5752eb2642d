// What is signed, and the hashes that name it. The order of fields and variants is part of the format.

import { concatBytes } from "@noble/hashes/utils.js";
import {
  blob,
  type Codec,
  encode,
  hash,
  list,
  type Of,
  oneOf,
  option,
  signature,
  struct,
  text,
  tuple,
  u16,
  u32,
  u64,
} from "./codec.ts";
import type { Config } from "./config.ts";
import { hashBytes, hashOf, isSound, verifies } from "./crypto.ts";
import { rootFrom } from "./merkle.ts";
import { FIRST_FORMAT } from "./versions.ts";

export const Refusal = struct({ code: text, message: text });
/** Why a function did not run: a stable code, and words for people. */
export type Refusal = Of<typeof Refusal>;

export const orRefusal = <T>(codec: Codec<T>) => oneOf({ Ok: codec, Err: Refusal });

const certified = { client: text, key: hash, issued: u64, expires: u64 };
export const Certificate = struct({ ...certified, signature });
export type Certificate = Of<typeof Certificate>;

export const certificateId = (network: string, certificate: Certificate) =>
  hashOf("certificateId", network, Certificate, certificate);

/** The organisation that certifies a client. The name before it may hold `@` too. */
export const orgOf = (client: string) => client.slice(client.lastIndexOf("@") + 1);

/** Checks the key and the issuer's signature, but neither expiry nor revocation. */
export function isCertified(network: string, config: Config, certificate: Certificate): boolean {
  const issuer = config.members.find((member) => member.name === orgOf(certificate.client));
  const digest = hashOf("certificate", network, struct(certified), certificate);
  // A node's own calls are certified by its node key.
  const isNode = certificate.client === `@node@${issuer?.name}` && config.format !== FIRST_FORMAT;
  const key = isNode ? issuer?.key : issuer?.issuer_key;
  return !!key && verifies(key, digest, certificate.signature) && isSound(certificate.key);
}

export const Proposal = struct({
  epoch: u32,
  ledger: text,
  contract_version: u32,
  function: text,
  arguments: text,
  certificate: hash,
  clock: u64,
});
export type Proposal = Of<typeof Proposal>;

const Step = oneOf({ Up: u64, Down: u64 });
const Action = oneOf({
  Assign: struct({ value: blob, supersedes: list(hash) }),
  Remove: struct({ supersedes: list(hash) }),
  Count: Step,
  Sum: Step,
  Max: blob,
  Vote: blob,
  Score: u64,
  RaiseScore: u64,
  Rank: blob,
  Arrive: null,
});
const Event = struct({ name: text, data: text });

export const WriteSet = struct({
  scope: text,
  operations: list(struct({ path: list(blob), action: Action })),
  events: list(Event),
  output: text,
});

/** Whether a write-set has an operation that epochs of this configuration's format lack. */
export const lacksOperation = ({ format }: Config, { operations }: Of<typeof WriteSet>) =>
  format === FIRST_FORMAT &&
  operations.some(({ action }) => ["RaiseScore", "Rank", "Arrive"].includes(action.kind));

/** A transaction's bytes. */
export const Body = tuple(Proposal, WriteSet);
export const joinBody = (proposal: Proposal, writeSet: Uint8Array) =>
  concatBytes(encode(Proposal, proposal), writeSet);
export const transactionId = (network: string, body: Uint8Array) => hashBytes("transaction", network, body);

/** What an organisation signs for a batch of endorsements. */
export const endorsementDigest = (network: string, org: number, size: number, root: string) =>
  hashOf("endorsement", network, tuple(u16, u32, hash), [org, size, root]);

export const Bundle = struct({
  certificates: list(Certificate),
  batches: list(struct({ org: u16, size: u16, signature, proof: list(hash) })),
  transactions: list(struct({ body: blob, signature, endorsements: list(tuple(u32, u16)) })),
});
export type Bundle = Of<typeof Bundle>;

export const CallBody = struct({
  ledger: text,
  function: text,
  arguments: text,
  certificate: Certificate,
  clock: u64,
  attachments: Bundle,
  module: blob,
});
export type CallBody = Of<typeof CallBody>;
export const callId = (network: string, body: CallBody) => hashOf("call", network, CallBody, body);

export const OrderedCall = struct({ body: CallBody, signature });
export type OrderedCall = Of<typeof OrderedCall>;

export const Outcome = struct({
  result: orRefusal(text),
  events: list(Event),
  time: u64,
  version: u64,
  sealing: list(text),
  final_set: option(struct({ ledger: text, scope: text, size: u32, root: hash })),
});
export type Outcome = Of<typeof Outcome>;

/** What the organisations sign of an outcome. A refusal's words may differ between releases, so only its code. */
export function signedPart(outcome: Outcome): Outcome {
  const { result } = outcome;
  return result.kind === "Ok"
    ? outcome
    : { ...outcome, result: { kind: "Err", value: { ...result.value, message: "" } } };
}

export const outcomeHash = (network: string, outcome: Outcome) =>
  hashOf("outcome", network, Outcome, signedPart(outcome));

export const sealId = (network: string, ledger: string, scope: string) =>
  hashOf("seal", network, tuple(text, text), [ledger, scope]);

/** The id of the entry which records that a ledger's transactions of so many retired epochs are fixed. */
export const retirementId = (network: string, ledger: string, retiredEpochs: number) =>
  hashOf("retirement", network, tuple(text, u32), [ledger, retiredEpochs]);

export const Inclusion = struct({ id: hash, index: u32, path: list(hash) });
export type Inclusion = Of<typeof Inclusion>;

/** Whether a transaction of a final set counts. */
export const Fate = oneOf({ counted: null, replaced: null, partly_replaced: null, spoiled: null });
export type Fate = Of<typeof Fate>["kind"];

const FATES: Fate[] = ["counted", "replaced", "partly_replaced", "spoiled"];

/** The fate that a proof shows its transaction to have in a final set, unless it does not lead to the root. */
export function fateOf(
  network: string,
  set: Outcome["final_set"],
  { id, index, path }: Inclusion,
): Fate | undefined {
  const leaf = (kind: Fate) =>
    kind === "counted" ? id : hashOf("uncounted", network, tuple(hash, Fate), [id, { kind }]);
  return FATES.find((fate) => set && rootFrom(set.size, index, leaf(fate), path) === set.root);
}

export const Rejection = oneOf({
  malformed: null,
  wrong_ledger: null,
  bad_certificate: null,
  bad_signature: null,
  bad_endorsement: null,
  under_endorsed: null,
});

export const Entry = struct({
  id: hash,
  verdict: oneOf({ accepted: null, late: null, rejected: Rejection, executed: hash }),
});
export type Entry = Of<typeof Entry>;
export const entryLeaf = (network: string, entry: Entry) => hashOf("entry", network, Entry, entry);

export const Header = struct({
  org: u16,
  incarnation: u32,
  epoch: u32,
  ledger: text,
  height: u64,
  previous: hash,
  entries: u32,
  root: hash,
});
export const SignedHeader = struct({ header: Header, signature });
export type SignedHeader = Of<typeof SignedHeader>;

export const Receipt = struct({ signed: SignedHeader, entry: Entry, index: u32, path: list(hash) });
export type Receipt = Of<typeof Receipt>;

/** An organisation's signed word, under its present key, that an entry of its chain stands. */
export const Anchor = struct({ org: u16, epoch: u32, signature });
export type Anchor = Of<typeof Anchor>;
export const anchorDigest = (network: string, { org, epoch }: Anchor, entry: Entry) =>
  hashOf("anchor", network, tuple(u16, u32, Entry), [org, epoch, entry]);
