//! What the clients of a run do: an election, an auction and a bank, in good faith and otherwise.

mod cheating;
mod forgery;
mod user;
mod workload;

pub use workload::{Cast, banking, contest, recover_from_fast_clock};
