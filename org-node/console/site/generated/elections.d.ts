export type {
  Ballot,
  BallotFate,
  Draft,
  ElectionTerms,
  Overview,
  Question,
  VoterStanding,
} from "../../../clients/js/src/elections.ts";
export {
  Election,
  isRanked,
  OrderlessError,
  readCode,
  readLink,
  readTracker,
  Voter,
} from "../../../clients/js/src/elections.ts";
