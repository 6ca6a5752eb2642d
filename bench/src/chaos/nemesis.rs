//! Inflicts one fault after another, drawn from a seed. Every kind has its turn before any has a second.

use std::time::{Duration, Instant};

use anyhow::Result;
use rustix::process::Signal;
use serde::Serialize;
use tokio::time::sleep;

use super::{
    cluster::Cluster,
    switchboard::{Cuts, Party},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    /// SIGKILL for one node.
    Kill,
    /// SIGKILL for all at once.
    KillAll,
    /// SIGSTOP for one node.
    Pause,
    /// Two sides, each with a group of clients.
    Partition,
    /// One node hears everybody and is heard by nobody, or the other way round.
    OneWay,
}

const KINDS: [Kind; 5] = [Kind::Kill, Kind::KillAll, Kind::Pause, Kind::Partition, Kind::OneWay];

impl Kind {
    pub fn label(self) -> &'static str {
        match self {
            Self::Kill => "kills of one node",
            Self::KillAll => "kills of all nodes",
            Self::Pause => "pauses",
            Self::Partition => "partitions",
            Self::OneWay => "one-way cuts",
        }
    }
}

#[derive(Clone, Debug, Serialize)]
pub struct Incident {
    pub fault: Kind,
    /// Whom it struck, or one side of a partition.
    pub orgs: Vec<String>,
    pub start_ms: u128,
    pub end_ms: u128,
}

pub struct Nemesis<'a> {
    pub cluster: &'a mut Cluster,
    pub random: fastrand::Rng,
    pub start: Instant,
    /// The longest that a fault lasts, and that the calm after it does.
    pub longest: Duration,
}

impl Nemesis<'_> {
    /// Returns with every node running and nothing cut.
    pub async fn run(&mut self, time: Duration, incidents: &mut Vec<Incident>) -> Result<()> {
        let mut kinds = Vec::new();
        loop {
            sleep(self.while_drawn()).await;
            self.cluster.check()?;
            if self.start.elapsed() >= time {
                return Ok(());
            }
            if kinds.is_empty() {
                kinds = KINDS.to_vec();
            }
            let fault = kinds.swap_remove(self.random.usize(..kinds.len()));
            let start_ms = self.start.elapsed().as_millis();
            let orgs = self.inflict(fault).await?.iter().map(|org| format!("org{}", org + 1)).collect();
            incidents.push(Incident { fault, orgs, start_ms, end_ms: self.start.elapsed().as_millis() });
        }
    }

    fn while_drawn(&mut self) -> Duration {
        self.longest.mul_f64(0.1 + 0.9 * self.random.f64())
    }

    async fn inflict(&mut self, fault: Kind) -> Result<Vec<Party>> {
        let time = self.while_drawn();
        let count = self.cluster.orgs();
        let groups = self.cluster.groups();
        let mut struck = Vec::from_iter(0..count);
        self.random.shuffle(&mut struck);
        struck.truncate(match fault {
            Kind::KillAll => count,
            Kind::Partition => self.random.usize(1..=count / 2),
            _ => 1,
        });
        match fault {
            Kind::Kill | Kind::KillAll => {
                self.cluster.kill(&struck);
                sleep(if fault == Kind::Kill { time } else { time / 4 }).await;
                struck.iter().try_for_each(|org| self.cluster.revive(*org))?;
            }
            Kind::Pause => {
                self.cluster.signal(struck[0], Signal::STOP)?;
                sleep(time).await;
                self.cluster.signal(struck[0], Signal::CONT)?;
            }
            Kind::Partition | Kind::OneWay => {
                let mut side = struck.clone();
                side.extend((fault == Kind::Partition).then(|| self.random.usize(groups.clone())));
                let others = (0..groups.end).filter(|party| !side.contains(party));
                let outward: Cuts =
                    others.flat_map(|other| side.iter().map(move |own| (*own, other))).collect();
                let inward: Cuts = outward.iter().map(|(own, other)| (*other, *own)).collect();
                self.cluster.switchboard.cut(match fault {
                    Kind::Partition => &outward | &inward,
                    _ if self.random.bool() => outward,
                    _ => inward,
                });
                sleep(time).await;
                self.cluster.switchboard.cut(Cuts::new());
            }
        }
        struck.sort_unstable();
        Ok(struck)
    }
}
