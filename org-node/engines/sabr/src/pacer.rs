//! Decides when a member proposes, fetches and sends heartbeats. Its mistakes cost time, never agreement.
//!
//! The slot's leader proposes as soon as there is work. If it is silent or far behind, the next member in its
//! succession does. All others wait for a random time that doubles with each ballot, and then open their own.
//! Times count from the engine's start.

use std::time::Duration;

use crate::{
    group::Group,
    limits::{FETCH_GRACE, FETCH_TIMEOUT, HEARTBEAT, MAX_DOUBLINGS, OPEN_SLOTS, PATIENCE, SILENCE},
    message::{Ballot, Body, Message, Slot},
};

/// What the pacer needs to know of the replica and the pool.
#[derive(Clone, Copy)]
pub struct Situation {
    /// The first undecided slot.
    pub slot: Slot,
    /// The highest ballot seen in it.
    pub promised: Option<Ballot>,
    /// Whether a blob waits, or a vote in the slot has no outcome yet.
    pub work: bool,
}

/// What is due now.
#[derive(Debug, Default, PartialEq)]
pub struct Due {
    pub propose: bool,
    pub fetch_from: Option<usize>,
    pub heartbeat: bool,
}

#[derive(Clone, Copy, Default)]
struct Peer {
    heard: Duration,
    /// Its first undecided slot, as far as its last message shows.
    slot: Option<Slot>,
}

pub struct Pacer {
    group: Group,
    peers: Vec<Peer>,
    slot: Slot,
    promised: Option<Ballot>,
    ballots: u32,
    propose_at: Option<Duration>,
    fetch_at: Option<Duration>,
    /// Set while catching up, when each answer is followed by the next request at once.
    fetching: bool,
    heartbeat_at: Duration,
}

impl Pacer {
    pub fn new(group: Group) -> Self {
        Self {
            group,
            peers: vec![Peer::default(); group.members],
            slot: 0,
            promised: None,
            ballots: 0,
            propose_at: None,
            fetch_at: None,
            fetching: false,
            heartbeat_at: Duration::ZERO,
        }
    }

    pub fn hear(&mut self, from: usize, message: &Message, now: Duration) {
        let peer = &mut self.peers[from];
        peer.heard = now;
        // Only a heartbeat can lower the estimate: other messages may be answers about old slots.
        let slot = Some(message.slot);
        peer.slot = if message.body == Body::Heartbeat { slot } else { peer.slot.max(slot) };
    }

    /// Says what to do now. `random` is any fresh random number.
    pub fn poll(&mut self, situation: Situation, now: Duration, random: u64) -> Due {
        if situation.slot != self.slot {
            self.slot = situation.slot;
            self.promised = None;
            self.ballots = 0;
            self.propose_at = None;
            self.fetch_at = None;
        }
        if situation.promised != self.promised {
            self.ballots += u32::from(self.promised.is_some());
            self.promised = situation.promised;
            self.propose_at = None;
        }
        let heartbeat = now >= self.heartbeat_at;
        if heartbeat {
            self.heartbeat_at = now + HEARTBEAT;
        }
        let ahead: Vec<usize> =
            self.living(now).filter(|peer| self.peers[*peer].slot > Some(self.slot)).collect();
        Due {
            propose: self.should_propose(situation.work, !ahead.is_empty(), now, random),
            fetch_from: self.source(&ahead, now, random),
            heartbeat,
        }
    }

    /// When to poll again if nothing happens first.
    pub fn next_poll(&self) -> Duration {
        [self.propose_at, self.fetch_at].into_iter().flatten().fold(self.heartbeat_at, Duration::min)
    }

    fn is_living(&self, member: usize, now: Duration) -> bool {
        member == self.group.me || now < self.peers[member].heard + SILENCE
    }

    fn living(&self, now: Duration) -> impl Iterator<Item = usize> {
        (0..self.group.members).filter(move |member| self.is_living(*member, now))
    }

    fn should_propose(&mut self, work: bool, behind: bool, now: Duration, random: u64) -> bool {
        // Ballots without a majority would only lengthen the wait once it is back.
        if !work || self.living(now).count() < self.group.majority() {
            self.propose_at = None;
            return false;
        }
        let lags = |member: usize| {
            self.peers[member].slot.is_some_and(|slot| slot < self.slot.saturating_sub(OPEN_SLOTS))
        };
        let first =
            self.group.succession(self.slot).find(|member| self.is_living(*member, now) && !lags(*member));
        let my_turn = self.promised.is_none() && !behind && first == Some(self.group.me);

        let patience = PATIENCE * (1 << self.ballots.min(MAX_DOUBLINGS));
        let jitter = Duration::from_micros(random % patience.as_micros() as u64);
        let due = my_turn || now >= *self.propose_at.get_or_insert(now + patience + jitter);
        if due {
            self.propose_at = None;
        }
        due
    }

    fn source(&mut self, ahead: &[usize], now: Duration, random: u64) -> Option<usize> {
        if ahead.is_empty() {
            self.fetch_at = None;
            self.fetching = false;
            return None;
        }
        let grace = if self.fetching { Duration::ZERO } else { FETCH_GRACE };
        if now < *self.fetch_at.get_or_insert(now + grace) {
            return None;
        }
        self.fetch_at = Some(now + FETCH_TIMEOUT);
        self.fetching = true;
        Some(ahead[(random % ahead.len() as u64) as usize])
    }
}
