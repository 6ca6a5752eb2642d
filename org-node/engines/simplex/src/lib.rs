//! The Byzantine engine: commonware's Simplex and marshal with ed25519 votes, over the node's transport.
//!
//! Of n members, up to floor((n - 1) / 3) may crash or lie. No commonware type appears in this crate's interface.
//!
//! This crate is internal: any release can change it.

mod actors;
mod anchors;
mod block;
mod channels;
mod delivery;
mod limits;
mod network;
mod proposer;
mod sent_votes;
#[cfg(feature = "simulation")]
#[doc(hidden)]
pub mod simulation;
#[cfg(test)]
mod tests;
mod witness;

use std::sync::Arc;

use orderless_engine::{EngineError, Setup, Started, Transport, host};

use crate::{limits::Limits, network::Members};

/// Starts this member's engine on a thread of its own, going on from what the folder holds.
///
/// Blocks until the folder has been read.
pub fn start(setup: Setup, transport: Arc<dyn Transport>) -> Result<Started, EngineError> {
    start_with(Limits::STANDARD, setup, transport)
}

fn start_with(limits: Limits, setup: Setup, transport: Arc<dyn Transport>) -> Result<Started, EngineError> {
    let members = Members::new(&setup.members)?;
    let scheme = actors::signer(&setup, &members)?;
    host::spawn(
        "simplex",
        setup,
        transport,
        limits::QUEUE_BYTES,
        limits.retention,
        move |wiring| actors::run(limits, members, scheme, wiring),
        |error| tracing::error!(%error, "the Simplex engine has ended"),
    )
}
