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
    /// The checkpoint that the store has started from, and the audit too.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub from_checkpoint: Option<u64>,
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
    /// A part of the archive is not at hand, so nothing was checked.
    #[error(
        "some of the history is archived in the part {0}; put that back in the archive's folder, and audit again"
    )]
    Archived(String),
    /// The store is in the middle of a checkpoint, so nothing was checked.
    #[error("the node is making a checkpoint or starting from one; let it finish, and audit again")]
    Unfinished,
}

impl From<StoreError> for AuditError {
    fn from(error: StoreError) -> Self {
        Self::Fault(error.into())
    }
}

pub(super) fn ensure(holds: bool, finding: impl FnOnce() -> String) -> Result<(), AuditError> {
    if holds { Ok(()) } else { Err(AuditError::Finding(finding())) }
}
