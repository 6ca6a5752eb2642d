//! A simulated machine, as the real client and the real node see it: its clocks, its tasks, its chance and its links.
//!
//! The traits ask for `Send`, since the real machine has threads. A run has one, which `SendWrapper` checks.

use std::{
    cell::{Cell, RefCell},
    rc::Rc,
    sync::Arc,
    time::Duration,
};

use bytes::Bytes;
use futures::future::BoxFuture;
use orderless_ledger::{
    Member, Sender, Timestamp,
    wire::{Response, from_message},
};
use orderless_link::{
    Authorization, Caller, LinkError,
    environment::{Clock, Environment, Executor, Instant, Link, Platform, Transport},
};
use send_wrapper::SendWrapper;

use crate::{
    executor::Process,
    links::Address,
    network::{Envelope, Router},
    world::World,
};

pub struct Machine {
    pub world: Rc<World>,
    pub address: Address,
    /// How far its wall clock is ahead of the true time.
    pub skew_micros: Cell<i64>,
    router: Rc<Router>,
    /// What its monotonic clock showed when the run began. Only differences from it matter.
    origin: Instant,
}

impl Machine {
    pub fn new(world: &Rc<World>, router: &Rc<Router>, address: Address) -> Rc<Self> {
        Rc::new(Self {
            world: world.clone(),
            address,
            skew_micros: Cell::default(),
            router: router.clone(),
            origin: Instant::now(),
        })
    }

    /// The time by its wall clock.
    pub fn time(&self) -> Timestamp {
        Timestamp(self.world.time().0.saturating_add_signed(self.skew_micros.get()))
    }

    /// Starts a process. All that is spawned through the environment dies with it.
    pub fn launch(self: &Rc<Self>) -> (Process, Environment) {
        let process = self.world.executor.new_process();
        let platform = SimulatedPlatform {
            machine: SendWrapper::new(self.clone()),
            process,
            last_tick: SendWrapper::new(Cell::default()),
        };
        (process, Environment::new(platform))
    }
}

struct SimulatedPlatform {
    machine: SendWrapper<Rc<Machine>>,
    process: Process,
    last_tick: SendWrapper<Cell<Timestamp>>,
}

impl Clock for SimulatedPlatform {
    fn now(&self) -> Instant {
        self.machine.origin + self.machine.world.clock.now()
    }

    fn timestamp(&self) -> Timestamp {
        self.machine.time()
    }

    fn tick(&self) -> Timestamp {
        self.last_tick.update(|last| self.timestamp().max(Timestamp(last.0 + 1)));
        self.last_tick.get()
    }

    fn restart_ticks(&self) {
        self.last_tick.set(Timestamp::default());
    }

    fn sleep_until(&self, deadline: Instant) -> BoxFuture<'static, ()> {
        Box::pin(self.machine.world.clock.sleep(deadline.saturating_duration_since(self.now())))
    }
}

impl Executor for SimulatedPlatform {
    fn spawn(&self, task: BoxFuture<'static, ()>) {
        self.machine.world.executor.spawn_in(self.process, task);
    }

    /// Work takes no simulated time.
    fn spawn_blocking(&self, work: Box<dyn FnOnce() + Send>) {
        work();
    }

    fn yield_now(&self) -> BoxFuture<'static, ()> {
        self.sleep_until(self.now())
    }
}

impl Transport for SimulatedPlatform {
    fn connect(&self, member: &Member, caller: Caller, _address: &str) -> Arc<dyn Link> {
        Arc::new(SimulatedLink::new(self.machine.clone(), member, caller))
    }
}

impl Platform for SimulatedPlatform {
    fn fill_random(&self, bytes: &mut [u8]) {
        self.machine.world.dice.fill(bytes);
    }
}

struct SimulatedLink {
    machine: SendWrapper<Rc<Machine>>,
    member: Member,
    sender: Sender,
    authorization: SendWrapper<RefCell<Authorization>>,
}

impl SimulatedLink {
    fn new(machine: SendWrapper<Rc<Machine>>, member: &Member, caller: Caller) -> Self {
        Self {
            machine,
            member: member.clone(),
            sender: caller.sender.clone(),
            authorization: SendWrapper::new(RefCell::new(Authorization::new(caller, member.id))),
        }
    }

    /// What a client signs and what it is shown go into the history here, whatever it makes of them.
    async fn exchange(&self, message: Bytes, timeout: Duration) -> Result<Response, LinkError> {
        let Machine { world, router, address, .. } = &**self.machine;
        if let Sender::Client(certificate) = &self.sender {
            let request = from_message(&message).expect("clients write what can be read");
            world.trace(format_args!("{address} asks {}: {request:?}", self.member.name));
            world.history.borrow_mut().note_request(&world.id, certificate, request);
        }
        let header = self.authorization.borrow_mut().header(self.machine.time());
        let envelope = Envelope { from: *address, authorization: header.as_bytes().to_vec(), message };
        let answer = world.clock.timeout(timeout, router.exchange(self.member.id, envelope)).await;
        let response = answer.ok_or(LinkError::TimedOut(timeout))??;
        if let (Sender::Client(_), Response::Recorded(recorded)) = (&self.sender, &response) {
            world.history.borrow_mut().note_receipts(&world.network(), recorded);
        }
        Ok(response)
    }
}

impl Link for SimulatedLink {
    fn member(&self) -> &Member {
        &self.member
    }

    fn with_caller(&self, caller: Caller) -> Arc<dyn Link> {
        Arc::new(Self::new(self.machine.clone(), &self.member, caller))
    }

    fn send_message(&self, message: Bytes, timeout: Duration) -> BoxFuture<'_, Result<Response, LinkError>> {
        Box::pin(SendWrapper::new(self.exchange(message, timeout)))
    }
}
