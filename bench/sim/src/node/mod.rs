//! A machine, and the node that runs on it between two crashes.
//!
//! Every decision is the real [`Organisation`]'s. Around it stands a small shell that does what the real node's
//! does: it answers requests, follows its peers' chains (`gossip`), and drives the engine (`lane`).

mod gossip;
mod lane;

use std::{
    cell::{Cell, RefCell},
    collections::{BTreeMap, BTreeSet},
    rc::Rc,
    sync::Arc,
    time::Duration,
};

use futures::{
    channel::mpsc,
    future::{AbortHandle, abortable},
};
use orderless_ledger::{
    Fault, Network, OrgId, Organisation, Setup, Timestamp, TxId,
    testing::MemberKeys,
    wire::{Recording, Request, Response},
};

use self::lane::{Seated, Signal};
use crate::{
    disk::{Cut, Disk},
    engines::Folder,
    network::Address,
    plan::Lie,
    world::{CHECKING, World},
};

pub struct Host {
    pub address: Address,
    pub org: OrgId,
    pub lies: BTreeSet<Lie>,
    pub keys: RefCell<MemberKeys>,
    pub network_file: RefCell<Arc<Network>>,
    pub disk: RefCell<Arc<Disk>>,
    /// The engine's data, by era.
    pub folders: RefCell<BTreeMap<u32, Folder>>,
    pub skew_micros: Cell<i64>,
    /// Whether its operator keeps it from starting.
    pub switched_off: Cell<bool>,
    /// The ordered calls in the order in which it first met them.
    pub received: RefCell<Vec<TxId>>,
    /// Calls whose place in that order it may have forgotten in a crash.
    pub forgotten: RefCell<BTreeSet<TxId>>,
    node: RefCell<Option<Rc<Node>>>,
}

pub struct Node {
    pub world: Rc<World>,
    pub host: Rc<Host>,
    pub org: Organisation,
    disk: Arc<Disk>,
    tasks: RefCell<Vec<AbortHandle>>,
    signals: mpsc::UnboundedSender<Signal>,
    /// The running engines, by era.
    engines: RefCell<BTreeMap<u32, Seated>>,
}

impl Host {
    pub fn new(world: &World, address: Address, index: usize) -> Self {
        let victim = world.plan.victims.iter().find(|victim| victim.index == index);
        Self {
            address,
            org: OrgId(index as u16 + 1),
            lies: victim.map(|victim| victim.lies.clone()).unwrap_or_default(),
            keys: RefCell::new(MemberKeys::of(index)),
            network_file: RefCell::new(world.network()),
            disk: RefCell::default(),
            folders: RefCell::default(),
            skew_micros: Cell::default(),
            switched_off: Cell::default(),
            received: RefCell::default(),
            forgotten: RefCell::default(),
            node: RefCell::default(),
        }
    }

    pub fn name(&self) -> String {
        format!("org{}", self.org.0)
    }

    pub fn is_honest(&self) -> bool {
        self.lies.is_empty()
    }

    pub fn node(&self) -> Option<Rc<Node>> {
        self.node.borrow().clone()
    }

    /// Starts a node on what the disk has synced, unless one runs or the host is switched off.
    pub fn start(self: &Rc<Self>, world: &Rc<World>) {
        if self.switched_off.get() || self.node().is_some() {
            return;
        }
        let disk = Arc::new(self.disk.borrow().durable());
        self.disk.replace(disk.clone());
        let setup = Setup {
            network: Network::clone(&self.network_file.borrow()),
            org: self.org,
            keys: self.keys.borrow().node.clone(),
            store: disk.clone(),
            runtime: world.contracts.clone(),
        };
        let org = match Organisation::open(setup) {
            Ok(org) => org,
            Err(fault) => return world.violate("no fault", format!("{} cannot start: {fault}", self.name())),
        };
        world.trace(format_args!("{} starts at {:?}", self.name(), org.position()));
        let (signals, signalled) = mpsc::unbounded();
        let (tasks, engines) = Default::default();
        let node =
            Rc::new(Node { world: world.clone(), host: self.clone(), org, disk, tasks, signals, engines });
        self.node.replace(Some(node.clone()));
        // It queues the calls that wait in its log by id, since it no longer knows how they came.
        let calls = world.history.borrow().calls.clone();
        let waiting =
            calls.iter().filter(|(id, call)| node.lookup(&call.body.ledger, **id) == Recording::Pending);
        self.forgotten.borrow_mut().extend(waiting.map(|(id, _)| *id));
        node.spawn(node.clone().follow_peers());
        node.spawn(node.clone().drive_lane(signalled));
    }

