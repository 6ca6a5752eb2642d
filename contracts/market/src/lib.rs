//! Lots that an auction house sells: English by proxy, or sealed at the first or second price.
//!
//! A maximum only rises, so bidding needs no coordination. The lane is paid for at a tie, a buy-now, a bid in the last
//! call of a soft close, and wherever money moves. The ledger must be private, or anyone can read a maximum.
//!
//! ```
//! use orderless_sdk::testing::*;
//!
//! let mut network = TestNetwork::new::<orderless_market::Market>();
//! network.call("seller", "list", json!({"lot": "vase", "start": "10"}))?;
//! network.call("ann", "bid", json!({"lot": "vase", "max": "12"}))?;
//! network.call("bob", "bid", json!({"lot": "vase", "max": "25"}))?;
//! let lot = network.query("lot", json!({"lot": "vase"}))?;
//! assert_eq!((&lot["price"], &lot["leader"]), (&json!("12.50"), &json!("bob@org1")));
//! # Ok::<(), Refusal>(())
//! ```
//!
//! `contract` has the functions. Read `listing`, `book` and `price` next, then `bidding` and `ending`.
//!
//! This crate is internal: any release can change it, but for the contract's functions.

mod answers;
mod bidding;
mod book;
mod catalogue;
mod certificate;
mod contract;
mod deciding;
mod duties;
mod ending;
mod error;
mod events;
mod history;
mod keys;
mod last_call;
pub mod limits;
mod listing;
mod market;
mod opening;
mod price;
mod record;
mod sealing;
mod selling;
mod settlement;
mod shelving;
mod ties;
mod void;

use std::sync::Arc;

pub use answers::{Line, LineKind, Lot, Notice, Position, Reserve, Standing};
pub use contract::Verdict;
pub use duties::{Duty, KeyDuty};
pub use events::{Outbid, Price};
pub use listing::{BANK, Kind, Listing, Steps};
pub use market::Market;
pub use opening::{Envelope, Pile};
pub use record::{Ending, Outcome, Settlement, Stage};
pub use sealing::Sealing;

/// The name of the built-in contract, and of the ledger that runs it in a new network.
pub const LEDGER: &str = "market";

/// The contract as native code.
pub fn contract() -> Arc<dyn orderless_sdk::abi::Contract> {
    orderless_sdk::native::<Market>()
}
