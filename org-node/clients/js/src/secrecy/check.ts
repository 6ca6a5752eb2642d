// Checks an encrypted ballot.

import { hexToBytes } from "@noble/hashes/utils.js";
import { ciphertextCount, type KeyedElection } from "./election.ts";
import {
  BASE,
  type Ciphertext,
  challengeOf,
  commitment,
  notIdentity,
  PAIR_BYTES,
  type Point,
  type Proof,
  pointFrom,
  refused,
  scalars,
  text,
} from "./group.ts";
import { at, many, Reader } from "./reader.ts";
import {
  contextOf,
  type Disjunction,
  disjunctions,
  rawEncryptionStart,
  signatureStart,
} from "./statement.ts";

/**
 * Checks that `voter`, a public key in hexadecimal, made these bytes for this election, and that they are one allowed
 * vote. It returns each question's ciphertexts, or throws `bad_proof`.
 */
export function checkBallot(election: KeyedElection, voter: string, bytes: Uint8Array): Ciphertext[][] {
  if (bytes.length !== election.ballotLength) throw refused("the ballot is too short or too long");
  const credential = notIdentity(pointFrom(hexToBytes(voter)));
  const unsigned = bytes.subarray(0, -PAIR_BYTES);
  const signature = new Reader(bytes.subarray(-PAIR_BYTES)).proof();
  checkKnowledge(
    "the ballot's signature",
    signatureStart(election, credential, unsigned),
    credential,
    signature,
  );

  const context = contextOf(election, credential);
  const reader = new Reader(unsigned);
  return election.questions.map((question) => {
    const ciphertexts = many(ciphertextCount(question), () => reader.ciphertext());
    if (question.isRanked) {
      const ranking = at(ciphertexts, 0);
      const start = rawEncryptionStart(context, election.key, ranking);
      checkKnowledge("the proof of a ranking", start, ranking.alpha, reader.proof());
    } else {
      const subjects = [...ciphertexts, ciphertexts.slice(1).reduce(addCiphertexts)];
      for (const each of disjunctions(context, question, ciphertexts))
        check(election.key, each, subjects, reader);
    }
    return ciphertexts;
  });
}

export function addCiphertexts(one: Ciphertext, other: Ciphertext): Ciphertext {
  return { alpha: one.alpha.add(other.alpha), beta: one.beta.add(other.beta) };
}

function checkKnowledge(name: string, start: string, power: Point, proof: Proof): void {
  const expected = challengeOf(start + text(commitment(BASE, power, proof)));
  if (expected !== proof.challenge) throw refused(`${name} does not hold`);
}

function check(
  key: Point,
  { name, branches, start }: Disjunction,
  subjects: Ciphertext[],
  reader: Reader,
): void {
  let total = 0n;
  const commitments = branches.flatMap(({ subject, claimed }) => {
    const { alpha, beta } = at(subjects, subject);
    const proof = reader.proof();
    total = scalars.add(total, proof.challenge);
    return [
      commitment(BASE, alpha, proof),
      commitment(key, beta.subtract(BASE.multiplyUnsafe(claimed)), proof),
    ];
  });
  if (challengeOf(start + text(...commitments)) !== total) throw refused(`${name} does not hold`);
}
