//! The targets for ten times the data: costs, memory, disk, restart and sealing.

use std::time::Duration;

use anyhow::{Result, ensure};

use super::notebook::{Notebook, growth};
use crate::{
    load::Load,
    measurement::{Group, Speed, figure, peak_megabytes, ratio},
    report::Target::AtMost,
    run::Run,
    settings::{Settings, Workload},
};

/// The ledger is filled in this many equal slices. Costs are compared after the second and after the last.
const SLICES: u32 = 20;
/// A slice that takes longer fails the step.
const SLICE_SECONDS: f64 = 300.0;
/// A query is cheap, so this many seconds of them are a large sample.
const QUERY_SECONDS: f64 = 1.5;

impl Notebook<'_> {
    /// Bids come from 1,000 bidders. Each vote comes from a new voter, and all are in one election.
    pub(super) async fn growth(&mut self, workload: Workload) -> Result<()> {
        let is_voting = workload == Workload::Voting;
        let (call, objects) = if is_voting { ("vote", Some(1)) } else { ("bid", None) };
        let settings = Settings { workload, objects, warm_up: 0.0, ..self.usual() };
        let slice = self.options.size / SLICES;
        let filling = Load { seconds: SLICE_SECONDS, calls: slice.into(), ..Load::of(&settings) };
        let reading = Load { seconds: QUERY_SECONDS, reads: 100.0, ..Load::of(&settings) };

        let mut run = Run::start(self.bench, &settings).await?;
        let mut costs: Vec<(Speed, Speed)> = Vec::new();
        for number in 1..=SLICES {
            if is_voting {
                run.enrol(slice).await?;
            }
            let label = format!("up to {} {call}s", figure(f64::from(number * slice)));
            let (commits, sample) = self.load(&mut run, &label, filling).await?;
            ensure!(
                sample.tally.committed() == filling.calls,
                "not all calls were committed:\n{}",
                sample.measurement()
            );
            if number == SLICES / 10 || number == SLICES {
                costs.push((commits, self.load(&mut run, "queries", reading).await?.0));
            }
        }
        let filled = run.idle(Duration::ZERO).await?;
        let restart = run.restart().await?;
        let restarted = run.idle(Duration::ZERO).await?;
        let sealing = if is_voting { Some(run.close_elections().await?) } else { None };
        let sealed = run.idle(Duration::ZERO).await?;
        self.finish(run).await?;

        let size = f64::from(slice * SLICES);
        let small = figure(size / 10.0);
        let large = figure(size);
        let commits = [&costs[0].0, &costs[1].0];
        let queries = [&costs[0].1, &costs[1].1];
        for (what, speeds) in [(call, commits), ("query", queries)] {
            let [before, after] = speeds.map(|speed| speed.server_cpu_us_per_tx);
            self.find(&format!("Nodes' CPU per {what} at {small} {call}s"), before, "µs", None);
            self.find(&format!("at {large}"), after, "µs", None);
            // A shared machine's speed drifts between the two. The clients' work per call is the same in both.
            let [before, after] =
                speeds.map(|speed| ratio(speed.server_cpu_us_per_tx, speed.client_cpu_us_per_tx));
            let what = format!("Growth of the cost of a {what}, relative to the clients'");
            self.find(&what, growth(before, after), "%", AtMost(25.0));
        }
        self.find("Peak memory of a node", peak_megabytes(&filled, Group::Server), "MB", AtMost(512.0));
        self.find("Restart after a crash", restart.as_secs_f64(), "s", AtMost(5.0));
        let stored =
            [&filled, &restarted].map(|processes| ratio(processes[0].disk_stored_bytes as f64, size));
        let bound = (!is_voting).then_some(AtMost(600.0));
        self.find(&format!("Disk per {call} in one organisation"), stored[0], "bytes", bound);
        self.find("after the restart has emptied the write-ahead log", stored[1], "bytes", None);
        if let Some(sealing) = sealing {
            self.find(
                &format!("Sealing {large} ballots everywhere"),
                sealing.as_secs_f64(),
                "s",
                AtMost(10.0),
            );
            self.find(
                "Peak memory of a node with that",
                peak_megabytes(&sealed, Group::Server),
                "MB",
                AtMost(512.0),
            );
        }
        Ok(())
    }
}
