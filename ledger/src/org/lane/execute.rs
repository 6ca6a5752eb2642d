//! Running one block of the lane's log: count its chunks, order the calls, and execute them once each.
//!
//! Everything that a block changes is written at once, so a restart finds it either run or not.

use std::collections::HashMap;

use super::{
    attach::Attachments,
    intake::Intake,
    log::log_key,
    run::Run,
    sealing::{Results, need_rehearsal},
    state::OrderedLane,
};
use crate::{
    format::crypto::Checking,
    org::{
        commit::batch::Batch, fault::Fault, membership::governance::Governance,
        replication::mirror::holds_block,
    },
    store::{
        StoreError,
        tables::{LANE, WAITING},
    },
    sync::lock,
    types::{
        chain::BlockId,
        config::OrgId,
        lane::{chunk::SealName, seals::ReadySeal, state::Lane},
        wire::LogBlock,
    },
};

/// What came of [`OrderedLane::execute`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub enum Progress {
    /// The block has run and is synced, or had nothing to run.
    Done,
    /// A seal counts reports whose chains are not held yet. Nothing has changed.
    Lacking(Vec<Need>),
}

/// A stretch of chain to fetch. At least one honest organisation holds it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Need {
    /// The ledger.
    pub ledger: String,
    /// Whose chain.
    pub org: OrgId,
    /// Up to which block.
    pub head: BlockId,
}

impl OrderedLane {
    /// Runs the next block of the log. One that has run before, or is of another era, is skipped.
    pub fn execute(&self, block: &LogBlock, checking: Checking) -> Result<Progress, Fault> {
        let _executing = lock(&self.executing);
        let before = lock(&self.inbox).lane.clone();
        if block.position <= before.position || block.position.era != before.position.era {
            return Ok(Progress::Done);
        }
        // Signatures and the rule come first, so that commits do not wait for them.
        let mut lane = Lane::clone(&before);
        let governance = Governance::clone(&self.membership.governance());
        let Intake { blobs, met } =
            self.take_chunks(&mut lane, &governance.config, &block.blobs, checking)?;
        if blobs.is_empty() {
            return Ok(Progress::Done);
        }
        lane.position = block.position;
        let ordered = lane.order(&governance.config);
        lane.shares.debts.forget_paid(lane.time);
        let seals = lane.ready_seals(&governance.config);
        let needs = self.needs(&seals)?;
        if !needs.is_empty() {
            return Ok(Progress::Lacking(needs));
        }
        let mut calls: HashMap<_, _> = met.iter().cloned().collect();
        let inbox = lock(&self.inbox);
        for (id, _) in ordered.iter().chain(&lane.deferred).filter(|(id, _)| before.holds(id)) {
            let lost = || StoreError::Damaged(format!("the body of call {id} is missing"));
            calls.insert(*id, inbox.calls.get(id).ok_or_else(lost)?.clone());
        }
        drop(inbox);
        let carrying = ordered.iter().map(|(id, _)| (*id, &calls[id].body));
        let attachments = carrying
            .filter(|(_, call)| !call.attachments.is_empty())
            .map(|(id, call)| (id, Attachments::check(&governance, call, checking)))
            .collect();

        let mut rehearsed = Results::new();
        if need_rehearsal(&governance.config, &seals) {
            let snapshot = self.store.snapshot();
            let batch = Batch::rehearse(&self.chains, &*snapshot);
            rehearsed =
                self.run(batch, lane.clone(), governance.clone(), checking).run_seals(&seals, rehearsed)?;
        }
        let mut run =
            Run { attachments, calls, ..self.run(Batch::begin(&self.chains)?, lane, governance, checking) };
        run.run_seals(&seals, rehearsed)?;
        run.open_queued_seals()?;
        for (id, places) in run.lane.take_due_amendments() {
            run.call(id, places)?;
        }
        run.may_defer = true;
        for (id, places) in ordered {
            run.call(id, places)?;
        }

        let Run { mut batch, lane, governance, executed, .. } = run;
        for (id, call) in met.iter().filter(|(id, _)| lane.holds(id)) {
            batch.store.put(WAITING.with(id), call);
        }
        for id in executed.iter().filter(|id| before.holds(id)) {
            batch.store.delete(WAITING.with(id));
        }
        batch.store.put(log_key(block.position), &blobs);
        batch.store.put(LANE.key(), &lane);
        batch.finish(|| {
            let mut inbox = lock(&self.inbox);
            self.membership.set_governance(governance);
            inbox.advance(self.owner.org, lane, met, &executed);
        })?;
        Ok(Progress::Done)
    }

    /// A block that has no calls yet.
    fn run<'a>(
        &'a self,
        batch: Batch<'a>,
        lane: Lane,
        governance: Governance,
        checking: Checking,
    ) -> Run<'a> {
        Run {
            certificates: &self.membership.certificates,
            contracts: &self.contracts,
            batch,
            lane,
            governance,
            checking,
            attachments: HashMap::new(),
            may_defer: false,
            calls: HashMap::new(),
            executed: Vec::new(),
        }
    }

    fn needs(&self, seals: &[ReadySeal]) -> Result<Vec<Need>, StoreError> {
        let mut needs = Vec::new();
        for (SealName { ledger, .. }, reports) in seals {
            for &(org, head) in reports {
                let need = Need { ledger: ledger.clone(), org, head };
                if !needs.contains(&need) && !holds_block(&*self.store, &self.owner, ledger, org, head)? {
                    needs.push(need);
                }
            }
        }
        Ok(needs)
    }
}
