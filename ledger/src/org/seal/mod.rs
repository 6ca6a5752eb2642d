//! A seal is two steps: fix the scope's final set, and then compute its outcome from that set.

mod fates;
pub(crate) mod final_set;
pub(crate) mod outcome;
pub(crate) mod pages;
