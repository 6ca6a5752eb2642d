//! What the store holds about an organisation's chains, and how to read it.

use std::collections::{BTreeMap, HashSet};

use orderless_abi::{Hash, ScopeStatus, TxId};
use serde::{Deserialize, Serialize};

use crate::{
    Block, BlockId, Bundle, NetworkId, OrgId, Transaction, Verdict,
    keys::{Key, Table, number_at},
    store::{Records, StoreError, View},
};

/// The end of an own chain, and what is on it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Head {
    pub(super) block: BlockId,
    pub(super) accepted: u64,
    pub(super) late: u64,
    pub(super) rejected: u64,
    /// Calls and seals run: the version of the ledger's agreed state.
    pub(super) version: u64,
}

impl Head {
    pub(super) fn count_of(&mut self, verdict: Verdict) -> &mut u64 {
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
pub(super) struct Location {
    pub(super) height: u64,
    pub(super) index: u16,
    pub(super) verdict: Verdict,
    /// The height of the first entry, whose block has the body, if the verdict has been overridden since.
    pub(super) first: Option<u64>,
}

impl Location {
    pub(super) fn is_transaction(&self) -> bool {
        matches!(self.verdict, Verdict::Accepted | Verdict::Late)
    }

    pub(super) fn body_height(&self) -> u64 {
        self.first.unwrap_or(self.height)
    }
}

/// A block of another's chain. It is stored only after its parent, and after every transaction that it accepts.
#[derive(Serialize, Deserialize)]
pub(super) struct MirroredBlock {
    /// The own chain had reached no further than this, so nothing first recorded higher up is in the block.
    pub(super) stored_at: u64,
    pub(super) block: Block,
}

/// One transaction of a scope, as the own chain has it.
#[derive(Clone, Copy)]
pub(super) struct Held {
    pub(super) id: TxId,
    /// Its latest verdict.
    pub(super) accepted: bool,
    pub(super) first_height: u64,
    /// The first height at which it was accepted, or `u64::MAX`.
    pub(super) accepted_at: u64,
}

pub(super) fn mirror_prefix(ledger: &str, org: OrgId) -> Key {
    Table::Mirrors.of(ledger).number(org.0)
}

pub(super) fn mirror_key(ledger: &str, org: OrgId, block: BlockId) -> Key {
    mirror_prefix(ledger, org).number(block.height).hash(&block.hash)
}

pub(super) fn execution_key(ledger: &str, height: u64, index: u16) -> Key {
    Table::Executions.of(ledger).number(height).raw(&index.to_be_bytes())
}

pub(super) trait Chains: View {
    fn head(&self, ledger: &str) -> Result<Head, StoreError> {
        Ok(self.load(&Table::Heads.of(ledger))?.unwrap_or_default())
    }

    fn location(&self, ledger: &str, id: &Hash) -> Result<Option<Location>, StoreError> {
        self.load(&Table::Index.of(ledger).hash(id))
    }

    fn block(&self, ledger: &str, height: u64) -> Result<Block, StoreError> {
        self.require(&Table::Blocks.of(ledger).number(height))
    }

    fn status(&self, ledger: &str, scope: &str) -> Result<ScopeStatus, StoreError> {
        Ok(self.load(&Table::Scopes.of(ledger).part(scope))?.unwrap_or_default())
    }

    /// The transactions that first appear in a block.
    fn bodies(&self, network: &NetworkId, ledger: &str, height: u64) -> Result<Vec<Transaction>, StoreError> {
        let bundle: Bundle = self.load(&Table::Bodies.of(ledger).number(height))?.unwrap_or_default();
        bundle
            .unpack(network)
            .map_err(|cause| StoreError::Damaged(format!("block {height} of {ledger}: {cause}")))
    }

    /// Visits those of the transactions that are held, block by block, while `visit` says so.
    fn each_transaction(
        &self,
        network: &NetworkId,
        ledger: &str,
        ids: &[TxId],
        mut visit: impl FnMut(Transaction) -> Result<bool, StoreError>,
    ) -> Result<(), StoreError> {
        let mut blocks: BTreeMap<u64, HashSet<TxId>> = BTreeMap::new();
        for id in ids {
            if let Some(location) = self.location(ledger, id)?.filter(Location::is_transaction) {
                blocks.entry(location.body_height()).or_default().insert(*id);
            }
        }
        for (height, mut wanted) in blocks {
            for transaction in self.bodies(network, ledger, height)? {
                if wanted.remove(&transaction.id()) && !visit(transaction)? {
                    return Ok(());
                }
            }
            if !wanted.is_empty() {
                return Err(StoreError::Damaged(format!("block {height} of {ledger} lacks a transaction")));
            }
        }
        Ok(())
    }

    /// All transactions of a scope that are in finished blocks, in order of id.
    fn held_in(&self, ledger: &str, scope: &str) -> Result<Vec<Held>, StoreError> {
        let (prefix, mut count) = (Table::ScopeIds.of(ledger).part(scope), 0);
        // Counted first, since a list of a million that grows by doubling takes twice the memory.
        self.each(&prefix, &prefix, |_, ids: Vec<(TxId, bool)>| {
            count += ids.len();
            true
        })?;
        let mut held = Vec::with_capacity(count);
        self.each(&prefix, &prefix, |height, ids: Vec<(TxId, bool)>| {
            let first_height = number_at(height);
            held.extend(ids.into_iter().map(|(id, accepted)| Held {
                id,
                accepted,
                first_height,
                accepted_at: if accepted { first_height } else { u64::MAX },
            }));
            true
        })?;
        held.sort_unstable_by(|first, second| {
            (&first.id, first.first_height).cmp(&(&second.id, second.first_height))
        });
        held.dedup_by(|later, earlier| {
            let same = later.id == earlier.id;
            if same {
                earlier.accepted = later.accepted;
                earlier.accepted_at = earlier.accepted_at.min(later.accepted_at);
            }
            same
        });
        Ok(held)
    }
}

impl<V: View + ?Sized> Chains for V {}
