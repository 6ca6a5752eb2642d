//! Runs a rule over a file's votes as they arrive, and tells what goes out when, what still waits, and why.
//!
//! It serves `orderless order`, and is not a stable interface.

use std::collections::BTreeSet;

use crate::aequitas::{Edition, Graph};
use crate::orderer::number_calls;
use crate::profile::Profile;
use crate::rankings::Arrivals;
use crate::{Orderer, Received, Rule};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trace<'a> {
    pub batches: Vec<Batch<'a>>,
    pub waiting: Vec<(&'a str, Wait<'a>)>,
}

/// A cycle under Aequitas, all of a step under BubbleRank and CrossMerge, and one call under Ranked Pairs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Batch<'a> {
    pub calls: Vec<&'a str>,
    pub micros: u64,
    /// It was undecided, and went out because the grace period was over.
    pub overdue: bool,
}

/// Why a call has not gone out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wait<'a> {
    /// So many voters lack it, the first of them on this line.
    Unreported { voters: u32, line: usize },
    /// This call is not in every vote, and may belong before it.
    Behind(&'a str),
    /// It shares no descendant with this call.
    Tied(&'a str),
    /// Its place depends on a pair that later reports could still overturn.
    Undecided,
}

/// The rule steps at each time in the file, and whenever a call has been in every vote for the grace period. The clock
/// stops at the last time in the file, unless the votes are complete: then it runs until nothing waits.
pub fn trace(arrivals: &Arrivals, rule: Rule, grace_micros: u64) -> Trace<'_> {
    let all = &arrivals.profile;
    let full = all.fully_reported();
    let mut due = vec![0; all.calls];
    let mut moments = BTreeSet::new();
    for entry in all.votes.iter().flat_map(|vote| &vote.entries) {
        due[entry.call] = entry.micros.saturating_add(grace_micros).max(due[entry.call]);
        moments.insert(entry.micros);
    }
    let end = if full.is_full() { u64::MAX } else { moments.last().copied().unwrap_or(0) };
    moments.extend(full.ones().map(|call| due[call]).filter(|&moment| moment <= end));

    let mut stream = Stream { arrivals, rule, orderer: Orderer::new(rule), emitted: vec![false; all.calls] };
    let mut batches = Vec::new();
    for now in moments {
        stream.step(now, None, &mut batches);
        let is_overdue = |call: &usize| due[*call] <= now;
        if matches!(rule, Rule::Aequitas(_))
            && full.ones().any(|call| is_overdue(&call) && !stream.emitted[call])
        {
            stream.step(now, Some(&is_overdue), &mut batches);
        }
    }
    Trace { batches, waiting: stream.waiting() }
}

struct Stream<'a> {
    arrivals: &'a Arrivals,
    rule: Rule,
    orderer: Orderer<usize>,
    emitted: Vec<bool>,
}

impl<'a> Stream<'a> {
    /// The calls that have arrived and not gone out, and the votes over their places in that list.
    fn pending(&self, now: u64) -> (Vec<usize>, Profile) {
        let votes = &self.arrivals.profile.votes;
        let is_pending = |entry: &Received<usize>| entry.micros <= now && !self.emitted[entry.call];
        let entries: Vec<Vec<_>> =
            votes.iter().map(|vote| vote.entries.iter().copied().filter(is_pending).collect()).collect();
        let (calls, mut profile) = number_calls(&entries);
        for (pending, vote) in profile.votes.iter_mut().zip(votes) {
            pending.weight = vote.weight;
        }
        (calls, profile)
    }

    fn step(&mut self, now: u64, overdue: Option<&dyn Fn(&usize) -> bool>, batches: &mut Vec<Batch<'a>>) {
        let (calls, profile) = self.pending(now);
        let emitted =
            self.orderer.step_numbered(&calls, &profile, Edition::Paper, overdue.unwrap_or(&|_| false));
        if emitted.is_empty() {
            return;
        }
        let mut batch_of = vec![0; self.emitted.len()];
        match self.rule {
            Rule::RankedPairs => batch_of = (0..self.emitted.len()).collect(),
            Rule::Aequitas(parameters) => {
                for (number, batch) in Graph::new(&profile, parameters).batches.iter().enumerate() {
                    batch.iter().for_each(|&place| batch_of[calls[place]] = number);
                }
            }
            Rule::BubbleRank | Rule::CrossMerge => {}
        }
        for batch in emitted.chunk_by(|&one, &other| batch_of[one] == batch_of[other]) {
            let calls = batch.iter().map(|&call| self.arrivals.names[call].as_str()).collect();
            batches.push(Batch { calls, micros: now, overdue: overdue.is_some() });
        }
        emitted.into_iter().for_each(|call| self.emitted[call] = true);
    }

    fn waiting(&self) -> Vec<(&'a str, Wait<'a>)> {
        let (calls, profile) = self.pending(u64::MAX);
        let name = |place: usize| self.arrivals.names[calls[place]].as_str();
        let full = profile.fully_reported();
        let mut waits = vec![Wait::Undecided; calls.len()];
        let orders: Vec<Vec<usize>> = match self.rule {
            Rule::Aequitas(parameters) => {
                let graph = Graph::new(&profile, parameters);
                for (place, wait) in waits.iter_mut().enumerate() {
                    *wait = graph.tied_with(place).map_or(*wait, |other| Wait::Tied(name(other)));
                }
                let partly_reported_first = |mut batch: Vec<usize>| {
                    batch.sort_by_key(|&place| full[place]);
                    batch
                };
                vec![graph.batches.into_iter().flat_map(partly_reported_first).collect()]
            }
            _ => profile
                .votes
                .iter()
                .map(|vote| vote.entries.iter().map(|entry| entry.call).collect())
                .collect(),
        };
        for order in orders {
            let mut rest = order.into_iter().skip_while(|&place| full[place]);
            let Some(first) = rest.next() else { continue };
            for place in rest {
                if waits[place] == Wait::Undecided {
                    waits[place] = Wait::Behind(name(first));
                }
            }
        }
        for place in full.zeroes() {
            waits[place] = self.unreported(&profile, place);
        }
        (0..calls.len()).map(name).zip(waits).collect()
    }

    fn unreported(&self, profile: &Profile, place: usize) -> Wait<'a> {
        let mut voters = 0;
        let mut line = usize::MAX;
        for (vote, &number) in profile.votes.iter().zip(&self.arrivals.lines) {
            if vote.entries.iter().all(|entry| entry.call != place) {
                voters += vote.weight;
                line = line.min(number);
            }
        }
        Wait::Unreported { voters, line }
    }
}
