//! A contract's record of a key that the organisations' nodes make together, for secret ballots and sealed bids.
//!
//! This crate is internal: any release can change it.

mod making;
mod terms;

pub use making::{KeyMaking, LeftOut, Reason};
pub use terms::{Error, TrusteeTerms, faults, vouchers};
