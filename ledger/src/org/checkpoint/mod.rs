//! Checkpoints: the state that all organisations share after one block of the lane, as pieces that others can check.
//!
//! Each organisation makes the `cut` before its next block. It notes the ids that are `spent`, marks the scopes that
//! are final as `settled`, and writes the `contents` into `pieces`. A newcomer will `install` them.
//!
//! The transactions of open scopes differ between organisations, so they are no part of it.

mod contents;
pub(crate) mod cut;
pub(crate) mod install;
pub(crate) mod pieces;
mod settled;
mod spent;
