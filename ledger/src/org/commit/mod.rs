//! The coordination-free path: endorse proposals, verify transactions, commit them in one synced write, and only
//! then give receipts.

pub(crate) mod apply;
pub(crate) mod batch;
pub(crate) mod chains;
mod draft;
pub(crate) mod endorse;
pub(crate) mod pieces;
mod receipts;
pub(crate) mod verify;
pub(crate) mod writes;
