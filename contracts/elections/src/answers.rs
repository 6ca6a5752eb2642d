//! What the contract's queries answer.

use std::collections::BTreeSet;

use orderless_sdk::prelude::*;

use crate::{
    ballot::Stub,
    draft::{Draft, TrusteeTerms},
    record::Stage,
    roll::{KeyStatus, RollFigures},
    tally::Figures,
};

/// An election as it stands.
#[data]
pub struct Election {
    /// Its name.
    pub election: String,
    /// How far it has come.
    pub stage: Stage,
    /// Who created it, and chooses its officers.
    pub creator: ClientId,
    /// Who runs it.
    pub officers: BTreeSet<ClientId>,
    /// Its questions and rules.
    pub draft: Draft,
    /// When an officer opened it.
    pub opened_at: Option<Time>,
    /// The deadline in force.
    pub closes_at: Option<Time>,
    /// When an officer closed or cancelled it.
    pub closed_at: Option<Time>,
    /// The reason, if it was cancelled.
    pub cancelled: Option<String>,
    /// Its roll.
    pub roll: RollFigures,
    /// Who holds its key, if it is secret and that has been made.
    pub trustees: Option<TrusteeTerms>,
}

/// One row of the list of elections.
#[data]
pub struct Summary {
    /// Its name.
    pub election: String,
    /// Its title.
    pub title: String,
    /// How far it has come.
    pub stage: Stage,
    /// Who created it.
    pub creator: ClientId,
    /// The deadline in force.
    pub closes_at: Option<Time>,
    /// Voters on its roll.
    pub on_roll: u64,
}

/// What a voter needs to know of an election.
#[data]
pub struct Notice {
    /// Its name.
    pub election: String,
    /// Its title.
    pub title: String,
    /// How far it has come.
    pub stage: Stage,
    /// The JSON text that was fixed when it opened, whose SHA-256 every ballot is signed over.
    pub terms: Option<String>,
    /// No ballot is taken before this.
    pub opens_at: Option<Time>,
    /// The deadline in force.
    pub closes_at: Option<Time>,
    /// The reason, if it was cancelled.
    pub cancelled: Option<String>,
    /// Whom a voter asks for help.
    pub contact: Option<String>,
    /// Whether its ballots are encrypted.
    pub secret: bool,
    /// The scope whose certificate carries its result.
    pub result_scope: String,
}

/// What has become of a ballot.
#[data]
#[derive(Copy, Eq)]
pub enum Fate {
    /// It stands so far.
    Cast,
    /// It is in the final count.
    Counted,
    /// Its voter cast a later one.
    Replaced,
    /// Its link was struck, or replaced by a new one.
    Struck,
    /// It could not be read.
    Spoiled,
    /// The election was cancelled.
    Cancelled,
    /// It stood, but too few voted for any ballot to be decrypted.
    Withheld,
    /// No such ballot is known.
    Unknown,
}

/// One key, and its last ballot.
#[data]
pub struct Voter {
    /// Whether it can vote.
    pub status: KeyStatus,
    /// How many votes its ballot counts as; 0 for an unknown key.
    pub weight: u64,
    /// Its last ballot, without the answers.
    pub latest: Option<Stub>,
    /// Whether that is held where it was looked for. A gateway asks f+1 organisations, so one that is not was cut off on
    /// its way.
    pub confirmed: bool,
    /// What has become of it.
    pub fate: Option<Fate>,
}

/// Whether one key has voted.
#[data]
#[derive(Copy)]
pub struct Participation {
    /// Whether it can vote.
    pub status: KeyStatus,
    /// How many votes its ballot counts as; 0 for an unknown key.
    pub weight: u64,
    /// Whether it has a ballot.
    pub voted: bool,
}

/// The ballot that a tracker stands for.
#[data]
pub struct Tracked {
    /// What has become of it.
    pub fate: Fate,
    /// Its clock, as a time.
    pub cast_at: Option<Time>,
}

/// How many have voted, and when.
#[data]
pub struct Turnout {
    /// What has become of the ballots so far.
    pub figures: Figures,
    /// A running total, by the time of each voter's last ballot.
    pub times: Vec<Point>,
    /// Whether `times` is scaled up from a sample of the ballots. The figures are always exact.
    pub sampled: bool,
}

/// One point of turnout over time.
#[data]
pub struct Point {
    /// The time.
    pub time: Time,
    /// How many voters had cast their last ballot by then.
    pub voted: u64,
}
