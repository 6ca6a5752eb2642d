// Reads a binary form from its start, strictly.

import { bytesToNumberLE } from "@noble/curves/utils.js";
import { type Ciphertext, type Point, type Proof, pointFrom, refused, scalars } from "./group.ts";

const WRONG_LENGTH = "the data is too short or too long";

export class Reader {
  #rest: Uint8Array;

  constructor(bytes: Uint8Array) {
    this.#rest = bytes;
  }

  take(length: number): Uint8Array {
    if (length > this.#rest.length) throw refused(WRONG_LENGTH);
    const taken = this.#rest.subarray(0, length);
    this.#rest = this.#rest.subarray(length);
    return taken;
  }

  byte(): number {
    return Number(bytesToNumberLE(this.take(1)));
  }

  /** Two bytes, big-endian. */
  short(): number {
    return this.byte() * 256 + this.byte();
  }

  point(): Point {
    return pointFrom(this.take(32));
  }

  scalar(): bigint {
    const scalar = bytesToNumberLE(this.take(32));
    if (!scalars.isValid(scalar)) throw refused("a number is not the one encoding of a scalar");
    return scalar;
  }

  ciphertext(): Ciphertext {
    return { alpha: this.point(), beta: this.point() };
  }

  proof(): Proof {
    return { challenge: this.scalar(), response: this.scalar() };
  }

  /** Refuses bytes that are left over. */
  finish(): void {
    if (this.#rest.length > 0) throw refused(WRONG_LENGTH);
  }
}

export function many<T>(count: number, read: (index: number) => T): T[] {
  return Array.from({ length: count }, (_, index) => read(index));
}

/** The item at an index that is known to be in the list. */
export function at<T>(list: readonly T[], index: number): T {
  const item = list[index];
  if (item === undefined) throw refused(WRONG_LENGTH);
  return item;
}
