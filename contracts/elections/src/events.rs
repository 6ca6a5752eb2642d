//! What the contract emits. A ballot emits nothing.

use orderless_sdk::prelude::*;

/// A draft was created.
#[event]
pub struct Created {
    /// The election.
    pub election: String,
}

/// An officer changed a roll.
#[event]
pub struct RollChanged {
    /// The election.
    pub election: String,
    /// Voters on the roll afterwards.
    pub voters: u64,
}

/// An election's questions are fixed, and it takes ballots from its opening time.
#[event]
pub struct Opened {
    /// The election.
    pub election: String,
}

/// An election's deadline has moved later.
#[event]
pub struct Extended {
    /// The election.
    pub election: String,
    /// The new deadline.
    pub closes_at: Time,
}

/// An election was cancelled.
#[event]
pub struct Cancelled {
    /// The election.
    pub election: String,
}

/// An election's result is final.
#[event]
pub struct Decided {
    /// The election.
    pub election: String,
}
