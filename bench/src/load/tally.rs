//! What became of a load's calls. Tallies of several workers and repetitions add up without loss.

use std::{collections::BTreeMap, time::Duration};

use hdrhistogram::Histogram;
use orderless_ledger::TxId;
use serde::{Deserialize, Serialize};

use crate::{bidding::Leaders, failure::Failure, workload::Kind};

/// Latencies are exact to one part in a thousand.
const SIGNIFICANT_DIGITS: u8 = 3;

/// Microseconds.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(from = "Vec<(u64, u64)>", into = "Vec<(u64, u64)>")]
pub struct Latencies(pub Histogram<u64>);

impl Default for Latencies {
    fn default() -> Self {
        Self(Histogram::new(SIGNIFICANT_DIGITS).expect("the precision is within its range"))
    }
}

impl Latencies {
    fn record(&mut self, micros: u64, count: u64) {
        self.0.record_n(micros, count).expect("the histogram grows as needed");
    }

    pub fn add(&mut self, other: &Self) {
        self.0.add(&other.0).expect("the histogram grows as needed");
    }
}

impl From<Vec<(u64, u64)>> for Latencies {
    fn from(counts: Vec<(u64, u64)>) -> Self {
        let mut latencies = Self::default();
        counts.into_iter().for_each(|(micros, count)| latencies.record(micros, count));
        latencies
    }
}

impl From<Latencies> for Vec<(u64, u64)> {
    fn from(latencies: Latencies) -> Self {
        latencies.0.iter_recorded().map(|step| (step.value_iterated_to(), step.count_at_value())).collect()
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Failures {
    pub count: u64,
    pub example: String,
}

/// The calls that ended within one stretch of time.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Tick {
    pub done: u64,
    pub failed: u64,
    pub latency_sum_us: u64,
}

/// What the organisations' chains are checked against.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Submitted {
    pub acknowledged: Vec<TxId>,
    /// Calls that failed, and may be on the chains all the same.
    pub doubtful: Vec<TxId>,
    /// How many more there are of those, whose ids never reached the caller.
    pub unnamed: u64,
    /// The highest bids on each of a market's lots, by its number.
    pub leaders: BTreeMap<u32, Leaders>,
}

impl Submitted {
    pub fn add(&mut self, other: Self) {
        self.acknowledged.extend(other.acknowledged);
        self.doubtful.extend(other.doubtful);
        self.unnamed += other.unnamed;
        for (lot, leaders) in other.leaders {
            self.leaders.entry(lot).or_default().add(leaders);
        }
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Tally {
    pub writes: Latencies,
    pub ordered: Latencies,
    pub reads: Latencies,
    /// Calls that certainly had no effect, by cause.
    pub failures: BTreeMap<String, Failures>,
    pub unknown: Failures,
    /// Answers of 429, whether or not the call was sent again.
    pub busy: u64,
    pub timeline: Vec<Tick>,
    pub submitted: Submitted,
    /// From the start until the last call ended.
    pub elapsed: Duration,
}

impl Tally {
    pub fn record(&mut self, kind: Kind, tick: usize, latency: Duration, end: Result<Option<TxId>, Failure>) {
        if self.timeline.len() <= tick {
            self.timeline.resize(tick + 1, Tick::default());
        }
        let tick = &mut self.timeline[tick];
        match end {
            Ok(id) => {
                let micros = latency.as_micros() as u64;
                tick.done += 1;
                tick.latency_sum_us += micros;
                self.submitted.acknowledged.extend(id);
                match kind {
                    Kind::Write => self.writes.record(micros, 1),
                    Kind::Ordered => self.ordered.record(micros, 1),
                    Kind::Read => self.reads.record(micros, 1),
                }
            }
            Err(Failure { cause, message, unknown, id }) => {
                tick.failed += 1;
                let unknown = unknown && kind != Kind::Read;
                match id {
                    Some(id) => self.submitted.doubtful.push(id),
                    None => self.submitted.unnamed += u64::from(unknown),
                }
                let failures =
                    if unknown { &mut self.unknown } else { self.failures.entry(cause).or_default() };
                failures.add(Failures { count: 1, example: message });
            }
        }
    }

    /// Adds calls that ran at the same time as these, or in another repetition.
    pub fn add(&mut self, other: Self) {
        self.writes.add(&other.writes);
        self.ordered.add(&other.ordered);
        self.reads.add(&other.reads);
        for (cause, failures) in other.failures {
            self.failures.entry(cause).or_default().add(failures);
        }
        self.unknown.add(other.unknown);
        self.busy += other.busy;
        self.timeline.resize(self.timeline.len().max(other.timeline.len()), Tick::default());
        for (ours, theirs) in self.timeline.iter_mut().zip(other.timeline) {
            ours.done += theirs.done;
            ours.failed += theirs.failed;
            ours.latency_sum_us += theirs.latency_sum_us;
        }
        self.submitted.add(other.submitted);
        self.elapsed = self.elapsed.max(other.elapsed);
    }

    pub fn committed(&self) -> u64 {
        self.writes.0.len() + self.ordered.0.len()
    }

    /// Calls that have succeeded, and calls that have not.
    pub fn progress(&self) -> (u64, u64) {
        self.timeline.iter().fold((0, 0), |(done, failed), tick| (done + tick.done, failed + tick.failed))
    }
}

impl Failures {
    fn add(&mut self, other: Self) {
        if self.count == 0 {
            self.example = other.example;
        }
        self.count += other.count;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn percentiles_come_from_all_workers_calls_together() {
        let worker = |calls: u32, millis: u64| {
            let mut tally = Tally::default();
            (0..calls).for_each(|_| tally.record(Kind::Write, 0, Duration::from_millis(millis), Ok(None)));
            serde_json::from_str::<Tally>(&serde_json::to_string(&tally).unwrap()).unwrap()
        };
        let mut all = worker(980, 1);
        all.add(worker(20, 2));
        assert_eq!(all.committed(), 1000);
        assert_eq!([0.5, 0.99].map(|share| all.writes.0.value_at_quantile(share)), [1000, 2000]);
    }
}
