//! Why a gateway cannot start, or its tokens cannot be changed. Answers to requests are in `problem`.

use std::{
    fmt::Display,
    io,
    net::SocketAddr,
    path::{Path, PathBuf},
};

use orderless_link::files::FileError;

/// Why a gateway cannot start, or its tokens cannot be changed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum GatewayError {
    #[error("{}: {cause}", path.display())]
    Invalid { path: PathBuf, cause: String },
    #[error("another gateway is running on {}; stop it, or give this one a folder of its own", .0.display())]
    InUse(PathBuf),
    #[error("cannot listen on {address}: {cause}; choose another address with `listen` in gateway.toml")]
    Listen { address: SocketAddr, cause: io::Error },
    #[error(
        "cannot listen on {address}: {cause}; choose another address with `metrics_listen` in gateway.toml"
    )]
    ListenForMetrics { address: SocketAddr, cause: io::Error },
    #[error("a token lasts from one second to ten years")]
    Lifetime,
    #[error("{0}")]
    Settings(String),
    #[error(transparent)]
    Database(#[from] orderless_sql::SqlError),
    #[error(transparent)]
    Registers(#[from] Box<orderless_office::Error>),
    #[error(transparent)]
    File(#[from] FileError),
    #[error(transparent)]
    Home(#[from] orderless_client::HomeError),
}

impl GatewayError {
    pub(crate) fn invalid(path: &Path, cause: impl Display) -> Self {
        Self::Invalid { path: path.into(), cause: cause.to_string() }
    }
}
