//! Running one block of the lane's log: count its chunks, order the calls, and execute them once each.
//!
//! Everything that a block changes is written at once, so a restart finds it either run or not.

use std::{collections::HashMap, sync::Arc};

use orderless_abi::{Blob, ClientId, FunctionKind, Invocation, Json, Refusal, ScopeStatus, Timestamp, TxId};

use super::{
    Fault, Organisation, Standing,
    attach::Attachments,
    batch::Batch,
    host,
    inbox::admissible,
    records::{Chains, execution_key},
};
use crate::{
    BlockId, CallBody, ChainEntry, Checking, Config, Execution, GOVERNANCE, OrderedCall, OrgId, Outcome,
    Place, SignatureBatch, Verdict,
    encoding::encoded_size,
    keys::{Table, number_at},
    lane::{Chunk, Lane, SealName},
    store::{Records, StoreError},
    sync::lock,
    wire::{LogBlock, LogPosition},
};

/// What came of [`Organisation::execute`].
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

/// A block while it runs.
pub(super) struct Run<'a> {
    pub(super) org: &'a Organisation,
    pub(super) batch: Batch<'a>,
    pub(super) lane: Lane,
    pub(super) standing: Standing,
    pub(super) checking: Checking,
    pub(super) attachments: HashMap<TxId, Attachments>,
    /// False while the deferred amendments run, which have waited once.
    pub(super) may_defer: bool,
    calls: HashMap<TxId, Arc<OrderedCall>>,
    executed: Vec<TxId>,
}

/// What a block's chunks brought.
#[derive(Default)]
struct Intake {
    /// The blobs that counted, which are all that the log keeps.
    blobs: Vec<Blob>,
    /// The calls that came into the log, in its order.
    met: Vec<(TxId, Arc<OrderedCall>)>,
}

impl Organisation {
    /// Runs the next block of the log. One that has run before, or is of another era, is skipped.
    pub fn execute(&self, block: &LogBlock, checking: Checking) -> Result<Progress, Fault> {
        let _executing = lock(&self.executing);
        let before = lock(&self.inbox).lane.clone();
        if block.position <= before.position || block.position.era != before.position.era {
            return Ok(Progress::Done);
        }
        // Signatures and the rule come first, so that commits do not wait for them.
        let (mut lane, standing) = (Lane::clone(&before), Standing::clone(&self.standing()));
        let Intake { blobs, met } = self.take_chunks(&mut lane, &standing.config, &block.blobs, checking)?;
        if blobs.is_empty() {
            return Ok(Progress::Done);
        }
        lane.position = block.position;
        let ordered = lane.order(&standing.config);
        let seals = lane.take_ready_seals(&standing.config);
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
            .map(|(id, call)| (id, Attachments::check(&standing, call, checking)))
            .collect();

        let batch = Batch::begin(self)?;
        let mut run = Run {
            org: self,
            batch,
            lane,
            standing,
            checking,
            attachments,
            may_defer: false,
            calls,
            executed: Vec::new(),
        };
        run.fire_timers()?;
        for (name, reports) in seals {
            run.seal(&name, &reports)?;
        }
        if !run.lane.seals.values().any(|seal| seal.awaited) {
            for (id, places) in std::mem::take(&mut run.lane.deferred) {
                run.call(id, places)?;
            }
        }
        run.may_defer = true;
        for (id, places) in ordered {
            run.call(id, places)?;
        }
        let Run { mut batch, lane, standing, executed, .. } = run;
        for (id, call) in met.iter().filter(|(id, _)| lane.holds(id)) {
            batch.store.put(Table::Waiting.key().hash(id), call);
        }
        for id in executed.iter().filter(|id| before.holds(id)) {
            batch.store.delete(Table::Waiting.key().hash(id));
        }
        batch.store.put(log_key(block.position), &blobs);
        batch.store.put(Table::Lane.key(), &lane);
        batch.finish(|| {
            let mut inbox = lock(&self.inbox);
            self.set_standing(standing);
            inbox.advance(self.id, lane, met, &executed);
        })?;
        Ok(Progress::Done)
    }

