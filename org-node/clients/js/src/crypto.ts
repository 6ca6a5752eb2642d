// Tagged hashes, and Ed25519 under the network's one rule: ZIP 215.

import { ed25519 } from "@noble/curves/ed25519.js";
import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex, hexToBytes, utf8ToBytes } from "@noble/hashes/utils.js";
import { type Codec, encode } from "./codec.ts";

/** In every tagged hash, and so in every id. It never changes, whatever the format. */
const HASH_BYTE = 1;

/** What a hash is of. The numbers are part of the format. */
const PURPOSES = {
  firstFormatConfiguration: 1,
  amendment: 2,
  certificate: 3,
  session: 5,
  transaction: 6,
  endorsement: 7,
  entry: 9,
  header: 10,
  call: 11,
  outcome: 13,
  seal: 14,
  certificateId: 17,
  configuration: 18,
  anchor: 19,
  uncounted: 20,
  retirement: 21,
};

export type Purpose = keyof typeof PURPOSES;

export const ZERO_HASH = "00".repeat(32);

export function hashBytes(purpose: Purpose, network: string, bytes: Uint8Array): string {
  const hasher = sha256.create().update(utf8ToBytes("orderless"));
  hasher.update(Uint8Array.of(HASH_BYTE, PURPOSES[purpose])).update(hexToBytes(network));
  return bytesToHex(hasher.update(bytes).digest());
}

export function hashOf<T>(purpose: Purpose, network: string, codec: Codec<T>, value: T): string {
  return hashBytes(purpose, network, encode(codec, value));
}

/** The plain SHA-256 of a text. Pages on plain HTTP have no `crypto.subtle`. */
export function textSha256(text: string): string {
  return bytesToHex(sha256(utf8ToBytes(text)));
}

/** A fresh secret key: 32 random bytes, in hexadecimal. */
export function generateKey(): string {
  return bytesToHex(ed25519.utils.randomSecretKey());
}

/** The public key of a secret one, which is all that an organisation needs to certify it. */
export function publicKey(secret: string): string {
  return bytesToHex(ed25519.getPublicKey(hexToBytes(secret)));
}

export function sign(secret: string, digest: string): string {
  return bytesToHex(ed25519.sign(hexToBytes(digest), hexToBytes(secret)));
}

export function verifies(key: string, digest: string, signature: string): boolean {
  return ed25519.verify(hexToBytes(signature), hexToBytes(digest), hexToBytes(key), { zip215: true });
}

/** Whether this is a point that is not of small order. Anyone can sign for a key that is. */
export function isSound(key: string): boolean {
  try {
    return !ed25519.Point.fromBytes(hexToBytes(key), true).isSmallOrder();
  } catch {
    return false;
  }
}
