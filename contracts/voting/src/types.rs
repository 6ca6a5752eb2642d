//! What the contract answers, emits and refuses with.

use std::collections::BTreeMap;

use orderless_sdk::prelude::*;

/// The state of a count.
#[data]
pub struct Tally {
    /// The votes for each choice.
    pub counts: BTreeMap<String, u64>,
    /// Voters whose latest ballots share a clock and differ.
    pub spoiled: u64,
    /// Whether the figures can no longer change.
    pub r#final: bool,
}

/// One voter's ballot.
#[data]
pub struct Ballot {
    /// The voter.
    pub voter: ClientId,
    /// Null if the voter has not voted, or the ballot is spoiled.
    pub choice: Option<String>,
    /// Whether the voter's latest ballots share a clock and differ.
    pub spoiled: bool,
}

/// An election's terms and turnout.
#[data]
pub struct Election {
    /// Its name.
    pub election: String,
    /// Who opened it, and may close it.
    pub creator: ClientId,
    /// In the creator's order.
    pub choices: Vec<String>,
    /// How many may vote; null if anyone may.
    pub roll_size: Option<u64>,
    /// When it closes by itself.
    pub closes_at: Option<Time>,
    /// How many have voted.
    pub voters: u64,
    /// Whether it takes ballots.
    pub status: Status,
}

/// An election was opened.
#[event]
pub struct Created {
    /// Its name.
    pub election: String,
}

/// An election was opened with no coordination.
#[event]
pub struct Opened {
    /// Its id.
    pub election: String,
    /// What it is about.
    pub title: String,
    /// Who opened it, and may name and close it.
    pub creator: ClientId,
}

/// An opened election was given a name.
#[event]
pub struct Named {
    /// Its id.
    pub election: String,
    /// The name.
    pub name: String,
}

/// The transaction's client cast a ballot. It may replace an earlier one.
#[event]
pub struct Voted {
    /// The election.
    pub election: String,
    /// What the ballot is for.
    pub choice: String,
}

/// An election's creator closed it.
#[event]
pub struct Closed {
    /// Its name.
    pub election: String,
}

/// An election's result is final.
#[event]
pub struct Decided {
    /// Its name.
    pub election: String,
    /// The votes for each choice.
    pub counts: BTreeMap<String, u64>,
    /// The spoiled ballots.
    pub spoiled: u64,
}

/// Why a function refuses.
#[derive(Debug, Refuse)]
#[non_exhaustive]
pub enum Error {
    #[error("there is already an election {election:?}: choose another name")]
    ElectionExists { election: String },
    #[error("there is no election {election:?}; the elections are: {elections}")]
    UnknownElection { election: String, elections: Names },
    #[error("{election:?} has no choice {choice:?}; its choices are: {choices}")]
    UnknownChoice { election: String, choice: String, choices: Names },
    #[error("an election has 1 to {most} choices, not {count}")]
    BadChoices { count: usize, most: usize },
    #[error("the choice {choice:?} is listed twice")]
    RepeatedChoice { choice: String },
    #[error("the roll is empty, so nobody could vote: leave it out to let anyone vote")]
    EmptyRoll,
    #[error("a key is pinned for {voter}, who is not on the roll")]
    KeyWithoutVoter { voter: ClientId },
    #[error("closes_at is {closes_at}, which has passed")]
    DeadlinePassed { closes_at: Time },
    #[error("{voter} is not on the roll of {election:?}")]
    NotOnRoll { election: String, voter: ClientId },
    #[error("the roll of {election:?} pins another key for {voter}")]
    WrongKey { election: String, voter: ClientId },
    #[error("only {creator}, who created {election:?}, can close it")]
    NotCreator { election: String, creator: ClientId },
    #[code("not_on_roll")]
    #[error(
        "{voter} is not on the roll of {election:?}, which has {entry:?}; that is another client, whose name differs \
         only in case or in its Unicode form"
    )]
    OtherSpellingOnRoll { election: String, voter: ClientId, entry: ClientId },
    #[error("{voter} could never vote: its organisation does not exist; the organisations are {orgs}")]
    UnknownOrg { voter: ClientId, orgs: Names },
    #[error("there is no election {election:?}, or it has not arrived here yet")]
    NotPublished { election: String },
    #[error("`open` takes a roll of up to {most} voters, not {count}: use `create`")]
    LongRoll { count: usize, most: usize },
    #[error("these terms are those of {election:?}, which has closed: choose another title")]
    AlreadyClosed { election: String },
    #[code("bad_name")]
    #[error("{name:?} has the form of an id: choose another name")]
    NameIsId { name: String },
    #[code("not_creator")]
    #[error("only {creator}, who opened {election:?}, can name it")]
    NotCreatorToName { election: String, creator: ClientId },
}
