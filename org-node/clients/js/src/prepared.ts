// A call that is signed and not yet sent: what makes a retry count once.

import { Malformed } from "./bcs.ts";
import { pack, type Transaction, unpack } from "./bundle.ts";
import { decode, decodeVersioned, encodeVersioned, hash, oneOf, tuple } from "./codec.ts";
import { OrderlessError } from "./errors.ts";
import { Body, Bundle, callId, OrderedCall } from "./formats.ts";

/** The first byte of a stored call. The Rust client has the same. */
const PREPARED_VERSION = 1;

/** A signed call of either lane. However often it is submitted, it counts once. */
export interface Prepared {
  /** The id that it will be committed under. */
  id: string;
  /** What to store and submit. The Rust client reads and writes the same bytes. They hold no key. */
  bytes: Uint8Array;
}

export type Signed = { id: string; ledger: string } & ({ transaction: Transaction } | { call: OrderedCall });

const Stored = tuple(hash, oneOf({ Transaction: Bundle, Ordered: OrderedCall }));

export function store(network: string, signed: Signed): Prepared {
  const stored =
    "call" in signed
      ? ({ kind: "Ordered", value: signed.call } as const)
      : ({ kind: "Transaction", value: pack([signed.transaction]) } as const);
  return { id: signed.id, bytes: encodeVersioned(PREPARED_VERSION, Stored, [network, stored]) };
}

export function load(network: string, bytes: Uint8Array): Signed {
  try {
    const [own, { kind, value }] = decodeVersioned(PREPARED_VERSION, Stored, bytes);
    if (own !== network) throw new Malformed(`it belongs to network ${own}`);
    if (kind === "Ordered")
      return { id: callId(network, value.body), ledger: value.body.ledger, call: value };
    const [transaction, ...others] = unpack(network, value);
    if (!transaction || others.length > 0) throw new Malformed("it is not one transaction");
    return { id: transaction.id, ledger: decode(Body, transaction.body)[0].ledger, transaction };
  } catch (error) {
    if (!(error instanceof Malformed)) throw error;
    throw new OrderlessError("malformed", `the prepared call cannot be used: ${error.message}`);
  }
}
