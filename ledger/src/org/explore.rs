//! Showing what an organisation holds: its status and digests, and its blocks with their contents.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex},
};

use orderless_abi::{ClientId, Hash, TxId};
use sha2::Digest;

use super::{lane::state::OrderedLane, membership::admission::Membership};
use crate::{
    format::{
        encoding::{Purpose, encoded_size},
        limits::{MAX_BATCH, REPLY_BYTES},
    },
    store::{
        Store, StoreError, View,
        chains::{Chains, open_stored},
        history::History,
        reading::Records,
        records::{Cut, Head, Owner},
        tables::{BLOCKS, CUT, FORKS, INDEX},
    },
    sync::lock,
    types::{
        chain::{Block, Fork, Verdict},
        transaction::Transaction,
        wire::{Content, ExploredBlock, LedgerStatus, Status},
    },
};

/// A height of a chain, and the number of the latest checkpoint.
type Progress = (u64, Option<u64>);

pub(crate) struct Explorer {
    owner: Owner,
    store: Arc<dyn Store>,
    membership: Arc<Membership>,
    /// Each ledger's digest, with the height and the checkpoint that it was taken at.
    digests: Mutex<HashMap<String, (Progress, Hash)>>,
}

impl Explorer {
    pub(crate) fn new(owner: Owner, store: Arc<dyn Store>, membership: Arc<Membership>) -> Self {
        Self { owner, store, membership, digests: Mutex::default() }
    }

    pub(crate) fn status(&self, lane: &OrderedLane, with_digests: bool) -> Result<Status, StoreError> {
        let config = self.membership.config();
        let lane = lane.status();
        let view = self.store.snapshot();
        let mut ledgers = Vec::new();
        for name in config.chains() {
            let Head { block, accepted, late, rejected, version } = view.head(name)?;
            let height = block.height;
            let digest = with_digests.then(|| self.digest(&*view, name, height)).transpose()?;
            ledgers.push(LedgerStatus {
                name: name.into(),
                height,
                accepted,
                late,
                rejected,
                version,
                digest,
            });
        }
        let forks = self.forks()?.len() as u64;
        let Owner { org, incarnation, .. } = self.owner;
        Ok(Status { org, incarnation, epoch: config.epoch, lane, ledgers, forks })
    }

    /// A hash over sorted ids. A sum or XOR could be kept up at commit, but a client could choose a collision.
    fn digest(&self, view: &dyn View, ledger: &str, height: u64) -> Result<Hash, StoreError> {
        let cut = view.load(&CUT.key())?;
        let progress = (height, cut.as_ref().map(|cut| cut.checkpoint.number));
        if let Some(&(taken_at, digest)) = lock(&self.digests).get(ledger)
            && taken_at == progress
        {
            return Ok(digest);
        }
        let digest = match cut {
            Some(cut) => self.digest_since(view, ledger, &cut)?,
            None => self.digest_of_all(view, ledger)?,
        };
        lock(&self.digests).insert(ledger.into(), (progress, digest));
        Ok(digest)
    }

    /// The checkpoint stands for what it covers, so the digest is the same whether or not that has been pruned.
    fn digest_since(&self, view: &dyn View, ledger: &str, cut: &Cut) -> Result<Hash, StoreError> {
        let mut hasher = Purpose::Digest.hasher(&self.owner.network);
        hasher.update(cut.checkpoint.digest(&self.owner.network).0);
        for scope in view.unsettled_scopes(ledger)? {
            for held in view.held_in(ledger, &scope)?.iter().filter(|held| held.accepted) {
                hasher.update(held.id.0);
                hasher.update([0]);
            }
        }
        let last_covered = BLOCKS.with(ledger).with(cut.heights.get(ledger).unwrap_or(&0));
        view.each(&BLOCKS.with(ledger).values().after(last_covered), |_, block| {
            for entry in block.entries {
                if let Verdict::Executed(outcome) = entry.verdict {
                    hasher.update(entry.id.0);
                    hasher.update([1]);
                    hasher.update(outcome.0);
                }
            }
            true
        })?;
        Ok(Hash(hasher.finalize().into()))
    }