    fn take_chunks(
        &self,
        lane: &mut Lane,
        config: &Config,
        blobs: &[Blob],
        checking: Checking,
    ) -> Result<Intake, Fault> {
        let mut intake = Intake::default();
        for blob in blobs {
            let in_sequence =
                |chunk: &Chunk| lane.voters.get(&chunk.org).is_some_and(|voter| voter.next == chunk.number);
            let Some(chunk) = Chunk::open(&self.network_id, config, blob, in_sequence) else { continue };
            let mut fresh = self.fresh_calls(lane, config, &chunk, checking)?;
            lane.take(&chunk, &fresh.iter().map(|(id, (_, size))| (*id, *size)).collect());
            let introduced = chunk.calls.iter().filter(|id| lane.pending.contains_key(id));
            intake.met.extend(introduced.filter_map(|id| Some((*id, fresh.remove(id)?.0))));
            intake.blobs.push(blob.clone());
        }
        Ok(intake)
    }

    /// The chunk's bodies that are new to the log and well signed, with their sizes. The id leaves out the
    /// signature, so a copy with a bad one must not get in ahead of the real call.
    fn fresh_calls(
        &self,
        lane: &Lane,
        config: &Config,
        chunk: &Chunk,
        checking: Checking,
    ) -> Result<HashMap<TxId, (Arc<OrderedCall>, usize)>, StoreError> {
        let (mut signatures, mut candidates) = (SignatureBatch::default(), Vec::new());
        for call in &chunk.bodies {
            let id = call.body.id(&self.network_id);
            if lane.holds(&id) {
                continue;
            }
            let Ok(size) = admissible(config, call) else { continue };
            let received =
                lock(&self.inbox).calls.get(&id).is_some_and(|own| own.signature == call.signature);
            if received || self.store.location(&call.body.ledger, &id)?.is_none() {
                let check =
                    (!received).then(|| signatures.push(&call.body.certificate.key, &id, &call.signature));
                candidates.push((id, call, size, check));
            }
        }
        let good = signatures.verify(checking);
        let signed = candidates.into_iter().filter(|(.., check)| check.is_none_or(|place| good[place]));
        Ok(signed.map(|(id, call, size, _)| (id, (call.clone(), size))).collect())
    }

    fn needs(&self, seals: &[(SealName, Vec<(OrgId, BlockId)>)]) -> Result<Vec<Need>, StoreError> {
        let mut needs = Vec::new();
        for (SealName { ledger, .. }, reports) in seals {
            for &(org, head) in reports {
                let need = Need { ledger: ledger.clone(), org, head };
                if !needs.contains(&need) && !self.holds_block(&*self.store, ledger, org, head)? {
                    needs.push(need);
                }
            }
        }
        Ok(needs)
    }
}

pub(super) fn log_key(position: LogPosition) -> crate::keys::Key {
    Table::Log.key().number(position.era).number(position.height)
}

