//! Load against real node processes and their stores while they are killed, paused and partitioned.
//!
//! `traffic` records what clients see while `nemesis` harms the `cluster`. Then all is healed, `holdings` reads
//! every organisation, and `invariants` compares the two.

mod cluster;
mod history;
mod holdings;
mod invariants;
mod nemesis;
mod switchboard;
mod traffic;

use std::{
    collections::BTreeMap,
    fmt,
    path::{Path, PathBuf},
    time::{Duration, Instant},
};

use anyhow::{Context, Result, ensure};
use clap::{Args, value_parser};
use cluster::Cluster;
pub use cluster::serve_node;
use futures::future::try_join_all;
use history::{Record, Seen};
use holdings::Holdings;
use nemesis::{Incident, Kind, Nemesis};
use orderless_client::{Client, Identity};
use serde::Serialize;
use serde_json::json;
use traffic::Traffic;

use crate::{
    progress::Progress,
    run::{Access, Observer, Subject},
    settings::Engine,
};

const LEDGERS: &[&str] = &["voting", "auction", "bank"];
/// One for each side of a partition.
const CLIENT_GROUPS: usize = 2;
/// Calls that are given up test unknown outcomes, and calls that outlast a fault test retries.
const PATIENCE: [u32; CLIENT_GROUPS] = [1, 10];
const HISTORY_FILE: &str = "history.jsonl";
/// A call that was given up may still arrive while the organisations are read, which then starts again.
const READINGS: usize = 5;

#[derive(Args)]
pub struct Options {
    /// How many organisations
    #[arg(long, default_value_t = 4, value_parser = value_parser!(u16).range(2..=10))]
    orgs: u16,
    /// How many of them endorse and commit a call [default: f+1, and at least 2]
    #[arg(long)]
    quorum: Option<u16>,
    /// The ordered lane's engine
    #[arg(long, value_enum, default_value = "simplex")]
    engine: Engine,
    /// How long calls and faults go on
    #[arg(long, default_value_t = 60, value_parser = value_parser!(u32).range(1..=3600))]
    seconds: u32,
    /// Calls a second
    #[arg(long, default_value_t = 200, value_parser = value_parser!(u32).range(1..=2000))]
    rate: u32,
    /// How many voters, bidders and account holders; with few, their calls race more often
    #[arg(long, default_value_t = 20, value_parser = value_parser!(u16).range(2..=1000))]
    clients: u16,
    /// The longest that a fault lasts; the default outlasts the grace periods of the lane and of seals
    #[arg(long, default_value_t = 7000, value_parser = value_parser!(u32).range(10..=60_000))]
    fault_ms: u32,
    /// After how long the first group of clients gives a call up; the second waits ten times as long
    #[arg(long, default_value_t = 3000, value_parser = value_parser!(u32).range(10..=60_000))]
    timeout_ms: u32,
    /// Fixes the calls and the faults, though not their timing [default: a random one]
    #[arg(long)]
    seed: Option<u64>,
    /// Run each node as `FILE node --config ..`, such as an installed `orderless` [default: the node built in here]
    #[arg(long, value_name = "FILE")]
    program: Option<PathBuf>,
    /// Keep the history, the logs and the stores even if the check passes
    #[arg(long)]
    keep: bool,
}

#[derive(Default, Serialize)]
pub struct Outcome {
    pub valid: bool,
    pub problems: Vec<String>,
    seed: u64,
    faults: BTreeMap<Kind, usize>,
    /// By function.
    acknowledged: BTreeMap<&'static str, usize>,
    /// By code.
    refused: BTreeMap<String, usize>,
    unknown: BTreeMap<String, usize>,
    /// Absent if the run ended before the check.
    lost: Option<usize>,
    left_out_by_seal: Option<usize>,
    /// Where the history, the logs and the stores are, if they were kept.
    folder: Option<PathBuf>,
}

struct Trial<'a> {
    options: &'a Options,
    progress: &'a Progress,
    history: Vec<Record>,
    incidents: Vec<Incident>,
    outcome: Outcome,
}

pub async fn run(options: &Options, scratch: &Path, progress: &Progress) -> Result<Outcome> {
    let folder = tempfile::Builder::new().prefix("orderless-chaos-").tempdir_in(scratch);
    let folder = folder.with_context(|| format!("cannot make a folder in {}", scratch.display()))?;
    let outcome =
        Outcome { seed: options.seed.unwrap_or_else(|| fastrand::u32(..).into()), ..Outcome::default() };
    let mut trial = Trial { options, progress, history: Vec::new(), incidents: Vec::new(), outcome };
    let (mut cluster, access) = Cluster::start(folder.path(), options)?;
    cluster.await_listening().await?;
    let ended = trial.conduct(&mut cluster, access).await;
    // A node that has ended is the likelier cause of any other failure.
    trial.outcome.problems.extend(cluster.check().and(ended).err().map(|error| format!("{error:#}")));
    drop(cluster);
    trial.sum_up();
    if options.keep || !trial.outcome.valid {
        trial.write_history(&folder.path().join(HISTORY_FILE))?;
        trial.outcome.folder = Some(folder.keep());
    }
    Ok(trial.outcome)
}

