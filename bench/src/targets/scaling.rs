//! The targets for more organisations, and for more cores.

use std::time::Duration;

use anyhow::Result;

use super::notebook::{Notebook, growth};
use crate::{
    estimate::Estimate,
    floor::gain_of_two_cores,
    measurement::{Group, ratio},
    report::{Goal, Target::AtLeast},
    run::{Replay, Run},
    settings::Settings,
};

/// The policy of the paper's experiment with growing numbers of organisations.
const PAPER_QUORUM: u16 = 4;

/// Calls for each client before the measured ones, in which nodes meet the certificates and take their memory.
const WARM_UP_CALLS: u64 = 4;
const MEASURED_CALLS: u64 = 6;

/// A node's CPU for each bid.
struct NodeCost {
    gross: Option<f64>,
    /// Without what it would have used idle. The lane's heartbeat has a message for every pair of organisations.
    net: Option<f64>,
}

impl Notebook<'_> {
    /// Each load has a new network, since 32 idle nodes would take CPU from the others' turns.
    pub(super) async fn orgs(&mut self) -> Result<()> {
        let [few, some, many] = self.sizes.orgs;
        let mut rounds = Vec::new();
        for _ in 0..self.sizes.rounds {
            rounds.push((self.node_cost(few).await?, self.node_cost(many).await?));
        }
        let between = self.node_cost(some).await?;
        let what = |orgs| format!("CPU per bid in each node, {PAPER_QUORUM} of {orgs}");
        self.find(&what(few), Estimate::of(&rounds, |(few, _)| few.gross), "µs", None);
        self.find(&what(some), between.gross, "µs", None);
        self.find(&what(many), Estimate::of(&rounds, |(_, many)| many.gross), "µs", None);
        let more = Estimate::of(&rounds, |(few, many)| growth(few.gross, many.gross));
        self.find_for(Goal::MoreOrganisations, &format!("Growth from {few} to {many} organisations"), more);
        let net = Estimate::of(&rounds, |(few, many)| growth(few.net, many.net));
        self.find("without what the nodes use when idle", net, "%", None);
        Ok(())
    }

    /// Every size makes as many calls, since a node's first ones cost it more.
    async fn node_cost(&mut self, orgs: u16) -> Result<NodeCost> {
        let settings = Settings { orgs, quorum: Some(PAPER_QUORUM), warm_up: 0.0, ..self.usual() };
        let clients = u64::from(settings.clients);
        let rest = Duration::from_secs_f64(1.5 * settings.seconds);
        let mut run = Run::start(self.bench, &settings).await?;
        self.commit(&mut run, &format!("{orgs} organisations, warming up"), WARM_UP_CALLS * clients).await?;
        let speed = self.commit(&mut run, &format!("{orgs} organisations"), MEASURED_CALLS * clients).await?;
        let idle = run.idle(rest).await?;
        self.finish(run).await?;

        let nodes = idle.iter().filter(|process| process.group == Group::Server);
        let idle_us = nodes.map(|node| node.cpu_us as f64).sum::<f64>() / f64::from(orgs);
        let idle_us_per_tx = ratio(idle_us / rest.as_secs_f64(), speed.tps_until_convergence);
        let gross = speed.node_cpu_us_per_tx;
        Ok(NodeCost { gross, net: gross.zip(idle_us_per_tx).map(|(gross, idle)| gross - idle) })
    }

    pub(super) async fn cores(&mut self) -> Result<()> {
        let mut run = Run::start(self.bench, &Settings { warm_up: 0.0, ..self.usual() }).await?;
        self.commit(&mut run, "recording", self.sizes.recorded).await?;
        let tape = run.record().await?;
        self.finish(run).await?;
        self.bench.launcher.finish().await;

        self.bench.progress.show("replaying");
        let mut rounds = Vec::new();
        let mut machine = Vec::new();
        for _ in 0..self.sizes.rounds {
            machine.push(gain_of_two_cores());
            rounds.push([tape.replay(self.bench, 1).await?, tape.replay(self.bench, 2).await?]);
        }
        for (index, cores) in ["one core", "two cores"].into_iter().enumerate() {
            let of = |figure: fn(&Replay) -> f64| Estimate::of(&rounds, |round| figure(&round[index]));
            self.find(
                &format!("Commits a second of one node alone, on {cores}"),
                of(|it| it.per_second),
                "",
                None,
            );
            self.find("its CPU for each", of(|it| it.node_cpu_us_per_tx), "µs", None);
            self.find("and the sender's", of(|it| it.sender_cpu_us_per_tx), "µs", None);
        }
        let gain = Estimate::of(&rounds, |[one, two]| ratio(two.per_second, one.per_second));
        self.find("Two cores over one", gain, "times", AtLeast(1.8));
        self.find(
            "the same for checking signatures alone",
            Estimate::of(&machine, |gain| *gain),
            "times",
            None,
        );
        let threads = rounds.iter().map(|[_, two]| {
            two.busiest_thread.as_ref().map(|(name, cpu_us)| (name.as_str(), *cpu_us)).unzip()
        });
        let (name, cost) = self.find_ceiling(&Vec::from_iter(threads));
        self.find(&format!("That thread's CPU per commit, on two cores ({name})"), cost, "µs", None);
        Ok(())
    }
}
