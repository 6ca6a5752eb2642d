// Making a sealed bid, in the same bytes as the market's contract. There is no networking in it.

import { bytesToHex, hexToBytes, utf8ToBytes } from "@noble/hashes/utils.js";
import { OrderlessError } from "../errors.ts";
import { sealNumber } from "../secrecy/envelope.ts";

/** A trillion, the market's largest amount. */
const MAX_CENTS = 100_000_000_000_000n;

/** The answer to the query `sealing`. Take it only from enough organisations that one is honest. */
export interface Sealing {
  lot: string;
  kind: "english" | "sealed-first" | "sealed-second";
  /** The least bid. */
  start: string;
  /** Whether a bid must be covered by a lock. */
  settle: boolean;
  /** The trustees' public key, from when it is made until the lot has an outcome. */
  key: string | null;
  /** The organisations that hold it, and how many of them it takes to open a bid. */
  trustees: string[];
  threshold: number;
}

/** The error does not repeat the amount, which may be a secret. */
export function centsOf(amount: string): bigint {
  const [, whole, fraction = ""] = /^(\d+)(?:\.(\d{1,2}))?$/.exec(amount) ?? [];
  if (whole === undefined) throw new OrderlessError("bad_arguments", "write an amount like 25 or 12.50");
  return BigInt(whole + fraction.padEnd(2, "0"));
}

/**
 * Encrypts a bid, and gives the argument `sealed` of the call `bid`. Nobody else can check its amount until it is too
 * late, so this refuses one below the start.
 */
export function sealBid({ lot, start, key }: Sealing, bidder: string, max: string): string {
  const cents = centsOf(max);
  if (cents < centsOf(start)) throw new OrderlessError("below_start", `bidding starts at ${start}`);
  if (cents > MAX_CENTS) throw new OrderlessError("too_high", `an amount is at most ${MAX_CENTS / 100n}.00`);
  if (key === null) throw new OrderlessError("keying", `${JSON.stringify(lot)} has no key for sealed bids`);
  const measured = (text: string) => `${utf8ToBytes(text).length}|${text}`;
  const context = `orderless sealed bid 1|${measured(lot)}|${measured(bidder)}`;
  return bytesToHex(sealNumber(hexToBytes(key), context, cents));
}
