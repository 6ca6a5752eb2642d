//! The targets for what one call costs.

use std::{collections::BTreeSet, path::Path, time::Duration};

use anyhow::{Context, Result};

use super::notebook::{IDLE_RATE, Notebook, share};
use crate::{
    estimate::Estimate,
    load::Load,
    measurement::{Group, Process, Speed, ratio},
    report::{
        Goal,
        Target::{AtLeast, AtMost},
    },
    run::Run,
    settings::{Settings, System, Workload},
};

/// What makes each call of a load cost more than the floor of a bid.
type Surcharge = fn(&Speed) -> f64;

impl Notebook<'_> {
    /// Returns the CPU over the floor.
    fn find_costs(&mut self, call: &str, runs: &[Speed], surcharge: Surcharge) -> Estimate {
        let floor = |run: &Speed| run.floor_us_per_tx + surcharge(run);
        let own_floor = |run: &Speed| Some(run.ledger_floor_us_per_tx? + surcharge(run));
        let cpu = Estimate::of(runs, |run| run.cpu_us_per_tx);
        self.find(&format!("CPU per {call}, nodes and clients"), cpu, "µs", None);
        self.find("of which in the clients", Estimate::of(runs, |run| run.client_cpu_us_per_tx), "µs", None);
        self.find("and in each node", Estimate::of(runs, |run| run.node_cpu_us_per_tx), "µs", None);
        self.find("Signature floor", Estimate::of(runs, floor), "µs", None);
        self.find(
            "The same by the ledger's own check, on known keys",
            Estimate::of(runs, own_floor),
            "µs",
            None,
        );
        let over_own = Estimate::of(runs, |run| ratio(run.cpu_us_per_tx, own_floor(run)));
        self.find(&format!("CPU per {call} over the ledger's own check"), over_own, "times", None);
        Estimate::of(runs, |run| ratio(run.cpu_us_per_tx, floor(run)))
    }

    /// Where etcd cannot be started, the rest is measured before the step fails.
    pub(super) async fn bids(&mut self) -> Result<()> {
        let usual = self.usual();
        let mut etcd = Run::start(self.bench, &Settings { system: System::Etcd, ..usual.clone() }).await;
        let mut run = Run::start(self.bench, &usual).await?;
        let mut full = Vec::new();
        let mut puts = Vec::new();
        for _ in 0..self.sizes.bid_rounds {
            full.push(self.load(&mut run, "saturated", Load::of(&usual)).await?);
            if let Ok(etcd) = &mut etcd {
                puts.push(self.load(etcd, "etcd", Load::of(&usual)).await?);
            }
        }
        let rate = Estimate::of(&full, |run| run.tps);
        let half_load = self.paced(rate.value.unwrap_or_default().max(1.0) / 2.0, &usual);
        let mut half = Vec::new();
        for _ in 0..self.sizes.rounds {
            half.push(self.load(&mut run, "half", half_load).await?);
        }
        self.finish(run).await?;

        self.find("Bids a second", rate, "", AtLeast(10_000.0));
        let over_floor = self.find_costs("bid", &full, |_| 0.0);
        self.find_for(Goal::BidOverFloor, "CPU per bid over the floor", over_floor);
        let threads = full.iter().map(|run| (run.busiest_thread.as_deref(), run.busiest_thread_us_per_tx));
        let (name, cost) = self.find_ceiling(&Vec::from_iter(threads));
        self.find_for(Goal::BusiestThread, &format!("That thread's CPU per bid ({name})"), cost);
        self.find("Network bytes per bid", Estimate::of(&full, |run| run.network_bytes_per_tx), "", None);
        self.find("Convergence after saturation", Estimate::of(&full, |run| run.convergence_ms), "ms", None);
        let slow = Estimate::of(&half, |run| run.p99_ms);
        self.find("99th percentile latency at half of saturation", slow, "ms", AtMost(50.0));

        self.finish(etcd?).await?;
        self.find("etcd: puts a second", Estimate::of(&puts, |run| run.tps), "", None);
        let cpu = Estimate::of(&puts, |run| run.cpu_us_per_tx);
        self.find("etcd: CPU per put, members and clients", cpu, "µs", None);
        let rounds = Vec::from_iter(full.iter().zip(&puts));
        let over_etcd = Estimate::of(&rounds, |(bid, put)| ratio(bid.cpu_us_per_tx, put.cpu_us_per_tx));
        self.find_for(Goal::BidOverEtcd, "CPU per bid over etcd's per put", over_etcd);
        Ok(())
    }

    /// Takes each run's busiest thread, by name and CPU per bid. Returns their names and that CPU.
    pub(super) fn find_ceiling(&mut self, threads: &[(Option<&str>, Option<f64>)]) -> (String, Estimate) {
        let ceiling = Estimate::of(threads, |(_, cpu_us)| ratio(1e6, *cpu_us));
        self.find("Projection: bids a second that the busiest thread would allow", ceiling, "", None);
        let names = BTreeSet::from_iter(threads.iter().filter_map(|(name, _)| *name));
        (Vec::from_iter(names).join(" or "), Estimate::of(threads, |(_, cpu_us)| *cpu_us))
    }

    /// Where the module cannot be built, the rest is measured before the step fails.
    pub(super) async fn votes(&mut self) -> Result<()> {
        let voting = Settings { workload: Workload::Voting, ..self.usual() };
        self.bench.progress.show("building the module");
        let module = match &self.options.module {
            Some(module) => Ok(module.clone()),
            None => orderless_wasm::build(Path::new("contracts/voting"))
                .context("cannot build the voting contract; run this in the repository, or give --module"),
        };
        let mut deployed_run = match module {
            Ok(module) => Run::start(self.bench, &Settings { module: Some(module), ..voting.clone() }).await,
            Err(error) => Err(error),
        };
        let mut run = Run::start(self.bench, &voting).await?;
        let mut native = Vec::new();
        let mut deployed = Vec::new();
        for _ in 0..self.sizes.rounds {
            native.push(self.load(&mut run, "built in", Load::of(&voting)).await?);
            if let Ok(run) = &mut deployed_run {
                deployed.push(self.load(run, "WebAssembly", Load::of(&voting)).await?);
            }
        }
        self.finish(run).await?;
        self.find("Votes a second", Estimate::of(&native, |run| run.tps), "", None);
        let over_floor = self.find_costs("vote", &native, |_| 0.0);
        self.find("CPU per vote over the floor", over_floor, "times", AtMost(3.0));

        self.finish(deployed_run?).await?;
        self.find("Votes a second with WebAssembly", Estimate::of(&deployed, |run| run.tps), "", None);
        let rounds = Vec::from_iter(deployed.iter().zip(&native));
        let kept = Estimate::of(&rounds, |(deployed, native)| share(deployed, native));
        self.find("as a share of built in", kept, "%", AtLeast(70.0));
        Ok(())
    }

    /// Voters are enrolled between the loads. Each organisation checks each one's certificate, so the floor has that.
    pub(super) async fn new_voters(&mut self) -> Result<()> {
        let settings = Settings { workload: Workload::Voting, objects: Some(1), ..self.usual() };
        let voters = self.sizes.new_voters;
        let mut run = Run::start(self.bench, &settings).await?;
        let mut rounds = Vec::new();
        for _ in 0..self.sizes.rounds {
            run.enrol(voters).await?;
            rounds.push(self.commit(&mut run, "new voters", voters.into()).await?);
        }
        self.finish(run).await?;
        self.find("New voters' votes a second", Estimate::of(&rounds, |run| run.tps), "", None);
        let over_floor = self.find_costs("vote", &rounds, |run| {
            let nodes = run.processes.iter().filter(|process| process.group == Group::Server).count();
            nodes as f64 * run.floor.certificate_us
        });
        self.find_for(Goal::NewVoterOverFloor, "CPU per vote over the floor", over_floor);
        Ok(())
    }

    /// The goal is judged with all that the processes use meanwhile, whether the calls caused it or not.
    pub(super) async fn idle(&mut self) -> Result<()> {
        let settings = Settings { rate: Some(IDLE_RATE), clients: 10, ..self.usual() };
        let rest = settings.seconds / 2.0;
        let mut run = Run::start(self.bench, &settings).await?;
        let mut rounds = Vec::new();
        for _ in 0..self.sizes.rounds {
            let few = self.load(&mut run, "few bids", Load::of(&settings)).await?;
            rounds.push((few, run.idle(Duration::from_secs_f64(rest)).await?));
        }
        self.finish(run).await?;

        let cpu_ms_a_second = |processes: &[Process], counts: fn(&Process) -> bool| {
            processes.iter().filter(|it| counts(it)).map(|it| it.cpu_us as f64).sum::<f64>() / 1e3 / rest
        };
        let cpu_ms = |few: &Speed| ratio(few.cpu_us_per_tx, 1e3);
        let latency = Estimate::of(&rounds, |(few, _)| few.p50_ms);
        self.find("Median latency of a bid, idle", latency, "ms", AtMost(5.0));
        let gross = Estimate::of(&rounds, |(few, _)| cpu_ms(few));
        self.find_for(Goal::LoneCall, "CPU of a lone bid over all processes, with their idle cost", gross);
        let net = Estimate::of(&rounds, |(few, idle)| {
            Some(cpu_ms(few)? - ratio(cpu_ms_a_second(idle, |_| true), few.tps_until_convergence)?)
        });
        self.find("without that", net, "ms", None);
        let nodes =
            Estimate::of(&rounds, |(_, idle)| cpu_ms_a_second(idle, |it| it.group == Group::Server) / 10.0);
        self.find("Four idle nodes, of one core", nodes, "%", AtMost(5.0));
        Ok(())
    }
}
