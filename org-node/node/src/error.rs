//! Why a node cannot be laid out, started, kept running, audited or restored.

use std::{
    io,
    net::SocketAddr,
    path::{Path, PathBuf},
};

use orderless_ledger::{AuditError, Fault, NetworkError, store::StoreError};
use orderless_link::files::FileError;
use orderless_service::ServiceError;

/// The result of this crate's functions.
pub type Result<T, E = NodeError> = std::result::Result<T, E>;

/// Each message names the cause and the cure.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum NodeError {
    /// The system refused to read or write a file.
    #[error("cannot use {}: {cause}", path.display())]
    File { path: PathBuf, cause: io::Error },
    /// A key file is missing, malformed or open to others.
    #[error(transparent)]
    Key(#[from] FileError),
    /// A file was read, but does not say what it should.
    #[error("{}: {cause}", path.display())]
    Invalid { path: PathBuf, cause: String },
    /// Something would be overwritten.
    #[error("{} exists already and is left as it is; choose another folder, or remove it", .0.display())]
    Exists(PathBuf),
    /// The network asked for contradicts itself.
    #[error(transparent)]
    Network(#[from] NetworkError),
    /// The ports asked for do not exist.
    #[error("{orgs} organisations need the ports after {port}, which end at 65535; choose a lower port")]
    Ports { port: u16, orgs: usize },
    /// The address is taken, or is not this machine's.
    #[error("cannot listen on {address}: {cause}; stop what uses it, or set `listen` in node.toml")]
    Listen { address: SocketAddr, cause: io::Error },
    /// The same, for the port of probes and metrics.
    #[error(
        "cannot listen on {address}: {cause}; stop what uses it, or change `metrics_listen` in node.toml"
    )]
    ListenForMetrics { address: SocketAddr, cause: io::Error },
    /// No one user could read the node's key and write its data.
    #[error(
        "{} and {} belong to different users, so the node could not use both; give them to its user with `chown -R`",
        key.display(),
        folder.display()
    )]
    Owners { key: PathBuf, folder: PathBuf },
    /// Another process has the data folder.
    #[error("a node is running on {}; stop it first", .0.display())]
    Running(PathBuf),
    /// The store cannot be read or written, or is damaged.
    #[error("{}: {cause}", path.display())]
    Store { path: PathBuf, cause: StoreError },
    /// The disk has too little room for the store to open.
    #[error(
        "the disk is full: {} has {} MiB free, and the node goes on once it has {} MiB",
        path.display(),
        free >> 20,
        needed.div_ceil(1 << 20)
    )]
    Full { path: PathBuf, free: u64, needed: u64 },
    /// The organisation cannot go on.
    #[error(transparent)]
    Fault(#[from] Fault),
    /// The running node had to stop.
    #[error(transparent)]
    Service(#[from] ServiceError),
    /// The running node has not pruned, and says why.
    #[error("{0}")]
    NotPruned(String),
    /// The audit found something wrong.
    #[error(transparent)]
    Audit(#[from] AuditError),
}

impl NodeError {
    pub(crate) fn crashed(part: &'static str) -> Self {
        ServiceError::Crashed(part).into()
    }

    pub(crate) fn invalid(path: &Path, cause: impl ToString) -> Self {
        Self::Invalid { path: path.into(), cause: cause.to_string() }
    }

    /// Whether the data is unsound. Otherwise it may only have been out of reach.
    pub fn is_damage(&self) -> bool {
        match self {
            Self::Store { cause, .. } => matches!(cause, StoreError::Damaged(_)),
            Self::Audit(AuditError::Fault(Fault::Store(StoreError::Io(_)))) => false,
            Self::Audit(AuditError::Archived(_) | AuditError::Unfinished) => false,
            Self::Audit(_) => true,
            _ => false,
        }
    }

    /// Whether the system failed, as with a full disk, so that trying again later may work.
    pub(crate) fn is_passing(&self) -> bool {
        match self {
            Self::Store { cause, .. } => matches!(cause, StoreError::Io(_)),
            Self::Fault(fault) | Self::Service(ServiceError::Fault(fault)) => {
                matches!(fault, Fault::Store(StoreError::Io(_)) | Fault::Halted)
            }
            _ => self.holds_up_start(),
        }
    }

    /// Whether a node that starts should wait, and try again.
    pub(crate) fn holds_up_start(&self) -> bool {
        matches!(self, Self::Service(ServiceError::AwaitsPeers(_))) || self.is_full_disk()
    }

    /// RocksDB passes the system's error on only in words.
    pub(crate) fn is_full_disk(&self) -> bool {
        let text = self.to_string().to_lowercase();
        let causes = ["no space left on device", "quota exceeded", "file too large"];
        matches!(self, Self::Full { .. }) || causes.iter().any(|cause| text.contains(cause))
    }
}

/// Adds the path to an error that lacks it.
pub(crate) trait At<T> {
    fn at(self, path: &Path) -> Result<T>;
}

impl<T> At<T> for io::Result<T> {
    fn at(self, path: &Path) -> Result<T> {
        self.map_err(|cause| NodeError::File { path: path.into(), cause })
    }
}

impl<T> At<T> for Result<T, StoreError> {
    fn at(self, path: &Path) -> Result<T> {
        self.map_err(|cause| NodeError::Store { path: path.into(), cause })
    }
}
