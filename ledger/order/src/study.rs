//! Compares the rules on a synthetic stream of calls: how long they wait, and how many pairs come out reversed.
//!
//! Time is simulated and the stream follows from its seed, so all figures but the cost are the same on every
//! machine. For the cost, the caller lends a clock.
//!
//! It serves the benchmarks, and is not a stable interface.
//!
//! ```
//! use orderless_order::study::{Scenario, compare};
//!
//! let start = std::time::Instant::now();
//! let rows = compare(Scenario { calls: 200, ..Scenario::default() }, &[0, 5_000], &|| start.elapsed());
//! assert_eq!(rows.len(), 8);
//! assert_eq!(rows[0].outcome.reversed_pairs, 0);
//! ```

use std::collections::BTreeMap;
use std::time::Duration;

use serde::Serialize;

use crate::{Orderer, Received, Rule};

/// As wide as a real call id, so that comparing two costs the same.
type CallId = [u8; 32];

/// A steady stream of calls to honest organisations.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Scenario {
    /// How many organisations vote. Zero counts as one.
    pub organisations: usize,
    /// How many calls are sent.
    pub calls: u32,
    /// The time from one call to the next.
    pub spacing_micros: u32,
    /// Each call reaches each organisation after an independent, uniform delay of up to this long.
    pub jitter_micros: u32,
    /// The time from one step of the rule to the next. Zero counts as one.
    pub round_micros: u32,
    /// How long after reaching the last organisation a call becomes overdue.
    pub grace_micros: u32,
    /// Fixes the ids and the delays.
    pub seed: u64,
}

impl Default for Scenario {
    /// Four organisations, 2,000 calls a second for two seconds, 5 ms of jitter and a step every 20 ms.
    fn default() -> Self {
        Self {
            organisations: 4,
            calls: 4_000,
            spacing_micros: 500,
            jitter_micros: 5_000,
            round_micros: 20_000,
            grace_micros: 500_000,
            seed: 1,
        }
    }
}

/// What a rule made of a stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Outcome {
    /// The mean time from sending a call to emitting it.
    pub mean_delay_micros: u64,
    /// The longest such time.
    pub longest_delay_micros: u64,
    /// Pairs emitted in the opposite order to that in which they were sent.
    pub reversed_pairs: u64,
    /// Pairs emitted in the opposite order to that in which more than half the organisations received them.
    pub overruled_pairs: u64,
    /// The most calls left waiting in one vote after a step.
    pub largest_backlog: usize,
}

/// One rule at one jitter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Comparison {
    /// The rule, with default parameters.
    pub rule: Rule,
    /// The jitter that replaced the scenario's.
    pub jitter_micros: u32,
    /// The time spent in [`Orderer::step`], divided by the number of calls.
    pub cost_nanos_per_call: u64,
    /// The delays and the reversed pairs.
    #[serde(flatten)]
    pub outcome: Outcome,
}

/// Runs every rule on the same stream at each jitter. `clock` gives the time since any fixed moment.
pub fn compare(scenario: Scenario, jitters_micros: &[u32], clock: &dyn Fn() -> Duration) -> Vec<Comparison> {
    let at_jitter = |&jitter_micros| {
        let stream = Stream::new(Scenario { jitter_micros, ..scenario });
        Rule::ALL.map(|rule| {
            let replay = stream.replay(rule, clock);
            let cost_nanos_per_call = (replay.cost / scenario.calls.max(1)).as_nanos() as u64;
            Comparison { rule, jitter_micros, cost_nanos_per_call, outcome: replay.outcome() }
        })
    };
    jitters_micros.iter().flat_map(at_jitter).collect()
}

/// The arrivals of a scenario, ready to be replayed under each rule.
struct Stream {
    scenario: Scenario,
    calls: BTreeMap<CallId, Call>,
    votes: Vec<Vec<Received<CallId>>>,
}

struct Call {
    /// Its place in the order sent, which is also how a vote lists simultaneous arrivals.
    number: u64,
    sent_micros: u64,
    arrival_micros: Vec<u64>,
}

/// The order that a rule gave to a stream.
struct Replay<'a> {
    stream: &'a Stream,
    /// Each call with the time at which it was emitted.
    emitted: Vec<Received<CallId>>,
    largest_backlog: usize,
    cost: Duration,
}