impl Trial<'_> {
    async fn conduct(&mut self, cluster: &mut Cluster, access: Access) -> Result<()> {
        self.progress.show("starting");
        let (options, network) = (self.options, access.network.clone());
        let observer = Observer::new(&access, LEDGERS, cluster.addresses.clone()).await?;
        let (patient, connections) = (observer.client.clone(), observer.connections.clone());
        let mut random = fastrand::Rng::with_seed(self.outcome.seed);
        let mut traffic = self.traffic(cluster, &access, random.fork())?;
        traffic.open(&patient).await?;
        let subject = Subject::Organisations(Box::new((access, observer)));

        self.progress.show("calling and harming");
        let (time, longest) =
            (Duration::from_secs(options.seconds.into()), Duration::from_millis(options.fault_ms.into()));
        traffic.start = Instant::now();
        let mut nemesis = Nemesis { cluster, random, start: traffic.start, longest };
        tokio::try_join!(
            traffic.run(time, options.rate.into(), &mut self.history),
            nemesis.run(time, &mut self.incidents)
        )?;

        self.progress.show("checking");
        cluster.await_listening().await?;
        for record in traffic.last_calls(&patient).await {
            if let Seen::Refused { message, .. } | Seen::Unknown { message, .. } = &record.seen {
                // A withdrawal that was given up may have taken the money in between.
                let is_fair =
                    matches!(&record.seen, Seen::Refused { code, .. } if code == "insufficient_funds");
                let problem = format!("with all healed, {} still fails: {message}", record.action.parts().1);
                self.outcome.problems.extend((!is_fair).then_some(problem));
            }
            self.history.push(record);
        }
        let (ids, mut orgs) = (traffic.ids(), Vec::new());
        for reading in 1.. {
            let problem = subject.settle(0).await?;
            let before = subject.counts().await?;
            orgs = try_join_all(connections.iter().map(|org| Holdings::read(org, &network, &ids))).await?;
            if problem.is_some()
                || subject.counts().await? == before && before.0.iter().all(|it| *it == before.0[0])
            {
                self.outcome.problems.extend(problem);
                break;
            }
            ensure!(reading < READINGS, "the organisations do not come to rest");
        }
        let judgement = invariants::judge(&self.history, &orgs, network.current().certain());
        (self.outcome.lost, self.outcome.left_out_by_seal) = (Some(judgement.lost), Some(judgement.left_out));
        self.outcome.problems.extend(judgement.problems);
        Ok(())
    }

    fn traffic(&self, cluster: &Cluster, access: &Access, random: fastrand::Rng) -> Result<Traffic> {
        let (network, mut clients) = (&access.network, Vec::new());
        let orgs: Vec<_> = network.current().members.iter().map(|member| member.id).collect();
        for (number, group) in cluster.groups().enumerate() {
            let mut prefer = orgs.clone();
            prefer.rotate_left(number * orgs.len() / CLIENT_GROUPS);
            let options = orderless_client::Options {
                addresses: orgs.iter().copied().zip(cluster.lines(group)?).collect(),
                timeout: Duration::from_millis(self.options.timeout_ms.into()) * PATIENCE[number],
                prefer,
                ..Default::default()
            };
            let session = Identity::new(network.id(), access.enrol(&format!("group{number}"))?);
            clients.push(Client::new(network.clone(), &session, options));
        }
        let user = |number| Ok(Identity::new(network.id(), access.enrol(&format!("user{number}"))?));
        let users = (0..self.options.clients).map(user).collect::<Result<_>>()?;
        Ok(Traffic { clients, owner: access.owner.clone(), users, random, start: Instant::now() })
    }

    fn sum_up(&mut self) {
        let outcome = &mut self.outcome;
        outcome.valid = outcome.problems.is_empty();
        for incident in &self.incidents {
            *outcome.faults.entry(incident.fault).or_default() += 1;
        }
        for record in &self.history {
            *match &record.seen {
                Seen::Acknowledged { .. } => outcome.acknowledged.entry(record.action.parts().1).or_default(),
                Seen::Refused { code, .. } => outcome.refused.entry(code.clone()).or_default(),
                Seen::Unknown { code, .. } => outcome.unknown.entry(code.clone()).or_default(),
            } += 1;
        }
    }

    /// Calls and faults together, in the order in which they began.
    fn write_history(&self, path: &Path) -> Result<()> {
        let calls = self.history.iter().map(|record| (record.start_ms, json!(record)));
        let mut lines: Vec<_> =
            calls.chain(self.incidents.iter().map(|it| (it.start_ms, json!(it)))).collect();
        lines.sort_by_key(|line| line.0);
        let text: String = lines.iter().map(|(_, line)| format!("{line}\n")).collect();
        std::fs::write(path, text).with_context(|| format!("cannot write {}", path.display()))
    }
}

fn listed<'a>(counts: impl IntoIterator<Item = (impl fmt::Display, &'a usize)>) -> String {
    let counts: Vec<_> = counts.into_iter().map(|(name, count)| format!("{name} {count}")).collect();
    if counts.is_empty() { "none".into() } else { counts.join(", ") }
}

impl fmt::Display for Outcome {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "Seed:         {}", self.seed)?;
        writeln!(
            out,
            "Faults:       {}",
            listed(self.faults.iter().map(|(kind, count)| (kind.label(), count)))
        )?;
        writeln!(out, "Acknowledged: {}", listed(&self.acknowledged))?;
        writeln!(out, "Refused:      {}", listed(&self.refused))?;
        writeln!(out, "Unknown:      {}", listed(&self.unknown))?;
        if let Some((lost, left_out)) = self.lost.zip(self.left_out_by_seal) {
            writeln!(
                out,
                "Lost:         {lost}; votes with too few receipts that the seal left out: {left_out}"
            )?;
        }
        if let Some(folder) = &self.folder {
            writeln!(out, "{HISTORY_FILE}, the logs and the stores are in {}.", folder.display())?;
        }
        writeln!(out, "{}", if self.valid { "Every invariant holds." } else { "The check failed." })
    }
}
