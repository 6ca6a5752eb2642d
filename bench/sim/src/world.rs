//! What all parts of a run share: its plan, its time and its chance, and the record of what has happened.

use std::{
    cell::{Cell, RefCell},
    collections::BTreeMap,
    fmt::Display,
    rc::Rc,
    sync::Arc,
    time::Duration,
};

use orderless_ledger::{Blob, Checking, Config, Hash, Network, NetworkId, Timestamp, TxId};
use orderless_service::Metrics;
use sha2::{Digest, Sha256};

use crate::{
    clock::Clock,
    contracts::Contracts,
    dice::Dice,
    executor::Executor,
    history::History,
    links::{Address, Links},
    plan::{Engine, Plan},
    violation::Violation,
};

/// 2026-01-01 00:00 UTC, when every run begins.
pub const START: Timestamp = Timestamp(1_767_225_600_000_000);
/// How far any number of clocks may be off at once.
pub const MAX_SKEW: Duration = Duration::from_secs(4);
/// No liar here tries to predict a batch's coefficients.
pub const CHECKING: Checking = Checking::Batched([7; 32]);

pub struct World {
    pub plan: Plan,
    pub dice: Dice,
    pub clock: Clock,
    pub executor: Executor,
    pub id: NetworkId,
    /// Every epoch that an honest node has reached. Operators know them at once.
    pub network: RefCell<Arc<Network>>,
    pub contracts: Arc<Contracts>,
    pub links: RefCell<Links>,
    /// The blocks that the modelled engine has agreed on, by era.
    pub logs: RefCell<BTreeMap<u32, Vec<Vec<Blob>>>>,
    /// Nothing reads them, so all nodes write to the same.
    pub metrics: Arc<Metrics>,
    pub history: RefCell<History>,
    /// The first broken promise that was seen while the run went on.
    pub violation: RefCell<Option<Violation>>,
    pub storm_ended: Cell<Option<Duration>>,
    /// Whether every client is done and the network at rest.
    pub finished: Cell<bool>,
    counts: RefCell<BTreeMap<&'static str, u64>>,
    fingerprint: RefCell<Sha256>,
    trace: bool,
}

impl World {
    /// Draws a plan.
    pub fn new(engine: Engine, seed: u64, trace: bool) -> Rc<Self> {
        let dice = Dice::new(seed);
        let (plan, genesis) = Plan::draw(engine, seed, &dice);
        let Config { format, members, engine, rule, grace_ms, seal_grace_ms, ledgers, .. } = &genesis;
        let members = members.len();
        let quorum = ledgers[0].quorum;
        let setting = format!(
            "{format}, {quorum} of {members}, {engine:?}, {rule}, grace {grace_ms} and {seal_grace_ms} ms"
        );
        let network = Network::new(genesis).expect("the plan's configuration is valid");
        let world = Rc::new(Self {
            plan,
            dice,
            clock: Clock::default(),
            executor: Executor::default(),
            id: *network.id(),
            network: RefCell::new(Arc::new(network)),
            contracts: Arc::new(Contracts),
            links: RefCell::default(),
            logs: RefCell::default(),
            metrics: Arc::default(),
            history: RefCell::default(),
            violation: RefCell::default(),
            storm_ended: Cell::default(),
            finished: Cell::default(),
            counts: RefCell::default(),
            fingerprint: RefCell::default(),
            trace,
        });
        world.trace(format_args!("{setting}; {:?}", world.plan));
        world
    }

    pub fn network(&self) -> Arc<Network> {
        self.network.borrow().clone()
    }

    /// Whether a transaction is of a retired epoch.
    pub fn is_retired(&self, id: &TxId) -> bool {
        let epoch = self.history.borrow().transactions.get(id).map(|signed| signed.epoch);
        epoch.is_some_and(|epoch| epoch < self.config().retired_epochs)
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

    /// Adds an answer to the fingerprint and the trace.
    pub fn witness(&self, asker: Address, answerer: Address, bytes: &[u8]) {
        self.trace(format_args!("{answerer} answers {asker} with {} bytes", bytes.len()));
        let mut fingerprint = self.fingerprint.borrow_mut();
        fingerprint.update(self.time().0.to_le_bytes());
        fingerprint.update(bytes);
    }

    /// Ends the run with a broken promise.
    pub fn violate(&self, check: &'static str, detail: String) {
        self.violation.borrow_mut().get_or_insert(Violation { check, detail });
    }

    pub fn counts(&self) -> BTreeMap<&'static str, u64> {
        self.counts.borrow().clone()
    }

    pub fn fingerprint(&self) -> Hash {
        Hash(self.fingerprint.borrow().clone().finalize().into())
    }
}
