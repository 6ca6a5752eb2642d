//! What the contract answers, emits and refuses with.

use orderless_sdk::prelude::*;

/// The highest bid.
#[data]
pub struct Highest {
    /// Zero if nobody has bid.
    pub amount: Money,
    /// All who bid that much, in byte order; of thousands, as many as fit in a megabyte.
    pub bidders: Vec<ClientId>,
    /// Whether it can no longer change.
    pub r#final: bool,
    /// The first of the bidders. Absent until the bid is final, and if it is below the reserve.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub winner: Option<ClientId>,
}

/// One bidder's bid.
#[data]
pub struct Standing {
    /// The bidder.
    pub bidder: ClientId,
    /// Its whole bid.
    pub amount: Money,
}

/// An auction's terms and progress.
#[data]
pub struct Lot {
    /// Its name.
    pub auction: String,
    /// Who opened it, and may close it.
    pub creator: ClientId,
    /// The least that wins.
    pub reserve: Option<Money>,
    /// When it closes by itself.
    pub closes_at: Option<Time>,
    /// The highest bid.
    pub amount: Money,
    /// How many have bid.
    pub bidders: u64,
    /// Whether it takes bids.
    pub status: Status,
}

/// An auction was opened.
#[event]
pub struct Created {
    /// Its name.
    pub auction: String,
}

/// An auction was opened with no coordination.
#[event]
pub struct Opened {
    /// Its id.
    pub auction: String,
    /// What is for sale.
    pub title: String,
    /// Who opened it, and may name and close it.
    pub creator: ClientId,
}

/// An opened auction was given a name.
#[event]
pub struct Named {
    /// Its id.
    pub auction: String,
    /// The name.
    pub name: String,
}

/// The transaction's client raised its bid.
#[event]
pub struct Bid {
    /// The auction.
    pub auction: String,
    /// By how much.
    pub increase: Money,
}

/// The transaction's client raised its bid to a total, unless it was that high already.
#[event]
pub struct BidTotal {
    /// The auction.
    pub auction: String,
    /// The least that its bid now is.
    pub total: Money,
}

/// An auction's creator closed it.
#[event]
pub struct Closed {
    /// Its name.
    pub auction: String,
}

/// An auction's result is final.
#[event]
pub struct Decided {
    /// Its name.
    pub auction: String,
    /// The highest bid.
    pub amount: Money,
    /// Null if nobody bid, or the reserve was not met.
    pub winner: Option<ClientId>,
}

/// Why a function refuses.
#[derive(Debug, Refuse)]
#[non_exhaustive]
pub enum Error {
    #[error("there is already an auction {auction:?}: choose another name")]
    AuctionExists { auction: String },
    #[error("there is no auction {auction:?}; the auctions are: {auctions}")]
    UnknownAuction { auction: String, auctions: Names },
    #[error("closes_at is {closes_at}, which has passed")]
    DeadlinePassed { closes_at: Time },
    #[error("a bid must grow: the least increase is 0.01")]
    ZeroIncrease,
    #[error("only {creator}, who created {auction:?}, can close it")]
    NotCreator { auction: String, creator: ClientId },
    #[error("the least bid is 0.01")]
    ZeroTotal,
    #[error("there is no auction {auction:?}, or it has not arrived here yet")]
    NotPublished { auction: String },
    #[error("these terms are those of {auction:?}, which has closed: choose another title")]
    AlreadyClosed { auction: String },
    #[code("bad_name")]
    #[error("{name:?} has the form of an id: choose another name")]
    NameIsId { name: String },
    #[code("not_creator")]
    #[error("only {creator}, who opened {auction:?}, can name it")]
    NotCreatorToName { auction: String, creator: ClientId },
}