    fn digest_of_all(&self, view: &dyn View, ledger: &str) -> Result<Hash, StoreError> {
        let mut hasher = Purpose::Digest.hasher(&self.owner.network);
        view.each(&INDEX.with(ledger).range(), |(id,), location| {
            match location.verdict {
                Verdict::Accepted => {
                    hasher.update(id.0);
                    hasher.update([0]);
                }
                Verdict::Executed(outcome) => {
                    hasher.update(id.0);
                    hasher.update([1]);
                    hasher.update(outcome.0);
                }
                Verdict::Late | Verdict::Rejected(_) => {}
            }
            true
        })?;
        Ok(Hash(hasher.finalize().into()))
    }

    pub(crate) fn forks(&self) -> Result<Vec<Fork>, StoreError> {
        let forks = self.store.page(&FORKS.key().values(), MAX_BATCH)?;
        let network = self.membership.network();
        Ok(forks
            .into_iter()
            .map(|(_, fork)| fork)
            .filter(|fork| fork.is_under_present_key(&network))
            .collect())
    }

    /// `view` must be a snapshot.
    pub(crate) fn explore(
        &self,
        view: &dyn View,
        ledger: &str,
        after: u64,
        limit: u32,
    ) -> Result<Vec<ExploredBlock>, StoreError> {
        let mut explored = Vec::new();
        let mut size = 0;
        let heights = after.saturating_add(1)..=view.head(ledger)?.block.height;
        for height in heights.take(MAX_BATCH.min(limit as usize)) {
            let block = view.block(ledger, height)?;
            let block = ExploredBlock { contents: self.contents(view, &block)?, block };
            size += encoded_size(&block);
            if size > REPLY_BYTES && !explored.is_empty() {
                break;
            }
            explored.push(block);
        }
        Ok(explored)
    }

    /// Whether any of the ids is a recorded call that `client` did not make. A seal or a retirement is nobody's call.
    /// An entry that a call gave rise to is never the client's own.
    pub(crate) fn has_call_of_another(
        &self,
        ledger: &str,
        ids: &[TxId],
        client: &ClientId,
    ) -> Result<bool, StoreError> {
        let view = self.store.snapshot();
        for id in ids {
            if let Some(at) =
                view.location(ledger, id)?.filter(|at| matches!(at.verdict, Verdict::Executed(_)))
            {
                let execution = view.execution(ledger, at.height, at.index)?;
                let was_ordered = !execution.places.is_empty();
                if execution.is_derived() || (was_ordered && execution.client != *client) {
                    return Ok(true);
                }
            }
        }
        let mut found = false;
        view.each_transaction(&self.owner.network, ledger, ids, |transaction| {
            let (proposal, _) = open_stored(&transaction)?;
            found = self.membership.certificates.require(&proposal.certificate)?.client != *client;
            Ok(!found)
        })?;
        Ok(found)
    }

    fn contents(&self, view: &dyn View, block: &Block) -> Result<Vec<Content>, StoreError> {
        let ledger = &block.signed.header.ledger;
        let height = block.signed.header.height;
        let first = view.bodies(&self.owner.network, ledger, height)?;
        let mut bodies: HashMap<Hash, (Transaction, bool)> =
            first.into_iter().map(|transaction| (transaction.id(), (transaction, false))).collect();
        let earlier: Vec<Hash> =
            block.entries.iter().map(|entry| entry.id).filter(|id| !bodies.contains_key(id)).collect();
        view.each_transaction(&self.owner.network, ledger, &earlier, |transaction| {
            bodies.insert(transaction.id(), (transaction, true));
            Ok(true)
        })?;
        let contents = (0..).zip(&block.entries).map(|(index, entry)| {
            let opposite = match entry.verdict {
                Verdict::Accepted => Verdict::Late,
                Verdict::Late => Verdict::Accepted,
                Verdict::Rejected(_) => return Ok(Content::Rejected),
                Verdict::Executed(_) => {
                    return view.execution(ledger, height, index).map(Content::Execution);
                }
            };
            let missing = || StoreError::Damaged(format!("transaction {} is missing", entry.id));
            let (transaction, overrides) = bodies.get(&entry.id).ok_or_else(missing)?;
            let (proposal, write_set) = open_stored(transaction)?;
            let client = self.membership.certificates.require(&proposal.certificate)?.client.clone();
            Ok(Content::Transaction { client, proposal, write_set, was: overrides.then_some(opposite) })
        });
        contents.collect()
    }
}
