//! Keeps ledgers' transactions, events and final results in PostgreSQL, each exactly once.
//!
//! Organisations commit in different orders, so a place in one chain means nothing in another. The mirror therefore
//! reads every organisation's `chain`, and keys its `rows` by id. Losing an organisation takes no failover, and none
//! can withhold what another has. A batch of rows and the place in its chain go into the `tables` together.

mod chain;
mod error;
mod limits;
mod mirror;
mod newcomers;
mod rows;
mod tables;
mod values;

pub use error::MirrorError;
pub use mirror::Mirror;
