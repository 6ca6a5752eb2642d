//! All that one run consists of, shared by its tasks.

use std::{
    cell::{Cell, RefCell},
    collections::BTreeMap,
    fmt::Display,
    rc::Rc,
    sync::Arc,
    time::Duration,
};

use futures::executor::LocalSpawner;
use orderless_ledger::{Checking, Config, Hash, Network, NetworkId, Timestamp, testing::Contracts};
use sha2::{Digest, Sha256};

use crate::{
    Engine, Report,
    checks::Violation,
    clock::Clock,
    dice::Dice,
    engines::Logs,
    history::History,
    network::Links,
    node::Host,
    plan::{AUCTION, BANK, Lie, Plan, VOTING},
};

/// 2026-01-01 00:00 UTC, when every run begins.
pub const START: Timestamp = Timestamp(1_767_225_600_000_000);
/// No liar here tries to predict a batch's coefficients.
pub const CHECKING: Checking = Checking::Batched([7; 32]);

pub struct World {
    pub plan: Plan,
    pub dice: Dice,
    pub clock: Clock,
    pub id: NetworkId,
    /// Every epoch that an honest node has reached. Clients and operators know them at once.
    pub network: RefCell<Arc<Network>>,
    pub contracts: Arc<Contracts>,
    pub links: RefCell<Links>,
    pub logs: Logs,
    pub history: RefCell<History>,
    /// The first broken promise that was seen while the run went on.
    pub violation: RefCell<Option<Violation>>,
    pub storm_ended: Cell<Option<Duration>>,
    /// Whether every client is done and the network at rest.
    pub finished: Cell<bool>,
    hosts: RefCell<Vec<Rc<Host>>>,
    counts: RefCell<BTreeMap<&'static str, u64>>,
    fingerprint: RefCell<Sha256>,
    trace: bool,
}

impl World {
    /// Draws a plan, and starts its nodes.
    pub fn new(engine: Engine, seed: u64, trace: bool, spawner: LocalSpawner) -> Rc<Self> {
        let dice = Dice::new(seed);
        let (plan, genesis) = Plan::draw(engine, &dice);
        let Config { members, engine, rule, grace_ms, seal_grace_ms, ledgers, .. } = &genesis;
        let (members, quorum) = (members.len(), ledgers[0].quorum);
        let setting =
            format!("{quorum} of {members}, {engine:?}, {rule}, grace {grace_ms} and {seal_grace_ms} ms");
        let network = Network::new(genesis).expect("the plan's configuration is valid");
        let contracts = [
            (VOTING.into(), orderless_voting::contract()),
            (AUCTION.into(), orderless_auction::contract()),
            (BANK.into(), orderless_bank::contract()),
        ];
        let world = Rc::new(Self {
            plan,
            dice,
            clock: Clock::new(spawner),
            id: *network.id(),
            network: RefCell::new(Arc::new(network)),
            contracts: Arc::new(Contracts(contracts.into())),
            links: RefCell::default(),
            logs: Logs::default(),
            history: RefCell::default(),
            violation: RefCell::default(),
            storm_ended: Cell::default(),
            finished: Cell::default(),
            hosts: RefCell::default(),
            counts: RefCell::default(),
            fingerprint: RefCell::default(),
            trace,
        });
        world.trace(format_args!("{setting}; {:?}", world.plan));
        let twins = world.plan.victims.iter().filter(|victim| victim.lies.contains(&Lie::Twins));
        for index in twins.clone().map(|victim| victim.index).chain(0..members) {
            world.add_host(index);
        }
        twins.for_each(|victim| {
            world.note("lie: twins with one key", format_args!("org{}", victim.index + 1))
        });
        world
    }

    /// Starts a node with an empty disk for the member with this index.
    pub fn add_host(self: &Rc<Self>, index: usize) {
        let host = Rc::new(Host::new(self, self.hosts().len(), index));
        self.hosts.borrow_mut().push(host.clone());
        host.start(self);
    }

    pub fn hosts(&self) -> Vec<Rc<Host>> {
        self.hosts.borrow().clone()
    }

    pub fn network(&self) -> Arc<Network> {
        self.network.borrow().clone()
    }

    pub fn config(&self) -> Arc<Config> {
        self.network.borrow().current().clone()
    }

    /// The true time.
    pub fn time(&self) -> Timestamp {
        START + self.clock.now()
    }

    pub fn trace(&self, event: impl Display) {
        if self.trace {
            eprintln!("{:>10.6} {event}", self.clock.now().as_secs_f64());
        }
    }

    pub fn count(&self, what: &'static str, times: usize) {
        *self.counts.borrow_mut().entry(what).or_default() += times as u64;
    }

    /// Counts and traces an event.
    pub fn note(&self, what: &'static str, detail: impl Display) {
        self.count(what, 1);
        self.trace(format_args!("{what}: {detail}"));
    }

    pub fn witness(&self, bytes: &[u8]) {
        let mut fingerprint = self.fingerprint.borrow_mut();
        fingerprint.update(self.time().0.to_le_bytes());
        fingerprint.update(bytes);
    }

    /// Ends the run with a broken promise.
    pub fn violate(&self, check: &'static str, detail: String) {
        self.violation.borrow_mut().get_or_insert(Violation { check, detail });
    }

    pub fn report(&self) -> Report {
        Report { counts: self.counts.take(), fingerprint: Hash(self.fingerprint.take().finalize().into()) }
    }
}
