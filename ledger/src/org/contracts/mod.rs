//! Loading contracts, and running their functions against a view of the store.

pub(crate) mod cache;
pub(crate) mod host;
pub(crate) mod meter;
mod sandbox;
