//! What an audit says.

use serde::Serialize;

use crate::{org::fault::Fault, store::StoreError};

/// What a passed audit has checked.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub struct AuditReport {
    /// Blocks of the organisation's own chains.
    pub blocks: u64,
    /// Transactions, with all their signatures.
    pub transactions: u64,
    /// Blocks of other organisations' chains.
    pub mirrored_blocks: u64,
    /// Blocks of the lane's log.
    pub log_blocks: u64,
    /// Ordered calls and seals, run again.
    pub executions: u64,
    /// Entries of state, compared.
    pub state_entries: u64,
}

/// Why an audit failed.
#[derive(Debug, thiserror::Error)]
pub enum AuditError {
    /// The store could not be read, or the replay could not run.
    #[error(transparent)]
    Fault(#[from] Fault),
    /// The store is not what its organisation signed.
    #[error("{0}")]
    Finding(String),
}

impl From<StoreError> for AuditError {
    fn from(error: StoreError) -> Self {
        Self::Fault(error.into())
    }
}

pub(super) fn ensure(holds: bool, finding: impl FnOnce() -> String) -> Result<(), AuditError> {
    if holds { Ok(()) } else { Err(AuditError::Finding(finding())) }
}
