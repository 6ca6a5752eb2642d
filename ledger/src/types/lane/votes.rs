//! The votes: taking in chunks, filling in for silent organisations, and asking the rule for the order.

use std::collections::{BTreeSet, HashMap, HashSet};

use orderless_abi::{Timestamp, TxId};
use orderless_order::Received;

use super::{
    chunk::Chunk,
    state::{Lane, Pending, Voter},
};
use crate::{
    format::limits::{LANE_BACKLOG, LANE_QUOTA, LANE_QUOTA_BYTES, MAX_OWED},
    types::{
        config::{Config, OrgId},
        format1,
        ordered::Place,
    },
};

impl Config {
    /// How many unordered calls one organisation may have introduced into the lane.
    pub fn lane_quota(&self) -> usize {
        if !format1::shares_backlog(self) {
            return LANE_QUOTA;
        }
        (LANE_BACKLOG / self.members.len()).clamp(LANE_QUOTA, LANE_BACKLOG / 4)
    }
}

impl Voter {
    fn append(&mut self, (org, filled): (OrgId, bool), id: TxId, pending: &mut Pending, time: Timestamp) {
        pending.places.push(Place { org, rank: self.ranked, filled });
        self.ranked += 1;
        let micros = self.vote.last().map_or(0, |last| last.micros).max(time.0);
        self.vote.push(Received { call: id, micros });
    }
}

impl Lane {
    /// How many pending calls an organisation has introduced, and their size.
    pub(crate) fn introduced_by(&self, org: OrgId) -> (usize, usize) {
        let own = self.pending.values().filter(|pending| pending.introduced_by == org);
        own.fold((0, 0), |(calls, bytes), pending| (calls + 1, bytes + pending.bytes as usize))
    }

    /// The organisations whose votes are not being filled in.
    pub(crate) fn heard(&self) -> Vec<OrgId> {
        self.voters.iter().filter(|(_, voter)| voter.owed.is_empty()).map(|(org, _)| *org).collect()
    }

    /// Who puts the bodies of new calls into its next chunk, for all. Those who are not silent take turns.
    pub(crate) fn carrier(&self) -> Option<OrgId> {
        let heard = self.heard();
        let turn = self.position.height.checked_rem(heard.len() as u64)?;
        Some(heard[turn as usize])
    }

    /// Ends a chunk before the first call whose body is neither in the log nor among those that it has `carried`. To
    /// skip that call would put later ones ahead of it in the vote. Its organisation reports the rest again.
    pub(crate) fn cut_at_missing_body(&self, chunk: &mut Chunk, carried: &[TxId]) {
        let carried: HashSet<&TxId> = carried.iter().collect();
        // What was filled in for it has its place already, and may have run since.
        let owed: HashSet<&TxId> = self.voters[&chunk.org].owed.iter().collect();
        let mut is_cut = false;
        chunk.calls.retain(|id| {
            is_cut |= !(carried.contains(id) || self.holds(id) || owed.contains(id));
            !is_cut || owed.contains(id)
        });
    }

    /// Counts a chunk that is next in its organisation's sequence.
    ///
    /// `fresh` gives the size of each of its bodies that is well signed and has never run. An entry is skipped if
    /// it is repeated, has no body in the log, or would pass the quota.
    pub(crate) fn take(&mut self, config: &Config, chunk: &Chunk, fresh: &HashMap<TxId, usize>) {
        let (mut calls, mut bytes) = self.introduced_by(chunk.org);
        let quota = config.lane_quota();
        let members = self.voters.len();
        let voter = self.voters.get_mut(&chunk.org).expect("only a member's chunk opens");
        voter.next += 1;
        voter.stamp(config, chunk.time);
        if !voter.owed.is_empty() {
            let reported: BTreeSet<&TxId> = chunk.calls.iter().collect();
            voter.owed.retain(|id| !reported.contains(id));
        }
        for id in &chunk.calls {
            if let Some(&size) = fresh.get(id)
                && !self.pending.contains_key(id)
                && calls < quota
                && bytes + size <= LANE_QUOTA_BYTES
            {
                calls += 1;
                bytes += size;
                let pending =
                    Pending { introduced_by: chunk.org, bytes: size as u32, places: Vec::new(), since: None };
                self.pending.insert(*id, pending);
            }
            if let Some(pending) = self.pending.get_mut(id).filter(|pending| !pending.is_held_by(chunk.org)) {
                voter.append((chunk.org, false), *id, pending, voter.time);
                pending.since = pending.since.filter(|_| pending.places.len() < members);
            }
        }
        chunk.notes.iter().for_each(|note| self.note(chunk.org, note));
    }

