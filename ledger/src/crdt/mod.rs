//! The CRDTs of one scope, kept in the store with one key per entry.
//!
//! A view's stored bytes are a pure function of the set of transactions applied, whatever their order. Applying one
//! costs in proportion to its operations and to what they remove. Each transaction must be applied once: the
//! index of ids in `org::commit` sees to that.

mod aggregate;
mod apply;
mod arrivals;
mod fate;
mod ranked;
mod ranking;
mod read;
mod removable;
pub(crate) mod scope;
mod scores;
mod sections;
pub(crate) mod summary;
#[cfg(test)]
mod tests;
