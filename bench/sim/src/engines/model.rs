//! A model of a Byzantine engine, far cheaper than a real one and with a worse leader.
//!
//! Offers, proposals and votes cross the simulated network, so the log grows only where n-f members reach a leader.
//! Agreement itself is assumed: a proposal with n-f votes is appended to one log that all members share.

use std::{
    collections::{BTreeMap, BTreeSet},
    mem,
    rc::Rc,
    time::Duration,
};

use bytes::Bytes;
use orderless_ledger::{Blob, Committee, Timestamp, decode, encode};
use serde::{Deserialize, Serialize};

use super::replica::{Replica, Turn};
use crate::world::World;

const HEARTBEAT: Duration = Duration::from_secs(1);

#[derive(Serialize, Deserialize)]
enum Message {
    Offer(Blob),
    Propose(u64),
    Vote(u64),
    /// The log has at least so many blocks.
    Height(usize),
}

pub struct Model {
    world: Rc<World>,
    era: u32,
    me: usize,
    members: usize,
    lying: bool,
    pool: BTreeMap<usize, Blob>,
    /// All that was ever offered, for a lying leader to play again.
    seen: Vec<Blob>,
    /// By number, each with its voters.
    proposals: BTreeMap<u64, (Vec<Blob>, BTreeSet<usize>)>,
    /// The turn in which it has proposed and not yet won.
    proposed_in: Option<u128>,
    known: usize,
    delivered: usize,
    heartbeat_at: Duration,
    outbox: Vec<(usize, Bytes)>,
}

impl Model {
    pub fn new(world: Rc<World>, committee: &Committee, lying: bool) -> Self {
        Self {
            world,
            era: committee.era,
            me: committee.me,
            members: committee.members.len(),
            lying,
            pool: BTreeMap::new(),
            seen: Vec::new(),
            proposals: BTreeMap::new(),
            proposed_in: None,
            known: committee.delivered as usize,
            delivered: committee.delivered as usize,
            heartbeat_at: Duration::ZERO,
            outbox: Vec::new(),
        }
    }

    fn send(&mut self, to: impl IntoIterator<Item = usize>, message: &Message) {
        let bytes = Bytes::from(encode(message));
        self.outbox.extend(to.into_iter().filter(|to| *to != self.me).map(|to| (to, bytes.clone())));
    }

    fn offer(&mut self, member: usize, blob: Blob) {
        self.seen.extend(self.lying.then(|| blob.clone()));
        self.pool.insert(member, blob);
    }

    fn propose(&mut self, blobs: Vec<Blob>, to: impl IntoIterator<Item = usize>) {
        let number = self.world.dice.any();
        self.proposals.insert(number, (blobs, BTreeSet::from([self.me])));
        self.send(to, &Message::Propose(number));
    }

    fn lead(&mut self) {
        self.proposals.clear();
        let world = self.world.clone();
        let everyone = 0..self.members;
        let dice = &world.dice;
        let waiting = self.pool.values().cloned().collect();
        if !self.lying {
            return self.propose(waiting, everyone);
        }
        let (mut first, mut second): (Vec<_>, Vec<_>) =
            dice.shuffled(waiting).into_iter().partition(|_| dice.percent(60));
        first.insert(0, dice.pick(&self.seen));
        second.push(Blob(encode(&dice.any())));
        match dice.below(3) {
            0 => world.count("lie: leader delays", 1),
            1 => {
                world.count("lie: leader drops and replays chunks", 1);
                self.propose(first, everyone);
            }
            _ => {
                world.count("lie: leader equivocates", 1);
                let (some, others): (Vec<_>, Vec<_>) = everyone.partition(|_| dice.percent(50));
                self.propose(first, some);
                self.propose(second, others);
            }
        }
    }

    fn count_vote(&mut self, from: usize, number: u64) {
        let Some((blobs, voters)) = self.proposals.get_mut(&number) else { return };
        voters.insert(from);
        if voters.len() >= self.members - (self.members - 1) / 3 {
            let world = self.world.clone();
            let mut logs = world.logs.borrow_mut();
            let log = logs.entry(self.era).or_default();
            log.push(mem::take(blobs));
            self.known = log.len();
            self.proposed_in = None;
            self.proposals.clear();
            // Where messages get lost, the leader is often the only one to know until its next heartbeat.
            if !world.dice.percent(5 * world.links.borrow().weather.loss) {
                self.send(0..self.members, &Message::Height(self.known));
            }
        }
    }
}

impl Replica for Model {
    fn submit(&mut self, blob: Blob) {
        self.send(0..self.members, &Message::Offer(blob.clone()));
        self.offer(self.me, blob);
    }

    fn receive(&mut self, from: usize, message: Bytes) {
        match decode("message", &message).expect("only the model writes them") {
            Message::Offer(blob) => self.offer(from, blob),
            Message::Propose(number) => self.send([from], &Message::Vote(number)),
            Message::Vote(number) => self.count_vote(from, number),
            Message::Height(height) => self.known = self.known.max(height),
        }
    }

    fn turn(&mut self, now: Duration, _: Timestamp) -> Turn {
        let mut agreed = Vec::new();
        while self.delivered < self.known {
            let blobs = self.world.logs.borrow()[&self.era][self.delivered].clone();
            self.pool.retain(|_, blob| !blobs.contains(blob));
            self.delivered += 1;
            agreed.push((self.delivered as u64, blobs));
        }
        if self.heartbeat_at <= now {
            self.heartbeat_at = now + HEARTBEAT;
            self.send(0..self.members, &Message::Height(self.known));
        }
        let length = self.world.plan.turn;
        let mut next = self.heartbeat_at;
        let turn = now.as_micros() / length.as_micros();
        if !self.pool.is_empty() {
            next = next.min(length * (turn as u32 + 1));
            if turn as usize % self.members == self.me && self.proposed_in.replace(turn) != Some(turn) {
                self.lead();
            }
        }
        Turn { messages: mem::take(&mut self.outbox), agreed, next }
    }
}
