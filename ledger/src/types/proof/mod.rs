//! Receipt files and result certificates: what anyone with the network file can check with no node running.
//!
//! `file` is what is passed around, `verify` checks it, `signers` says whose signatures suffice, and `words` tells a
//! person what it shows.

pub(crate) mod error;
pub(crate) mod file;
mod signers;
pub(crate) mod verify;
mod words;
