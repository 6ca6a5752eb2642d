//! The targets for service over slow links, under overload, beside a nuisance and through the gateway.

use anyhow::Result;

use super::notebook::{IDLE_RATE, Notebook, share};
use crate::{
    estimate::Estimate,
    load::Load,
    measurement::{Group, Measurement, peak_megabytes},
    report::{
        Goal,
        Target::{AtLeast, AtMost},
    },
    run::Run,
    settings::{Nuisance, Settings, System},
};

impl Notebook<'_> {
    pub(super) async fn wan(&mut self) -> Result<()> {
        let settings = Settings { rate: Some(IDLE_RATE), wan: true, ..self.usual() };
        let mut run = Run::start(self.bench, &settings).await?;
        let mut rounds = Vec::new();
        for _ in 0..self.sizes.rounds {
            rounds.push(self.load(&mut run, "few bids", self.paced(IDLE_RATE, &settings)).await?);
        }
        self.finish(run).await?;
        let bound = AtMost(settings.round_trip_ms * 2.0 * 1.1);
        let median = Estimate::of(&rounds, |run| run.p50_ms);
        self.find("Median latency of a bid with round trips of 100 ms", median, "ms", bound);
        self.find("99th percentile", Estimate::of(&rounds, |run| run.p99_ms), "ms", None);
        Ok(())
    }

    pub(super) async fn overload(&mut self) -> Result<()> {
        let usual = self.usual();
        let mut run = Run::start(self.bench, &usual).await?;
        let mut rounds = Vec::new();
        let mut counts = Vec::new();
        for _ in 0..self.sizes.rounds {
            let full = self.load(&mut run, "saturated", Load::of(&usual)).await?;
            let double = Load { rate: Some(full.tps.max(1.0) * 2.0), shed: true, ..Load::of(&usual) };
            let sample = run.load(double).await?;
            rounds.push((full, self.keep("twice that", &sample)?));
            counts.push(sample.measurement());
        }
        let memory = peak_megabytes(&run.snapshot().await?, Group::Server);
        self.finish(run).await?;

        let total = |count: fn(&Measurement) -> u64| counts.iter().map(count).sum::<u64>() as f64;
        let busy = total(|it| it.failures.get("busy").map_or(0, |failures| failures.count));
        let kept = Estimate::of(&rounds, |(full, over)| share(over, full));
        self.find("Throughput at twice the saturating load", kept, "%", AtLeast(90.0));
        self.find("Calls turned away as busy, in all runs", busy, "", None);
        self.find("Answers of 429", total(|it| it.busy), "", None);
        self.find(
            "Calls that failed in another way",
            total(|it| it.failed + it.unknown) - busy,
            "",
            AtMost(0.0),
        );
        self.find(
            "99th percentile latency of the rest",
            Estimate::of(&rounds, |(_, over)| over.p99_ms),
            "ms",
            None,
        );
        self.find("Peak memory of a node", memory, "MB", AtMost(512.0));
        Ok(())
    }

    /// Each nuisance takes turns with a calm load on the same network. None is noted unless all were measured.
    pub(super) async fn nuisance(&mut self) -> Result<()> {
        let mut found = Vec::new();
        for (nuisance, name) in [
            (Nuisance::BadSignatures, "a flood of bad signatures"),
            (Nuisance::Proposals, "a flood of proposals"),
            (Nuisance::SlowConnections, "slow connections"),
            (Nuisance::RubbishPeer, "a peer that gossips rubbish"),
        ] {
            let settings = Settings { nuisance: Some(nuisance), ..self.usual() };
            let mut run = Run::start(self.bench, &settings).await?;
            let mut rounds = Vec::new();
            for _ in 0..self.sizes.rounds {
                let calm = self.load(&mut run, "calm", Load::of(&settings)).await?;
                let disturbed = run.apply(Load::of(&settings), true).await?;
                rounds.push((calm, self.keep(name, &disturbed)?));
            }
            self.finish(run).await?;
            found.push((name, Estimate::of(&rounds, |(calm, disturbed)| share(disturbed, calm))));
        }
        for (name, kept) in found {
            self.find_for(Goal::BesideNuisance, &format!("Honest throughput beside {name}"), kept);
        }
        Ok(())
    }

    pub(super) async fn gateway(&mut self) -> Result<()> {
        let usual = self.usual();
        let mut direct_run = Run::start(self.bench, &usual).await?;
        let mut run = Run::start(self.bench, &Settings { system: System::Gateway, ..usual.clone() }).await?;
        let mut rounds = Vec::new();
        for _ in 0..self.sizes.rounds {
            let direct = self.load(&mut direct_run, "Rust client", Load::of(&usual)).await?;
            rounds.push((direct, self.load(&mut run, "gateway", Load::of(&usual)).await?));
        }
        let memory = peak_megabytes(&run.snapshot().await?, Group::Service);
        self.finish(direct_run).await?;
        self.finish(run).await?;
        self.find(
            "Bids a second through the gateway",
            Estimate::of(&rounds, |(_, through)| through.tps),
            "",
            None,
        );
        let kept = Estimate::of(&rounds, |(direct, through)| share(through, direct));
        self.find_for(Goal::Gateway, "as a share of the Rust client's", kept);
        self.find("Peak memory of the gateway", memory, "MB", AtMost(256.0));
        Ok(())
    }
}
