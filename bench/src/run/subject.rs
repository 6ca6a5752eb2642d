//! What a run watches converge: a network of organisations, or etcd's members.

use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use futures::future::try_join_all;

use super::{deployment::Access, observer::Observer};
use crate::{etcd, load::Submitted, workload::Call};

/// Servers that stand still for this long and still differ will not converge.
const STANDSTILL: Duration = Duration::from_secs(30);
/// For each server. The time to convergence is this exact, and asking more often would cost the servers CPU.
const POLL_INTERVAL: Duration = Duration::from_millis(3);

pub enum Subject {
    Organisations(Box<(Access, Observer)>),
    Etcd(Vec<etcd::Member>),
}

impl Subject {
    pub fn organisations(&self) -> Result<&(Access, Observer)> {
        match self {
            Self::Organisations(parts) => Ok(parts),
            Self::Etcd(_) => bail!("etcd has no contracts"),
        }
    }

    pub fn servers(&self) -> usize {
        match self {
            Self::Organisations(parts) => parts.1.orgs(),
            Self::Etcd(members) => members.len(),
        }
    }

    pub async fn counts(&self) -> Result<(Vec<u64>, bool)> {
        match self {
            Self::Organisations(parts) => parts.1.counts().await,
            Self::Etcd(members) => Ok((try_join_all(members.iter().map(etcd::Member::puts)).await?, true)),
        }
    }

    /// Waits until all hold equally many writes, and at least so many. Returns a problem if they never do.
    pub async fn settle(&self, acknowledged: u64) -> Result<Option<String>> {
        let mut last = Vec::new();
        let mut moved = Instant::now();
        loop {
            let (counts, is_quiet) = self.counts().await?;
            if is_quiet && counts.iter().all(|count| *count == counts[0] && *count >= acknowledged) {
                return Ok(None);
            }
            if counts != last {
                last = counts;
                moved = Instant::now();
            } else if moved.elapsed() > STANDSTILL {
                return Ok(Some(format!(
                    "the servers stand still at {last:?} of {acknowledged} acknowledged writes"
                )));
            }
            tokio::time::sleep(POLL_INTERVAL * self.servers() as u32).await;
        }
    }

    /// What is wrong with what the servers hold. etcd has no ids, so its puts are counted and its hashes compared.
    pub async fn check(
        &self,
        acknowledged: u64,
        submitted: &Submitted,
        queries: &[Call],
    ) -> Result<Vec<String>> {
        let members = match self {
            Self::Organisations(parts) => return parts.1.check(submitted, queries).await,
            Self::Etcd(members) => members,
        };
        let mut problems = Vec::new();
        let puts = members[0].puts().await?;
        if !(acknowledged..=acknowledged + submitted.unnamed).contains(&puts) {
            problems.push(format!("etcd holds {puts} puts, and acknowledged {acknowledged}"));
        }
        let hashes = try_join_all(members.iter().map(etcd::Member::hash)).await?;
        if hashes.iter().any(|hash| *hash != hashes[0]) {
            problems.push("the hashes of etcd's members differ".into());
        }
        Ok(problems)
    }
}
