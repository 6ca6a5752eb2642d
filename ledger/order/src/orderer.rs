//! The replicated state of a rule, and the translation between call ids and the numbers that rules work on.

use serde::{Deserialize, Serialize};

use crate::Rule;
use crate::aequitas::Edition;
use crate::profile::{Edge, Profile, Received, Vote};
use crate::step::step;

/// A rule and what it must remember between steps.
///
/// The order depends on where the steps fall, so every replica must step at the same points and persist this
/// state with them. The encoding is canonical, and holds only the rule while nothing contested is waiting.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Orderer<K> {
    rule: Rule,
    /// The waiting calls that `decided` mentions, ascending.
    calls: Vec<K>,
    /// Pairs that Ranked Pairs has locked, as ascending indices into `calls`. Unanimous pairs and those that
    /// follow from others are left out.
    decided: Vec<(u32, u32)>,
}

impl<K: Copy + Ord> Orderer<K> {
    /// Starts an order with nothing emitted.
    pub fn new(rule: Rule) -> Self {
        Self { rule, calls: Vec::new(), decided: Vec::new() }
    }

    /// Returns the calls that can now be appended to the order. Only calls in every vote are emitted.
    ///
    /// `votes[i]` is organisation `i`'s receive order without the calls already emitted. Between steps a vote
    /// may only grow at its end and lose what was emitted; start a new orderer if the voters change. Input that
    /// breaks this forfeits fairness but never panics, and a repeated entry is skipped.
    ///
    /// `overdue` says whether a call has been in every vote for longer than the grace period. When all votes
    /// hold the same calls, everything is emitted, except that Aequitas holds ties until they are overdue.
    pub fn step(&mut self, votes: &[Vec<Received<K>>], overdue: &dyn Fn(&K) -> bool) -> Vec<K> {
        let (ids, profile) = number_calls(votes);
        self.step_numbered(&ids, &profile, Edition::Paper, overdue)
    }

    /// [`Self::step`] as a network of format 1 runs it. This is not a stable interface.
    #[doc(hidden)]
    pub fn step_in_format1(&mut self, votes: &[Vec<Received<K>>], overdue: &dyn Fn(&K) -> bool) -> Vec<K> {
        let (ids, profile) = number_calls(votes);
        self.step_numbered(&ids, &profile, Edition::FirstRelease, overdue)
    }

    pub(crate) fn step_numbered(
        &mut self,
        ids: &[K],
        profile: &Profile,
        edition: Edition,
        overdue: &dyn Fn(&K) -> bool,
    ) -> Vec<K> {
        let mut decided = self.recall(ids);
        let emitted = step(profile, self.rule, edition, &mut decided, &|call| overdue(&ids[call]));
        self.remember(ids, decided);
        emitted.into_iter().map(|call| ids[call]).collect()
    }

    fn recall(&self, ids: &[K]) -> Vec<Edge> {
        let numbers: Vec<_> = self.calls.iter().map(|call| ids.binary_search(call).ok()).collect();
        let number = |index: u32| *numbers.get(index as usize)?;
        self.decided.iter().filter_map(|&(first, second)| Some((number(first)?, number(second)?))).collect()
    }

    fn remember(&mut self, ids: &[K], decided: Vec<Edge>) {
        let mut mentioned: Vec<usize> = decided.iter().flat_map(|&(first, second)| [first, second]).collect();
        mentioned.sort_unstable();
        mentioned.dedup();
        let index = |call: usize| mentioned.partition_point(|&other| other < call) as u32;
        self.decided = decided.iter().map(|&(first, second)| (index(first), index(second))).collect();
        self.decided.sort_unstable();
        self.calls = mentioned.iter().map(|&call| ids[call]).collect();
    }
}

/// Numbers the calls in ascending order of id, so that a tie broken by number is broken by id.
pub(crate) fn number_calls<K: Copy + Ord>(votes: &[Vec<Received<K>>]) -> (Vec<K>, Profile) {
    let mut sightings: Vec<(&K, usize, usize)> = Vec::with_capacity(votes.iter().map(Vec::len).sum());
    for (voter, vote) in votes.iter().enumerate() {
        sightings.extend(vote.iter().enumerate().map(|(place, entry)| (&entry.call, voter, place)));
    }
    sightings.sort_unstable();
    sightings.dedup_by_key(|&mut (id, voter, _)| (id, voter));

    let mut ids = Vec::new();
    let mut slots: Vec<Vec<Option<Received<usize>>>> =
        votes.iter().map(|vote| vec![None; vote.len()]).collect();
    for (&id, voter, place) in sightings {
        if ids.last() != Some(&id) {
            ids.push(id);
        }
        slots[voter][place] = Some(Received { call: ids.len() - 1, micros: votes[voter][place].micros });
    }
    let votes =
        slots.into_iter().map(|slots| Vote { weight: 1, entries: slots.into_iter().flatten().collect() });
    let profile = Profile { calls: ids.len(), votes: votes.collect() };
    (ids, profile)
}
