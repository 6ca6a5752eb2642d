// Voting in an election of the `elections` ledger with a voter's link, through any gateway.

export { type Answers, type Ballot, makeBallot, type VoterKey, voterKey } from "./elections/ballot.ts";
export { type BallotFate, Election, type ElectionOptions, type Overview } from "./elections/election.ts";
export {
  type Audited,
  type EncryptedBallot,
  encryptBallot,
  openAudit,
  warmUp,
} from "./elections/encrypted.ts";
export { type Link, readAudit, readCode, readLink, readTracker } from "./elections/link.ts";
export {
  type Draft,
  type ElectionTerms,
  isRanked,
  type Question,
  readTerms,
  type Trustees,
} from "./elections/terms.ts";
export type { TermsCertificate } from "./elections/terms-certificate.ts";
export { Voter, type VoterOptions, type VoterStanding } from "./elections/voter.ts";
export { OrderlessError } from "./errors.ts";
export { Network } from "./network.ts";
