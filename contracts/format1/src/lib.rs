//! The built-in contracts of format 1, frozen.
//!
//! Networks of that format still run them, and every network that began in it replays those epochs with them. Nothing
//! here may change but the wording of refusals. The present versions read the state that these wrote.
//!
//! This crate is internal: any release can change its interface.

pub mod auction;
pub mod bank;
pub mod voting;
