//! What members say to each other, and what each must remember.

use bytes::Bytes;

/// A place in the log, counted from 1. It is the block's height.
pub type Slot = u64;
/// An encoded block. Paxos does not look inside.
pub type Value = Bytes;

/// One attempt to decide a slot. Ballots are ordered by time, and the member makes them unique.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Ballot {
    /// Microseconds since 1970, raised past every ballot that the member has seen in the slot. The leader's fast
    /// ballot has 0, so that nothing comes before it.
    pub timestamp: u64,
    pub member: usize,
}

/// An accepted proposal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Vote {
    pub ballot: Ballot,
    pub value: Value,
}

/// What a member has bound itself to in one undecided slot.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Acceptor {
    /// It accepts nothing below this.
    pub promised: Option<Ballot>,
    /// The last proposal that it accepted.
    pub vote: Option<Vote>,
}

/// Each message is about one slot.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Message {
    pub slot: Slot,
    pub body: Body,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Body {
    /// Opens a ballot.
    Prepare(Ballot),
    /// Joins a ballot, with the last proposal that the sender accepted.
    Promise(Ballot, Option<Vote>),
    /// Proposes a value, which the sender has itself accepted.
    Accept(Vote),
    /// The sender has accepted the ballot's value. It goes to all, so that each learns the outcome directly.
    Accepted(Ballot),
    /// The sender has promised this higher ballot.
    Refuse(Ballot),
    /// The values of this slot and those that follow it.
    Decided(Vec<Value>),
    /// Asks for the values from this slot on.
    Fetch,
    /// This is the sender's first undecided slot.
    Heartbeat,
}
