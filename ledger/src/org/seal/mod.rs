//! A seal is two steps: fix the scope's final set, and then compute its outcome from that set.
//!
//! Retiring epochs takes the first step for all of a ledger's transactions of those epochs.

mod fates;
pub(crate) mod final_set;
pub(crate) mod outcome;
pub(crate) mod pages;
pub(crate) mod retirement;
