//! What the real lane gets from a simulated host: engines, their folders and keys. It also enters each block that
//! the lane executes in the history.

use std::{cell::Cell, rc::Rc, sync::Arc};

use orderless_engine::{EngineError, Started, Transport};
use orderless_ledger::{
    ClientId, Committee, SecretKey, seal_id,
    wire::{LogBlock, LogPosition, Query, Recording, Request, Response},
};
use orderless_service::{Service, lane::LaneHost};
use serde_json::{Value, json};

use crate::{
    chunk::Chunk,
    engines,
    executor::Process,
    history::CONTEST,
    host::Host,
    liar::Liar,
    plan::{Lie, VOTING},
    world::{CHECKING, MAX_SKEW},
};

pub struct Lane {
    host: Rc<Host>,
    service: Arc<Service>,
    liar: Liar,
    process: Process,
    keys_given: Cell<usize>,
    /// The last block that is in the history.
    observed: Cell<LogPosition>,
}

impl Lane {
    pub fn new(host: Rc<Host>, service: Arc<Service>, liar: Liar, process: Process) -> Self {
        let observed = Cell::new(service.org.lane().position());
        Self { host, service, liar, process, keys_given: Cell::default(), observed }
    }

    fn answer(&self, request: Request) -> Option<Response> {
        self.service.org.answer(request, self.host.machine.time(), CHECKING).ok()
    }

    fn is_closed(&self, ledger: &str) -> bool {
        let noun = if ledger == VOTING { "election" } else { "auction" };
        let client = ClientId::new("checker", "org1").expect("the name is valid");
        let query = Query { client, function: noun.into(), arguments: json!({ noun: CONTEST }).into() };
        let Some(Response::Answers { mut results, .. }) = self.answer(Request::query(ledger, vec![query]))
        else {
            return false;
        };
        let contest: Value = results.remove(0).ok().and_then(|found| found.parse().ok()).unwrap_or_default();
        contest["status"] == "closing" || contest["status"] == "final"
    }

    fn is_sealed(&self, ledger: &str) -> bool {
        let ids = vec![seal_id(&self.host.machine.world.id, ledger, CONTEST)];
        let answer = self.answer(Request::Lookup { ledger: ledger.into(), ids, wait: false });
        matches!(answer, Some(Response::Recorded(recorded)) if matches!(recorded.results[0], Recording::Executed(_)))
    }

    fn observe(&self, LogBlock { position, blobs }: LogBlock) {
        let host = &self.host;
        let world = &host.machine.world;
        world.trace(format_args!("{} runs {position:?}", host.name()));
        let mut history = world.history.borrow_mut();
        for chunk in blobs.iter().map(|blob| Chunk::read(blob)) {
            let carried = |id| history.calls.get(id).is_some_and(|call| chunk.bodies.contains(call));
            chunk.calls.iter().filter(|id| carried(id)).for_each(|id| host.receive(*id));
        }
        if !host.is_honest() {
            return;
        }
        if let Some(Response::Status(status)) = self.answer(Request::Status { digests: false })
            && status.lane.time > world.time() + MAX_SKEW
        {
            let lead = status.lane.time.since(world.time());
            world.violate("lane time", format!("it is {lead:?} ahead at {}", host.name()));
        }
        let network = self.service.org.membership().network();
        if network.current().epoch > world.config().epoch {
            world.network.replace(network);
        }
        for ledger in history.contests.clone() {
            if !history.closed_at.contains_key(ledger) && self.is_closed(ledger) {
                history.closed_at.insert(ledger, position);
            }
            if !history.sealed_at.contains_key(ledger) && self.is_sealed(ledger) {
                history.sealed_at.insert(ledger, position);
            }
        }
        if *history.log.entry(position).or_insert_with(|| blobs.clone()) != blobs {
            world.violate("one order", format!("{} has another block at {position:?}", host.name()));
        }
    }
}

impl LaneHost for Lane {
    fn start_engine(
        &self,
        committee: Committee,
        secret: SecretKey,
        _: bool,
        transport: Arc<dyn Transport>,
    ) -> Result<Started, EngineError> {
        let machine = &self.host.machine;
        let mut folders = self.host.folders.borrow_mut();
        let folder = folders.entry(committee.era).or_default();
        let lying = self.host.lies.contains(&Lie::Leader);
        let replica = engines::replica(&machine.world, &committee, &secret, folder, lying);
        let liar = self.liar.clone();
        let tamper = move |blob| liar.misreport(&blob).unwrap_or(blob);
        Ok(engines::drive(machine, self.process, replica, transport, tamper))
    }

    fn eras(&self) -> Vec<u32> {
        self.host.folders.borrow().keys().copied().collect()
    }

    fn remove_era(&self, era: u32) {
        self.host.folders.borrow_mut().remove(&era);
    }

    fn new_keys(&self) -> Vec<SecretKey> {
        let keys = self.host.keys.borrow();
        keys[self.keys_given.replace(keys.len())..].to_vec()
    }

    fn executed(&self) {
        let before = self.observed.replace(self.service.org.lane().position());
        if before != self.observed.get()
            && let Some(Response::Log(mut log)) = self.answer(Request::Log { after: before })
            && let Some(block) = log.pop()
        {
            self.observe(block);
        }
    }
}
