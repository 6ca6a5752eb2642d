//! A node as a trustee of secret elections. It helps to make each election's key, checks the ballots as they arrive,
//! and after the close shuffles, decrypts and attests the result. It does the like for a market's sealed bids and ties.
//!
//! It keeps nothing but a seed for each key, in its [`Vault`]. All else is read from the ledger, so after a restart
//! it goes on from there. Its work runs off the lane, on one core at most.
//!
//! In the order to read it: `trustee`, then `election` with `keying`, `urn` and `count`, and `market`. Time, tasks and
//! chance come from an [`orderless_link::environment::Environment`], so the simulator runs the same code.
//!
//! This crate is internal: any release can change it.

mod count;
mod desk;
mod election;
mod error;
mod keying;
mod market;
mod node;
mod shuffling;
mod trustee;
mod urn;
mod vault;

pub use node::{Ledger, Node, RunningNode, Sort};
pub use trustee::run;
pub use vault::{Folder, Held, Name, Shelf, Vault};
