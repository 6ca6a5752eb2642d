// What each of a ballot's proofs states and hashes, for prover and checker alike.

import { ciphertextCount, type KeyedElection, type SecretQuestion } from "./election.ts";
import { type Ciphertext, compactHash, encodingText, type Point, text } from "./group.ts";
import { many, Reader } from "./reader.ts";

/** A claim that at least one of some ciphertexts holds the number beside it. */
export interface Disjunction {
  name: string;
  /** A subject is a ciphertext's index. That after the last stands for the sum of all but the first. */
  branches: { subject: number; claimed: bigint }[];
  /** All that is hashed before the commitments. */
  start: string;
}

/** The specification's S0, which ties a proof to one election and one voter. */
export function contextOf(election: KeyedElection, credential: Point): string {
  return `${election.fingerprint}|${text(credential)}`;
}

/** The claims about an answer that is added up, in the order of their proofs. */
export function disjunctions(
  context: string,
  question: SecretQuestion,
  ciphertexts: Ciphertext[],
): Disjunction[] {
  const texts = ciphertexts.map(({ alpha, beta }) => text(alpha, beta));
  const sum = ciphertexts.length;
  const branch = (subject: number, claimed: number) => ({ subject, claimed: BigInt(claimed) });
  return [
    ...texts.map((ciphertext, index) => ({
      name: "the proof that a choice has at most one mark",
      branches: [branch(index, 0), branch(index, 1)],
      start: `prove|${context}|${ciphertext}|`,
    })),
    {
      name: "the proof of the number of marks",
      branches: [branch(0, 1), ...many(question.marks, (index) => branch(sum, index + 1))],
      start: `bproof1|${context}|${texts.join()}|`,
    },
    {
      name: "the proof that an abstention has no marks",
      branches: [branch(0, 0), branch(sum, 0)],
      start: `bproof0|${context}|${texts.join()}|`,
    },
  ];
}

/** All that the proof of a ranking, or of an envelope, hashes before its commitment. */
export function rawEncryptionStart(context: string, key: Point, { alpha, beta }: Ciphertext): string {
  return `raweg|${context}|${text(key, alpha, beta)}|`;
}

/** All that the signature hashes before its commitment: the hash of Belenios's JSON of the bytes before it. */
export function signatureStart(election: KeyedElection, credential: Point, unsigned: Uint8Array): string {
  const reader = new Reader(unsigned);
  const ciphertext = () => ({ alpha: encodingText(reader.take(32)), beta: encodingText(reader.take(32)) });
  const proof = () => ({ challenge: `${reader.scalar()}`, response: `${reader.scalar()}` });
  const answers = election.questions.map((question) => {
    if (question.isRanked) return { choices: ciphertext(), proof: proof() };
    return {
      choices: many(ciphertextCount(question), ciphertext),
      individual_proofs: many(ciphertextCount(question), () => many(2, proof)),
      overall_proof: many(question.marks + 1, proof),
      blank_proof: many(2, proof),
    };
  });
  const { uuid, fingerprint } = election;
  const ballot = { election_uuid: uuid, election_hash: fingerprint, credential: text(credential), answers };
  return `sig|${compactHash(JSON.stringify(ballot))}|`;
}
