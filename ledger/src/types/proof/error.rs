//! Why a proof shows nothing.

use orderless_abi::TxId;

use crate::{
    format::{
        encoding::{Malformed, NetworkId},
        versions::Format,
    },
    types::{amendment::AmendmentError, chain::ChainError, config::Epoch},
};

/// Why a [`crate::Proof`] shows nothing.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)]
pub enum ProofError {
    #[error("it is not a receipt file or a result certificate: {0}")]
    Json(serde_json::Error),
    #[error("it is of format {0}, and this release reads up to {latest}; upgrade Orderless", latest = Format::LATEST)]
    Format(u64),
    #[error("it belongs to network {0}, not to this one")]
    OtherNetwork(NetworkId),
    #[error("its amendment of epoch {0} does not apply: {1}")]
    Amendment(Epoch, AmendmentError),
    #[error("its amendment of epoch {0} is not the one in the network file")]
    RivalAmendment(Epoch),
    #[error("a receipt does not verify: {0}")]
    Receipt(ChainError),
    #[error("a receipt is for something other than what the file claims, or is repeated")]
    OtherEntry,
    #[error("it needs the signatures of {needs} organisations of one epoch that was in force, and has {has}")]
    TooFewReceipts { has: usize, needs: usize },
    #[error("its certificate is not the one that signed the call")]
    Certificate,
    #[error("it does not show that transaction {0} was counted")]
    NotCounted(TxId),
    #[error(transparent)]
    Malformed(#[from] Malformed),
}

/// Why [`crate::Proof::examine`] fails.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum VerifyError {
    /// Something in it is false or malformed.
    #[error(transparent)]
    Invalid(#[from] ProofError),
    /// All its signatures are good, but they do not suffice. An honest proof can be mended.
    #[error("it needs the signatures of {needs} organisations of one epoch, and has {has}; {shortfall}")]
    Unvouched {
        /// How many organisations of the best epoch have signed.
        has: usize,
        /// How many of that epoch must.
        needs: usize,
        /// What would mend it.
        shortfall: Shortfall,
    },
}

/// Why good signatures do not suffice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Shortfall {
    /// They are too few, or their keys were never in force together.
    #[error("if it is honest, the organisations will anchor it: run `orderless receipt anchor` on it")]
    TooFew,
    /// They are of an epoch after the last of the verifier's network file, which is this one.
    #[error(
        "it was signed after epoch {0}, where the network file ends, and nothing shows that the later epochs were \
         in force: get a newer network file from someone you trust"
    )]
    AfterEpoch(Epoch),
    /// Some are of this epoch, which the verifier's network file retires.
    #[error(
        "it was signed in epoch {0}, which is retired: if it is honest, run `orderless receipt anchor` on it"
    )]
    Retired(Epoch),
}

impl From<Malformed> for VerifyError {
    fn from(cause: Malformed) -> Self {
        Self::Invalid(cause.into())
    }
}
