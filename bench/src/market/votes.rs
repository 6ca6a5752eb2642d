//! A steady load of votes, which goes on for as long as some other work does.

use std::{cell::Cell, ops::Range, time::Duration};

use anyhow::Result;
use futures::{StreamExt, stream};
use orderless_client::Identity;
use tokio::time::{Instant, sleep_until};

use super::house::{House, usual};
use crate::{
    measurement::{percentile, ratio},
    report::Finding,
    settings::{Settings, Workload},
    workload::{Call, Calls},
};

const VOTERS: usize = 100;

pub struct Election {
    voters: Vec<Identity>,
    ballots: Vec<Call>,
}

pub struct Vote {
    /// When it was meant to start.
    due: Instant,
    /// Unless it failed.
    committed: Option<Instant>,
}

impl Election {
    pub async fn create(house: &House) -> Result<Self> {
        let calls = Calls::new(&Settings { workload: Workload::Voting, objects: Some(1), ..usual() }, "");
        for Call { ledger, function, arguments, .. } in calls.opening {
            house.call(&house.observer().owner, ledger, function, arguments).await?;
        }
        let voters = (0..VOTERS).map(|number| house.enrol(&format!("voter{number}")));
        Ok(Self { voters: voters.collect::<Result<_>>()?, ballots: calls.writes })
    }

    /// Starts so many votes a second, answered or not, from `start` until the work ends.
    pub async fn vote_during<T>(
        &self,
        house: &House,
        start: Instant,
        rate: u32,
        work: impl Future<Output = T>,
    ) -> (T, Vec<Vote>) {
        let has_ended = Cell::new(false);
        let working = async {
            let result = work.await;
            has_ended.set(true);
            result
        };
        let schedule = stream::iter(0..).then(async |number: usize| {
            let due = start + Duration::from_secs_f64(number as f64 / f64::from(rate));
            sleep_until(due).await;
            (number, due)
        });
        let schedule = schedule.take_while(|_| std::future::ready(!has_ended.get()));
        let votes = schedule.map(|(number, due)| self.vote(house, number, due)).buffer_unordered(usize::MAX);
        tokio::join!(working, votes.collect())
    }

    async fn vote(&self, house: &House, number: usize, due: Instant) -> Vote {
        let voter = &self.voters[number % self.voters.len()];
        let Call { ledger, function, arguments, .. } = &self.ballots[number % self.ballots.len()];
        let result = house.call(voter, ledger, function, arguments.clone()).await;
        Vote { due, committed: result.is_ok().then(Instant::now) }
    }
}

/// The rate of the votes that were committed in a span of time, and the latency of those that were due in it.
pub fn summarise(votes: &[Vote], when: &str, span: Range<Instant>) -> [Finding; 4] {
    let committed = votes.iter().filter_map(|vote| vote.committed).filter(|time| span.contains(time)).count();
    let rate = ratio(committed as f64, (span.end - span.start).as_secs_f64());
    let due = || votes.iter().filter(|vote| span.contains(&vote.due));
    let latencies = || due().filter_map(|vote| Some((vote.committed? - vote.due).as_secs_f64() * 1e3));
    let failed = due().filter(|vote| vote.committed.is_none()).count();
    [
        Finding::new(&format!("Votes a second {when}"), rate, "", None),
        Finding::new("median latency", percentile(latencies(), 0.5), "ms", None),
        Finding::new("99th percentile", percentile(latencies(), 0.99), "ms", None),
        Finding::new("failed", failed as f64, "", None),
    ]
}
