//! What an Orderless node needs from a consensus engine: submit bytes, receive the agreed log, acknowledge.
//!
//! Each engine crate has a `start` function of the type [`Start`]. The log arrives in order of height and at least
//! once. Blocks without blobs, and blocks up to [`Setup::delivered`], never reach the application, so heights have
//! gaps. The receiver closes if the engine dies.
//!
//! A member has one blob outstanding at a time, and submits it again every second or so until it sees it in the log.
//! The engine does not look inside blobs: the application checks them and drops duplicates.
//!
//! Engines keep only the recent log. A member that has missed more receives nothing until its application has fetched
//! the older blocks from its peers and started the engine again with a higher [`Setup::delivered`].
//!
//! This crate is internal: any release can change it.

#[cfg(feature = "conformance")]
pub mod conformance;
pub mod host;

use std::{collections::BTreeSet, fmt::Display, io, path::PathBuf, sync::Arc, time::Duration};

use bytes::Bytes;
use tokio::sync::{mpsc, oneshot};

/// The largest blob that an engine orders.
pub const MAX_BLOB_BYTES: usize = 3 << 20;
/// The largest message that an engine hands to its [`Transport`].
pub const MAX_MESSAGE_BYTES: usize = 7 << 20;
/// Every member writes to every other, so a larger network would need another design.
pub const MAX_MEMBERS: usize = 1024;

/// The signature of each engine's `start` function, which may be called from inside tokio.
pub type Start = fn(Setup, Arc<dyn Transport>) -> Result<Started, EngineError>;
/// A running engine and its agreed log.
pub type Started = (Box<dyn Engine>, mpsc::Receiver<Agreed>);

/// Who takes part in one era of the log, and where this member keeps its state.
#[derive(Clone)]
pub struct Setup {
    /// The network's identity, which binds signatures to it.
    pub network: [u8; 32],
    /// Each era has its own engine, folder and signing namespace, and counts heights from 1.
    pub era: u32,
    /// The members' ed25519 public keys. A member is known by its index here.
    pub members: Vec<[u8; 32]>,
    /// This member's index.
    pub me: usize,
    /// This member's ed25519 seed.
    pub secret: [u8; 32],
    /// A folder for this era alone.
    pub folder: PathBuf,
    /// The application already holds the log up to this height (0 for none).
    pub delivered: u64,
}

impl Setup {
    /// Checks that the members are distinct and that `me` is one of them.
    fn check(&self) -> Result<(), EngineError> {
        let count = self.members.len();
        if self.me >= count {
            return Err(EngineError::Setup(format!("there is no member {} among {count}", self.me)));
        }
        if self.members.iter().collect::<BTreeSet<_>>().len() < count {
            return Err(EngineError::Setup("two members have the same key".into()));
        }
        if count > MAX_MEMBERS {
            return Err(EngineError::Setup(format!("{count} members are more than {MAX_MEMBERS}")));
        }
        Ok(())
    }

    /// An [`EngineError::Storage`] for this setup's folder.
    pub fn storage_error(&self, cause: impl Display) -> EngineError {
        EngineError::Storage { folder: self.folder.clone(), cause: cause.to_string() }
    }
}

/// Carries messages to the other members' [`Engine::receive`]. The node authenticates the sender.
pub trait Transport: Send + Sync + 'static {
    /// Never blocks. Messages may be lost or reordered.
    fn send(&self, to: usize, message: Bytes);
}

/// A running engine. Dropping it stops it.
pub trait Engine: Send + Sync {
    /// Offers a blob of at most [`MAX_BLOB_BYTES`] for ordering, in place of this member's previous one.
    fn submit(&self, blob: Bytes);
    /// Says how to wait for further blobs when this member leads. An engine may ignore it.
    fn set_linger(&self, _linger: Linger) {}
    /// Takes a message from the member `from`. Never blocks.
    fn receive(&self, from: usize, message: Bytes);
    /// Blocks until the engine's thread has ended and its files are closed.
    fn stop(&self);
}

/// How a leader that has one blob waits for more, so that they share a block. By default it does not.
#[derive(Clone, Copy, Debug, Default)]
pub struct Linger {
    /// It proposes as soon as it has so many.
    pub blobs: usize,
    /// Or after this long, which must be well within the engine's timeouts.
    pub time: Duration,
}

/// One block of the agreed log.
#[derive(Debug)]
pub struct Agreed {
    /// Counts from 1, and is the same at all members.
    pub height: u64,
    /// Never empty.
    pub blobs: Vec<Bytes>,
    /// To be completed after the application's synced write.
    pub acknowledge: Acknowledge,
}

/// Tells the engine that a block need not be delivered again.
///
/// Dropping it instead ends delivery: the receiver closes, and the block comes again after a restart. The engine
/// goes on serving the other members until it is stopped.
#[derive(Debug)]
#[must_use]
pub struct Acknowledge(oneshot::Sender<()>);

impl Acknowledge {
    /// A handle for the application, and the engine's end of it.
    pub fn channel() -> (Self, oneshot::Receiver<()>) {
        let (sender, receiver) = oneshot::channel();
        (Self(sender), receiver)
    }

    /// The application holds the block durably.
    pub fn done(self) {
        // An engine that has stopped delivers the block again when it restarts.
        let _ = self.0.send(());
    }
}

/// Why an engine could not start.
#[derive(Debug, thiserror::Error)]
pub enum EngineError {
    /// The [`Setup`] contradicts itself.
    #[error("the engine's setup is wrong: {0}")]
    Setup(String),
    /// The folder cannot be read or written, or holds something else.
    #[error("cannot use the engine's folder {}: {cause}", folder.display())]
    Storage {
        /// The folder from the setup.
        folder: PathBuf,
        /// What went wrong in it.
        cause: String,
    },
    /// The operating system refused a thread.
    #[error("cannot start the engine's thread: {0}")]
    Thread(#[source] io::Error),
}
