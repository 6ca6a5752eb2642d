//! Why a trustee could not take a step. It tries again later, whatever the cause.

use orderless_ledger::Refusal;

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// None of these holds a secret or a voter's answer, so they can be logged.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Error {
    #[error(transparent)]
    Ledger(#[from] orderless_client::Error),
    #[error(transparent)]
    Protocol(#[from] orderless_secrecy::Error),
    #[error("its shares cannot be used: {0}")]
    Vault(#[from] std::io::Error),
    #[error("its share of the key is missing; put it back with `orderless shares restore`")]
    NoShare,
    #[error("it has decrypted another tally under this key, and will not decrypt a second")]
    SecondTally,
    #[error("the node is stopping")]
    Stopping,
}

impl Error {
    /// Whether an operator should hear of it. The ledger refuses whatever another trustee has overtaken.
    pub fn needs_operator(&self) -> bool {
        !matches!(self, Self::Ledger(_) | Self::Stopping)
    }
}

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Self {
        Self::Ledger(refusal.into())
    }
}
