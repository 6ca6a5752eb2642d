//! Showing what an organisation holds: its status and digests, its blocks with their contents, and the log.

use std::collections::HashMap;

use orderless_abi::{Blob, Hash};
use sha2::Digest;

use super::{
    Organisation,
    execute::log_key,
    records::{Chains, Location, execution_key},
};
use crate::{
    Block, Fork, Transaction, Verdict,
    encoding::{Purpose, encoded_size},
    keys::{Table, number_at},
    limits::{MAX_BATCH, REPLY_BYTES},
    store::{Records, StoreError, View},
    sync::lock,
    wire::{Content, ExploredBlock, LedgerStatus, LogBlock, LogPosition, Status},
};

impl Organisation {
    pub(super) fn status(&self, digests: bool) -> Result<Status, StoreError> {
        let (config, lane, view) = (self.config(), self.lane_status(), self.store.snapshot());
        let ledgers = config.chains().map(|name| {
            let head = view.head(name)?;
            let (height, accepted, late, rejected) =
                (head.block.height, head.accepted, head.late, head.rejected);
            let digest = digests.then(|| self.digest(&*view, name, height)).transpose()?;
            Ok(LedgerStatus {
                name: name.into(),
                height,
                accepted,
                late,
                rejected,
                version: head.version,
                digest,
            })
        });
        let ledgers = ledgers.collect::<Result<_, StoreError>>()?;
        let forks = self.forks()?.len() as u64;
        Ok(Status { org: self.id, incarnation: self.incarnation, epoch: config.epoch, lane, ledgers, forks })
    }

    /// A hash over sorted ids. A sum or XOR could be kept up at commit, but a client could choose a collision.
    pub(super) fn digest(&self, view: &dyn View, ledger: &str, height: u64) -> Result<Hash, StoreError> {
        if let Some((_, digest)) = lock(&self.digests).get(ledger).filter(|(taken_at, _)| *taken_at == height)
        {
            return Ok(*digest);
        }
        let (prefix, mut hasher) = (Table::Index.of(ledger), Purpose::Digest.hasher(&self.network_id));
        view.each(&prefix, &prefix, |id, location: Location| {
            match location.verdict {
                Verdict::Accepted => [id, &[0]].iter().for_each(|part| hasher.update(part)),
                Verdict::Executed(outcome) => {
                    [id, &[1], &outcome.0].iter().for_each(|part| hasher.update(part))
                }
                Verdict::Late | Verdict::Rejected(_) => {}
            }
            true
        })?;
        let digest = Hash(hasher.finalize().into());
        lock(&self.digests).insert(ledger.into(), (height, digest));
        Ok(digest)
    }

    pub(super) fn forks(&self) -> Result<Vec<Fork>, StoreError> {
        Ok(self.store.page(&Table::Forks.key(), None, MAX_BATCH)?.into_iter().map(|(_, fork)| fork).collect())
    }

    pub(super) fn explore(
        &self,
        ledger: &str,
        after: u64,
        limit: u32,
    ) -> Result<Vec<ExploredBlock>, StoreError> {
        let (view, mut explored, mut size) = (self.store.snapshot(), Vec::new(), 0);
        let heights = after.saturating_add(1)..=view.head(ledger)?.block.height;
        for height in heights.take(MAX_BATCH.min(limit as usize)) {
            let block = view.block(ledger, height)?;
            let block = ExploredBlock { contents: self.contents(&*view, &block)?, block };
            size += encoded_size(&block);
            if size > REPLY_BYTES && !explored.is_empty() {
                break;
            }
            explored.push(block);
        }
        Ok(explored)
    }

    fn contents(&self, view: &dyn View, block: &Block) -> Result<Vec<Content>, StoreError> {
        let (ledger, height) = (&block.signed.header.ledger, block.signed.header.height);
        let first = view.bodies(&self.network_id, ledger, height)?;
        let mut bodies: HashMap<Hash, (Transaction, bool)> =
            first.into_iter().map(|transaction| (transaction.id(), (transaction, false))).collect();
        let earlier: Vec<Hash> =
            block.entries.iter().map(|entry| entry.id).filter(|id| !bodies.contains_key(id)).collect();
        view.each_transaction(&self.network_id, ledger, &earlier, |transaction| {
            bodies.insert(transaction.id(), (transaction, true));
            Ok(true)
        })?;
        let contents = (0..).zip(&block.entries).map(|(index, entry)| {
            let opposite = match entry.verdict {
                Verdict::Accepted => Verdict::Late,
                Verdict::Late => Verdict::Accepted,
                Verdict::Rejected(_) => return Ok(Content::Rejected),
                Verdict::Executed(_) => {
                    return view.require(&execution_key(ledger, height, index)).map(Content::Execution);
                }
            };
            let damaged = || StoreError::Damaged(format!("transaction {} is missing or malformed", entry.id));
            let (transaction, overrides) = bodies.get(&entry.id).ok_or_else(damaged)?;
            let (proposal, write_set) = transaction.body.open().map_err(|_| damaged())?;
            let client = self.stored_certificate(&proposal.certificate)?.client.clone();
            Ok(Content::Transaction { client, proposal, write_set, was: overrides.then_some(opposite) })
        });
        contents.collect()
    }
}

/// As much of the lane's log as fits one answer.
pub(super) fn log(view: &dyn View, after: LogPosition) -> Result<Vec<LogBlock>, StoreError> {
    let (mut blocks, mut size) = (Vec::new(), 0);
    view.each(&Table::Log.key(), &log_key(after).raw(&[0]), |key, blobs: Vec<Blob>| {
        size += encoded_size(&blobs);
        let fits = size <= REPLY_BYTES || blocks.is_empty();
        let position =
            LogPosition { era: number_at(key) as u32, height: number_at(key.get(8..).unwrap_or_default()) };
        blocks.extend(fits.then_some(LogBlock { position, blobs }));
        fits && blocks.len() < MAX_BATCH
    })?;
    Ok(blocks)
}
