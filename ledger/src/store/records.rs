//! The values that only a store holds. None of them is signed, or sent but in a checkpoint.

use std::collections::BTreeMap;

use orderless_abi::{Blob, ClientId, Timestamp, TxId};
use serde::{Deserialize, Serialize};

use crate::{
    format::encoding::NetworkId,
    types::{
        chain::{Block, BlockId, SignedHeader, Verdict},
        checkpoint::{Checkpoint, CheckpointCertificate},
        config::{Epoch, OrgId},
        reported::Listed,
        wire::LogPosition,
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

/// The checkpoints that have been ordered.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Orders {
    pub(crate) count: u64,
    /// The lane time of the last.
    pub(crate) time: Timestamp,
    /// The number in the last order that n-f administrators approved.
    pub(crate) joint: u64,
}

/// The latest checkpoint, and where this store stood at it.
#[derive(Serialize, Deserialize)]
pub(crate) struct Cut {
    pub(crate) checkpoint: Checkpoint,
    pub(crate) position: LogPosition,
    /// Of the own chains. All that the checkpoint covers lies no higher, and every later call does.
    pub(crate) heights: BTreeMap<String, u64>,
    pub(crate) waiting: Vec<Unspent>,
}

/// A call that is in the log, with the end of its certificate.
#[derive(PartialEq, Serialize, Deserialize)]
pub(crate) struct Unspent {
    pub(crate) ledger: String,
    pub(crate) id: TxId,
    pub(crate) expires: Timestamp,
}

/// A call that ran before a checkpoint.
#[derive(Serialize, Deserialize)]
pub(crate) struct Spent {
    /// The end of its certificate.
    pub(crate) expires: Timestamp,
    /// Its client, if a later call may follow it.
    pub(crate) turn_of: Option<ClientId>,
}

/// A scope that was final at a checkpoint.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Settled {
    /// The first such.
    pub(crate) checkpoint: u64,
    pub(crate) archived: Option<Archived>,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Archived {
    /// The one that archived it.
    pub(crate) checkpoint: u64,
    /// The levels of entries in its summary.
    pub(crate) depth: u8,
}

/// What a store lacks of its history.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Pruned {
    /// The latest at which it has pruned, or from which it has started.
    pub(crate) checkpoint: u64,
    /// The names of its archive's parts.
    pub(crate) parts: Vec<String>,
    /// It has all of the log after this.
    pub(crate) log: LogPosition,
    /// It has all of each own chain after this.
    pub(crate) chains: BTreeMap<String, BlockId>,
}

/// The checkpoint that a store has started from.
#[derive(Serialize, Deserialize)]
pub(crate) struct Origin {
    /// The one whose keys have signed it.
    pub(crate) epoch: Epoch,
    pub(crate) certificate: CheckpointCertificate,
}
