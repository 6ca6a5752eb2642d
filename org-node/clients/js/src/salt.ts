// The salt of a call on a private ledger.
//
// Others see a call's id, in its events and in Merkle paths. It is a hash of things that can be guessed, so without a
// salt they could find a bid or a ballot by trial. The salt is white space after the arguments, which every contract
// ignores.

import { randomBytes } from "@noble/hashes/utils.js";

/** All that JSON allows, for two bits each. */
const WHITE_SPACE = " \t\n\r";
const SALT_CHARACTERS = 64;

export function salted(json: string): string {
  const salt = Array.from(randomBytes(SALT_CHARACTERS), (byte) => WHITE_SPACE[byte % WHITE_SPACE.length]);
  return json + salt.join("");
}
