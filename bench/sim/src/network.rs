//! The links between nodes and clients. Messages travel as the bytes that real ones do.

use std::{collections::BTreeSet, rc::Rc, time::Duration};

use futures::channel::oneshot;
use orderless_ledger::{
    OrgId,
    wire::{Request, Response, from_message, to_message},
};

use crate::{node::Host, plan::Weather, world::World};

/// A host's place in the world's list, or a client's number from [`FIRST_CLIENT`] on.
pub type Address = usize;

pub const FIRST_CLIENT: Address = 32;
const TIMEOUT: Duration = Duration::from_millis(1000);

#[derive(Default)]
pub struct Links {
    pub weather: Weather,
    /// Nothing passes from the first to the second. The other direction may be open.
    pub cut: BTreeSet<(Address, Address)>,
    /// Decides who talks to which of two twins.
    pub twin_sides: u64,
}

impl World {
    /// The host that answers for an organisation.
    pub fn route(&self, from: Address, to: OrgId) -> Option<Rc<Host>> {
        let mut hosts = self.hosts();
        hosts.retain(|host| host.org == to);
        if self.links.borrow().twin_sides >> from & 1 == 1 { hosts.pop() } else { hosts.into_iter().next() }
    }

    /// The delay of each copy of a message that arrives.
    pub fn transit(&self, from: Address, to: Address) -> Vec<Duration> {
        let Links { weather, cut, .. } = &*self.links.borrow();
        let strikes = |percent, what| {
            let struck = self.dice.percent(percent);
            self.count(what, struck.into());
            struck
        };
        if cut.contains(&(from, to)) || strikes(weather.loss, "fault: message lost") {
            return Vec::new();
        }
        let copies = 1 + usize::from(strikes(weather.duplication, "fault: message duplicated"));
        let delay = |_| if strikes(weather.delay, "fault: message delayed") { 50..=2500 } else { 1..=30 };
        (0..copies).map(delay).map(|range| self.dice.millis(range)).collect()
    }

    fn corrupt(&self, mut bytes: Vec<u8>) -> Vec<u8> {
        if self.dice.percent(self.links.borrow().weather.corruption) {
            self.count("fault: message corrupted", 1);
            let at = self.dice.below(bytes.len());
            bytes[at] ^= 1 << self.dice.below(8);
        }
        bytes
    }

    /// Sends a request. Without an answer it takes the whole timeout, and the request may still arrive later.
    pub async fn ask(self: &Rc<Self>, from: Address, to: OrgId, request: &Request) -> Option<Response> {
        let (reply, answer) = oneshot::channel();
        let mut reply = Some(reply);
        // A network that tolerates no liar takes the log from one peer, and relies on TLS to keep it intact.
        let intact = matches!(request, Request::Log { .. });
        if let Some(host) = self.route(from, to) {
            for delay in self.transit(from, host.address) {
                let (world, host, reply, bytes) =
                    (self.clone(), host.clone(), reply.take(), to_message(request));
                self.clock.spawn(async move {
                    let carry = |bytes| if intact { bytes } else { world.corrupt(bytes) };
                    world.clock.sleep(delay).await;
                    let response = host.node()?.serve(from, from_message(&carry(bytes)).ok()?)?;
                    let bytes = to_message(&response);
                    world.witness(&bytes);
                    world.clock.sleep(world.transit(host.address, from).into_iter().min()?).await;
                    reply?.send(from_message(&carry(bytes)).ok()?).ok()
                });
            }
        }
        let answered = async {
            match answer.await {
                Ok(response) => response,
                Err(oneshot::Canceled) => std::future::pending().await,
            }
        };
        self.clock.timeout(TIMEOUT, answered).await
    }
}
