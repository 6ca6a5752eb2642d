//! Write-sets: what a call does to the CRDTs.
//!
//! State is a pure function of the set of operations. Operation b supersedes a if b assigns, ranks or removes a's
//! path or an ancestor, and either both have the same client and b's clock is higher, or their clients differ
//! and b names a's transaction. Inside one transaction the later operation wins. Only [`Action::Assign`],
//! [`Action::Count`] and [`Action::Rank`] can be superseded this way; the other types keep less and cannot be removed.

use serde::{Deserialize, Serialize};

use crate::{Blob, Event, Json, TxId};

/// Where an entry lies within a scope. Each segment is a key of one nested map.
pub type Path = Vec<Blob>;

/// A change to a counter. With only `Up` it is a G-Counter, with both a PN-Counter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Step {
    /// Adds.
    Up(u64),
    /// Subtracts.
    Down(u64),
}

/// What an operation does at its path. Two types at one path are two entries.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Action {
    /// Writes an MV-Register. A set's member is a register with an empty value under the set's path.
    Assign {
        /// The new value.
        value: Blob,
        /// Other clients' transactions whose writes at or under the path this replaces.
        supersedes: Vec<TxId>,
    },
    /// Removes registers, counters and ranked keys at and under the path.
    Remove {
        /// Other clients' transactions whose writes this removes.
        supersedes: Vec<TxId>,
    },
    /// Moves a counter that can be removed, and so keeps each step.
    Count(Step),
    /// Moves a counter that keeps only its totals.
    Sum(Step),
    /// Raises a max-register. Values compare as byte strings.
    Max(Blob),
    /// Casts the client's ballot in the poll at the path. Its highest clock counts: ballots that share that
    /// clock count once if they agree, and as one spoiled ballot if they differ.
    Vote(Blob),
    /// Adds to a score. The parent of the path keeps the highest score among its children.
    Score(u64),
    /// Raises a score to this, unless it is higher already. A score's additions and raises count in the order of
    /// their clocks, and at one clock the additions come first. A transaction of format 1 cannot have it.
    RaiseScore(u64),
    /// Gives a key of a ranked map a score, by which the parent of the path orders its children. Scores compare as
    /// byte strings. Of a key's live scores that with the highest clock counts, and at one clock that of the lowest
    /// transaction id. A transaction of format 1 cannot have it.
    Rank(Blob),
    /// Adds the path to a set that only grows. Each organisation notes, apart from the state, the order in which it
    /// first held the members. A transaction of format 1 cannot have it.
    Arrive,
}

/// One change. Its identity is its transaction's id and its index there.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Operation {
    /// Never empty.
    pub path: Path,
    /// The change.
    pub action: Action,
}

/// All that a function returns. Only calls have a scope and operations, and queries have no events.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct WriteSet {
    /// The one scope that the operations lie in, such as an election. The empty scope cannot be sealed.
    pub scope: String,
    /// In the order in which the contract made them.
    pub operations: Vec<Operation>,
    /// In the order in which the contract emitted them.
    pub events: Vec<Event>,
    /// The function's result.
    pub output: Json,
}
