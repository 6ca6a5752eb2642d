//! An election office: all that the command and the gateway do for an election, beside the `elections` ledger.
//!
//! This crate is internal: any release can change it.

pub mod audit;
mod cautions;
pub mod definition;
mod error;
pub mod export;
pub mod invitations;
mod ledger;
mod life;
pub mod link;
mod parallel;
pub mod register;
pub mod roll;
pub mod voter;
pub mod waiting;
mod weights;

pub use error::{Error, Result};
pub use ledger::{Elections, LEDGER};
pub use parallel::on_all_cores;
