//! Feeds votes to an orderer as the ordered lane does, and draws random votes to feed it.

use std::collections::BTreeSet;

use orderless_order::{Orderer, Received, Rule};
use rand::rngs::StdRng;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

pub struct Lane {
    pub orderer: Orderer<u32>,
    pub order: Vec<u32>,
}

impl Lane {
    pub fn new(rule: Rule) -> Self {
        Self { orderer: Orderer::new(rule), order: Vec::new() }
    }

    /// Steps on the first `cuts[i]` entries of each vote, restarting from the stored state as a node would.
    ///
    /// Whatever the rule, the order may only gain calls that are new to it and that every vote holds.
    pub fn step(&mut self, votes: &[Vec<u32>], cuts: &[usize], overdue: bool) {
        let mut emitted: BTreeSet<u32> = self.order.iter().copied().collect();
        let waiting: Vec<Vec<u32>> = (votes.iter().zip(cuts))
            .map(|(vote, &cut)| vote[..cut].iter().copied().filter(|call| !emitted.contains(call)).collect())
            .collect();
        self.orderer = bcs::from_bytes(&bcs::to_bytes(&self.orderer).unwrap()).unwrap();
        for call in self.orderer.step(&untimed(&waiting), &|_| overdue) {
            assert!(emitted.insert(call), "{call} came out twice");
            assert!(waiting.iter().all(|vote| vote.contains(&call)), "{call} is not in every vote");
            self.order.push(call);
        }
    }

    /// Reveals the votes in random pieces, then steps once more with every call overdue.
    pub fn stream(rule: Rule, votes: &[Vec<u32>], random: &mut StdRng) -> Self {
        let mut lane = Self::new(rule);
        let mut cuts = vec![0; votes.len()];
        let stride = random.random_range(1..=votes[0].len().div_ceil(4));
        while cuts.iter().zip(votes).any(|(&cut, vote)| cut < vote.len()) {
            for (cut, vote) in cuts.iter_mut().zip(votes) {
                *cut = vote.len().min(*cut + random.random_range(0..=stride));
            }
            lane.step(votes, &cuts, false);
        }
        lane.step(votes, &cuts, true);
        assert_eq!(lane.order.len(), votes[0].len(), "calls are left waiting in {votes:?}");
        lane
    }
}

pub fn untimed<K: Copy>(votes: &[Vec<K>]) -> Vec<Vec<Received<K>>> {
    votes.iter().map(|vote| vote.iter().map(|&call| Received { call, micros: 0 }).collect()).collect()
}

/// One step on votes whose calls are letters.
pub fn spell(rule: Rule, votes: &[&str], overdue: &str) -> String {
    let votes: Vec<Vec<char>> = votes.iter().map(|vote| vote.chars().collect()).collect();
    Orderer::new(rule).step(&untimed(&votes), &|&call| overdue.contains(call)).into_iter().collect()
}

/// One step on whole votes.
pub fn at_once(rule: Rule, votes: &[Vec<u32>]) -> Vec<u32> {
    Orderer::new(rule).step(&untimed(votes), &|_| true)
}

pub fn seeds(count: u64) -> impl Iterator<Item = (u64, StdRng)> {
    (0..count).map(|seed| (seed, StdRng::seed_from_u64(seed)))
}

/// Receive orders of the same calls, from nearly equal to unrelated. Ids say nothing about the order sent.
///
/// Most are short, since small cases find most faults; some span several words of a bit set.
pub fn random_votes(voters: usize, random: &mut StdRng) -> Vec<Vec<u32>> {
    let calls = if random.random_ratio(1, 100) { 150 } else { random.random_range(2..=16) };
    let jitter = random.random_range(1..=2 * calls);
    let mut ids: Vec<u32> = (0..calls).collect();
    ids.shuffle(random);
    let vote = |_| {
        let mut sent: Vec<u32> = (0..calls).collect();
        sent.sort_by_cached_key(|call| call + random.random_range(0..=jitter));
        sent.into_iter().map(|call| ids[call as usize]).collect()
    };
    (0..voters).map(vote).collect()
}

/// Replaces the first `liars` votes with reversed, rotated or shuffled ones.
pub fn with_lies(received: &[Vec<u32>], liars: usize, random: &mut StdRng) -> Vec<Vec<u32>> {
    let mut votes = received.to_vec();
    for vote in &mut votes[..liars] {
        match random.random_range(0..3) {
            0 => vote.reverse(),
            1 => vote.rotate_right(1),
            _ => vote.shuffle(random),
        }
    }
    votes
}
