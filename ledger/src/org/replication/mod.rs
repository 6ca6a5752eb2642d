//! Reading other organisations' chains: which transactions to fetch, which blocks to keep, and who has forked.
//!
//! A node follows each peer's chain with a durable cursor, reads ids, and fetches only the bodies that it lacks.
//! It keeps a block once it has the parent and every transaction that the block accepts. So whoever holds a block
//! can serve all that a seal's report of it stands for.

pub(crate) mod follow;
pub(crate) mod mirror;
mod old_copy;
pub(crate) mod serve;
pub(crate) mod stretch;
