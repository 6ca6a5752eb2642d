//! Streaming Ranked Pairs, after Ramseyer and Goel (PODC 2024).
//!
//! Pairs are locked from the strongest majority down, unless the opposite already follows from locked pairs.
//! A pair is locked only if no future report could close a cycle through it; otherwise it stays undecided.
//! Deciding whatever can be decided first, and remembering it, is the lazy tie-break that keeps the rule live.
//! The output is therefore always the start of a Ranked Pairs result for the votes as they will end up.

use std::cmp::Reverse;

use fixedbitset::FixedBitSet;

use crate::precedence::Precedence;
use crate::profile::{Block, Edge, Profile};
use crate::tally::{Rivals, Tally};

/// Returns the calls that can be emitted, and replaces `decided` with the locked pairs among the rest.
pub(crate) fn step(profile: &Profile, decided: &mut Vec<Edge>) -> Vec<usize> {
    let full = profile.fully_reported();
    let exposed = exposed_calls(profile, &full);
    let mut remembered = std::mem::take(decided);
    remembered.sort_unstable();

    let mut emitted = Vec::new();
    for block in profile.blocks(&full) {
        if block.calls.iter().all(|&call| exposed[call]) {
            break;
        }
        if let [only] = block.calls[..] {
            emitted.push(only);
            continue;
        }
        let mut contest = Contest::new(&block, &exposed, &remembered);
        contest.lock_by_strength();
        let settled = contest.emittable();
        emitted.extend(settled.iter().map(|&index| block.calls[index]));
        if settled.len() < block.calls.len() {
            // Later blocks follow an exposed call in every vote, so they are exposed throughout.
            let worth_keeping = contest.worth_remembering(&settled);
            decided.extend(worth_keeping.map(|(first, second)| (block.calls[first], block.calls[second])));
            break;
        }
    }
    emitted
}

/// The calls that some vote puts after a partly reported one, which may yet beat them.
fn exposed_calls(profile: &Profile, full: &FixedBitSet) -> FixedBitSet {
    let mut exposed = FixedBitSet::with_capacity(profile.calls);
    for vote in &profile.votes {
        exposed.extend(vote.entries.iter().map(|entry| entry.call).skip_while(|&call| full[call]));
    }
    exposed
}

/// Pairs that `support` voters, at least half, order with `winner` first.
struct Majority {
    support: u32,
    winner: usize,
    losers: Rivals,
}

/// The state of the rule within one block.
struct Contest {
    tally: Tally,
    exposed: FixedBitSet,
    locked: Precedence,
    /// For each call, those that beat it in an undecided pair stronger than the pairs now being visited.
    undecided_winners: Vec<FixedBitSet>,
    /// The calls for which that set is not empty.
    undecided_losers: FixedBitSet,
}

impl Contest {
    fn new(block: &Block, exposed: &FixedBitSet, remembered: &[Edge]) -> Self {
        let calls = block.calls.len();
        let nobody = FixedBitSet::with_capacity(calls);
        let tally = block.tally();
        let mut contest = Self {
            locked: Precedence::unanimous(&tally),
            tally,
            exposed: nobody.clone(),
            undecided_winners: vec![nobody.clone(); calls],
            undecided_losers: nobody.clone(),
        };
        for (index, &call) in block.calls.iter().enumerate() {
            contest.exposed.set(index, exposed[call]);
            let start = remembered.partition_point(|&(first, _)| first < call);
            let pairs = remembered[start..].iter().take_while(|&&(first, _)| first == call);
            let mut losers = nobody.clone();
            losers.extend(pairs.filter_map(|(_, second)| block.calls.binary_search(second).ok()));
            contest.locked.keep_open(index, &mut losers);
            if !losers.is_clear() {
                contest.locked.lock(index, &losers);
            }
        }
        contest
    }

