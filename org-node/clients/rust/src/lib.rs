//! The Rust client of an Orderless network. It trusts no single organisation, and needs neither RocksDB nor the
//! consensus engine.
//!
//! ```no_run
//! use orderless_client::{Home, Options};
//! use serde_json::json;
//!
//! # async fn example() -> Result<(), Box<dyn std::error::Error>> {
//! let home = Home::open(".orderless")?;
//! let bob = home.enrol("org1", ["bob"])?.remove(0);
//! let client = home.client(&bob, Options::default())?;
//!
//! let ballot = json!({"election": "city", "choice": "a"});
//! let committed = client.call(&bob, "voting", "vote", ballot.into()).await?;
//! std::fs::write("ballot.json", committed.proof().to_json())?;
//!
//! let tally = client.query(bob.client(), "voting", "tally", json!({"election": "city"}).into()).await?;
//! println!("{}", tally.as_str());
//! # Ok(()) }
//! ```
//!
//! A call's way, in the order to read it: `client` puts it in a `queue`, which forms batches; one of the `rounds`
//! takes a batch through its phase; and a `canvass` decides which organisations that round asks, and when.

#![warn(missing_docs)]

mod anchors;
mod arguments;
mod attachments;
mod canvass;
mod client;
mod client_ids;
mod clock_file;
mod clocks;
mod committed;
mod confirm;
mod epochs;
mod error;
mod events;
mod governance;
mod home;
mod identity;
mod inspect;
mod latency;
mod limits;
mod lookup;
mod marks;
mod modules;
mod names;
mod network_time;
mod options;
mod payees;
mod peer;
mod prepared;
mod queries;
mod queue;
mod receipts;
mod rounds;
mod salt;
mod seals;
mod sequence;
mod shared;
#[doc(hidden)]
pub mod shared_wallet;
#[cfg(feature = "simulation")]
pub mod simulation;
mod time;
mod validity;

pub use arguments::{Argument, Arguments};
pub use client::Client;
pub use committed::Committed;
pub use error::Error;
pub use events::{Cursor, Emitted, Notice};
pub use home::{Home, HomeError};
pub use identity::Identity;
pub use inspect::{OrgStatus, converged};
/// Another name for [`TxStatus`].
pub use lookup::TxStatus as Standing;
pub use lookup::TxStatus;
pub use options::{Options, Statistics};
pub use orderless_ledger as ledger;
pub use prepared::Prepared;
pub use validity::Validity;

/// Nothing here can panic half-way through a change, so a poisoned lock still guards sound data.
fn lock<T>(mutex: &std::sync::Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
}

/// For the wallet and the folder. Calls take their time from the client's environment.
fn now() -> orderless_ledger::Timestamp {
    std::time::SystemTime::now().into()
}
