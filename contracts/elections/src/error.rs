//! Why a function refuses.

use orderless_sdk::prelude::*;

#[derive(Debug, Refuse)]
pub(crate) enum Error {
    #[error("there is already an election {election:?}: choose another name")]
    ElectionExists { election: String },
    #[error("there is no election {election:?}")]
    UnknownElection { election: String },
    #[error("{client} is not an officer of {election:?}; its officers are {officers}")]
    NotOfficer { election: String, client: ClientId, officers: Names },
    #[error("only {creator}, who created {election:?}, can change its officers")]
    NotCreator { election: String, creator: ClientId },
    #[error("{creator} created the election, and stays one of its officers")]
    CreatorStays { creator: ClientId },
    #[error("an election has at most {most} officers")]
    TooManyOfficers { most: usize },
    #[error("{officer} could never act: its organisation does not exist; the organisations are {orgs}")]
    UnknownOrg { officer: ClientId, orgs: Names },
    #[error("{election:?} has opened, so its questions and terms are fixed")]
    AlreadyOpen { election: String },
    #[error("{election:?} has not opened yet")]
    NotOpen { election: String },
    #[code("not_open")]
    #[error("the organisations are still making the key of {election:?}")]
    Keying { election: String },
    #[code("not_open")]
    #[error("voting in {election:?} starts at {opens_at}")]
    NotYet { election: String, opens_at: Time },
    #[error("{election:?} has closed")]
    Closed { election: String },
    #[error("{election:?} was cancelled")]
    Cancelled { election: String },
    #[error("nobody is on the roll of {election:?}; add the voters first")]
    EmptyRoll { election: String },
    #[error("the deadline is {closes_at}, and can only move later")]
    EarlierDeadline { closes_at: Time },
    #[error("the new deadline must be after {least}")]
    DeadlineTooSoon { least: Time },
    #[code("deadline_too_soon")]
    #[error("voters were told of no deadline, so it must be a day away, after {least}")]
    TooLittleNotice { least: Time },
    #[error("its terms allow no early close and not everyone has voted, so it stays open until {closes_at}")]
    TooEarly { closes_at: Time },
    #[code("too_early")]
    #[error(
        "its terms allow no early close and not everyone has voted; give it a deadline, and it closes then"
    )]
    TooEarlyWithoutDeadline,
    #[error("{count} keys are more than the {most} that can be named at once")]
    TooManyKeys { count: usize, most: usize },
    #[error("there are {voters} voters and {weights} weights")]
    UnmatchedWeights { voters: usize, weights: usize },
    #[error("a weight is a whole number from 1 to {most}, not {weight}")]
    BadWeight { weight: u64, most: u64 },
    #[error("a roll holds at most {most} links, with those that were struck or replaced")]
    RollFull { most: u64 },
    #[code("roll_full")]
    #[error("at most {most} links can be struck or replaced after the opening")]
    TooManyVoided { most: u64 },
    #[error("the key {voter} is on the roll already")]
    KeyTaken { voter: Hash },
    #[error(
        "that voter is on the part of the roll that {org} keeps, so only its officers can change the entry"
    )]
    OtherOrganisation { org: String },
    #[error("that link is not on the roll")]
    NotOnRoll,
    #[error("that voter was struck from the roll")]
    Struck,
    #[error("that link was replaced by a new one")]
    Reissued,
    #[error("the ballot does not fit the election's questions")]
    BadBallot,
    #[error("the ballot is not signed by its voter for this election")]
    BadSignature,
    #[error("the ballot's clock is over a day ahead")]
    BadBallotClock,
    #[error("secret ballots need two organisations or more, and this network has one; set `secret` to false")]
    LoneOrganisation,
    #[error(
        "a secret election with a ranked question cannot have weights, since a shuffled ballot has none; give every \
         voter the weight 1, or use another method"
    )]
    WeightsWithRanking,
    #[error("the weights of a secret election add up to at most {most}; divide them all by the same number")]
    TooMuchWeight { most: u64 },
    #[code("roll_full")]
    #[error("a secret election takes at most {most} rankings: voters times ranked questions")]
    TooManyRankings { most: u64 },
    #[error(
        "a secret election's weights are fixed when it opens, and a voter who is added later has the weight 1; \
         otherwise a weight could show how someone voted"
    )]
    WeightsFrozen,
    #[error(
        "strikes, new links and additions since the opening would come to {wanted}, and this secret election allows \
         {allowed}; the operators of {organisations} organisations can allow more with `orderless election allow-changes`"
    )]
    NeedsApproval { allowed: u64, wanted: u64, organisations: usize },
    #[error("{election:?} is not a secret election that has opened")]
    NotSecret { election: String },
    #[error("only an organisation's node may do this, and {client} is none")]
    NotNode { client: ClientId },
    #[error("{org} is not a trustee of this election")]
    NotTrustee { org: String },
    #[error("the count is not at that step")]
    OutOfTurn,
    #[error("a shuffle or partial decryption has at most {most} pieces, each of at most 64,000 bytes")]
    TooManyPieces { most: usize },
    #[error("that is not a final result of this election")]
    BadResult,
}
