//! Carries requests and answers between machines, as the bytes that real ones are.

use std::{cell::RefCell, collections::BTreeMap, future::pending, rc::Rc, time::Duration};

use bytes::Bytes;
use futures::channel::oneshot;
use orderless_ledger::{
    OrgId,
    wire::{Request, Response, from_message},
};
use orderless_link::LinkError;

use crate::{links::Address, world::World};

/// An encoded [`Response`], or what HTTP would have said in its place.
pub type Answer = Result<Vec<u8>, LinkError>;

/// A request on its way.
#[derive(Clone)]
pub struct Envelope {
    pub from: Address,
    /// Its `Authorization` header.
    pub authorization: Vec<u8>,
    pub message: Bytes,
}

/// What listens at an address.
pub trait Server {
    /// Sends the answer to `reply`, or drops that in a crash.
    fn accept(self: Rc<Self>, envelope: Envelope, request: Request, reply: oneshot::Sender<Answer>);
}

pub struct Router {
    world: Rc<World>,
    /// Each organisation's addresses. Twins have two.
    addresses: RefCell<BTreeMap<OrgId, Vec<Address>>>,
    listening: RefCell<BTreeMap<Address, Rc<dyn Server>>>,
}

impl Router {
    pub fn new(world: Rc<World>) -> Self {
        Self { world, addresses: RefCell::default(), listening: RefCell::default() }
    }

    pub fn assign(&self, org: OrgId, address: Address) {
        self.addresses.borrow_mut().entry(org).or_default().push(address);
    }

    pub fn listen(&self, address: Address, server: Rc<dyn Server>) {
        self.listening.borrow_mut().insert(address, server);
    }

    pub fn close(&self, address: Address) {
        self.listening.borrow_mut().remove(&address);
    }

    /// Sends a request, and waits for its answer. If either is lost the connection mostly breaks after a while,
    /// and sometimes stays silent for good. The request may be served all the same.
    pub async fn exchange(self: &Rc<Self>, to: OrgId, envelope: Envelope) -> Result<Response, LinkError> {
        let world = &self.world;
        let Some(address) = self.route(envelope.from, to) else {
            world.clock.sleep(world.dice.millis(1..=30)).await;
            return Err(unreachable(to));
        };
        let (reply, answer) = oneshot::channel();
        let mut reply = Some(reply);
        for delay in self.transit(envelope.from, address) {
            world.executor.spawn(self.clone().deliver((to, address), envelope.clone(), delay, reply.take()));
        }
        drop(reply);
        if let Ok(answer) = answer.await {
            return from_message(&answer?).map_err(LinkError::Malformed);
        }
        if world.dice.percent(5) {
            pending::<()>().await;
        }
        world.clock.sleep(world.dice.millis(20..=1000)).await;
        Err(LinkError::Broken("it was reset".into()))
    }

    /// Takes one copy of a request there, and its answer back.
    async fn deliver(
        self: Rc<Self>,
        (org, to): (OrgId, Address),
        envelope: Envelope,
        delay: Duration,
        mut reply: Option<oneshot::Sender<Answer>>,
    ) -> Option<()> {
        let world = &self.world;
        let from = envelope.from;
        world.clock.sleep(delay).await;
        let mut request: Request = from_message(&envelope.message).expect("senders write what can be read");
        // TLS turns flipped bits into loss. They get through here only where a signature must catch them.
        let signed_answer = matches!(
            request,
            Request::Commit { .. } | Request::Fetch { .. } | Request::Blocks { .. } | Request::Mirror { .. }
        );
        if matches!(request, Request::Commit { .. }) {
            let arrived = self.corrupt(envelope.message.to_vec());
            // A rejection is not signed, and would tell the client about another transaction than it has sent.
            reply = reply.filter(|_| arrived == envelope.message);
            request = from_message(&arrived).ok()?;
        }
        let server = self.listening.borrow().get(&to).cloned();
        let mut answer = match server {
            Some(server) => {
                let (served, answer) = oneshot::channel();
                server.accept(envelope, request, served);
                answer.await.ok()?
            }
            None => Err(unreachable(org)),
        };
        world.witness(from, to, answer.as_deref().unwrap_or_default());
        let reply = reply?;
        world.clock.sleep(self.transit(to, from).into_iter().min()?).await;
        if signed_answer {
            answer = answer.map(|bytes| self.corrupt(bytes));
        }
        reply.send(answer).ok()
    }

    /// The address at which an organisation answers this sender.
    fn route(&self, from: Address, to: OrgId) -> Option<Address> {
        let addresses = self.addresses.borrow();
        let twins = addresses.get(&to)?;
        let second_twin = self.world.links.borrow().twin_sides >> (from % 64) & 1 == 1;
        if second_twin { twins.last().copied() } else { twins.first().copied() }
    }

    /// The delay of each copy of a message that arrives.
    fn transit(&self, from: Address, to: Address) -> Vec<Duration> {
        let world = &self.world;
        let links = world.links.borrow();
        let weather = links.weather;
        if links.cut.contains(&(from, to)) || self.strikes(weather.loss, "fault: message lost") {
            return Vec::new();
        }
        let copies = 1 + usize::from(self.strikes(weather.duplication, "fault: message duplicated"));
        let delay =
            |_| if self.strikes(weather.delay, "fault: message delayed") { 50..=2500 } else { 1..=30 };
        (0..copies).map(delay).map(|range| world.dice.millis(range)).collect()
    }

    fn corrupt(&self, mut bytes: Vec<u8>) -> Vec<u8> {
        let world = &self.world;
        if self.strikes(world.links.borrow().weather.corruption, "fault: message corrupted") {
            let at = world.dice.below(bytes.len());
            bytes[at] ^= 1 << world.dice.below(8);
        }
        bytes
    }

    fn strikes(&self, percent: u64, what: &'static str) -> bool {
        let struck = percent > 0 && self.world.dice.percent(percent);
        if struck {
            self.world.count(what, 1);
        }
        struck
    }
}

fn unreachable(org: OrgId) -> LinkError {
    LinkError::Unreachable { address: org.to_string(), cause: "connection refused".into() }
}
