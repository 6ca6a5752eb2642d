// The encrypted tally.

import { bytesToHex } from "@noble/hashes/utils.js";
import { addCiphertexts } from "./check.ts";
import { ciphertextCount, type KeyedElection } from "./election.ts";
import { type Ciphertext, ciphertextBytes, refused, ZERO } from "./group.ts";
import { at, many } from "./reader.ts";

/** What `checkBallot` returned, and the voter's weight. */
export interface WeighedBallot {
  answers: Ciphertext[][];
  weight: bigint;
}

/**
 * A ranked question has one ciphertext for each ballot, sorted by their bytes. Any other has the total of abstentions,
 * and then that of each choice.
 */
export function encryptedTally(election: KeyedElection, ballots: WeighedBallot[]): Ciphertext[][] {
  return election.questions.map((question, index) => {
    if (question.isRanked) {
      if (ballots.some(({ weight }) => weight !== 1n)) throw refused("a ranked question cannot have weights");
      return sorted(ballots.map(({ answers }) => at(at(answers, index), 0)));
    }
    return many(ciphertextCount(question), (choice) =>
      ballots
        .map(({ answers, weight }) => weighed(at(at(answers, index), choice), weight))
        .reduce(addCiphertexts, { alpha: ZERO, beta: ZERO }),
    );
  });
}

function weighed({ alpha, beta }: Ciphertext, weight: bigint): Ciphertext {
  return { alpha: alpha.multiplyUnsafe(weight), beta: beta.multiplyUnsafe(weight) };
}

function sorted(ciphertexts: Ciphertext[]): Ciphertext[] {
  const keyed = ciphertexts.map((ciphertext) => ({
    ciphertext,
    key: bytesToHex(ciphertextBytes(ciphertext)),
  }));
  keyed.sort((one, other) => Number(one.key > other.key) - Number(one.key < other.key));
  return keyed.map(({ ciphertext }) => ciphertext);
}
