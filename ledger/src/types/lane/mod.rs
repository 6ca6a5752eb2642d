//! The lane's replicated state: from a log of chunks to one order of calls, and to the seals that are ready.
//!
//! It is a pure function of the log, and is stored with every block. What the calls do is up to `org::lane`.

pub(crate) mod chunk;
pub(crate) mod seals;
pub(crate) mod shares;
pub(crate) mod state;
mod time;
mod votes;