impl Run<'_> {
    /// Closes the scopes whose time has come.
    fn fire_timers(&mut self) -> Result<(), StoreError> {
        let Some(first) = self.lane.next_timer.filter(|first| *first <= self.lane.time) else {
            return Ok(());
        };
        let (table, mut due) = (Table::Timers.key(), Vec::new());
        self.lane.next_timer = None;
        self.batch.store.each(&table, &table.branch().number(first.0), |key, name: SealName| {
            match Timestamp(number_at(key)) {
                at if at <= self.lane.time => due.push((table.branch().raw(key), name)),
                at => self.lane.next_timer = Some(at),
            }
            self.lane.next_timer.is_none()
        })?;
        for (key, name) in due {
            self.batch.store.delete(key);
            if matches!(self.batch.store.status(&name.ledger, &name.scope)?, ScopeStatus::ClosesAt(_)) {
                self.batch.store.put(Table::Scopes.of(&name.ledger).part(&name.scope), &ScopeStatus::Closing);
                self.lane.seals.entry(name).or_default();
            }
        }
        Ok(())
    }

    /// An outcome with only a result. [`Self::record`] gives it its version.
    pub(super) fn outcome(&self, result: Result<Json, Refusal>) -> Outcome {
        let result = result.map_err(host::shorten);
        Outcome {
            result,
            events: Vec::new(),
            time: self.lane.time,
            version: 0,
            sealing: Vec::new(),
            final_set: None,
        }
    }

    fn call(&mut self, id: TxId, places: Vec<Place>) -> Result<(), Fault> {
        let call = self.calls[&id].clone();
        let CallBody { ledger, function, arguments, certificate, .. } = &call.body;
        let certified = self.org.check_certificate(&self.standing.config, certificate);
        let outcome = match certified.and_then(|()| self.standing.admits(certificate, self.lane.time)) {
            Err(denied) => self.outcome(Err(denied.into())),
            Ok(()) if ledger == GOVERNANCE => match self.govern(&call.body)? {
                Some(result) => self.outcome(result),
                None => {
                    self.lane.deferred.push((id, places));
                    return Ok(());
                }
            },
            Ok(()) => self.invoke(id, &call.body)?,
        };
        self.record((ledger, id), (&certificate.client, function, arguments), places, outcome)?;
        self.executed.push(id);
        Ok(self.fire_timers()?)
    }

    fn invoke(&mut self, id: TxId, call: &CallBody) -> Result<Outcome, Fault> {
        let config = self.standing.config.clone();
        let ledger =
            config.ledger(&call.ledger).expect("a call for an unknown ledger does not enter the log");
        self.attach(id, call)?;
        let invocation = Invocation {
            kind: FunctionKind::Ordered,
            function: call.function.clone(),
            arguments: call.arguments.clone(),
            client: call.certificate.client.clone(),
            client_key: call.certificate.key.0,
            owner: ledger.owner.clone(),
            time: self.lane.time,
        };
        let contract = self.org.contract(&self.batch.store, &ledger.contract)?;
        let ran = host::run(&*contract, &self.batch.store, &ledger.name, &invocation)?;
        Ok(self.take_effects(&ledger.name, ran)?)
    }

    pub(super) fn take_effects(
        &mut self,
        ledger: &str,
        ran: Result<host::Effects, Refusal>,
    ) -> Result<Outcome, StoreError> {
        let host::Effects { write_set, changes, seals } = match ran {
            Ok(effects) => effects,
            Err(refusal) => return Ok(self.outcome(Err(refusal))),
        };
        self.batch.store.extend(changes);
        let mut outcome = Outcome { events: write_set.events, ..self.outcome(Ok(write_set.output)) };
        for (scope, at) in seals {
            if let Some(at) = at {
                self.lane.next_timer = Some(self.lane.next_timer.map_or(at, |next| next.min(at)));
                continue;
            }
            if self.batch.store.status(ledger, &scope)? == ScopeStatus::Closing {
                self.lane.seals.entry(SealName { ledger: ledger.into(), scope: scope.clone() }).or_default();
            }
            outcome.sealing.push(scope);
        }
        Ok(outcome)
    }

    /// Puts a call or a seal, and its outcome, on the ledger's chain.
    pub(super) fn record(
        &mut self,
        (ledger, id): (&str, TxId),
        (client, function, arguments): (&ClientId, &str, &Json),
        places: Vec<Place>,
        mut outcome: Outcome,
    ) -> Result<(), StoreError> {
        outcome.version = self.batch.head(ledger)?.version + 1;
        let verdict = Verdict::Executed(outcome.hash(&self.org.network_id));
        let location = self.batch.append(ledger, ChainEntry { id, verdict }, None)?;
        let (client, function, arguments) = (client.clone(), function.to_owned(), arguments.clone());
        let execution =
            Execution { client, function, arguments, sequence: self.lane.executed, places, outcome };
        self.batch.weigh(ledger, encoded_size(&execution))?;
        self.batch.store.put(execution_key(ledger, location.height, location.index), &execution);
        self.lane.executed += 1;
        Ok(())
    }
}
