//! Making the organisations' sets of transactions converge, and finding out who has forked.
//!
//! From format 2 on, a node keeps a `tree` of the ids that it has accepted, and a `walk` down a peer's tree finds the
//! bodies to fetch. Of the peers' chains it keeps only the `heads`.
//!
//! In format 1 a node `follow`s each peer's chain with a durable cursor, and fetches the bodies that it lacks. It
//! keeps a block in a `mirror` once it has the parent and every transaction that the block accepts. So whoever holds a
//! block can serve all that a seal's report of it stands for.

mod follow;
mod heads;
pub(crate) mod mirror;
mod old_copy;
mod reconcile;
pub(crate) mod serve;
pub(crate) mod state;
pub(crate) mod stretch;
pub(crate) mod tree;
pub(crate) mod trim;
pub(crate) mod walk;
