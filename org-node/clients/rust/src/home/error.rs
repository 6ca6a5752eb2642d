//! Why a folder or its wallet cannot be used.

use std::path::PathBuf;

use orderless_ledger::{ClientId, Denied, NetworkError, abi::NameError};
use orderless_link::files::FileError;

use crate::shared_wallet::SharedWalletError;

/// The `format` of each line of a wallet.
pub(super) const WALLET_VERSION: u8 = 1;
/// An error names no more clients than this.
const LISTED: usize = 8;

/// Why a [`crate::Home`] cannot do what was asked. No variant quotes a key.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum HomeError {
    #[error("there is no network in {}; create one with `orderless init`, or name its folder with --dir", .0.display())]
    NoNetwork(PathBuf),
    #[error("{} is not a usable network file: {cause}", path.display())]
    Network { path: PathBuf, cause: Box<NetworkError> },
    #[error("{} belongs to another network; choose another folder", .0.display())]
    OtherNetwork(PathBuf),
    #[error(
        "line {line} of {path} is damaged; restore the wallet from a copy, or delete that line and {path}.sum",
        path = path.display()
    )]
    Damaged { path: PathBuf, line: usize },
    #[error(
        "{path} is damaged or was edited: it does not match its checksum. Restore the wallet from a copy, or \
         delete {path}.sum to use the file as it is",
        path = .0.display()
    )]
    Altered(PathBuf),
    #[error("{} is of format {format}, and this release reads format {WALLET_VERSION}; upgrade Orderless", path.display())]
    Format { path: PathBuf, format: u64 },
    #[error(
        "there is no identity {name:?} in the wallet, which has {known}; enrol it with `orderless identity new`"
    )]
    UnknownIdentity { name: String, known: String },
    #[error("{name:?} could be any of {clients}; write it with its organisation")]
    Ambiguous { name: String, clients: String },
    #[error(
        "the wallet in {} has no identity with a good certificate; use `orderless identity new`, or \
         `renew --all` once they have expired or the issuer key has changed. Otherwise the network file may be damaged: compare it with a member's",
        .0.display()
    )]
    NoSession(PathBuf),
    #[error("there is no organisation {name:?}; the organisations are {known}")]
    UnknownOrg { name: String, known: String },
    #[error("only {org} can enrol its clients, and its key {} is not here", path.display())]
    NoIssuer { org: String, path: PathBuf },
    #[error("{} is not the issuer key that the network file gives for {org}; if that was replaced, put the new one there", path.display())]
    WrongIssuer { org: String, path: PathBuf },
    #[error(transparent)]
    Name(#[from] NameError),
    #[error(transparent)]
    Key(#[from] Denied),
    #[error(transparent)]
    File(#[from] FileError),
    #[doc(hidden)]
    #[error(transparent)]
    Shared(#[from] SharedWalletError),
}

impl HomeError {
    pub(super) fn unknown_identity(name: &str, clients: &[ClientId]) -> Self {
        Self::UnknownIdentity { name: name.into(), known: list(clients) }
    }
}

pub(super) fn list(clients: &[ClientId]) -> String {
    let named = clients.iter().take(LISTED).map(ClientId::as_str).collect::<Vec<_>>().join(", ");
    match clients.len() {
        0 => "none".into(),
        1..=LISTED => named,
        count => format!("{named} and {} more", count - LISTED),
    }
}