    /// Ends the node at once.
    pub fn stop(&self) {
        let Some(node) = self.node.take() else { return };
        node.tasks.take().iter().for_each(AbortHandle::abort);
        node.engines.take();
        let (received, history) = (self.received.borrow(), node.world.history.borrow());
        self.forgotten.borrow_mut().extend(received.iter().filter(|id| !history.acknowledged.contains(id)));
    }

    /// Ends the node, and starts it again after a while.
    pub fn crash(self: &Rc<Self>, world: &Rc<World>, cause: &'static str) {
        world.note(cause, self.name());
        self.stop();
        let longest = world.dice.pick(&[200, 2000, 8000]);
        let (host, world, downtime) = (self.clone(), world.clone(), world.dice.millis(20..=longest));
        world.clone().clock.spawn(async move {
            world.clock.sleep(downtime).await;
            host.start(&world);
        });
    }

    fn receive(&self, id: TxId) {
        if !self.received.borrow().contains(&id) {
            self.received.borrow_mut().push(id);
        }
    }
}

impl Node {
    /// The time by its own clock.
    pub fn time(&self) -> Timestamp {
        Timestamp(self.world.time().0.saturating_add_signed(self.host.skew_micros.get()))
    }

    fn spawn(&self, task: impl Future + 'static) {
        let (task, handle) = abortable(task);
        self.tasks.borrow_mut().push(handle);
        self.world.clock.spawn(task);
    }

    fn peers(&self) -> Vec<OrgId> {
        let network = self.org.network();
        network.current().members.iter().map(|member| member.id).filter(|id| *id != self.org.id()).collect()
    }

    async fn ask(&self, peer: OrgId, request: &Request) -> Option<Response> {
        self.world.ask(self.host.address, peer, request).await
    }

    async fn pause(&self, millis: u64) {
        self.world.clock.sleep(Duration::from_millis(millis)).await;
    }

    /// Takes what the organisation returned. If the power failed meanwhile the node crashes, but an answer that it
    /// gave all the same still gets out.
    fn check<T>(&self, result: Result<T, Fault>) -> Option<T> {
        let running = self.host.node().is_some_and(|node| std::ptr::eq(&*node, self));
        match (self.disk.struck().filter(|_| running), &result) {
            (Some(Cut::BeforeSync), _) => self.host.crash(&self.world, "fault: crash that drops a write"),
            (Some(Cut::AfterSync), _) => {
                self.host.crash(&self.world, "fault: crash that keeps a failed write")
            }
            (None, Err(fault)) if running && self.host.is_honest() => {
                self.world.violate("no fault", format!("{} has stopped: {fault}", self.host.name()));
            }
            (None, _) => {}
        }
        result.ok()
    }

    /// Answers a request as the protocol has it.
    pub fn answer(&self, request: Request) -> Option<Response> {
        self.check(self.org.answer(request, self.time(), CHECKING))
    }

    /// Answers a request from the network, perhaps with a lie.
    pub fn serve(&self, from: Address, request: Request) -> Option<Response> {
        if let Some(lie) = self.lie(from, &request) {
            return Some(lie);
        }
        let Request::Order { calls, .. } = &request else { return self.answer(request) };
        let ids: Vec<_> = calls.iter().map(|call| call.body.id(&self.world.id)).collect();
        let response = self.answer(request)?;
        if let Response::Recorded(recorded) = &response {
            let pending =
                ids.iter().zip(&recorded.results).filter(|(_, result)| **result == Recording::Pending);
            pending.for_each(|(id, _)| self.host.receive(*id));
            self.signal(Signal::Poke);
        }
        Some(response)
    }

    pub fn lookup(&self, ledger: &str, id: TxId) -> Recording {
        match self.answer(Request::Lookup { ledger: ledger.into(), ids: vec![id], wait: false }) {
            Some(Response::Recorded(mut recorded)) => recorded.results.remove(0),
            _ => Recording::Unknown,
        }
    }

    fn signal(&self, signal: Signal) {
        let _ = self.signals.unbounded_send(signal);
    }
}
