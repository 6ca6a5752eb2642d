export type {
  Ballot,
  BallotFate,
  Draft,
  ElectionTerms,
  Overview,
  Question,
  Trustees,
  VoterStanding,
} from "../../../clients/js/src/elections.ts";
export {
  Election,
  isRanked,
  OrderlessError,
  openAudit,
  readAudit,
  readCode,
  readLink,
  readTracker,
  Voter,
  warmUp,
} from "../../../clients/js/src/elections.ts";
