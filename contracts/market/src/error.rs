//! The market's refusals. None tells more of a maximum or a reserve than the price does.

use orderless_sdk::prelude::*;

/// Why a function refuses.
#[derive(Debug, Refuse)]
pub(crate) enum Error {
    #[error("there is no lot {lot:?}")]
    UnknownLot { lot: String },
    #[error("there is a lot {lot:?} already; give this one another name")]
    LotExists { lot: String },
    #[error("{field}: {problem}")]
    BadLot { field: &'static str, problem: String },
    #[code("bad_arguments")]
    #[error("lots: one call lists 1 to {most}")]
    LotCount { most: usize },
    #[code("bad_arguments")]
    #[error("reason: write up to {most} characters on one line, with no space at either end")]
    BadReason { most: usize },
    #[error("only the seller of {lot:?}, {seller}, can do that")]
    NotSeller { lot: String, seller: ClientId },
    #[error("a seller cannot bid on their own lot")]
    OwnLot,
    #[error("bidding on {lot:?} opens at {opens_at}")]
    NotOpen { lot: String, opens_at: Time },
    #[error(
        "the organisations are still making the key for sealed bids on {lot:?}; try again in a few seconds"
    )]
    Keying { lot: String },
    #[error("bidding on {lot:?} has closed")]
    Closed { lot: String },
    #[error("{lot:?} is in its last call, where a bid is ordered: use late_bid")]
    LastCall { lot: String },
    #[error("{lot:?} is not in a last call: use bid")]
    NotLastCall { lot: String },
    #[error("{lot:?} closes at {closes_at}, and was not listed with early_close")]
    NoEarlyClose { lot: String, closes_at: Time },
    #[error("bidding starts at {start}")]
    BelowStart { start: Money },
    #[error("the bid must now be at least {least}")]
    TooLow { least: Money },
    #[error("your maximum is {max} already, and can only rise")]
    NotHigher { max: Money },
    #[error("an amount is at most {most}")]
    TooHigh { most: Money },
    #[error("you can buy this lot now for {buy_now}, so a bid must be lower than that")]
    AboveBuyNow { buy_now: Money },
    #[error("{lot:?} has no buy-now price")]
    NoBuyNow { lot: String },
    #[error("the buy-now price is {buy_now}, and not {amount}")]
    WrongPrice { buy_now: Money, amount: Money },
    #[error(
        "a bid of {max} needs that much locked for this lot, and you have locked {locked}; lock more first"
    )]
    NotCovered { max: Money, locked: Money },
    #[error("{lot:?} does not settle in the bank, so there is nothing to lock")]
    NoSettlement { lot: String },
    #[code("bad_arguments")]
    #[error("give your maximum, as in max=25")]
    NoMax,
    #[error("{lot:?} takes only encrypted bids; bid with the command, the gateway or a client's sealed bid")]
    NotSealed { lot: String },
    #[error("that is no sealed bid of yours for {lot:?}")]
    BadEnvelope { lot: String },
    #[error("nobody can read a sealed bid, so none can be struck; its bidder can replace it")]
    SealedStrike,
    #[error("a lot takes at most {most} strikes; cancel it and list it again")]
    TooManyStrikes { most: u32 },
    #[error("{lot:?} has no outcome yet, so there is nothing to settle")]
    Undecided { lot: String },
    #[error("only the ledger's owner, {owner}, can do that")]
    NotOwner { owner: ClientId },
    #[code("bad_arguments")]
    #[error("before: {before} is in the future")]
    ShelvingAhead { before: Time },
    #[error("only an organisation's node can do that, and {client} is none")]
    NotNode { client: ClientId },
    #[error("the lot has gone on without that")]
    OutOfTurn,
    #[error("a report names up to {most} bidders of the tie, each once")]
    BadReport { most: usize },
}
