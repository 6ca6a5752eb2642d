//! The real SABR-Paxos replica, pacer and codec, with a store and a pool in memory.

use std::{cell::RefCell, collections::BTreeMap, mem, rc::Rc, time::Duration};

use bytes::Bytes;
use orderless_ledger::{Blob, Committee, Timestamp};
use orderless_sabr::simulation::{
    self as paxos, Body, Codec, Durable, Effects, Group, Message, Pacer, Recipient, Situation, pack, unpack,
};

use super::replica::{Replica, Turn};
use crate::world::World;

const PAXOS: u8 = 0;
const OFFER: u8 = 1;

#[derive(Default)]
pub struct Stored {
    durable: Durable,
    blocks: BTreeMap<u64, Bytes>,
}

pub struct Sabr {
    world: Rc<World>,
    group: Group,
    replica: paxos::Replica,
    pacer: Pacer,
    stored: Rc<RefCell<Stored>>,
    started: Duration,
    delivered: u64,
    pool: BTreeMap<usize, Bytes>,
    /// Not yet synced, so a crash loses them.
    effects: Effects,
    outbox: Vec<(usize, Bytes)>,
}

impl Sabr {
    pub fn new(world: Rc<World>, committee: &Committee, stored: Rc<RefCell<Stored>>) -> Self {
        let group = Group::new(&world.id.0, committee.era, committee.members.len(), committee.me);
        let durable = {
            let durable = &mut stored.borrow_mut().durable;
            durable.decided = durable.decided.max(committee.delivered);
            durable.clone()
        };
        Self {
            started: world.clock.now(),
            world,
            group,
            replica: paxos::Replica::new(group, durable),
            pacer: Pacer::new(group),
            stored,
            delivered: committee.delivered,
            pool: BTreeMap::new(),
            effects: Effects::default(),
            outbox: Vec::new(),
        }
    }

    fn send(&mut self, to: Recipient, channel: u8, body: &[u8]) {
        let Group { members, me, .. } = self.group;
        let message = Bytes::from([&[channel], body].concat());
        let chosen =
            |member: &usize| *member != me && [Recipient::Others, Recipient::One(*member)].contains(&to);
        self.outbox.extend((0..members).filter(chosen).map(|member| (member, message.clone())));
    }

    fn act(&mut self, now: Duration, clock: Timestamp) {
        for blobs in self.effects.decided.iter().filter_map(|(_, value)| unpack(value)) {
            self.pool.retain(|_, blob| !blobs.contains(blob));
        }
        let slot = self.replica.slot();
        let acceptor = self.replica.acceptor().cloned().unwrap_or_default();
        let work = !self.pool.is_empty() || acceptor.vote.is_some();
        let situation = Situation { slot, promised: acceptor.promised, work };
        let due = self.pacer.poll(situation, now - self.started, self.world.dice.any());
        if due.heartbeat {
            self.effects.send(Recipient::Others, slot, Body::Heartbeat);
        }
        if let Some(member) = due.fetch_from {
            self.effects.send(Recipient::One(member), slot, Body::Fetch);
        }
        if due.propose {
            let fresh = || pack(&self.pool.values().cloned().collect::<Vec<_>>());
            let value = acceptor.vote.map_or_else(fresh, |vote| vote.value);
            self.replica.propose(value, clock.0, &mut self.effects);
        }
    }
}

impl Replica for Sabr {
    fn submit(&mut self, blob: Blob) {
        self.send(Recipient::Others, OFFER, &blob);
        self.pool.insert(self.group.me, blob.0.into());
    }

    fn receive(&mut self, from: usize, message: Bytes) {
        if message[0] == OFFER {
            self.pool.insert(from, message.slice(1..));
        } else {
            let message = Message::decode(message.slice(1..)).expect("members send what they can read");
            self.pacer.hear(from, &message, self.world.clock.now() - self.started);
            self.replica.receive(from, message, &mut self.effects);
        }
    }

    fn turn(&mut self, now: Duration, clock: Timestamp) -> Turn {
        self.act(now, clock);
        let Effects { acceptors, decided, mut messages, lagging } = mem::take(&mut self.effects);
        let stored = self.stored.clone();
        let Stored { durable, blocks } = &mut *stored.borrow_mut();
        durable.acceptors.extend(acceptors);
        durable.decided = self.replica.slot() - 1;
        blocks.extend(decided);

        let from = |first: u64| (first..).map_while(|slot| blocks.get(&slot).cloned());
        for (member, slot) in lagging.into_iter().filter(|(_, slot)| blocks.contains_key(slot)) {
            let body = Body::Decided(from(slot).take(16).collect());
            messages.push((Recipient::One(member), Message { slot, body }));
        }
        messages.into_iter().for_each(|(to, message)| self.send(to, PAXOS, &message.encode()));
        let agreed = from(self.delivered + 1).map(|value| {
            self.delivered += 1;
            let blobs = unpack(&value).expect("a decided value is a block");
            (self.delivered, blobs.into_iter().map(|blob| Blob(blob.into())).collect())
        });
        let agreed = agreed.collect();
        Turn { messages: mem::take(&mut self.outbox), agreed, next: self.started + self.pacer.next_poll() }
    }
}
