// The subgroup of prime order of Ed25519, and the ways in which Belenios writes and hashes its elements.

import { mulAddUnsafe, pippenger } from "@noble/curves/abstract/curve.js";
import type { EdwardsPoint } from "@noble/curves/abstract/edwards.js";
import { ed25519 } from "@noble/curves/ed25519.js";
import { bytesToNumberBE, bytesToNumberLE, numberToBytesLE } from "@noble/curves/utils.js";
import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex, concatBytes, utf8ToBytes } from "@noble/hashes/utils.js";
import { OrderlessError } from "../errors.ts";

export type Point = EdwardsPoint;
export const { BASE, ZERO, Fn: scalars } = ed25519.Point;

/** ElGamal's: `alpha` is g^r, and `beta` is y^r times the message. */
export interface Ciphertext {
  alpha: Point;
  beta: Point;
}

/** One branch of a zero-knowledge proof, or a signature. */
export interface Proof {
  challenge: bigint;
  response: bigint;
}

/** The bytes of a ciphertext, and those of a proof. */
export const PAIR_BYTES = 64;
export const MOST_EMBEDDED = 30;
const PADDING_BITS = 14n;
const MANY_TERMS = 128;

export function refused(cause: string): OrderlessError {
  return new OrderlessError("bad_proof", cause);
}

/** Refuses a second encoding, and any point outside the subgroup. */
export function pointFrom(bytes: Uint8Array): Point {
  const point = curvePoint(bytes);
  if (!point?.isTorsionFree()) throw refused("a point is not the one encoding of an element of the group");
  return point;
}

/** A point that may lie outside the subgroup. */
export function curvePoint(bytes: Uint8Array): Point | undefined {
  try {
    return ed25519.Point.fromBytes(bytes, false);
  } catch {
    return undefined;
  }
}

/** For keys: everybody knows the logarithm of the identity. */
export function notIdentity(point: Point): Point {
  if (point.is0()) throw refused("a key is the identity");
  return point;
}

/** Belenios's text of an encoded point: a big-endian number, in hexadecimal. */
export function encodingText(bytes: Uint8Array): string {
  return bytesToHex(Uint8Array.from(bytes).reverse());
}

/** With a comma between each two. */
export function text(...points: Point[]): string {
  return points.map((point) => encodingText(point.toBytes())).join();
}

/** With a comma after each, the last too. */
export function listText(points: Point[]): string {
  return points.map((point) => `${text(point)},`).join("");
}

export function halves(list: Ciphertext[]): Point[] {
  return list.flatMap(({ alpha, beta }) => [alpha, beta]);
}

/** The SHA-256 of a statement, as a big-endian number modulo the group's order. */
export function challengeOf(statement: string): bigint {
  return scalars.create(bytesToNumberBE(sha256(utf8ToBytes(statement))));
}

/** The SHA-256 of a text, in Base64 with no padding. */
export function compactHash(json: string): string {
  return btoa(String.fromCharCode(...sha256(utf8ToBytes(json)))).replaceAll("=", "");
}

/** The sum of each point times its scalar. Only for what is public. */
export function combination(points: Point[], factors: bigint[]): Point {
  return (points.length < MANY_TERMS ? mulAddUnsafe : pippenger)(ed25519.Point, points, factors);
}

/** What a proof commits to, if `power` is `base` times the secret. */
export function commitment(base: Point, power: Point, proof: Proof): Point {
  return combination([base, power], [proof.response, proof.challenge]);
}

export function ciphertextBytes({ alpha, beta }: Ciphertext): Uint8Array {
  return concatBytes(alpha.toBytes(), beta.toBytes());
}

export function proofBytes({ challenge, response }: Proof): Uint8Array {
  return concatBytes(numberToBytesLE(challenge, 32), numberToBytesLE(response, 32));
}

/** Belenios's `of_ints`: up to 30 bytes in the ordinate of a point, with the least padding that gives an element. */
export function embed(values: number[]): Point {
  const start = values.reduce((number, value) => (number << 8n) | BigInt(value), 0n) << PADDING_BITS;
  for (let padding = 0n; padding < 1n << PADDING_BITS; padding++) {
    const point = curvePoint(numberToBytesLE(start + padding, 32));
    if (point?.isTorsionFree()) return point;
  }
  throw refused("no point holds these numbers");
}

/** Belenios's `to_ints`: the last `count` numbers in any point. */
export function extract(point: Point, count: number): number[] {
  const number = bytesToNumberLE(point.toBytes()) >> PADDING_BITS;
  return [...numberToBytesLE(number, 32).subarray(0, count)].reverse();
}
