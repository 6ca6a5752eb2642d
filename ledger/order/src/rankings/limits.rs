//! How large a file of rankings may be.

/// The most alternatives in a ranking. Memory grows with the square of their number, and time with the cube.
pub const MAX_ALTERNATIVES: usize = 5_000;

/// The most lines that hold a vote: twice the rows of a spreadsheet.
pub const MAX_LINES: usize = 1 << 21;

/// The most names on all lines together: more than the cells of a spreadsheet. They are held in memory.
pub const MAX_NAMES: usize = 1 << 24;

/// The most voters, counts included: what the pairwise counters hold.
pub const MAX_VOTERS: u32 = u32::MAX;

/// The most different times in a file. The rule runs once at each.
pub const MAX_TIMES: usize = 10_000;
