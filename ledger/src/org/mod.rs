//! One organisation: every decision that a node makes, with no I/O but its store.
//!
//! Each job owns its state, and uses only those above it in this list:
//!
//! | Module | Job |
//! | --- | --- |
//! | `keys` | Which node key signs in which epoch |
//! | `membership` | Who the members are, and which clients are let in |
//! | `contracts` | Loading contracts, and running their functions |
//! | `commit` | Endorsing, and writing the own chains |
//! | `replication` | Reconciling sets with peers, and keeping their signed heads |
//! | `seal` | Fixing a scope's final set, and computing its outcome |
//! | `checkpoint` | Cutting the state that all share into pieces, and installing those |
//! | `lane` | Receiving ordered calls, and running the agreed log |
//! | `explore` | Showing status, digests and blocks |
//! | `organisation`, `requests` | Putting those together, and serving requests |
//! | `join`, `prune` | Starting from a checkpoint, and moving what lies before one to the archive |
//! | `audit` | Checking a store by replaying it |
//!
//! All methods block, and may be called from any thread. Writes take turns; reads never wait for them. Locks are taken
//! in this order: the lane's `executing`, the chains' `writer`, the lane's `inbox`, and then any one other.

pub(crate) mod audit;
pub(crate) mod checkpoint;
pub(crate) mod commit;
pub(crate) mod contracts;
mod explore;
pub(crate) mod fault;
pub(crate) mod join;
pub(crate) mod keys;
pub(crate) mod lane;
pub(crate) mod membership;
pub(crate) mod organisation;
pub(crate) mod prune;
pub(crate) mod replication;
pub(crate) mod requests;
pub(crate) mod seal;
