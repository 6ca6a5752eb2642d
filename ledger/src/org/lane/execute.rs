//! Running one block of the lane's log: count its chunks, order the calls, and execute them once each.
//!
//! Everything that a block changes is written at once, so a restart finds it either run or not. Until then it is
//! a draft, and commits go on.

use std::collections::{HashMap, HashSet};

use super::{
    attach::Attachments, evidence::Lack, intake::Intake, log::log_key, run::Run, state::OrderedLane,
};
use crate::{
    format::crypto::Checking,
    org::{
        commit::{batch::Batch, pieces::write_staged},
        fault::Fault,
        membership::governance::Governance,
    },
    store::{
        StoreError,
        tables::{CALLS, LANE, WAITING},
    },
    sync::lock,
    types::{lane::state::Lane, wire::LogBlock},
};

/// What came of [`OrderedLane::execute`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub enum Progress {
    /// The block has run and is synced, or had nothing to run.
    Done,
    /// A seal counts reports whose evidence is not held yet. The block has not run.
    Lacking(Lack),
}

impl OrderedLane {
    /// Runs the next block of the log. One that has run before, or is of another era, is skipped.
    pub fn execute(&self, block: &LogBlock, checking: Checking) -> Result<Progress, Fault> {
        let _executing = lock(&self.executing);
        let before = lock(&self.inbox).lane.clone();
        let horizon = lock(&self.inbox).horizon;
        if block.position <= before.position || block.position.era != before.position.era {
            return Ok(Progress::Done);
        }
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
        if let Some(lack) = self.lack(&governance.config, &seals)? {
            return Ok(Progress::Lacking(lack));
        }
        let mut calls: HashMap<_, _> = met.iter().cloned().collect();
        let inbox = lock(&self.inbox);
        for (id, _) in ordered.iter().chain(&lane.deferred).filter(|(id, _)| before.holds(id)) {
            let lost = || StoreError::Damaged(format!("the body of call {id} is missing"));
            calls.insert(*id, inbox.calls.get(id).ok_or_else(lost)?.clone());
        }
        drop(inbox);
        let carrying = ordered.iter().map(|(id, _)| (*id, &calls[id].body));
        let (ids, carrying): (Vec<_>, Vec<_>) =
            carrying.filter(|(_, call)| !call.attachments.is_empty()).unzip();
        let checked = Attachments::check_all(&governance, &self.membership.certificates, &carrying, checking);
        let attachments = ids.into_iter().zip(checked).collect();

        // Retiring epochs changes scopes that are open, so commits must wait for that.
        let retires = seals.iter().any(|(name, _)| name.is_retirement());
        let mut run = Run {
            certificates: &self.membership.certificates,
            contracts: &self.contracts,
            batch: if retires { Batch::begin(&self.chains)? } else { Batch::draft(&self.chains) },
            lane,
            horizon,
            governance,
            checking,
            attachments,
            may_defer: false,
            calls,
            executed: Vec::new(),
            had_their_turn: HashSet::new(),
        };
        run.run_seals(&seals)?;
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
        for (id, call) in &met {
            batch.store.put(CALLS.with(&call.body.ledger).with(id), &block.position);
        }
        for id in executed.iter().filter(|id| before.holds(id)) {
            batch.store.delete(WAITING.with(id));
        }
        batch.store.put(log_key(block.position), &blobs);
        batch.store.put(LANE.key(), &lane);
        batch.take_turn()?.finish(|| {
            let mut inbox = lock(&self.inbox);
            self.membership.set_governance(governance);
            inbox.advance(self.owner.org, lane, met, &executed);
        })?;
        write_staged(&self.chains)?;
        self.finish_checkpoint()?;
        Ok(Progress::Done)
    }
}
