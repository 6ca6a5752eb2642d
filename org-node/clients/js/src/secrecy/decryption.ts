// Checks partial decryptions, and combines them. ledger/secrecy/src/decryption says what each proof hashes.

import { textSha256 } from "../crypto.ts";
import type { KeyedElection } from "./election.ts";
import {
  BASE,
  type Ciphertext,
  challengeOf,
  combination,
  commitment,
  halves,
  listText,
  PAIR_BYTES,
  type Point,
  refused,
  scalars,
  text,
} from "./group.ts";
import { at, many, Reader } from "./reader.ts";

interface Statement {
  digest: string;
  alphas: Point[];
  /** The trustees' verification keys, in the order of their indices. */
  keys: Point[];
}

interface Checked {
  trustee: bigint;
  key: Point;
  factors: Point[];
}

/** The plaintexts, in the shape of the lists. It throws `bad_proof` unless the partial decryptions prove them. */
export function decrypt(
  election: KeyedElection,
  trustees: Uint8Array,
  lists: Ciphertext[][],
  partialDecryptions: Uint8Array[],
): Point[][] {
  const { fingerprint, key } = election;
  const reader = new Reader(trustees);
  const threshold = reader.short();
  const size = reader.short();
  if (!reader.point().equals(key)) throw refused("the trustees are those of another key");
  const keys = many(size, () => reader.point());
  reader.finish();

  const listed = lists.map((list) => `|${listText(halves(list))}`).join("");
  const digest = textSha256(
    `orderless decryption 1|${fingerprint.length}|${fingerprint}|${text(key)}${listed}`,
  );
  const statement = { digest, alphas: lists.flat().map(({ alpha }) => alpha), keys };
  const checked = partialDecryptions.map((bytes) => check(statement, bytes));
  if (new Set(checked.map(({ trustee }) => trustee)).size < checked.length) {
    throw refused("two partial decryptions are of one trustee");
  }
  if (checked.length < threshold) throw refused("there are fewer partial decryptions than the threshold");

  const used = checked.slice(0, threshold);
  const coefficients = used.map(({ trustee }) => lagrange(trustee, used));
  const interpolate = (pick: (partial: Checked) => Point) => combination(used.map(pick), coefficients);
  // With this, the verification keys need not be trusted: the shares that were used make up the election's secret.
  if (!interpolate((partial) => partial.key).equals(key))
    throw refused("the trustees' keys are not the election's");
  let position = 0;
  const open = ({ beta }: Ciphertext) => {
    const index = position++;
    return beta.subtract(interpolate(({ factors }) => at(factors, index)));
  };
  return lists.map((list) => list.map(open));
}

/** Checks the proof for all factors. Belenios's proof for each shows nothing more, and is only there for export. */
function check({ digest, alphas, keys }: Statement, bytes: Uint8Array): Checked {
  const reader = new Reader(bytes);
  const trustee = reader.short();
  const key = keys[trustee - 1];
  if (!key) throw refused("no trustee has that index");
  const factors = many(alphas.length, () => reader.point());
  reader.take(alphas.length * PAIR_BYTES);
  const proof = reader.proof();
  reader.finish();

  const claim = textSha256(`orderless factors 1|${digest}|${trustee}|${text(key)}|${listText(factors)}`);
  const weights = many(alphas.length, (index) => challengeOf(`orderless weight 1|${claim}|${index}`));
  const alpha = combination(alphas, weights);
  const factor = combination(factors, weights);
  const points = text(alpha, factor, commitment(BASE, key, proof), commitment(alpha, factor, proof));
  if (challengeOf(`orderless decryption proof 1|${claim}|${points}`) !== proof.challenge) {
    throw refused("the proof of a partial decryption does not hold");
  }
  return { trustee: BigInt(trustee), key, factors };
}

/** The weight of one trustee's value in the polynomial's value at zero. */
function lagrange(index: bigint, used: Checked[]): bigint {
  return used
    .filter(({ trustee }) => trustee !== index)
    .map(({ trustee }) => scalars.div(trustee, scalars.create(trustee - index)))
    .reduce((one, other) => scalars.mul(one, other), 1n);
}
