//! Paxos for a log of slots: proposer, acceptor and learner in one pure state machine.
//!
//! No two members decide different values for a slot, whatever the clocks say and however messages are lost, repeated
//! or reordered. This needs honest members, and a caller that makes [`Effects`] durable before it sends or delivers.

use std::collections::{BTreeMap, BTreeSet};

use crate::{
    group::Group,
    limits::OPEN_SLOTS,
    message::{Acceptor, Ballot, Body, Message, Slot, Value, Vote},
};

/// What survives a crash, besides the decided blocks.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Durable {
    /// Every slot up to this one is decided, and this member will never vote in it again.
    pub decided: Slot,
    pub acceptors: BTreeMap<Slot, Acceptor>,
}

/// What the caller must do: write the first two at once and sync, and only then the rest.
#[derive(Debug, Default)]
pub struct Effects {
    /// Replaces what is stored for these slots.
    pub acceptors: BTreeMap<Slot, Acceptor>,
    /// The next blocks of the log. Their slots' acceptors can go.
    pub decided: Vec<(Slot, Value)>,
    pub messages: Vec<(Recipient, Message)>,
    /// Members that need [`Body::Decided`] from the given slot on.
    pub lagging: BTreeMap<usize, Slot>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Recipient {
    Others,
    One(usize),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Replica {
    group: Group,
    decided: Slot,
    open: BTreeMap<Slot, Instance>,
}

/// One slot that is not yet in the log.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct Instance {
    acceptor: Acceptor,
    campaign: Option<Campaign>,
    tally: Option<Tally>,
    /// Known, but waiting for an earlier slot.
    outcome: Option<Value>,
}

/// This member's ballot, which is the one it has promised, while it gathers the others' promises.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Campaign {
    supporters: BTreeSet<usize>,
    /// The highest vote that a supporter has reported, or else this member's own proposal.
    value: Value,
    voted_in: Option<Ballot>,
}

/// The votes in the highest ballot that has any. Should a lower one have won, this one has the same value.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Tally {
    ballot: Ballot,
    voters: BTreeSet<usize>,
    value: Option<Value>,
}

impl Replica {
    pub fn new(group: Group, Durable { decided, acceptors }: Durable) -> Self {
        let open = acceptors
            .into_iter()
            .filter(|(slot, _)| *slot > decided)
            .map(|(slot, acceptor)| (slot, Instance { acceptor, ..Instance::default() }));
        Self { group, decided, open: open.collect() }
    }

    /// The first undecided slot. It is the only one in which this member proposes.
    pub fn slot(&self) -> Slot {
        self.decided.saturating_add(1)
    }

    /// This member's promise and vote in that slot.
    pub fn acceptor(&self) -> Option<&Acceptor> {
        self.open.get(&self.slot()).map(|instance| &instance.acceptor)
    }

    /// Opens a ballot for `value`, which gives way to any value that may have been chosen already.
    pub fn propose(&mut self, value: Value, clock_micros: u64, effects: &mut Effects) {
        let (slot, member) = (self.slot(), self.group.me);
        let Acceptor { promised, vote } = self.acceptor().cloned().unwrap_or_default();
        if promised.is_none() && self.group.leader(slot) == member {
            // No ballot is lower than the fast one, so there is nothing to ask about.
            self.lead(slot, Vote { ballot: Ballot { timestamp: 0, member }, value }, effects);
        } else if let Some(least) = promised.map_or(0, |ballot| ballot.timestamp).checked_add(1) {
            // The promise is durable, so this member never uses a ballot twice.
            let ballot = Ballot { timestamp: clock_micros.max(least), member };
            self.promise(slot, ballot, effects);
            self.instance(slot).campaign =
                Some(Campaign { supporters: BTreeSet::new(), value, voted_in: None });
            effects.send(Recipient::Others, slot, Body::Prepare(ballot));
            self.gather(slot, member, ballot, vote, effects);
        }
        self.advance(effects);
    }