    fn lock_by_strength(&mut self) {
        for level in self.open_majorities().chunk_by(|one, other| one.support == other.support) {
            let mut deferred = Vec::new();
            for row in level.chunk_by(|one, other| one.winner == other.winner) {
                let winner = row[0].winner;
                let mut losers = FixedBitSet::with_capacity(self.tally.calls());
                for majority in row {
                    majority.losers.add_to(&mut losers);
                }
                self.lock_what_is_safe(winner, &mut losers);
                if !losers.is_clear() {
                    deferred.push((winner, losers));
                }
            }
            // Pairs of equal strength may go in any order, so a deferred one threatens only weaker pairs.
            for (winner, mut losers) in deferred {
                self.locked.keep_open(winner, &mut losers);
                self.undecided_losers.union_with(&losers);
                for loser in losers.ones() {
                    self.undecided_winners[loser].insert(winner);
                }
            }
        }
    }

    /// The pairs still open, strongest first and then by winner.
    fn open_majorities(&self) -> Vec<Majority> {
        let mut majorities = Vec::new();
        for winner in 0..self.tally.calls() {
            let mut beaten = self.tally.beaten_by(winner, self.tally.voters().div_ceil(2));
            self.locked.keep_open(winner, &mut beaten);
            self.tally.by_support(winner, &beaten, |support, losers| {
                majorities.push(Majority { support, winner, losers });
            });
        }
        majorities.sort_unstable_by_key(|majority| (Reverse(majority.support), majority.winner));
        majorities
    }

    /// Locks `winner` before those of `losers` that can never lead back to it, and leaves the undecided ones.
    ///
    /// One search serves the whole row, because pairs that start at `winner` add no path that ends there.
    fn lock_what_is_safe(&mut self, winner: usize, losers: &mut FixedBitSet) {
        self.locked.keep_open(winner, losers);
        if losers.is_clear() {
            return;
        }
        let Some(threats) = self.may_lead_to(winner) else { return };
        let mut safe = losers.clone();
        safe.difference_with(&threats);
        losers.intersect_with(&threats);
        if !safe.is_clear() {
            self.locked.lock(winner, &safe);
        }
    }

    /// The calls with a path of locked or undecided pairs to `goal`, or `None` if one of them is exposed: any
    /// call may turn out to lead to an exposed one, through calls not yet fully reported.
    ///
    /// Paths through calls locked after `goal` can never be locked in full. Leaving them out confines the
    /// search to calls received at about the same time or earlier, which is what bounds the delay.
    fn may_lead_to(&self, goal: usize) -> Option<FixedBitSet> {
        let mut reached = self.locked.before(goal).clone();
        reached.insert(goal);
        let mut unexplored = self.undecided_losers.clone();
        while reached.is_disjoint(&self.exposed) {
            let frontier: Vec<usize> = reached.intersection(&unexplored).collect();
            if frontier.is_empty() {
                return Some(reached);
            }
            let mut found = FixedBitSet::with_capacity(reached.len());
            for call in frontier {
                unexplored.remove(call);
                found.union_with(&self.undecided_winners[call]);
            }
            found.difference_with(self.locked.after(goal));
            for call in found.ones() {
                if !reached.put(call) {
                    reached.union_with(self.locked.before(call));
                }
            }
        }
        None
    }

    fn emittable(&self) -> Vec<usize> {
        self.locked.settled_prefix().into_iter().take_while(|&call| !self.exposed[call]).collect()
    }

    /// The fewest pairs from which the next step can rebuild the order among the calls that still wait.
    fn worth_remembering(&self, emitted: &[usize]) -> impl Iterator<Item = Edge> {
        // An exposed call wins only unanimous pairs, and the votes will show those again.
        let mut winners = self.exposed.clone();
        winners.toggle_range(..);
        for &call in emitted {
            winners.remove(call);
        }
        winners.into_ones().flat_map(|winner| {
            let mut losers = self.locked.directly_after(winner);
            losers.difference_with(&self.tally.beaten_by(winner, self.tally.voters()));
            losers.into_ones().map(move |loser| (winner, loser))
        })
    }
}
