//! Weighted votes over calls numbered from zero, and their division into blocks that can be ordered apart.

use fixedbitset::FixedBitSet;
use serde::{Deserialize, Serialize};

use crate::tally::Tally;

/// The first call goes before the second.
pub(crate) type Edge = (usize, usize);

/// One entry of a vote.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Received<K> {
    /// The call's id.
    pub call: K,
    /// When the voter received it. Never decreases along one vote.
    pub micros: u64,
}

/// A receive order without repeats, shared by `weight` voters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Vote {
    pub weight: u32,
    pub entries: Vec<Received<usize>>,
}

/// Every vote. The weights are positive and their sum fits a `u32`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Profile {
    pub calls: usize,
    pub votes: Vec<Vote>,
}

/// Fully reported calls that every vote puts after those of earlier blocks and before those of later ones.
pub(crate) struct Block {
    /// The calls' numbers in the profile, ascending. Within the block a call is known by its index here.
    pub calls: Vec<usize>,
    /// Each vote's weight and its ranking of the block.
    pub rankings: Vec<(u32, Vec<usize>)>,
}

impl Profile {
    pub fn voters(&self) -> u32 {
        self.votes.iter().map(|vote| vote.weight).sum()
    }

    /// The calls that every vote holds.
    pub fn fully_reported(&self) -> FixedBitSet {
        let mut reports = vec![0; self.calls];
        for entry in self.votes.iter().flat_map(|vote| &vote.entries) {
            reports[entry.call] += 1;
        }
        let mut full = FixedBitSet::with_capacity(self.calls);
        full.extend((0..self.calls).filter(|&call| reports[call] == self.votes.len()));
        full
    }

    /// Cuts the fully reported calls wherever all votes have listed the same set so far.
    pub fn blocks(&self, full: &FixedBitSet) -> impl Iterator<Item = Block> {
        let rankings: Vec<Vec<usize>> = (self.votes.iter())
            .map(|vote| vote.entries.iter().map(|entry| entry.call).filter(|&call| full[call]).collect())
            .collect();
        let length = full.count_ones(..);
        let mut seen = FixedBitSet::with_capacity(self.calls);
        let mut index_in_block = vec![0; self.calls];
        let mut end = 0;
        std::iter::from_fn(move || {
            let start = end;
            let mut calls = Vec::new();
            while end < length && (end == start || calls.len() > end - start) {
                calls.extend(rankings.iter().map(|ranking| ranking[end]).filter(|&call| !seen.put(call)));
                end += 1;
            }
            calls.sort_unstable();
            for (index, &call) in calls.iter().enumerate() {
                index_in_block[call] = index;
            }
            let rankings = self.votes.iter().zip(&rankings).map(|(vote, ranking)| {
                (vote.weight, ranking[start..end].iter().map(|&call| index_in_block[call]).collect())
            });
            (start < end).then(|| Block { calls, rankings: rankings.collect() })
        })
    }
}

impl Block {
    pub fn tally(&self) -> Tally {
        let mut tally = Tally::new(self.calls.len(), self.rankings.iter().map(|(weight, _)| weight).sum());
        for (weight, ranking) in &self.rankings {
            tally.add(*weight, ranking.chunks(1));
        }
        tally
    }
}
