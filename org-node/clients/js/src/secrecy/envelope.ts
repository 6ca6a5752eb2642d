// A number that is sealed under the trustees' key, such as a bid: one ciphertext, and a proof that ties it to a context.

import { numberToBytesBE } from "@noble/curves/utils.js";
import { concatBytes, randomBytes } from "@noble/hashes/utils.js";
import { ciphertextBytes, embed, notIdentity, pointFrom } from "./group.ts";
import { encrypt, proveKnowledge, scalarsFrom } from "./prove.ts";
import { rawEncryptionStart } from "./statement.ts";

const NUMBER_BYTES = 8;
const SEED_BYTES = 32;

/** The 128 bytes of an envelope. The time that it takes depends on the number. */
export function sealNumber(keyBytes: Uint8Array, context: string, number: bigint): Uint8Array {
  const key = notIdentity(pointFrom(keyBytes));
  const draw = scalarsFrom("orderless envelope randomness 1", randomBytes(SEED_BYTES));
  const randomness = draw();
  const ciphertext = encrypt(key, embed([...numberToBytesBE(number, NUMBER_BYTES)]), randomness);
  const proof = proveKnowledge(rawEncryptionStart(context, key, ciphertext), randomness, draw());
  return concatBytes(ciphertextBytes(ciphertext), proof);
}
