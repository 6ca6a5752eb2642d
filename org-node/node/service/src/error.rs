//! Why a service stops, and why a request gets no answer.

use orderless_ledger::{Denied, Fault};

/// Why a service has stopped by itself. Each message names the cause and the cure.
#[derive(Debug, thiserror::Error)]
pub enum ServiceError {
    /// The organisation cannot go on.
    #[error(transparent)]
    Fault(#[from] Fault),
    /// A peer holds a block of this organisation that its store lacks.
    #[error(
        "{peer} holds block {height} of this organisation's {ledger} chain, which its data lacks: the data is an \
         old copy, or was lost. Signing would fork the chain; run `orderless restore` to rejoin"
    )]
    OldCopy { peer: String, ledger: String, height: u64 },
    /// The organisation has been restored since this data was in use.
    #[error(
        "the data is of incarnation {own} of this organisation, and the network has since started incarnation \
         {current}. No peer would read what it commits; use the restored data, or run `orderless restore` again"
    )]
    Superseded { own: u32, current: u32 },
    /// A newcomer cannot tell where to start, or nobody serves it. Trying again later may work.
    #[error(
        "this new or restored member waits for its peers to give it a checkpoint, or to say that they have none ({0})"
    )]
    AwaitsPeers(String),
    /// One of the node's own threads or tasks has ended, or could not be started.
    #[error("the node's {0} has failed; see the log, and start the node again")]
    Crashed(&'static str),
}

/// The service has stopped, so the work was not done, or cannot be vouched for.
#[derive(Debug, thiserror::Error)]
#[error("the node has stopped serving")]
pub struct Halted;

/// Why a request gets no message in answer.
#[derive(Debug)]
pub enum RequestError {
    Denied(String),
    PeersOnly,
    Malformed(String),
    TooLarge,
    TooSlow,
    Overloaded,
    Halted,
}

impl From<Denied> for RequestError {
    fn from(denied: Denied) -> Self {
        Self::Denied(denied.to_string())
    }
}

impl From<Halted> for RequestError {
    fn from(_: Halted) -> Self {
        Self::Halted
    }
}
