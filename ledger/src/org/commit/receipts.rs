//! Receipts and anchors for what is on an organisation's own chains.

use std::collections::BTreeMap;

use orderless_abi::TxId;

use super::chains::{OwnChains, Written};
use crate::{
    format::{encoding::encoded_size, limits::REPLY_BYTES},
    org::fault::Fault,
    store::{StoreError, chains::Chains, records::Location},
    types::{
        anchor::Anchor,
        chain::{ChainEntry, Verdict},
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
                results.push(if waiting { Recording::Pending } else { Recording::Unknown });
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
                    let outcome = self.store.execution(ledger, location.height, location.index)?.outcome;
                    size += encoded_size(&outcome);
                    Recording::Executed(Box::new(outcome))
                }
            });
            locations.push(location);
        }
        Ok(Recorded { results, receipts: self.receipts(ledger, &locations, &Written::new())? })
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
                return Ok(BlockReceipts::new(block, tree, indices));
            }
            let block = self.store.block(ledger, height)?;
            if indices.iter().any(|&index| index as usize >= block.entries.len()) {
                return Err(StoreError::Damaged(format!("block {height} of {ledger} lacks an entry")).into());
            }
            Ok(BlockReceipts::new(&block, &ChainEntry::tree(&self.owner.network, &block.entries), indices))
        });
        receipts.collect()
    }
}
