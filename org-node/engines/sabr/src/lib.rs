//! The crash-tolerant engine: Paxos with a random leader for each slot, after SABR-Paxos.
//!
//! It agrees while a majority of the members run. **No member may lie**: one that does can split the log.
//!
//! `replica` decides what is safe and `pacer` when to act. Both are pure, and take time and randomness as arguments.
//! `driver` joins them to the clock, the network and the `store`.
//!
//! This crate is internal: any release can change it.

mod codec;
mod driver;
mod group;
mod limits;
mod message;
mod pacer;
mod replica;
mod store;
#[cfg(test)]
mod tests;

/// The pure parts, for the simulator to drive.
#[cfg(feature = "simulation")]
#[doc(hidden)]
pub mod simulation {
    pub use crate::{
        codec::{Codec, pack, unpack},
        group::Group,
        message::{Body, Message},
        pacer::{Pacer, Situation},
        replica::{Durable, Effects, Recipient, Replica},
    };
}

use std::sync::Arc;

use orderless_engine::{
    EngineError, Setup, Started, Transport,
    host::{self, Retention},
};

/// Starts this member's engine on a thread of its own, going on from what the folder holds.
///
/// Blocks until the folder has been read.
pub fn start(setup: Setup, transport: Arc<dyn Transport>) -> Result<Started, EngineError> {
    start_with(Retention::STANDARD, setup, transport)
}

fn start_with(
    retention: Retention,
    setup: Setup,
    transport: Arc<dyn Transport>,
) -> Result<Started, EngineError> {
    let report = |error: &EngineError| tracing::error!(%error, "the SABR-Paxos engine has ended");
    host::spawn("sabr", setup, transport, [limits::QUEUE_BYTES], retention, driver::run, report)
}
