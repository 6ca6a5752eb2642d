//! What a contract can read of its CRDTs, and the summaries that it gets.

use serde::{Deserialize, Serialize};

use crate::{Blob, ClientId, Timestamp, TxId};

/// What to read at a path. Lists come in order of key, and hold at most [`crate::MAX_PAGE`] items.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum StateRead {
    /// Answers [`crate::HostReply::Entry`].
    Entry,
    /// A register's concurrent values, the highest clock first. Answers [`crate::HostReply::Values`].
    Values {
        /// How many to leave out at the start.
        skip: u32,
    },
    /// A map's keys with their entries. Answers [`crate::HostReply::Children`].
    Children {
        /// The last key already seen.
        after: Option<Blob>,
        /// At most this many.
        limit: u32,
    },
    /// The transactions with live removable writes at or under the path, to be named by a later
    /// assignment or removal. Answers [`crate::HostReply::Ids`].
    Versions,
    /// A poll's choices that have ballots. Answers [`crate::HostReply::Counts`].
    Tally {
        /// The last choice already seen.
        after: Option<Blob>,
    },
    /// One client's ballot. Answers [`crate::HostReply::Ballot`].
    Ballot(ClientId),
    /// The children that share the highest score. Answers [`crate::HostReply::Keys`].
    Leaders {
        /// The last key already seen.
        after: Option<Blob>,
    },
    /// The score of a ranked map's key. From format 2 on; answers [`crate::HostReply::Bytes`].
    Rank,
    /// A ranked map's keys with their scores: the highest score first, and only equal scores in order of key. From
    /// format 2 on; answers [`crate::HostReply::Pairs`].
    Top {
        /// The last key already seen, and its score.
        after: Option<(Blob, Blob)>,
        /// At most this many.
        limit: u32,
    },
    /// A member's place in the order in which this organisation first held those of its set. Only a query; answers
    /// [`crate::HostReply::Number`].
    ArrivalNumber,
    /// A set's members in that order, each with its place and its first transaction. Only a query; answers
    /// [`crate::HostReply::Arrivals`].
    Arrivals {
        /// The last place already seen, or 0.
        after: u64,
        /// At most this many.
        limit: u32,
    },
    /// One of a register's values whose SHA-256 is the path's last key, if it has any. Any function, from format 2 on;
    /// answers [`crate::HostReply::Values`].
    Published,
}

/// The summary that is kept for every path, so that none of these figures needs a scan. The default is absent.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Entry {
    /// How many keys directly under this path hold anything.
    pub children: u64,
    /// How many concurrent values the register has, or scores the ranked key.
    pub values: u64,
    /// How many live steps the removable counter has.
    pub steps: u64,
    /// The removable counter.
    pub count: Option<Totals>,
    /// The counter that cannot be removed.
    pub sum: Option<Totals>,
    /// The max-register.
    pub max: Option<Blob>,
    /// The poll.
    pub poll: Option<Poll>,
    /// This path's score.
    pub score: Option<u128>,
    /// The highest score among the children.
    pub lead: Option<Lead>,
}

/// A counter's steps, added up by direction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Totals {
    /// All that was added.
    pub up: u128,
    /// All that was subtracted.
    pub down: u128,
}

/// A poll's turnout.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Poll {
    /// Clients with a ballot, spoiled or not.
    pub voters: u64,
    /// Clients whose latest ballots differ.
    pub spoiled: u64,
}

/// The highest score under a path.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Lead {
    /// The score.
    pub score: u128,
    /// The lowest key that has it.
    pub first: Blob,
    /// How many other keys have it.
    pub ties: u64,
}

/// One of a register's concurrent values.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Value {
    /// The transaction that wrote it.
    pub version: TxId,
    /// Its writer.
    pub client: ClientId,
    /// The writer's clock.
    pub clock: Timestamp,
    /// The value.
    pub bytes: Blob,
}

/// A client's latest ballot.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Ballot {
    /// The client's clock.
    pub clock: Timestamp,
    /// `None` if the ballot is spoiled.
    pub choice: Option<Blob>,
}
