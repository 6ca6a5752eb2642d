//! What an organisation holds of the lane in memory, and how far that has come.

use std::sync::{Arc, Mutex};

use orderless_abi::TxId;

use super::inbox::Inbox;
use crate::{
    org::{
        commit::chains::OwnChains, contracts::cache::ContractCache, fault::Fault, keys::Keys,
        membership::admission::Membership, seal::accepted::AcceptedLists,
    },
    store::{Store, StoreError, chains::Chains, reading::Records, records::Owner, tables::SPENT},
    sync::lock,
    types::{
        config::Config,
        lane::state::Lane,
        wire::{LaneStatus, LogPosition, Recorded},
    },
};

/// An organisation's part in the ordered lane: the calls that it has received, and the log that it has run.
pub struct OrderedLane {
    pub(super) owner: Owner,
    pub(super) store: Arc<dyn Store>,
    pub(super) keys: Arc<Keys>,
    pub(super) membership: Arc<Membership>,
    pub(super) contracts: Arc<ContractCache>,
    pub(super) chains: Arc<OwnChains>,
    pub(super) accepted: AcceptedLists,
    /// Held while a block runs.
    pub(super) executing: Mutex<()>,
    pub(super) inbox: Mutex<Inbox>,
}

impl OrderedLane {
    /// Goes on from `lane`, which is the state in the store.
    pub(crate) fn open(
        owner: Owner,
        store: Arc<dyn Store>,
        keys: Arc<Keys>,
        membership: Arc<Membership>,
        contracts: Arc<ContractCache>,
        chains: Arc<OwnChains>,
        lane: Lane,
    ) -> Result<Self, Fault> {
        let inbox = Mutex::new(Inbox::load(&*store, owner.org, lane)?);
        let opened = Self {
            owner,
            store,
            keys,
            membership,
            contracts,
            chains,
            accepted: AcceptedLists::default(),
            executing: Mutex::default(),
            inbox,
        };
        opened.finish_checkpoint()?;
        Ok(opened)
    }

    /// Whether a call has run, unless the horizon excludes it. Its id is spent before its entry is pruned.
    pub(super) fn has_run(&self, ledger: &str, id: &TxId) -> Result<bool, StoreError> {
        Ok(self.store.location(ledger, id)?.is_some() || self.store.has(&SPENT.with(ledger).with(id))?)
    }

    /// The last block of the log that it has run. Blocks in which no chunk counted leave no trace.
    pub fn position(&self) -> LogPosition {
        lock(&self.inbox).lane.position
    }

    /// How many calls wait for its next chunk, unless the last one is still on its way.
    pub fn unreported(&self) -> Option<usize> {
        let inbox = lock(&self.inbox);
        inbox.outstanding.is_none().then_some(inbox.queue.len())
    }

    /// How many organisations are not silent.
    pub fn heard(&self) -> usize {
        lock(&self.inbox).lane.heard().len()
    }

    pub(super) fn lane_and_config(&self) -> Option<(Arc<Lane>, Arc<Config>)> {
        let lane = lock(&self.inbox).lane.clone();
        let config = self.membership.network().config(lane.epoch)?.clone();
        Some((lane, config))
    }

    /// For each id, whether it is a call that has been received and has not run.
    pub(crate) fn holds(&self, ids: &[TxId]) -> Vec<bool> {
        lock(&self.inbox).holds(ids)
    }

    /// What has become of these transactions, calls or seals, with receipts.
    pub(crate) fn lookup(&self, ledger: &str, ids: &[TxId]) -> Result<Recorded, Fault> {
        // In this order, a call that runs meanwhile is seen in one place or the other.
        let waiting = self.holds(ids);
        self.chains.lookup(ledger, ids, waiting)
    }

    pub(crate) fn status(&self) -> LaneStatus {
        let inbox = lock(&self.inbox);
        let Lane { position, time, executed, voters, seals, shares, .. } = &*inbox.lane;
        LaneStatus {
            position: *position,
            time: *time,
            executed: *executed,
            pending: inbox.calls.len() as u64,
            open_seals: seals.len() as u64 + shares.queued,
            silent: voters.iter().filter(|(_, voter)| !voter.owed.is_empty()).map(|(org, _)| *org).collect(),
        }
    }
}
