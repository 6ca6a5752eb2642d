//! What a node does with its [`orderless_ledger::Organisation`], which makes every decision of the protocol: it
//! serves requests, passes commits on, and drives the ordered lane.
//!
//! Time, tasks, chance and connections come from an [`orderless_link::environment::Environment`], and engines from a
//! [`lane::LaneHost`]. So the same code runs in `orderless-node`, on RocksDB and HTTP, and in the simulator.
//!
//! A commit's way, in the order to read it: `sessions`, `requests`, `pipeline`, and then `gossip`. An ordered call
//! goes from `requests` to `lane`. `service` holds what they share.
//!
//! To run one, make a [`Service`], wait for [`gossip::check_start`], start [`pipeline::open`]'s loops,
//! [`lane::run`] and [`gossip::run`], and advance to [`Stage::Serving`].
//!
//! This crate is internal: any release can change it.

mod account;
mod backlog;
mod claims;
mod config;
mod error;
mod exchange;
pub mod gossip;
mod join;
pub mod lane;
mod limits;
mod mailbox;
mod metrics;
mod peers;
pub mod pipeline;
mod prune;
mod queue;
mod readiness;
pub mod requests;
mod service;
mod sessions;
mod tasks;

use std::sync::{Mutex, MutexGuard, PoisonError};

pub use account::{Account, Overloaded, Ticket, Totals};
pub use config::GossipConfig;
pub use error::{Halted, RequestError, ServiceError};
pub use join::open_from_checkpoint;
pub use limits::MAX_REQUESTS;
pub use metrics::Metrics;
pub use prune::{NotPruned, prune};
pub use service::{Service, Setup, Stage};
pub use sessions::{Sessions, Visitor};

/// None of this crate's locks guards anything that a panic could leave half changed.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
