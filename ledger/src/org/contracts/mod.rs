//! Loading contracts, and running their functions against a view of the store.

mod archived;
pub(crate) mod cache;
pub(crate) mod frame;
pub(crate) mod host;
mod ledgers;
pub(crate) mod meter;
pub(crate) mod program;
mod sandbox;
mod stop;
mod unagreed;
mod values;
