//! A node as a trustee of secret elections. It helps to make each election's key, checks the ballots as they arrive,
//! and after the close shuffles, decrypts and attests the result.
//!
//! It keeps nothing but a seed for each election, in its [`Vault`]. All else is read from the ledger, so after a restart
//! it goes on from there. Its work runs off the lane, on one core at most.
//!
//! In the order to read it: `trustee`, then `election` with `keying`, `urn` and `count`. Time, tasks and chance come from
//! an [`orderless_link::environment::Environment`], so the simulator runs the same code.
//!
//! This crate is internal: any release can change it.

mod count;
mod desk;
mod election;
mod error;
mod keying;
mod node;
mod shuffling;
mod trustee;
mod urn;
mod vault;

pub use node::{Node, RunningNode};
pub use trustee::run;
pub use vault::{Folder, Held, Name, Shelf, Vault};
