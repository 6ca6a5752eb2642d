//! The targets for the ordered lane, and for what it does to other calls.

use std::time::Duration;

use anyhow::Result;
use orderless_ledger::EngineKind;

use super::notebook::{IDLE_RATE, Notebook, share};
use crate::{
    estimate::Estimate,
    load::Load,
    measurement::{Speed, figure, percentile, ratio},
    report::{
        Goal,
        Target::{AtLeast, AtMost},
    },
    run::{Bystanders, Interruption, Run},
    settings::{Settings, Workload},
    workload::Calls,
};

/// Ordered calls a second that are so few that none waits for another.
const IDLE_ORDERED_RATE: f64 = 8.0;
const ENGINES: [(EngineKind, &str); 2] = [(EngineKind::Simplex, "Simplex"), (EngineKind::Sabr, "SABR-Paxos")];
const PERCENT_ORDERED: [f64; 4] = [0.0, 1.0, 10.0, 100.0];
/// An election's ledger, and one for the bids beside it.
pub const VOTING_AND_AUCTION: &[&str] = &["voting", "auction"];

impl Notebook<'_> {
    pub(super) async fn lane(&mut self) -> Result<()> {
        let bank = Settings { workload: Workload::Bank, ..self.usual() };
        let mut runs = Vec::new();
        for (engine, _) in ENGINES {
            runs.push(Run::start(self.bench, &Settings { engine, ..bank.clone() }).await?);
        }
        let mut full = Vec::new();
        let mut few = Vec::new();
        for _ in 0..self.sizes.rounds {
            full.push(self.on_each_engine(&mut runs, "saturated", Load::of(&bank)).await?);
            few.push(self.on_each_engine(&mut runs, "few", self.paced(IDLE_ORDERED_RATE, &bank)).await?);
        }
        for run in runs {
            self.finish(run).await?;
        }
        for (index, (_, name)) in ENGINES.iter().enumerate() {
            let rate = Estimate::of(&full, |round| round[index].tps);
            self.find(&format!("Transfers a second, {name}"), rate, "", AtLeast(2000.0));
            let latency = Estimate::of(&few, |round| round[index].p50_ms);
            self.find(&format!("Median latency of a transfer, idle, {name}"), latency, "ms", AtMost(100.0));
        }
        let gain = Estimate::of(&full, |round| ratio(round[1].tps, round[0].tps));
        self.find("Throughput of SABR-Paxos over Simplex", gain, "times", AtLeast(1.0));
        Ok(())
    }

    async fn on_each_engine(&mut self, runs: &mut [Run<'_>], label: &str, load: Load) -> Result<Vec<Speed>> {
        let mut speeds = Vec::new();
        for (run, (_, name)) in runs.iter_mut().zip(ENGINES) {
            speeds.push(self.load(run, &format!("{name}, {label}"), load).await?);
        }
        Ok(speeds)
    }

    /// All shares take turns on one network.
    pub(super) async fn mixed(&mut self) -> Result<()> {
        let settings = Settings { workload: Workload::Mixed, ..self.usual() };
        let mut run = Run::start(self.bench, &settings).await?;
        let mut rounds = Vec::new();
        for _ in 0..self.sizes.rounds {
            let mut round = Vec::new();
            for ordered in PERCENT_ORDERED {
                let load = Load { ordered, ..Load::of(&settings) };
                round.push(self.load(&mut run, &format!("{ordered}% ordered"), load).await?);
            }
            rounds.push(round);
        }
        self.finish(run).await?;

        for (index, ordered) in PERCENT_ORDERED.into_iter().enumerate() {
            let rate = Estimate::of(&rounds, |round| round[index].tps);
            self.find(&format!("Calls a second, {ordered}% ordered"), rate, "", None);
            let bid = Estimate::of(&rounds, |round| Some(round[index].writes?.p50_ms));
            let transfer = Estimate::of(&rounds, |round| Some(round[index].ordered?.p50_ms));
            for (kind, latency) in [("bid", bid), ("transfer", transfer)] {
                if latency.value.is_some() {
                    self.find(&format!("median latency of a {kind}"), latency, "ms", None);
                }
            }
        }
        let kept = Estimate::of(&rounds, |round| share(&round[1], &round[0]));
        self.find_for(Goal::FewOrdered, "Throughput kept with 1% ordered", kept);
        let transfers = Estimate::of(&rounds, |round| ratio(round[3].tps, round[0].tps));
        self.find_for(Goal::TransfersOverBids, "Transfers a second over bids a second", transfers);
        Ok(())
    }

    /// Each round has a new network, so that no roll waits for the ration that the one before used up.
    pub(super) async fn heavy_block(&mut self) -> Result<()> {
        let settings = Settings { workload: Workload::Voting, clients: 1, warm_up: 0.0, ..self.usual() };
        let call = Calls::election_with_roll(self.sizes.roll);
        let mut rounds = Vec::new();
        for _ in 0..self.sizes.rounds {
            let mut run = Run::start_with(self.bench, &settings, VOTING_AND_AUCTION).await?;
            rounds.push(run.order_beside(self.bystanders(), &call, &[]).await?);
            self.finish(run).await?;
        }
        let what =
            format!("Creating an election with a roll of {} everywhere", figure(f64::from(self.sizes.roll)));
        self.find(&what, Estimate::of(&rounds, |round| round.time.as_secs_f64()), "s", None);
        self.find_latencies(&rounds);
        Ok(())
    }

    pub(super) fn bystanders(&self) -> Bystanders {
        Bystanders {
            rate: IDLE_RATE,
            warm_up: self.sizes.warm_up,
            lead: Duration::from_secs_f64(self.sizes.seconds),
        }
    }

    /// A median alone would hide a wait that lasts for less than half of the time.
    pub(super) fn find_latencies(&mut self, rounds: &[Interruption]) {
        self.find("Bids made meanwhile", Estimate::of(rounds, |it| it.meanwhile_ms.len() as f64), "", None);
        for (name, share) in [("median", 0.5), ("99th percentile", 0.99)] {
            let usual = |round: &Interruption| percentile(round.usual_ms.iter().copied(), share);
            let meanwhile = |round: &Interruption| percentile(round.meanwhile_ms.iter().copied(), share);
            self.find(&format!("Their {name} latency"), Estimate::of(rounds, meanwhile), "ms", None);
            self.find("the same just before", Estimate::of(rounds, usual), "ms", None);
            let slowing = Estimate::of(rounds, |round| ratio(meanwhile(round), usual(round)));
            self.find_for(Goal::BidsBesideLane, "the first over the second", slowing);
        }
    }
}