impl Stream {
    /// Draws the ids and the arrival times.
    fn new(scenario: Scenario) -> Self {
        let mut state = scenario.seed;
        let mut calls = BTreeMap::new();
        let mut votes = vec![Vec::new(); scenario.organisations.max(1)];
        for number in 0..u64::from(scenario.calls) {
            let mut call = CallId::default();
            call[..8].copy_from_slice(&split_mix(&mut state).to_be_bytes());
            let sent_micros = number * u64::from(scenario.spacing_micros);
            let mut arrival_micros = Vec::new();
            for vote in &mut votes {
                let micros = sent_micros + split_mix(&mut state) % (u64::from(scenario.jitter_micros) + 1);
                vote.push(Received { call, micros });
                arrival_micros.push(micros);
            }
            calls.insert(call, Call { number, sent_micros, arrival_micros });
        }
        for vote in &mut votes {
            vote.sort_by_key(|entry| entry.micros);
        }
        Self { scenario, calls, votes }
    }

    /// Steps the rule once a round until it has emitted every call.
    fn replay(&self, rule: Rule, clock: &dyn Fn() -> Duration) -> Replay<'_> {
        let mut replay =
            Replay { stream: self, emitted: Vec::new(), largest_backlog: 0, cost: Duration::ZERO };
        let mut orderer = Orderer::new(rule);
        let mut arriving: Vec<_> = self.votes.iter().map(|vote| vote.iter().copied().peekable()).collect();
        let mut waiting = vec![Vec::new(); self.votes.len()];
        let mut now = 0;
        while replay.emitted.len() < self.calls.len() {
            now += u64::from(self.scenario.round_micros.max(1));
            for (vote, arriving) in waiting.iter_mut().zip(&mut arriving) {
                vote.extend(std::iter::from_fn(|| arriving.next_if(|entry| entry.micros <= now)));
            }
            let grace = u64::from(self.scenario.grace_micros);
            let overdue =
                |id: &CallId| self.calls[id].arrival_micros.iter().all(|micros| micros + grace < now);
            let start = clock();
            let mut emitted = orderer.step(&waiting, &overdue);
            replay.cost += clock().saturating_sub(start);
            replay.emitted.extend(emitted.iter().map(|&call| Received { call, micros: now }));
            emitted.sort_unstable();
            for vote in &mut waiting {
                vote.retain(|entry| emitted.binary_search(&entry.call).is_err());
                replay.largest_backlog = replay.largest_backlog.max(vote.len());
            }
        }
        replay
    }
}

impl Replay<'_> {
    /// Measures the delays and counts the reversed pairs.
    fn outcome(&self) -> Outcome {
        let order: Vec<&Call> = self.emitted.iter().map(|entry| &self.stream.calls[&entry.call]).collect();
        let delays = self.emitted.iter().zip(&order).map(|(entry, call)| entry.micros - call.sent_micros);
        let mut outcome = Outcome {
            mean_delay_micros: delays.clone().sum::<u64>() / order.len().max(1) as u64,
            longest_delay_micros: delays.max().unwrap_or(0),
            reversed_pairs: 0,
            overruled_pairs: 0,
            largest_backlog: self.largest_backlog,
        };
        for (place, later) in order.iter().enumerate() {
            // A call emitted before this one was sent had already reached everyone.
            let start = self.emitted.partition_point(|entry| entry.micros < later.sent_micros);
            for earlier in &order[start..place] {
                let arrivals = later.arrival_micros.iter().zip(&earlier.arrival_micros);
                let objectors =
                    arrivals.filter(|&(one, other)| (one, later.number) < (other, earlier.number));
                outcome.reversed_pairs += u64::from(later.sent_micros < earlier.sent_micros);
                outcome.overruled_pairs += u64::from(2 * objectors.count() > later.arrival_micros.len());
            }
        }
        outcome
    }
}

/// SplitMix64. Written out so that a seed means the same stream for ever; its outputs never repeat.
fn split_mix(state: &mut u64) -> u64 {
    *state = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let mixed = (*state ^ (*state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    mixed ^ (mixed >> 31)
}