    pub fn receive(&mut self, from: usize, Message { slot, body }: Message, effects: &mut Effects) {
        match body {
            Body::Decided(values) => {
                for (slot, value) in (slot..Slot::MAX).zip(values) {
                    if self.is_open(slot) {
                        self.instance(slot).outcome = Some(value);
                        self.advance(effects);
                    }
                }
            }
            Body::Prepare(_) | Body::Accept(_) | Body::Fetch if slot <= self.decided => {
                effects.lagging.insert(from, slot);
            }
            _ if !self.is_open(slot) => {}
            Body::Prepare(ballot) => {
                if self.admit(slot, from, ballot, effects) {
                    let vote = self.instance(slot).acceptor.vote.clone();
                    effects.send(Recipient::One(from), slot, Body::Promise(ballot, vote));
                }
            }
            Body::Promise(ballot, vote) => self.gather(slot, from, ballot, vote, effects),
            Body::Accept(vote) => {
                self.count(slot, from, vote.ballot, Some(&vote.value));
                if self.admit(slot, from, vote.ballot, effects) {
                    effects.send(Recipient::Others, slot, Body::Accepted(vote.ballot));
                    self.accept(slot, vote, effects);
                }
            }
            Body::Accepted(ballot) => self.count(slot, from, ballot, None),
            // Promising it too makes this member's next ballot high enough, however slow its clock.
            Body::Refuse(ballot) => self.promise(slot, ballot, effects),
            Body::Fetch | Body::Heartbeat => {}
        }
        self.advance(effects);
    }

    fn is_open(&self, slot: Slot) -> bool {
        slot > self.decided && slot - self.decided <= OPEN_SLOTS
    }

    fn instance(&mut self, slot: Slot) -> &mut Instance {
        self.open.entry(slot).or_default()
    }

    /// Promises the ballot, or refuses it and returns false.
    fn admit(&mut self, slot: Slot, from: usize, ballot: Ballot, effects: &mut Effects) -> bool {
        if let Some(higher) = self.instance(slot).acceptor.promised.filter(|promised| *promised > ballot) {
            effects.send(Recipient::One(from), slot, Body::Refuse(higher));
            return false;
        }
        self.promise(slot, ballot, effects);
        true
    }

    fn promise(&mut self, slot: Slot, ballot: Ballot, effects: &mut Effects) {
        let instance = self.instance(slot);
        if instance.acceptor.promised < Some(ballot) {
            instance.acceptor.promised = Some(ballot);
            instance.campaign = None;
            effects.acceptors.insert(slot, instance.acceptor.clone());
        }
    }

    fn gather(&mut self, slot: Slot, from: usize, ballot: Ballot, vote: Option<Vote>, effects: &mut Effects) {
        let majority = self.group.majority();
        let instance = self.instance(slot);
        let current = instance.acceptor.promised == Some(ballot);
        let Some(campaign) = instance.campaign.as_mut().filter(|_| current) else { return };
        campaign.supporters.insert(from);
        if let Some(vote) = vote.filter(|vote| Some(vote.ballot) > campaign.voted_in) {
            (campaign.voted_in, campaign.value) = (Some(vote.ballot), vote.value);
        }
        if let Some(won) = instance.campaign.take_if(|campaign| campaign.supporters.len() >= majority) {
            self.lead(slot, Vote { ballot, value: won.value }, effects);
        }
    }

    fn lead(&mut self, slot: Slot, vote: Vote, effects: &mut Effects) {
        effects.send(Recipient::Others, slot, Body::Accept(vote.clone()));
        self.accept(slot, vote, effects);
    }

    fn accept(&mut self, slot: Slot, vote: Vote, effects: &mut Effects) {
        self.count(slot, self.group.me, vote.ballot, Some(&vote.value));
        let acceptor = Acceptor { promised: Some(vote.ballot), vote: Some(vote) };
        self.instance(slot).acceptor = acceptor.clone();
        effects.acceptors.insert(slot, acceptor);
    }

    fn count(&mut self, slot: Slot, voter: usize, ballot: Ballot, value: Option<&Value>) {
        let majority = self.group.majority();
        let instance = self.instance(slot);
        instance.tally.take_if(|tally| tally.ballot < ballot);
        let tally = instance.tally.get_or_insert(Tally { ballot, voters: BTreeSet::new(), value: None });
        if tally.ballot == ballot {
            tally.voters.insert(voter);
            tally.value = tally.value.take().or_else(|| value.cloned());
            if tally.voters.len() >= majority && instance.outcome.is_none() {
                instance.outcome = tally.value.clone();
            }
        }
    }

    /// Moves known outcomes into the log, in order.
    fn advance(&mut self, effects: &mut Effects) {
        while let Some(value) = self.open.get_mut(&self.slot()).and_then(|instance| instance.outcome.take()) {
            self.decided += 1;
            self.open.remove(&self.decided);
            effects.acceptors.remove(&self.decided);
            effects.decided.push((self.decided, value));
        }
    }
}

impl Effects {
    pub fn send(&mut self, to: Recipient, slot: Slot, body: Body) {
        self.messages.push((to, Message { slot, body }));
    }
}
