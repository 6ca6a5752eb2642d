//! Secret elections. The organisations' nodes are the trustees.
//!
//! `orderless_keying` and `counting` are the contract's record of what the trustees have sent, and order it. The count itself runs
//! off the lane: each trustee, and later any scrutineer, goes from [`Keys`] through a [`Census`] and an [`Opening`] to
//! the result.

mod census;
pub(crate) mod checked;
pub(crate) mod counting;
mod keys;
mod opening;
pub(crate) mod progress;
mod result;
pub(crate) mod rules;

pub use census::{Census, NewStubs, Standing, StubLine};
pub use counting::{Counting, Offer, PIECE_BYTES, piece_name};
pub use keys::Keys;
pub use opening::{Opened, Opening, Part};
pub(crate) use orderless_keying::vouchers;
pub use orderless_keying::{LeftOut, Reason};
pub use progress::{Duties, Progress, Step};