    /// After a block's chunks: the calls that come next in the order.
    pub(crate) fn order(&mut self, config: &Config) -> Vec<(TxId, Vec<Place>)> {
        self.advance_time(config);
        let now = self.grace_clock(config);
        self.start_grace(config, now);
        self.fill_in(config, now);
        self.start_grace(config, now);
        let votes: Vec<_> = self.voters.values_mut().map(|voter| std::mem::take(&mut voter.vote)).collect();
        let overdue = |id: &TxId| {
            let since = self.pending.get(id).and_then(|pending| pending.since);
            since.is_some_and(|since| since + config.grace() <= now)
        };
        let emitted = if format1::holds_decided_batches(config) {
            self.orderer.step_in_format1(&votes, &overdue)
        } else {
            self.orderer.step(&votes, &overdue)
        };
        let emitted =
            emitted.into_iter().filter_map(|id| Some((id, self.pending.remove(&id)?.places))).collect();
        for (voter, mut vote) in self.voters.values_mut().zip(votes) {
            vote.retain(|entry| self.pending.contains_key(&entry.call));
            voter.vote = vote;
        }
        emitted
    }

    fn start_grace(&mut self, config: &Config, now: Timestamp) {
        for pending in self.pending.values_mut().filter(|pending| pending.places.len() >= config.most()) {
            pending.since.get_or_insert(now);
        }
    }

    /// Appends to each vote the calls that n-f others have held for the grace period, or at once if it owes.
    fn fill_in(&mut self, config: &Config, now: Timestamp) {
        let members = self.voters.len();
        let lacking = self.pending.iter().filter(|(_, pending)| pending.places.len() < members);
        let mut ready: Vec<(TxId, Timestamp)> =
            lacking.filter_map(|(id, call)| Some((*id, call.since?))).collect();
        let is_due = |since: Timestamp| since + config.grace() <= now;
        let anyone_owes = self.voters.values().any(|voter| !voter.owed.is_empty());
        if ready.is_empty() || !(anyone_owes || ready.iter().any(|(_, since)| is_due(*since))) {
            return;
        }
        // By the sum of their places, with an absent call last: an order on which the holders agree is kept.
        let mut lead: HashMap<TxId, usize> = HashMap::new();
        for voter in self.voters.values() {
            for (place, entry) in voter.vote.iter().enumerate() {
                *lead.entry(entry.call).or_default() += voter.vote.len() - place;
            }
        }
        ready.sort_by_cached_key(|(id, _)| (std::cmp::Reverse(lead[id]), *id));
        for (&org, voter) in &mut self.voters {
            let lacks = |id: &TxId| !self.pending[id].is_held_by(org);
            if voter.owed.is_empty() && !ready.iter().any(|(id, since)| lacks(id) && is_due(*since)) {
                continue;
            }
            for (id, _) in &ready {
                let pending = self.pending.get_mut(id).expect("it was just listed");
                if !pending.is_held_by(org) {
                    voter.append((org, true), *id, pending, now);
                    voter.owed.push_back(*id);
                    pending.since = pending.since.filter(|_| pending.places.len() < members);
                }
            }
            voter.owed.drain(..voter.owed.len().saturating_sub(MAX_OWED));
        }
    }
}
