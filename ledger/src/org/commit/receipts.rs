//! Receipts and anchors for what is on an organisation's own chains.

use std::collections::BTreeMap;

use orderless_abi::{Refusal, TxId};
use serde::de::DeserializeOwned;

use super::chains::{OwnChains, Written};
use crate::{
    format::{encoding::encoded_size, limits::REPLY_BYTES},
    org::fault::Fault,
    store::{
        StoreError,
        chains::Chains,
        history::History,
        reading::Records,
        records::Location,
        table::Key,
        tables::{BLOCKS, EXECUTIONS, SPENT},
    },
    types::{
        anchor::Anchor,
        chain::{ChainEntry, Verdict},
        checkpoint::ARCHIVED,
        ordered::Execution,
        receipt::BlockReceipts,
        wire::{Recorded, Recording},
    },
};

impl OwnChains {
    /// What is on the chain for these ids, with receipts. `waiting` says of each whether it is in the lane.
    pub(crate) fn lookup(&self, ledger: &str, ids: &[TxId], waiting: Vec<bool>) -> Result<Recorded, Fault> {
        let has_joined = self.membership.has_joined();
        let mut results = Vec::with_capacity(ids.len());
        let mut locations = Vec::new();
        let mut size = 0;
        for (id, waiting) in ids.iter().zip(waiting) {
            let Some(location) =
                self.store.location(ledger, id)?.filter(|at| has_joined || !at.is_transaction())
            else {
                results.push(if waiting { Recording::Pending } else { self.unlisted(ledger, id)? });
                continue;
            };
            if size >= REPLY_BYTES {
                results.push(Recording::Again);
                continue;
            }
            results.push(match location.verdict {
                Verdict::Accepted | Verdict::Late => Recording::Committed,
                Verdict::Rejected(rejection) => Recording::Rejected(rejection),
                Verdict::Executed(_) => {
                    let key = EXECUTIONS.with(ledger).with(&location.height).with(&location.index);
                    let Some(Execution { outcome, .. }) =
                        self.unless_pruned(ledger, location.height, &key)?
                    else {
                        results.push(self.unlisted(ledger, id)?);
                        continue;
                    };
                    size += encoded_size(&outcome);
                    Recording::Executed(Box::new(outcome))
                }
            });
            locations.push(location);
        }
        Ok(Recorded { results, receipts: self.receipts(ledger, &locations, &Written::new())? })
    }

    /// What there is to say of an id that has no entry.
    fn unlisted(&self, ledger: &str, id: &TxId) -> Result<Recording, StoreError> {
        if !self.store.has(&SPENT.with(ledger).with(id))? {
            return Ok(Recording::Unknown);
        }
        let message = "the call has run before a checkpoint, and will not run again; its outcome is archived";
        Ok(Recording::Refused(Refusal::new(ARCHIVED, message)))
    }

    /// A record of a block that an entry has just led to. A pruning may have dropped both since.
    fn unless_pruned<V: DeserializeOwned>(
        &self,
        ledger: &str,
        height: u64,
        key: &Key<V>,
    ) -> Result<Option<V>, StoreError> {
        match self.store.load(key)? {
            None if height > self.store.archived_height(ledger)? => self.store.require(key).map(Some),
            found => Ok(found),
        }
    }

    /// Its word that an entry stands, under the epoch that its lane has reached.
    pub(crate) fn anchor(&self, ledger: &str, entry: &ChainEntry) -> Result<Option<Anchor>, Fault> {
        let config = self.membership.config();
        let stands = self.store.location(ledger, &entry.id)?.is_some_and(|at| at.verdict == entry.verdict);
        // Only an incarnation that has joined has a key in that epoch.
        let key = self.keys.key_in(&config).filter(|_| stands);
        Ok(key.map(|key| Anchor::sign(&self.owner.network, self.owner.org, config.epoch, entry, &key)))
    }

    /// Receipts for entries of blocks that are synced. Those in `written` need not be read again.
    pub(crate) fn receipts(
        &self,
        ledger: &str,
        locations: &[Location],
        written: &Written,
    ) -> Result<Vec<BlockReceipts>, Fault> {
        let mut blocks: BTreeMap<u64, Vec<u32>> = BTreeMap::new();
        for location in locations {
            blocks.entry(location.height).or_default().push(location.index.into());
        }
        let receipts = blocks.into_iter().map(|(height, indices)| {
            if let Some((block, tree)) = written.get(&(ledger.to_owned(), height)) {
                return Ok(Some(BlockReceipts::new(block, tree, indices)));
            }
            let Some(block) = self.unless_pruned(ledger, height, &BLOCKS.with(ledger).with(&height))? else {
                return Ok(None);
            };
            if indices.iter().any(|&index| index as usize >= block.entries.len()) {
                return Err(StoreError::Damaged(format!("block {height} of {ledger} lacks an entry")).into());
            }
            let tree = ChainEntry::tree(&self.owner.network, &block.entries);
            Ok(Some(BlockReceipts::new(&block, &tree, indices)))
        });
        receipts.filter_map(Result::transpose).collect()
    }
}
