//! How large a file of rankings may be.

/// The most alternatives in a ranking. Memory grows with the square of their number, and time with the cube.
pub const MAX_ALTERNATIVES: usize = 5_000;

/// The most voters, counts included: what the pairwise counters hold.
pub const MAX_VOTERS: u32 = u32::MAX;
