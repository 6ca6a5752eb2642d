// Checks a shuffle: the specification's `CheckShuffleProof`, whose letters the comments give.

import { bytesToNumberBE, hexToBytes, numberToBytesLE } from "@noble/curves/utils.js";
import { textSha256 } from "../crypto.ts";
import type { KeyedElection } from "./election.ts";
import {
  BASE,
  type Ciphertext,
  challengeOf,
  combination,
  curvePoint,
  halves,
  listText,
  type Point,
  refused,
  scalars,
  text,
  ZERO,
} from "./group.ts";
import { at, many, Reader } from "./reader.ts";

/** Returns the shuffled lists, which hold the same plaintexts as `lists`, or throws `bad_proof`. */
export function checkShuffle(
  election: KeyedElection,
  lists: Ciphertext[][],
  bytes: Uint8Array,
): Ciphertext[][] {
  const reader = new Reader(bytes);
  const shuffled = lists.map((inputs) => checkList(election, inputs, reader));
  reader.finish();
  return shuffled;
}

function readShuffle(reader: Reader, count: number) {
  const points = (length: number) => many(length, () => reader.point());
  const numbers = (length: number) => many(length, () => reader.scalar());
  return {
    outputs: many(count, () => reader.ciphertext()), // e'
    permutation: points(count), // c
    chain: points(count), // ĉ
    chainCommitments: points(count), // t̂
    commitments: points(5), // t_1, t_2, t_3, t_4,1 and t_4,2
    responses: numbers(4), // s_1 to s_4
    chainResponses: numbers(count), // ŝ
    weightResponses: numbers(count), // s'
  };
}

function checkList({ fingerprint, key }: KeyedElection, inputs: Ciphertext[], reader: Reader): Ciphertext[] {
  const count = inputs.length;
  const proof = readShuffle(reader, count);
  const { outputs, permutation, chain, responses, chainResponses, weightResponses } = proof;
  const committed = [...proof.commitments, ...proof.chainCommitments];

  const statement = listText([...halves(inputs), ...halves(outputs), ...permutation]);
  const digest = textSha256(`shuffle-challenges|${fingerprint}|${statement}`);
  const weights = many(count, (index) => challengeOf(digest + textSha256(`${index}`))); // u
  const whole = listText(committed) + statement + listText(chain) + text(key);
  const minusChallenge = scalars.neg(challengeOf(`shuffle-challenge|${fingerprint}|${whole}`));

  const generators = many(count, generator); // h_i
  const links = [generator(-1), ...chain]; // h, and then ĉ
  const product = weights.reduce((one, other) => scalars.mul(one, other), 1n);
  const sum = (points: Point[]) => points.reduce((one, other) => one.add(other), ZERO);
  const recompute = (power: Point, base: Point, response: bigint) =>
    combination([power, base], [minusChallenge, response]);
  const weighed = (before: Point[], after: Point[], base: Point, response: bigint) =>
    recompute(combination(before, weights), base, response).add(combination(after, weightResponses));
  const half = (name: keyof Ciphertext, base: Point) => {
    const of = (list: Ciphertext[]) => list.map((ciphertext) => ciphertext[name]);
    return weighed(of(inputs), of(outputs), base, scalars.neg(at(responses, 3)));
  };
  const link = (index: number) =>
    combination(
      [at(chain, index), BASE, at(links, index)],
      [minusChallenge, at(chainResponses, index), at(weightResponses, index)],
    );
  const recomputed = [
    recompute(sum(permutation).subtract(sum(generators)), BASE, at(responses, 0)),
    recompute(at(links, count).subtract(at(links, 0).multiplyUnsafe(product)), BASE, at(responses, 1)),
    weighed(permutation, generators, BASE, at(responses, 2)),
    half("beta", key),
    half("alpha", BASE),
    ...many(count, link),
  ];
  const holds = recomputed.every((point, index) => point.equals(at(committed, index)));
  if (!holds) throw refused("the proof of a shuffle does not hold");
  return outputs;
}

/** `GetGenerator`. Whoever chose these points could prove a false shuffle, so they are only ever derived. */
export function generator(index: number | string): Point {
  for (let number = bytesToNumberBE(hexToBytes(textSha256(`ggen|${index}`))) >> 2n; ; number++) {
    const point = curvePoint(numberToBytesLE(number, 32));
    if (point) return point.clearCofactor();
  }
}
