// Secret ballots: the Belenios protocol on Ed25519, in the same bytes as the crate `orderless-secrecy`.

export { type OpenedAudit, openAudit, type PreparedBallot, prepareBallot, warmUp } from "./ballot.ts";
export { checkBallot } from "./check.ts";
export { COIN_PART_BYTES, openCoin } from "./coin.ts";
export { type Count, checkCount } from "./count.ts";
export {
  type KeyedElection,
  keyedElection,
  rankingOf,
  type SecretQuestion,
  type Setup,
  uuidFrom,
} from "./election.ts";
export type { Ciphertext } from "./group.ts";
export type { WeighedBallot } from "./tally.ts";
