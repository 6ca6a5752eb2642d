//! Why a pruning fails.

use crate::{org::fault::Fault, store::StoreError};

/// Why nothing was dropped, unless it is a fault.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs)]
pub enum PruneError {
    #[error(transparent)]
    Fault(#[from] Fault),
    #[error("this organisation has no checkpoint yet; make one with `orderless checkpoint make`")]
    NoCheckpoint,
    #[error(
        "only {has} of the {needs} organisations that it takes have signed checkpoint {number} as this one has it"
    )]
    Uncertified { number: u64, has: usize, needs: usize },
    #[error("nothing was dropped, since the archive could not be written and read back: {0}")]
    Archive(String),
}

impl From<StoreError> for PruneError {
    fn from(error: StoreError) -> Self {
        Self::Fault(error.into())
    }
}
