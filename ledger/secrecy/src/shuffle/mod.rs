//! Verifiable shuffles: Terelius and Wikström's proof, as Belenios takes it from CHVote 1.3.2.
//!
//! Comments give the specification's letter for each value. Neither the time taken nor the memory touched depends on the
//! permutation or on any other secret.

mod check;
mod generators;
mod mixer;
mod permutation;
mod proof;
mod prove;
mod statement;
#[cfg(test)]
mod tests;

pub use generators::coin;
pub use mixer::{Mixer, Shuffle};
