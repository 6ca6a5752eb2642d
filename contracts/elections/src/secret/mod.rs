//! Secret elections. The organisations' nodes are the trustees.
//!
//! `keying` and `counting` are the contract's record of what the trustees have sent, and order it. The count itself runs
//! off the lane: each trustee, and later any scrutineer, goes from [`Keys`] through a [`Census`] and an [`Opening`] to
//! the result.

mod census;
pub(crate) mod checked;
pub(crate) mod counting;
pub(crate) mod keying;
mod keys;
mod opening;
pub(crate) mod progress;
mod result;
pub(crate) mod rules;

pub use census::{Census, Standing, StubLine};
pub use counting::{Counting, Offer, PIECE_BYTES, piece_name};
pub use keying::{LeftOut, Reason};
pub use keys::Keys;
pub use opening::{Opened, Opening, Part};
pub use progress::{Duties, Progress, Step};

/// The most liars that so many organisations tolerate, whatever the lane's engine.
pub(crate) fn faults(organisations: usize) -> usize {
    organisations.saturating_sub(1) / 3
}

/// Enough organisations that one of them is honest, and never one alone.
pub(crate) fn vouchers(organisations: usize) -> usize {
    (faults(organisations) + 1).max(2)
}
