//! A steady load of votes, which goes on for as long as some other work does.

use std::ops::Range;

use anyhow::Result;
use orderless_client::Identity;
use tokio::time::Instant;

use super::house::{House, usual};
use crate::{
    measurement::{percentile, ratio},
    paced::{self, Paced},
    report::Finding,
    settings::{Settings, Workload},
    workload::{Call, Calls},
};

const VOTERS: usize = 100;

pub struct Election {
    voters: Vec<Identity>,
    ballots: Vec<Call>,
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
    ) -> (T, Vec<Paced>) {
        let vote = async |number: usize| {
            let voter = &self.voters[number % self.voters.len()];
            let Call { ledger, function, arguments, .. } = &self.ballots[number % self.ballots.len()];
            house.call(voter, ledger, function, arguments.clone()).await.is_ok()
        };
        paced::during(start, rate.into(), vote, work).await
    }
}

/// The rate of the votes that were committed in a span of time, and the latency of those that were due in it.
pub fn summarise(votes: &[Paced], when: &str, span: Range<Instant>) -> [Finding; 4] {
    let committed = votes.iter().filter_map(|vote| vote.committed).filter(|time| span.contains(time)).count();
    let rate = ratio(committed as f64, (span.end - span.start).as_secs_f64());
    let latencies = || paced::latencies_ms(votes, &span);
    let failed = votes.iter().filter(|vote| span.contains(&vote.due) && vote.committed.is_none()).count();
    [
        Finding::new(&format!("Votes a second {when}"), rate, "", None),
        Finding::new("median latency", percentile(latencies(), 0.5), "ms", None),
        Finding::new("99th percentile", percentile(latencies(), 0.99), "ms", None),
        Finding::new("failed", failed as f64, "", None),
    ]
}
