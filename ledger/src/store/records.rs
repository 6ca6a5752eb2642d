//! The values that only a store holds. None of them is signed or sent.

use orderless_abi::{Blob, TxId};
use serde::{Deserialize, Serialize};

use crate::{
    format::encoding::NetworkId,
    types::{
        chain::{Block, BlockId, SignedHeader, Verdict},
        config::OrgId,
        reported::Listed,
    },
};

/// Whose store this is. Its first byte is the store's version, in every release.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Owner {
    pub(crate) version: u8,
    pub(crate) network: NetworkId,
    pub(crate) org: OrgId,
    pub(crate) incarnation: u32,
}

/// How far a store has come in the list of migrations.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Migrated {
    /// The migrations that are finished.
    pub(crate) finished: u32,
    /// The last key that the next one has dealt with.
    pub(crate) after: Option<Blob>,
}

/// The end of an own chain, and what is on it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Head {
    pub(crate) block: BlockId,
    pub(crate) accepted: u64,
    pub(crate) late: u64,
    pub(crate) rejected: u64,
    /// Calls and seals run: the version of the ledger's agreed state.
    pub(crate) version: u64,
}

impl Head {
    pub(crate) fn count_of(&mut self, verdict: Verdict) -> &mut u64 {
        match verdict {
            Verdict::Accepted => &mut self.accepted,
            Verdict::Late => &mut self.late,
            Verdict::Rejected(_) => &mut self.rejected,
            Verdict::Executed(_) => &mut self.version,
        }
    }
}

/// Where the latest entry for an id is.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Location {
    pub(crate) height: u64,
    pub(crate) index: u16,
    pub(crate) verdict: Verdict,
    /// The height of the first entry, whose block has the body, if the verdict has been overridden since.
    pub(crate) first: Option<u64>,
}

impl Location {
    pub(crate) fn is_transaction(&self) -> bool {
        matches!(self.verdict, Verdict::Accepted | Verdict::Late)
    }

    pub(crate) fn body_height(&self) -> u64 {
        self.first.unwrap_or(self.height)
    }
}

/// A reported set, as its difference from what the own chain had accepted for the seal up to a height.
#[derive(Serialize, Deserialize)]
pub(crate) struct Evidence {
    pub(crate) height: u64,
    /// In order of id. All of them are held.
    pub(crate) added: Vec<Listed>,
    /// In order.
    pub(crate) removed: Vec<TxId>,
}

/// A block of another's chain. It is stored only after its parent, and after every transaction that it accepts.
#[derive(Serialize, Deserialize)]
pub(crate) struct MirroredBlock {
    /// The own chain had reached no further than this, so nothing first recorded higher up is in the block.
    pub(crate) stored_at: u64,
    pub(crate) block: Block,
}

/// How far a peer's chain has been read.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Cursor {
    /// A restored organisation's chain is read again from the start.
    pub(crate) incarnation: u32,
    pub(crate) height: u64,
    /// The highest header seen of that incarnation.
    pub(crate) highest: Option<SignedHeader>,
}
