//! A node between two crashes: the real [`Service`], with the simulator in the place of HTTP and of threads.

use std::{collections::BTreeMap, future::poll_fn, pin::pin, rc::Rc, sync::Arc, time::Duration};

use futures::{FutureExt, channel::oneshot};
use orderless_ledger::{
    Keyring, Network, Organisation, Setup, TxId,
    testing::LastFirst,
    wire::{Recording, Request, Response, to_message},
};
use orderless_link::LinkError;
use orderless_service::{
    RequestError, Service, ServiceError, Sessions, Stage, gossip, lane, pipeline, requests,
};
use send_wrapper::SendWrapper;

use crate::{
    executor::Process,
    host::Host,
    lane::Lane,
    liar::Liar,
    network::{Answer, Envelope, Server},
    trustee,
    world::{CHECKING, World},
};

/// The same on whatever machine the simulator runs.
const CORES: usize = 2;

pub struct Node {
    pub world: Rc<World>,
    pub host: Rc<Host>,
    pub service: Arc<Service>,
    sessions: Sessions,
    liar: Liar,
    process: Process,
}

impl Node {
    /// Starts on what the host's disk has synced.
    pub fn start(host: &Rc<Host>) -> Result<Rc<Self>, ServiceError> {
        let world = &host.machine.world;
        let disk = Arc::new(host.disk.borrow().durable());
        host.disk.replace(disk.clone());
        let keys = Keyring::from(host.keys.borrow().clone());
        let org = Organisation::open(Setup {
            network: Network::clone(&host.network_file.borrow()),
            org: host.org,
            keys: keys.clone(),
            store: disk,
            runtime: world.contracts.clone(),
        })?;
        world.trace(format_args!("{} starts at {:?}", host.name(), org.lane().position()));
        let (process, env) = host.machine.launch();
        let folder = SendWrapper::new(host.clone());
        let service = Service::new(orderless_service::Setup {
            env,
            org,
            keys,
            gossip: world.plan.gossip,
            addresses: BTreeMap::new(),
            read_keys: Box::new(move || folder.keys.borrow().clone()),
            cores: CORES,
            metrics: world.metrics.clone(),
        })?;
        let node = Rc::new(Self {
            world: world.clone(),
            host: host.clone(),
            sessions: Sessions::default(),
            liar: Liar::new(host.clone(), service.clone()),
            service,
            process,
        });
        // It queues the calls that wait in its log by id, since it no longer knows how they came.
        for (id, call) in &world.history.borrow().calls {
            if node.lookup(&call.body.ledger, *id) == Recording::Pending {
                host.forgotten.borrow_mut().insert(*id);
            }
        }
        node.spawn(node.clone().run());
        Ok(node)
    }

    async fn run(self: Rc<Self>) {
        let service = &self.service;
        gossip::check_start(service).await;
        if service.stage() == Stage::Checking {
            let (verifiers, writer) = pipeline::open(service, Box::new(LastFirst));
            verifiers.into_iter().for_each(|verifier| self.spawn(verifier));
            self.spawn(writer);
            let lane = Lane::new(self.host.clone(), service.clone(), self.liar.clone(), self.process);
            self.spawn(lane::run(service.clone(), lane));
            self.spawn(gossip::run(service.clone()));
            if self.world.plan.has_trustees() {
                self.spawn(trustee::run(self.host.clone(), service.clone()));
            }
            service.advance(Stage::Serving);
        }
    }

    fn spawn(&self, task: impl Future + 'static) {
        self.world.executor.spawn_in(self.process, task.map(drop).boxed_local());
    }

    /// Ends every task where it is.
    pub fn kill(&self) {
        self.world.executor.kill(self.process);
        self.service.advance(Stage::Stopped);
        let history = self.world.history.borrow();
        let received = self.host.received.borrow();
        self.host.forgotten.borrow_mut().extend(received.iter().filter(|id| !history.has_run(**id)));
    }

    pub fn org(&self) -> &Organisation {
        &self.service.org
    }

    /// What the organisation would answer at once, for the checks.
    pub fn answer(&self, request: Request) -> Option<Response> {
        self.org().answer(request, self.host.machine.time(), CHECKING).ok()
    }

    pub fn lookup(&self, ledger: &str, id: TxId) -> Recording {
        match self.answer(Request::Lookup { ledger: ledger.into(), ids: vec![id], wait: false }) {
            Some(Response::Recorded(mut recorded)) => recorded.results.remove(0),
            _ => Recording::Unknown,
        }
    }

    async fn serve(&self, envelope: Envelope, mut request: Request) -> Result<Vec<u8>, RequestError> {
        let visitor = self.sessions.authenticate(&self.service, Some(&envelope.authorization)).await?;
        let mut ticket = visitor.account.admit()?;
        ticket.hold_bytes(envelope.message.len());
        if let Some(lie) = self.liar.answer(envelope.from, &request) {
            return Ok(to_message(&lie));
        }
        if let (Request::Push { ledgers }, Some(sender)) = (&mut request, visitor.peer()) {
            self.world.count("gossip: pushes", 1);
            self.liar.falsify_push(sender, ledgers);
        }
        let mut calls = Vec::new();
        match &request {
            // A liar would not stop for what its peers hold against it, but the service that it runs would.
            Request::Heads { org, .. } if !self.world.plan.is_honest(*org) => {
                return Ok(to_message(&Response::Headers(Vec::new())));
            }
            Request::Order { calls: ordered, .. } => calls.clone_from(ordered),
            Request::Slots { .. } => self.world.count("gossip: slots asked of a peer", 1),
            Request::Log { .. } => self.world.count("catch-up: log asked of a peer", 1),
            Request::Mirror { .. } => self.world.count("catch-up: another's chain asked of a peer", 1),
            Request::Pages { .. } => self.world.count("seal: pages of a reported set asked of a peer", 1),
            _ => {}
        }
        let mut answer = pin!(requests::serve(&self.service, &visitor, &mut ticket, request));
        // Looking after every step shows the order in which calls were let in, however long each waited for that.
        poll_fn(|context| {
            let step = answer.as_mut().poll(context);
            for call in &calls {
                let id = call.body.id(&self.world.id);
                if !self.host.has_received(id) && self.lookup(&call.body.ledger, id) == Recording::Pending {
                    self.host.receive(id);
                }
            }
            step
        })
        .await
    }

    /// What a link makes of the HTTP status that a real node would send.
    fn link_error(&self, error: RequestError) -> LinkError {
        match error {
            RequestError::Denied(cause) => LinkError::Denied(cause),
            RequestError::Overloaded => LinkError::Busy { retry_after: Duration::from_secs(1) },
            RequestError::Halted => LinkError::Status { status: 503, text: self.service.why_unavailable() },
            other => LinkError::Status { status: 400, text: format!("{other:?}") },
        }
    }
}

impl Server for Node {
    fn accept(self: Rc<Self>, envelope: Envelope, request: Request, reply: oneshot::Sender<Answer>) {
        self.clone().spawn(async move {
            let answer = self.serve(envelope, request).await;
            reply.send(answer.map_err(|error| self.link_error(error)))
        });
    }
}
