// What a client says to an organisation, and what it answers: the format version, then canonical bytes.

import { bytesToHex } from "@noble/hashes/utils.js";
import {
  blob,
  bool,
  type Codec,
  decodeVersioned,
  encodeVersioned,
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
  unused,
} from "./codec.ts";
import { Amendment } from "./config.ts";
import { hashOf } from "./crypto.ts";
import {
  Anchor,
  Bundle,
  Certificate,
  Entry,
  Inclusion,
  OrderedCall,
  Outcome,
  orRefusal,
  Proposal,
  Refusal,
  Rejection,
  SignedHeader,
} from "./formats.ts";
import type { Identity } from "./identity.ts";

/** A request or an answer, encoded. */
export const MAX_MESSAGE_BYTES = 8 << 20;

const Query = struct({ client: text, function: text, arguments: text });
export type Query = Of<typeof Query>;

export const Request = oneOf({
  Endorse: struct({ ledger: text, version: u64, certificates: list(Certificate), proposals: list(Proposal) }),
  Commit: struct({ ledger: text, bundle: Bundle }),
  Order: struct({ ledger: text, calls: list(OrderedCall) }),
  Lookup: struct({ ledger: text, ids: list(hash), wait: bool }),
  Query: struct({
    ledger: text,
    epoch: u32,
    version: u64,
    after: list(hash),
    queries: list(Query),
  }),
  Schema: struct({ ledger: text }),
  Amendments: struct({ from: u32 }),
  Status: unused,
  Counted: struct({ ledger: text, scope: text, id: hash }),
  Fetch: struct({ ledger: text, ids: list(hash), certificates: bool }),
  Certificates: unused,
  Blocks: unused,
  Mirror: unused,
  Heads: unused,
  Explore: unused,
  Forks: unused,
  Log: unused,
  Announce: unused,
  Engine: unused,
  Formats: unused,
  Anchor: struct({ ledger: text, entry: Entry }),
  Latest: struct({ ledger: text, clients: list(tuple(text, u64)) }),
  Events: unused,
  Attachments: struct({ ledger: text, queries: list(Query), ids: list(hash) }),
});
export type Request = Of<typeof Request>;

const Endorsing = oneOf({
  WriteSet: blob,
  Refused: Refusal,
  UnknownCertificate: null,
  OtherEpoch: null,
  Again: null,
});

const Recording = oneOf({
  Committed: null,
  Executed: Outcome,
  Rejected: Rejection,
  Refused: Refusal,
  UnknownCertificate: null,
  UnknownEpoch: null,
  Pending: null,
  Again: null,
  Unknown: null,
});
export type Recording = Of<typeof Recording>;

export const Schema = struct({
  name: text,
  description: text,
  functions: list(
    struct({
      name: text,
      kind: oneOf({ call: null, query: null, ordered: null, seal: null }),
      description: text,
      arguments: text,
      result: text,
      attach: option(text),
    }),
  ),
  events: list(struct({ name: text, data: text })),
});
export type Schema = Of<typeof Schema>;

export const Response = oneOf({
  Refused: Refusal,
  Done: null,
  Endorsed: struct({ epoch: u32, version: u64, results: list(Endorsing), signature: option(signature) }),
  Recorded: struct({
    results: list(Recording),
    receipts: list(struct({ signed: SignedHeader, entries: list(tuple(u32, Entry)), proof: list(hash) })),
  }),
  Answers: struct({ version: u64, caught_up: bool, results: list(orRefusal(text)) }),
  Schema: struct({ contract_version: u32, schema: Schema }),
  Amendments: list(Amendment),
  Status: unused,
  Inclusion: option(Inclusion),
  Bundle,
  Certificates: unused,
  Blocks: unused,
  Headers: unused,
  Explored: unused,
  Forks: unused,
  Log: unused,
  Formats: unused,
  Anchor: option(Anchor),
  Latest: struct({ epoch: u32, bundle: Bundle }),
});
export type Response = Of<typeof Response>;

/** The first byte of a request or a response. */
const MESSAGE_VERSION = 1;
/** The first byte of a session proof. */
const SESSION_VERSION = 1;

export function toMessage<T>(codec: Codec<T>, value: T): Uint8Array {
  return encodeVersioned(MESSAGE_VERSION, codec, value);
}

export function fromMessage<T>(codec: Codec<T>, bytes: Uint8Array): T {
  return decodeVersioned(MESSAGE_VERSION, codec, bytes);
}

const proven = { sender: oneOf({ Client: Certificate }), audience: u16, expires: u64 };

/** What follows `Orderless ` in the `Authorization` header. Only `audience` accepts it. */
export function sessionToken(network: string, identity: Identity, audience: number, expires: bigint): string {
  const session = { sender: { kind: "Client", value: identity.certificate } as const, audience, expires };
  const signed = identity.sign(hashOf("session", network, struct(proven), session));
  const Proof = struct({ ...proven, signature });
  return bytesToHex(encodeVersioned(SESSION_VERSION, Proof, { ...session, signature: signed }));
}
