// Encrypts answers and proves them, with all randomness from one seed. The credential's secret plays no part.

import { bytesToNumberLE, numberToBytesBE } from "@noble/curves/utils.js";
import { expand, extract } from "@noble/hashes/hkdf.js";
import { sha512 } from "@noble/hashes/sha2.js";
import { concatBytes, utf8ToBytes } from "@noble/hashes/utils.js";
import { badBallot, type KeyedElection, placesOf, type SecretQuestion } from "./election.ts";
import {
  BASE,
  type Ciphertext,
  challengeOf,
  ciphertextBytes,
  embed,
  type Point,
  proofBytes,
  scalars,
  text,
  ZERO,
} from "./group.ts";
import { at } from "./reader.ts";
import { contextOf, type Disjunction, disjunctions, rawEncryptionStart } from "./statement.ts";

/** What a ciphertext holds, and the randomness that hides it. */
interface Opening {
  number: bigint;
  randomness: bigint;
}

interface Prover {
  election: KeyedElection;
  context: string;
  draw: () => bigint;
}

/** Scalars from a secret, by HKDF with SHA-512 (RFC 5869). Each is 64 bytes, expanded with its number as `info`. */
export function scalarsFrom(salt: string, secret: Uint8Array): () => bigint {
  const key = extract(sha512, secret, utf8ToBytes(salt));
  let drawn = 0;
  return () => scalars.create(bytesToNumberLE(expand(sha512, key, numberToBytesBE(drawn++, 4), 64)));
}

/** Schnorr's proof that one knows `secret`. */
export function proveKnowledge(start: string, secret: bigint, nonce: bigint): Uint8Array {
  const challenge = challengeOf(start + text(BASE.multiply(nonce)));
  return proofBytes({ challenge, response: scalars.create(nonce - secret * challenge) });
}

/** A ballot's bytes up to its signature. */
export function unsignedBallot(
  election: KeyedElection,
  credential: Point,
  seed: Uint8Array,
  answers: number[][],
): Uint8Array {
  const { questions } = election;
  if (answers.length !== questions.length) throw badBallot("it needs one answer for each question");
  const places = questions.map((question, index) => placesOf(question, at(answers, index)));
  const context = contextOf(election, credential);
  // The answers go into the randomness too, so that a seed that is used twice does not show how they differ.
  const secret = concatBytes(seed, Uint8Array.from(places.flat()));
  const prover = { election, context, draw: scalarsFrom(`orderless ballot randomness 1|${context}`, secret) };
  secret.fill(0);
  const encrypted = questions.map((question, index) =>
    question.isRanked ? ranking(prover, at(places, index)) : marks(prover, question, at(places, index)),
  );
  return concatBytes(...encrypted);
}

export function encrypt(key: Point, message: Point, randomness: bigint): Ciphertext {
  return { alpha: BASE.multiply(randomness), beta: key.multiply(randomness).add(message) };
}

function ranking({ election, context, draw }: Prover, ranks: number[]): Uint8Array {
  const randomness = draw();
  const ciphertext = encrypt(election.key, embed(ranks), randomness);
  const proof = proveKnowledge(rawEncryptionStart(context, election.key, ciphertext), randomness, draw());
  return concatBytes(ciphertextBytes(ciphertext), proof);
}

function marks(prover: Prover, question: SecretQuestion, places: number[]): Uint8Array {
  const { election, context, draw } = prover;
  const abstains = Number(!places.includes(1));
  const openings = [abstains, ...places].map((bit) => ({ number: BigInt(bit), randomness: draw() }));
  const ciphertexts = openings.map(({ number, randomness }) =>
    encrypt(election.key, number ? BASE : ZERO, randomness),
  );
  const sum = openings.slice(1).reduce((one, other) => ({
    number: one.number + other.number,
    randomness: one.randomness + other.randomness,
  }));
  const proofs = disjunctions(context, question, ciphertexts).map((disjunction) =>
    prove(prover, disjunction, [...openings, sum]),
  );
  return concatBytes(...ciphertexts.map(ciphertextBytes), ...proofs);
}

/** As in Rust, true and false branches are the same work, and exactly one is true. */
function prove(
  { election, draw }: Prover,
  { branches, start }: Disjunction,
  openings: Opening[],
): Uint8Array {
  const drawn = branches.map(({ subject, claimed }) => {
    const { number, randomness } = at(openings, subject);
    return { excess: number - claimed, randomness, challenge: draw(), nonce: draw() };
  });
  const commitments = drawn.flatMap(({ excess, challenge, nonce }) => {
    const first = BASE.multiply(nonce);
    // The nonce is added and taken off again, since `multiply` refuses the zero of the true branch.
    const shift = BASE.multiply(scalars.create(nonce + excess * challenge)).subtract(first);
    return [first, election.key.multiply(nonce).add(shift)];
  });
  const missing = drawn.reduce(
    (rest, each) => rest - each.challenge,
    challengeOf(start + text(...commitments)),
  );
  const proofs = drawn.map((branch) => {
    const challenge = scalars.create(branch.challenge + (branch.excess === 0n ? missing : 0n));
    return proofBytes({ challenge, response: scalars.create(branch.nonce - branch.randomness * challenge) });
  });
  return concatBytes(...proofs);
}
