//! Aequitas, after Kelkar, Zhang, Goldfeder and Juels (CRYPTO 2020).
//!
//! A pair that enough votes order the same way is an edge, and a cycle of edges is a batch. Two calls with no
//! edge are ordered once they share a descendant: the one with more descendants goes first. Emitted calls
//! leave the graph, so the output is never retracted, and overdue calls go out even if undecided.

use std::cmp::Reverse;

use fixedbitset::FixedBitSet;

use crate::AequitasParameters;
use crate::profile::Profile;
use crate::tally::Tally;

/// Whether a decided batch goes out ahead of an undecided one that has more descendants.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Edition {
    Paper,
    /// It does not. Lanes of format 1 are replayed so.
    FirstRelease,
}

pub(crate) fn step(
    profile: &Profile,
    parameters: AequitasParameters,
    edition: Edition,
    overdue: &dyn Fn(usize) -> bool,
) -> Vec<usize> {
    let full = profile.fully_reported();
    if full.is_clear() {
        return Vec::new();
    }
    let graph = Graph::new(profile, parameters);
    let mut emitted = Vec::new();
    let mut waiting = Vec::new();
    let mut is_held = false;
    for batch in &graph.batches {
        // Once ties are broken, a partly reported call leads to every decided batch from here on.
        is_held |= batch.iter().any(|&call| !full[call]);
        if !is_held && graph.tied_with(batch[0]).is_none() {
            emitted.extend(batch);
        } else {
            waiting.extend(batch.iter().filter(|&&call| full[call]));
            is_held |= edition == Edition::FirstRelease;
        }
    }

    let mut late = FixedBitSet::with_capacity(profile.calls);
    late.extend(waiting.iter().copied().filter(|&call| overdue(call)));
    // An overdue call takes its fully reported ancestors along, so that it does not overtake them.
    emitted.extend(waiting.into_iter().filter(|&call| !graph.descendants[call].is_disjoint(&late)));
    emitted
}

pub(crate) struct Graph {
    descendants: Vec<FixedBitSet>,
    /// In the order in which they go out if all are decided.
    pub batches: Vec<Vec<usize>>,
    /// One call of each batch that beats nobody.
    ends: FixedBitSet,
}

impl Graph {
    pub fn new(profile: &Profile, parameters: AequitasParameters) -> Self {
        let descendants = descendants(profile, parameters);
        let batches = batches(&descendants);
        let is_end = |batch: &&Vec<usize>| descendants[batch[0]].count_ones(..) == batch.len();
        let mut ends = FixedBitSet::with_capacity(profile.calls);
        ends.extend(batches.iter().filter(is_end).map(|batch| batch[0]));
        Self { descendants, batches, ends }
    }

    /// A call with which this one shares no descendant. Every call leads to an end, so one that leads to all the ends
    /// has none.
    pub fn tied_with(&self, call: usize) -> Option<usize> {
        self.ends.difference(&self.descendants[call]).next()
    }
}

/// For each call, itself and every call to which a path of edges leads.
fn descendants(profile: &Profile, parameters: AequitasParameters) -> Vec<FixedBitSet> {
    let tally = tally(profile, parameters.granularity_micros);
    let threshold = parameters.threshold(tally.voters());
    close((0..profile.calls).map(|call| tally.beaten_by(call, threshold)).collect())
}

/// Extends each call's edges to everything that it reaches.
///
/// Calls with few edges go first. Most others then lead straight to a finished row that covers all their
/// edges, so a call costs a few row operations instead of one for each descendant.
fn close(mut reach: Vec<FixedBitSet>) -> Vec<FixedBitSet> {
    let mut calls: Vec<usize> = (0..reach.len()).collect();
    calls.sort_by_cached_key(|&call| reach[call].count_ones(..));
    for (place, &call) in calls.iter().enumerate() {
        let (finished, unfinished) = calls.split_at(place);
        let mut reached = reach[call].clone();
        let mut explored = FixedBitSet::with_capacity(calls.len());
        reached.insert(call);
        explored.insert(call);
        'search: while reached != explored {
            for &other in finished.iter().rev() {
                if reached[other] && !explored[other] {
                    reached.union_with(&reach[other]);
                    explored.union_with(&reach[other]);
                    if reached == explored {
                        break 'search;
                    }
                }
            }
            for &other in unfinished {
                if reached[other] && !explored.put(other) {
                    reached.union_with(&reach[other]);
                }
            }
        }
        reach[call] = reached;
    }
    reach
}

fn tally(profile: &Profile, granularity_micros: u64) -> Tally {
    let mut tally = Tally::new(profile.calls, profile.voters());
    for vote in &profile.votes {
        let same_bucket = |one: u64, other: u64| {
            granularity_micros > 0 && one.div_ceil(granularity_micros) == other.div_ceil(granularity_micros)
        };
        let buckets: Vec<Vec<usize>> = (vote.entries)
            .chunk_by(|one, other| same_bucket(one.micros, other.micros))
            .map(|bucket| bucket.iter().map(|entry| entry.call).collect())
            .collect();
        tally.add(vote.weight, buckets.iter().map(Vec::as_slice));
    }
    tally
}

/// The strongly connected components, each in id order: most descendants first, then by lowest id.
fn batches(descendants: &[FixedBitSet]) -> Vec<Vec<usize>> {
    let mut calls: Vec<usize> = (0..descendants.len()).collect();
    // Two calls lie on one cycle exactly when they have the same descendants.
    calls.sort_by_key(|&call| descendants[call].as_slice());
    let mut batches: Vec<Vec<usize>> =
        calls.chunk_by(|&one, &other| descendants[one] == descendants[other]).map(Vec::from).collect();
    batches.sort_by_cached_key(|batch| (Reverse(descendants[batch[0]].count_ones(..)), batch[0]));
    batches
}
