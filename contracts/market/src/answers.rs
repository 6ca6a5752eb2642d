//! What the market's queries return.

use orderless_sdk::prelude::*;

use crate::{
    listing::{Kind, Steps},
    record::{Outcome, Settlement, Stage},
};

/// What bidders know of a reserve.
#[data]
#[derive(Copy, Eq)]
pub enum Reserve {
    /// The lot has none.
    None,
    /// No bid reaches it.
    NotMet,
    /// The leader's bid reaches it.
    Met,
    /// The lot has one, and its bids are sealed or archived.
    Unknown,
}

/// A lot's terms and progress.
#[data]
pub struct Lot {
    pub lot: String,
    pub title: String,
    /// Null in a listing of lots.
    pub description: Option<String>,
    pub picture: Option<String>,
    pub currency: Option<String>,
    pub sale: Option<String>,
    pub seller: ClientId,
    pub kind: Kind,
    pub start: Money,
    /// Null in a listing of lots, and for a sealed lot.
    pub steps: Option<Steps>,
    pub buy_now: Option<Money>,
    /// Only the seller gets it.
    pub reserve: Option<Money>,
    pub reserve_status: Reserve,
    pub listed_at: Time,
    pub opens_at: Option<Time>,
    /// As a soft close has moved it.
    pub closes_at: Time,
    /// When a call ended the bidding, if one did.
    pub closed_at: Option<Time>,
    pub soft_close_seconds: Option<u32>,
    pub early_close: bool,
    pub settle: bool,

    pub stage: Stage,
    /// The start until somebody bids. For a sealed lot it is null unless the lot is sold.
    pub price: Option<Money>,
    /// What a newcomer should bid at least, while the lot takes bids.
    pub least_bid: Option<Money>,
    /// It is provisional until `final` is true, and from then on the winner if there is one.
    pub leader: Option<ClientId>,
    /// How many bids it has had, with those that were struck or replaced.
    pub bids: u64,
    /// How many times the seller has struck a bidder's bids.
    pub strikes: u32,
    /// Whether it has an outcome.
    pub r#final: bool,
    pub winner: Option<ClientId>,
    pub outcome: Option<Outcome>,
    /// For a lot that settles, once it has an outcome.
    pub settlement: Option<Settlement>,
    /// Whether its bids may be archived. Unless it is sold, the price that they reached is then null.
    pub archived: bool,
    /// The clock of the organisation that answers, for a countdown.
    pub now: Time,
}

/// Where a bidder stands.
#[data]
#[derive(Copy, Eq)]
pub enum Position {
    /// They have not bid.
    NoBid,
    /// Their maximum is the highest.
    Leading,
    /// Another's is as high, and this organisation held theirs first.
    TiedFirst,
    /// Another's is as high, and this organisation held that first.
    TiedLater,
    /// Another's is higher.
    Outbid,
    /// The seller struck their bids, and they have not bid since.
    Struck,
    /// Their sealed bid is in.
    Sealed,
    /// The lot is theirs.
    Won,
    /// It went to another for the same amount, who bid earlier.
    LostTie,
    /// It went to another, or to nobody.
    Lost,
    /// Their sealed bid was below the start or above their lock.
    Void,
}

/// One bidder's part in a lot.
#[data]
pub struct Standing {
    pub lot: Lot,
    pub bidder: ClientId,
    pub position: Position,
    /// The most that they are bound to. A sealed bid's is null until it is opened. `my_bids` gives null for an archived lot.
    pub max: Option<Money>,
    /// What they have locked for the lot. It is free again once the lot is settled. `my_bids` gives 0 for an
    /// archived lot.
    pub locked: Money,
}

/// What a line of a history is about.
#[data]
#[derive(Copy, Eq)]
pub enum LineKind {
    /// A bid that needed no order.
    Bid,
    /// A bid in the last call.
    LateBid,
    /// The seller struck a bidder's bids so far.
    Strike,
}

/// One step of a lot's history, in the order of the organisation that answers.
#[data]
pub struct Line {
    pub kind: LineKind,
    /// For a bid that needed no order, the bidder's own clock.
    pub time: Time,
    pub bidder: ClientId,
    /// The price after it. Null for a sealed lot, and from a bid that is later struck until that strike.
    pub price: Option<Money>,
    /// The leader after it.
    pub leader: Option<ClientId>,
    /// Whether the seller has struck this bid.
    pub struck: bool,
    /// The seller's reason for a strike.
    pub reason: Option<String>,
    /// Only in the asker's own bids on an English lot.
    pub max: Option<Money>,
    /// Only in the asker's own bids. It leads to the receipt.
    pub tx: Option<TxId>,
}

/// What one bid that needed no order did to its lot, in the order of the organisation that answers.
#[data]
pub struct Notice {
    pub tx: TxId,
    /// The bidder's own clock, in whole seconds.
    pub time: Time,
    pub price: Money,
    pub leader: Option<ClientId>,
    /// The leader before it, or its own bidder if it fell short.
    pub outbid: Option<ClientId>,
}
