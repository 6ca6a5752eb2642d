//! Blocks of another's chain, between being checked and being kept.

use orderless_abi::TxId;

use crate::types::{
    chain::{Block, BlockId, ChainError},
    config::OrgId,
};

/// Whom blocks were read from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// The organisation itself, after the cursor.
    Own,
    /// Any peer's copy of the chain.
    Mirror,
}

/// What is wrong with the blocks or slots that a peer sent.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs)]
pub enum GossipError {
    #[error("a block does not verify: {0}")]
    Block(#[from] ChainError),
    #[error("a block is of another chain than was asked for, or too large")]
    OtherChain,
    #[error("block {0} does not follow any block that is held")]
    Unlinked(u64),
    #[error("its slots are others than were asked for, or too large")]
    OtherSlots,
}

/// Checked blocks of another's chain, waiting for their transactions.
#[derive(Debug)]
pub struct Stretch {
    pub(super) ledger: String,
    pub(super) org: OrgId,
    pub(super) source: Source,
    /// Each with the transactions that were lacking when it was read.
    pub(super) blocks: Vec<(BlockId, Block, Vec<TxId>)>,
    pub(super) wanted: Vec<TxId>,
    pub(super) problem: Option<GossipError>,
}

impl Stretch {
    /// The transactions to fetch, in the order of the chain.
    pub fn wanted(&self) -> &[TxId] {
        &self.wanted
    }

    /// Why some of the blocks were left out.
    pub fn problem(&self) -> Option<&GossipError> {
        self.problem.as_ref()
    }

    /// Whether committing it would do nothing.
    pub fn is_empty(&self) -> bool {
        self.blocks.is_empty() && !self.rewinds()
    }

    /// A chain that no longer continues from the cursor has forked somewhere below it.
    pub(super) fn rewinds(&self) -> bool {
        self.source == Source::Own
            && self.blocks.is_empty()
            && matches!(self.problem, Some(GossipError::Unlinked(_)))
    }
}
