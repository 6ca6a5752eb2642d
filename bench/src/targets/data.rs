//! The targets for ten times the data: costs, memory, disk, restart and sealing.
//!
//! A large network makes its last calls in turns with a small one that has about a tenth of its data, so that the
//! machine's drift falls on both.

use anyhow::Result;

use super::{
    lane::VOTING_AND_AUCTION,
    notebook::{Notebook, growth},
};
use crate::{
    estimate::Estimate,
    load::Load,
    measurement::{Group, Process, figure, peak_megabytes, ratio},
    report::{Goal, Target::AtMost},
    run::Run,
    settings::{Settings, Workload},
};

/// The share of the full size that each network commits in turns. It is long enough to take in flushes.
const COMPARED_PERCENT: u32 = 15;
/// The small network starts from here. It then holds a tenth of the large one's data, on average over the turns.
const SMALL_START_PERCENT: u32 = 2;
/// A network is filled by at most this many calls at a time, which bounds the voters that are held in memory.
const SLICE: u32 = 50_000;

/// The nodes' CPU for one call.
struct Costs {
    small: Estimate,
    large: Estimate,
    growth: Estimate,
}

impl Costs {
    fn of(rounds: &[(Option<f64>, Option<f64>)]) -> Self {
        Self {
            small: Estimate::of(rounds, |(small, _)| *small),
            large: Estimate::of(rounds, |(_, large)| *large),
            growth: Estimate::of(rounds, |(small, large)| growth(*small, *large)),
        }
    }
}

impl Notebook<'_> {
    /// Bids come from 1,000 bidders. Each vote comes from a new voter, and all are in one election.
    pub(super) async fn growth(&mut self, workload: Workload) -> Result<()> {
        let is_voting = workload == Workload::Voting;
        let (call, objects) = if is_voting { ("vote", Some(1)) } else { ("bid", None) };
        let ledgers = if is_voting { VOTING_AND_AUCTION } else { workload.ledgers() };
        let settings = Settings { workload, objects, warm_up: 0.0, ..self.usual() };
        let size = self.sizes.calls;
        let turn = size / 100 * COMPARED_PERCENT / self.sizes.turns;

        let mut large = Run::start_with(self.bench, &settings, ledgers).await?;
        self.fill(&mut large, size - turn * self.sizes.turns).await?;
        let mut small = Run::start_with(self.bench, &settings, ledgers).await?;
        self.fill(&mut small, size / 100 * SMALL_START_PERCENT).await?;
        let commits = self.compare_commits(&mut small, &mut large, turn).await?;
        let queries = self.compare_queries(&mut small, &mut large).await?;
        self.finish(small).await?;

        let filled = large.snapshot().await?;
        let restart = large.restart().await?;
        let restarted = large.snapshot().await?;
        let sealing = if is_voting { Some(large.close_election(self.bystanders()).await?) } else { None };
        let sealed = large.snapshot().await?;
        self.finish(large).await?;

        let size_text = figure(f64::from(size));
        self.find(&format!("Nodes' CPU per {call} near {size_text} {call}s"), commits.large, "µs", None);
        self.find("with a tenth of that", commits.small, "µs", None);
        self.find_for(Goal::MoreData, &format!("Growth of the cost of a {call}"), commits.growth);
        self.find(&format!("Nodes' CPU per query at {size_text} {call}s"), queries.large, "µs", None);
        self.find("with a sixth of that", queries.small, "µs", None);
        self.find("Growth of the cost of a query", queries.growth, "%", AtMost(25.0));
        self.find_for(Goal::PeakMemory, "Peak memory of a node", peak_megabytes(&filled, Group::Server));
        self.find("Restart after a crash", restart.as_secs_f64(), "s", AtMost(5.0));
        let stored = |processes: &[Process]| ratio(processes[0].disk_stored_bytes as f64, f64::from(size));
        let bound = (!is_voting).then_some(AtMost(600.0));
        self.find(&format!("Disk per {call} in one organisation"), stored(&filled), "bytes", bound);
        self.find("after the restart has emptied the write-ahead log", stored(&restarted), "bytes", None);
        if let Some(sealing) = sealing {
            let seconds = sealing.time.as_secs_f64();
            self.find(&format!("Sealing {size_text} ballots everywhere"), seconds, "s", AtMost(10.0));
            let memory = peak_megabytes(&sealed, Group::Server);
            self.find("Peak memory of a node with that", memory, "MB", AtMost(512.0));
            self.find_latencies(&[sealing]);
        }
        Ok(())
    }

    async fn fill(&mut self, run: &mut Run<'_>, calls: u32) -> Result<()> {
        for done in (0..calls).step_by(SLICE as usize) {
            let slice = SLICE.min(calls - done);
            self.add(run, &format!("filling to {}", figure(f64::from(done + slice))), slice).await?;
        }
        Ok(())
    }

    /// Returns the nodes' CPU for each call.
    async fn add(&mut self, run: &mut Run<'_>, label: &str, calls: u32) -> Result<Option<f64>> {
        if run.settings.workload == Workload::Voting {
            run.enrol(calls).await?;
        }
        Ok(self.commit(run, label, calls.into()).await?.server_cpu_us_per_tx)
    }

    /// The figures are over all turns and the pauses between them, with the range of single turns. A median would
    /// leave out flushes and compactions, which fall in few turns and go on after them.
    async fn compare_commits(
        &mut self,
        small: &mut Run<'_>,
        large: &mut Run<'_>,
        turn: u32,
    ) -> Result<Costs> {
        let small_before = small.usage().await?;
        let large_before = large.usage().await?;
        let mut turns = Vec::new();
        for _ in 0..self.sizes.turns {
            turns.push((self.add(large, "large", turn).await?, self.add(small, "small", turn).await?));
        }
        let each = |processes: Vec<Process>| {
            let nodes = processes.iter().filter(|process| process.group == Group::Server);
            ratio(nodes.map(|node| node.cpu_us as f64).sum::<f64>(), f64::from(turn * self.sizes.turns))
        };
        let small = each(small.used_since(small_before).await?.0);
        let large = each(large.used_since(large_before).await?.0);
        let mut costs = Costs::of(&Vec::from_iter(turns.into_iter().map(|(large, small)| (small, large))));
        costs.small.value = small;
        costs.large.value = large;
        costs.growth.value = growth(small, large);
        Ok(costs)
    }

    async fn compare_queries(&mut self, small: &mut Run<'_>, large: &mut Run<'_>) -> Result<Costs> {
        // A query is cheap, so a short load is a large sample.
        let reading = Load { seconds: self.sizes.seconds / 4.0, reads: 100.0, ..Load::of(&small.settings) };
        let mut rounds = Vec::new();
        for _ in 0..self.sizes.rounds {
            let small = self.load(small, "queries, small", reading).await?;
            let large = self.load(large, "queries, large", reading).await?;
            rounds.push((small.server_cpu_us_per_tx, large.server_cpu_us_per_tx));
        }
        Ok(Costs::of(&rounds))
    }
}
