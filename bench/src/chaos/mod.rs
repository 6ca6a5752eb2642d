//! Load against real node processes and their stores while they are killed, paused and partitioned.
//!
//! `traffic` records what clients see while `nemesis` harms the `cluster`. Then all is healed, `holdings` reads
//! every organisation, and `invariants` compares the two.

mod cluster;
mod history;
mod holdings;
mod invariants;
mod nemesis;
mod options;
mod switchboard;
mod traffic;

use std::{
    collections::BTreeMap,
    fmt,
    path::{Path, PathBuf},
    time::{Duration, Instant},
};

use anyhow::{Context, Result, ensure};
use cluster::Cluster;
pub use cluster::serve_node;
use futures::future::try_join_all;
use history::{Record, Seen};
use holdings::Holdings;
use nemesis::{Incident, Kind, Nemesis};
pub use options::Options;
use options::{CLIENT_GROUPS, LEDGERS};
use orderless_client::{Client, Identity};
use serde::Serialize;
use serde_json::json;
use traffic::Traffic;

use crate::{
    progress::Progress,
    run::{Access, Observer, Subject},
};

/// Calls that are given up test unknown outcomes, and calls that outlast a fault test retries.
const PATIENCE: [u32; CLIENT_GROUPS] = [1, 10];
const HISTORY_FILE: &str = "history.jsonl";
/// A call that was given up may still arrive while the organisations are read, which then starts again.
const READINGS: usize = 5;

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
        let options = self.options;
        let network = access.network.clone();
        let observer = Observer::new(&access, LEDGERS, cluster.addresses.clone()).await?;
        let patient = observer.client.clone();
        let connections = observer.connections.clone();
        let mut random = fastrand::Rng::with_seed(self.outcome.seed);
        let mut traffic = self.traffic(cluster, &access, random.fork())?;
        traffic.open(&patient).await?;
        let subject = Subject::Organisations(Box::new((access, observer)));

        self.progress.show("calling and harming");
        let time = Duration::from_secs(options.seconds.into());
        let longest = Duration::from_millis(options.fault_ms.into());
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
        let ids = traffic.ids();
        let mut orgs = Vec::new();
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
        self.outcome.lost = Some(judgement.lost);
        self.outcome.left_out_by_seal = Some(judgement.left_out);
        self.outcome.problems.extend(judgement.problems);
        Ok(())
    }

    fn traffic(&self, cluster: &Cluster, access: &Access, random: fastrand::Rng) -> Result<Traffic> {
        let network = &access.network;
        let mut clients = Vec::new();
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
