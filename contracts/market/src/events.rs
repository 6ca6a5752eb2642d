//! What the market tells its subscribers. Every event names its lot.

use orderless_sdk::prelude::*;

use crate::record::Ending;

/// A lot was listed.
#[event]
pub struct Listed {
    pub lot: String,
    pub seller: ClientId,
    pub closes_at: Time,
}

/// Somebody bid. It says neither who, nor how much.
#[event]
pub struct Bid {
    pub lot: String,
}

/// The price or the leader has changed. It is provisional.
#[event]
pub struct Price {
    pub lot: String,
    pub price: Money,
    /// Null if a strike has left none, or if it is told as a last call begins. The query `lot` gives the leader.
    pub leader: Option<ClientId>,
    pub time: Time,
}

/// Another bidder leads. It is provisional, and addressed to the bidder who no longer does, or whose bid fell short.
#[event]
pub struct Outbid {
    pub lot: String,
    pub price: Money,
    pub time: Time,
}

/// A bid in the last call has moved the close.
#[event]
pub struct Extended {
    pub lot: String,
    pub closes_at: Time,
}

/// The seller struck a bidder's bids so far.
#[event]
pub struct Struck {
    pub lot: String,
    pub bidder: ClientId,
    pub reason: Option<String>,
    pub time: Time,
}

/// A lot was sold. It is final.
#[event]
pub struct Sold {
    pub lot: String,
    pub winner: ClientId,
    pub price: Money,
    pub time: Time,
}

/// The same, addressed to the winner.
#[event]
pub struct Won {
    pub lot: String,
    pub price: Money,
    pub time: Time,
}

/// A lot has ended without a sale. It is final.
#[event]
pub struct Unsold {
    pub lot: String,
    pub ending: Ending,
    pub time: Time,
}
