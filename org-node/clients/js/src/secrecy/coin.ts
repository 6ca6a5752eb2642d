// The threshold coin: a ciphertext that nobody made, so nobody knows what it holds before a threshold has decrypted it.

import { decrypt } from "./decryption.ts";
import type { KeyedElection } from "./election.ts";
import { PAIR_BYTES, ZERO } from "./group.ts";
import { at } from "./reader.ts";
import { generator } from "./shuffle.ts";

/** Of one trustee's partial decryption of the coin: its index, a factor, and two proofs. */
export const COIN_PART_BYTES = 2 + 32 + 2 * PAIR_BYTES;

/** The encoding of what the coin holds. It throws `bad_proof` unless the partial decryptions prove it. */
export function openCoin(election: KeyedElection, trustees: Uint8Array, parts: Uint8Array[]): Uint8Array {
  const coin = { alpha: generator(`coin|${election.fingerprint}`), beta: ZERO };
  return at(at(decrypt(election, trustees, [[coin]], parts), 0), 0).toBytes();
}
