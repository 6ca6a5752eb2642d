//! Reading an organisation's own chains from any view of its store.

use std::collections::{BTreeMap, HashSet};

use orderless_abi::{Hash, ScopeStatus, TxId, WriteSet};

use super::{
    backend::{StoreError, View},
    reading::Records,
    records::{Head, Location},
    tables::{BLOCKS, BODIES, EXECUTIONS, HEADS, INDEX, SCOPE_IDS, SCOPES},
};
use crate::{
    format::encoding::NetworkId,
    types::{
        chain::Block,
        ordered::Execution,
        transaction::{Proposal, Transaction},
    },
};

/// One transaction of a scope, as the own chain has it.
#[derive(Clone, Copy)]
pub(crate) struct Held {
    pub(crate) id: TxId,
    /// Its latest verdict.
    pub(crate) accepted: bool,
    pub(crate) first_height: u64,
    /// The first height at which it was accepted, or `u64::MAX`.
    pub(crate) accepted_at: u64,
}

/// Sorts as the id does, without a call to compare bytes.
pub(crate) fn sort_key(id: &TxId) -> (u128, u128) {
    let (halves, _) = id.0.as_chunks();
    (u128::from_be_bytes(halves[0]), u128::from_be_bytes(halves[1]))
}

/// Decodes a transaction from the store, which was well formed when it was committed.
pub(crate) fn open_stored(transaction: &Transaction) -> Result<(Proposal, WriteSet), StoreError> {
    let damaged = |cause| StoreError::Damaged(format!("transaction {}: {cause}", transaction.id()));
    transaction.body.open().map_err(damaged)
}

pub(crate) trait Chains: View {
    fn head(&self, ledger: &str) -> Result<Head, StoreError> {
        Ok(self.load(&HEADS.with(ledger))?.unwrap_or_default())
    }

    fn location(&self, ledger: &str, id: &Hash) -> Result<Option<Location>, StoreError> {
        self.load(&INDEX.with(ledger).with(id))
    }

    fn block(&self, ledger: &str, height: u64) -> Result<Block, StoreError> {
        self.require(&BLOCKS.with(ledger).with(&height))
    }

    fn execution(&self, ledger: &str, height: u64, index: u16) -> Result<Execution, StoreError> {
        self.require(&EXECUTIONS.with(ledger).with(&height).with(&index))
    }

    fn status(&self, ledger: &str, scope: &str) -> Result<ScopeStatus, StoreError> {
        Ok(self.load(&SCOPES.with(ledger).with(scope))?.unwrap_or_default())
    }

    /// The transactions that first appear in a block.
    fn bodies(&self, network: &NetworkId, ledger: &str, height: u64) -> Result<Vec<Transaction>, StoreError> {
        let bundle = self.load(&BODIES.with(ledger).with(&height))?.unwrap_or_default();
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
        visit: impl FnMut(Transaction) -> Result<bool, StoreError>,
    ) -> Result<(), StoreError> {
        self.each_transaction_within(network, ledger, ids, usize::MAX, visit)
    }

    /// The same, but it starts no further block once it has read bodies of so many bytes, wanted or not.
    fn each_transaction_within(
        &self,
        network: &NetworkId,
        ledger: &str,
        ids: &[TxId],
        most_bytes: usize,
        mut visit: impl FnMut(Transaction) -> Result<bool, StoreError>,
    ) -> Result<(), StoreError> {
        let mut blocks: BTreeMap<u64, HashSet<TxId>> = BTreeMap::new();
        for id in ids {
            if let Some(location) = self.location(ledger, id)?.filter(Location::is_transaction) {
                blocks.entry(location.body_height()).or_default().insert(*id);
            }
        }
        let mut bytes = 0;
        for (height, mut wanted) in blocks {
            if bytes >= most_bytes {
                break;
            }
            for transaction in self.bodies(network, ledger, height)? {
                bytes += transaction.body.bytes().len();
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

    /// The scopes that hold transactions, in order. It reads one record of each.
    fn scopes(&self, ledger: &str) -> Result<Vec<String>, StoreError> {
        let mut scopes = Vec::new();
        let mut range = SCOPE_IDS.with(ledger).range();
        while let Some(((scope, _), _)) = self.page(&range, 1)?.pop() {
            range = range.after(SCOPE_IDS.with(ledger).with(&scope).with(&u64::MAX));
            scopes.push(scope);
        }
        scopes.sort_unstable();
        Ok(scopes)
    }

    /// All transactions of a scope that are in finished blocks, in order of id.
    fn held_in(&self, ledger: &str, scope: &str) -> Result<Vec<Held>, StoreError> {
        let blocks = SCOPE_IDS.with(ledger).with(scope).range();
        let mut count = 0;
        // Counted first, since a list of a million that grows by doubling takes twice the memory.
        self.each(&blocks, |_, ids| {
            count += ids.len();
            true
        })?;
        let mut held = Vec::with_capacity(count);
        self.each(&blocks, |(first_height,), ids| {
            held.extend(ids.into_iter().map(|(id, accepted)| Held {
                id,
                accepted,
                first_height,
                accepted_at: if accepted { first_height } else { u64::MAX },
            }));
            true
        })?;
        held.sort_unstable_by_key(|held| (sort_key(&held.id), held.first_height));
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
