//! A seal is two steps: fix the scope's final set, and then compute its outcome from that set.
//!
//! The final set is the union of the sets that organisations report. Each reports what it has `accepted`, gets the
//! others' sets by `gathering`, and keeps them as `evidence`.
//!
//! Retiring epochs takes the first step for all of a ledger's transactions of those epochs.

pub(crate) mod accepted;
pub(crate) mod evidence;
mod fates;
pub(crate) mod final_set;
pub(crate) mod format1;
pub(crate) mod gathering;
pub(crate) mod outcome;
pub(crate) mod pages;
pub(crate) mod retirement;
