//! What the command and the gateway do around calls to a market, so that its functions work like any others.
//!
//! A `bid` is encrypted for a sealed lot, and ordered in a last call. A `list` returns when bids can be made, and a
//! `close` when the lot is final. [`sale`] lists the lots of a spreadsheet, and `accounts` gives them back as one.
//!
//! This crate is internal: any release can change it.

mod accounts;
mod bids;
mod conclusion;
mod mistakes;
pub mod sale;
mod saleroom;

pub use conclusion::Conclusion;
pub use saleroom::{KnownLots, Saleroom, is_market};
