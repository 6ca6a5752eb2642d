//! The targets for throughput, CPU and latency.

use std::{path::Path, time::Duration};

use anyhow::{Context, Result};
use orderless_ledger::EngineKind;

use super::notebook::{Notebook, growth};
use crate::{
    load::Load,
    measurement::{Group, Speed, peak_megabytes, ratio},
    report::Target::{AtLeast, AtMost},
    run::Run,
    settings::{Nuisance, Settings, System, Workload},
};

/// Few enough calls that none waits for another.
const IDLE_RATE: f64 = 50.0;
/// The same for ordered calls, which take longer.
const IDLE_ORDERED_RATE: f64 = 8.0;
/// The policy of the paper's experiment with growing numbers of organisations.
const PAPER_QUORUM: u16 = 4;

impl Notebook<'_> {
    fn find_costs(&mut self, call: &str, speed: &Speed) {
        self.find(&format!("CPU per {call}, nodes and clients"), speed.cpu_us_per_tx, "µs", None);
        self.find("of which in the clients", speed.client_cpu_us_per_tx, "µs", None);
        self.find("Signature floor", speed.floor_us_per_tx, "µs", None);
        let over_floor = ratio(speed.cpu_us_per_tx, speed.floor_us_per_tx);
        self.find(&format!("CPU per {call} over the floor"), over_floor, "times", AtMost(3.0));
    }

    pub(super) async fn bids(&mut self) -> Result<()> {
        let usual = self.usual();
        let mut run = Run::start(self.bench, &usual).await?;
        let (full, _) = self.load(&mut run, "saturated", Load::of(&usual)).await?;
        let (half, _) = self
            .load(&mut run, "half", Load { rate: Some(full.tps.max(1.0) / 2.0), ..Load::of(&usual) })
            .await?;
        self.finish(run).await?;
        self.find("Bids a second", full.tps, "", AtLeast(10_000.0));
        self.find_costs("bid", &full);
        self.find("Network bytes per bid", full.network_bytes_per_tx, "", None);
        self.find("Convergence after saturation", full.convergence_ms, "ms", None);
        self.find("99th percentile latency at half of saturation", half.p99_ms, "ms", AtMost(50.0));

        let etcd = self.measure("etcd", &Settings { system: System::Etcd, ..usual }).await?;
        self.find("etcd: puts a second", etcd.tps, "", None);
        self.find("etcd: CPU per put, members and clients", etcd.cpu_us_per_tx, "µs", None);
        self.find(
            "CPU per bid over etcd's per put",
            ratio(full.cpu_us_per_tx, etcd.cpu_us_per_tx),
            "times",
            AtMost(1.0),
        );
        Ok(())
    }

    pub(super) async fn votes(&mut self) -> Result<()> {
        let voting = Settings { workload: Workload::Voting, ..self.usual() };
        let native = self.measure("built in", &voting).await?;
        self.find("Votes a second", native.tps, "", None);
        self.find_costs("vote", &native);

        self.bench.progress.show("building the module");
        let module = match &self.options.module {
            Some(module) => module.clone(),
            None => orderless_wasm::build(Path::new("contracts/voting"))
                .context("cannot build the voting contract; run this in the repository, or give --module")?,
        };
        let deployed = self.measure("WebAssembly", &Settings { module: Some(module), ..voting }).await?;
        self.find("Votes a second with WebAssembly", deployed.tps, "", None);
        self.find("as a share of built in", ratio(100.0 * deployed.tps, native.tps), "%", AtLeast(70.0));
        Ok(())
    }

    pub(super) async fn idle(&mut self) -> Result<()> {
        let settings = Settings { rate: Some(IDLE_RATE), clients: 10, ..self.usual() };
        let mut run = Run::start(self.bench, &settings).await?;
        let (few, _) = self.load(&mut run, "few bids", Load::of(&settings)).await?;
        let processes = run.idle(Duration::from_secs_f64(settings.seconds)).await?;
        self.finish(run).await?;
        let cpu_us: u64 = processes.iter().filter(|it| it.group == Group::Server).map(|it| it.cpu_us).sum();
        self.find("Median latency of a bid, idle", few.p50_ms, "ms", AtMost(5.0));
        self.find("Four idle nodes, of one core", cpu_us as f64 / settings.seconds / 1e4, "%", AtMost(5.0));
        Ok(())
    }

    pub(super) async fn wan(&mut self) -> Result<()> {
        let settings = Settings { rate: Some(IDLE_RATE), wan: true, ..self.usual() };
        let speed = self.measure("few bids", &settings).await?;
        let bound = AtMost(settings.round_trip_ms * 2.0 * 1.1);
        self.find("Median latency of a bid with round trips of 100 ms", speed.p50_ms, "ms", bound);
        self.find("99th percentile", speed.p99_ms, "ms", None);
        Ok(())
    }

    pub(super) async fn overload(&mut self) -> Result<()> {
        let usual = self.usual();
        let mut run = Run::start(self.bench, &usual).await?;
        let (full, _) = self.load(&mut run, "saturated", Load::of(&usual)).await?;
        let double = Load { rate: Some(full.tps.max(1.0) * 2.0), shed: true, ..Load::of(&usual) };
        let (over, sample) = self.load(&mut run, "twice that", double).await?;
        self.finish(run).await?;
        let counts = sample.measurement();
        let busy = counts.failures.get("busy").map_or(0, |failures| failures.count);
        self.find(
            "Throughput at twice the saturating load",
            ratio(100.0 * over.tps, full.tps),
            "%",
            AtLeast(90.0),
        );
        self.find("Calls turned away as busy", busy as f64, "", None);
        self.find("Answers of 429", counts.busy as f64, "", None);
        self.find(
            "Calls that failed in another way",
            (counts.failed + counts.unknown - busy) as f64,
            "",
            AtMost(0.0),
        );
        self.find("99th percentile latency of the rest", over.p99_ms, "ms", None);
        self.find(
            "Peak memory of a node",
            peak_megabytes(&over.processes, Group::Server),
            "MB",
            AtMost(512.0),
        );
        Ok(())
    }

    pub(super) async fn orgs(&mut self) -> Result<()> {
        let mut costs = Vec::new();
        for orgs in [8, 16, 32] {
            let settings = Settings { orgs, quorum: Some(PAPER_QUORUM), ..self.usual() };
            let speed = self.measure(&format!("{orgs} organisations"), &settings).await?;
            let cost = ratio(speed.server_cpu_us_per_tx, f64::from(orgs));
            self.find(&format!("CPU per bid in each node, {PAPER_QUORUM} of {orgs}"), cost, "µs", None);
            costs.push(cost);
        }
        self.find("Growth from 8 to 32 organisations", growth(costs[0], costs[2]), "%", AtMost(25.0));
        Ok(())
    }

    pub(super) async fn lane(&mut self) -> Result<()> {
        let mut rates = Vec::new();
        for (engine, name) in [(EngineKind::Simplex, "Simplex"), (EngineKind::Sabr, "SABR-Paxos")] {
            let settings = Settings { workload: Workload::Bank, engine, ..self.usual() };
            let mut run = Run::start(self.bench, &settings).await?;
            let (full, _) = self.load(&mut run, &format!("{name}, saturated"), Load::of(&settings)).await?;
            let few = Load { rate: Some(IDLE_ORDERED_RATE), ..Load::of(&settings) };
            let (few, _) = self.load(&mut run, &format!("{name}, few"), few).await?;
            self.finish(run).await?;
            self.find(&format!("Transfers a second, {name}"), full.tps, "", AtLeast(2000.0));
            self.find(
                &format!("Median latency of a transfer, idle, {name}"),
                few.p50_ms,
                "ms",
                AtMost(100.0),
            );
            rates.push(full.tps);
        }
        self.find("Throughput of SABR-Paxos over Simplex", ratio(rates[1], rates[0]), "times", AtLeast(1.0));
        Ok(())
    }

    pub(super) async fn mixed(&mut self) -> Result<()> {
        for share in [0.0, 1.0, 10.0, 100.0] {
            let settings = Settings { workload: Workload::Mixed, ordered: Some(share), ..self.usual() };
            let speed = self.measure(&format!("{share}% ordered"), &settings).await?;
            self.find(&format!("Calls a second, {share}% ordered"), speed.tps, "", None);
            for (kind, summary) in [("bid", speed.writes), ("transfer", speed.ordered)] {
                if let Some(summary) = summary {
                    self.find(&format!("median latency of a {kind}"), summary.p50_ms, "ms", None);
                }
            }
        }
        Ok(())
    }

    /// Each nuisance is compared with a calm load just before it on the same network.
    pub(super) async fn nuisance(&mut self) -> Result<()> {
        for (nuisance, name) in [
            (Nuisance::BadSignatures, "a flood of bad signatures"),
            (Nuisance::Proposals, "a flood of proposals"),
            (Nuisance::SlowConnections, "slow connections"),
            (Nuisance::RubbishPeer, "a peer that gossips rubbish"),
        ] {
            let settings = Settings { nuisance: Some(nuisance), ..self.usual() };
            let mut run = Run::start(self.bench, &settings).await?;
            let (calm, _) = self.load(&mut run, "calm", Load::of(&settings)).await?;
            let disturbed = run.apply(Load::of(&settings), true).await?;
            let disturbed = self.keep(name, &disturbed)?;
            self.finish(run).await?;
            let kept = ratio(100.0 * disturbed.tps, calm.tps);
            self.find(&format!("Honest throughput beside {name}"), kept, "%", AtLeast(80.0));
        }
        Ok(())
    }

    pub(super) async fn gateway(&mut self) -> Result<()> {
        let direct = self.measure("Rust client", &self.usual()).await?;
        let through = self.measure("gateway", &Settings { system: System::Gateway, ..self.usual() }).await?;
        self.find("Bids a second through the gateway", through.tps, "", None);
        self.find(
            "as a share of the Rust client's",
            ratio(100.0 * through.tps, direct.tps),
            "%",
            AtLeast(50.0),
        );
        self.find(
            "Peak memory of the gateway",
            peak_megabytes(&through.processes, Group::Service),
            "MB",
            AtMost(256.0),
        );
        Ok(())
    }
}
