//! The coordinator of one run: starts a system and its workers, applies loads, and checks the outcome.
//!
//! Each load starts and ends with all servers in agreement, so the CPU between those two points belongs to
//! exactly that load's calls, gossip included.

mod bystanders;
mod deployment;
mod disturbance;
pub mod lots;
mod observer;
mod replay;
mod subject;

use std::{
    collections::BTreeMap,
    path::PathBuf,
    time::{Duration, Instant},
};

use anyhow::{Context, Result, ensure};
pub use bystanders::{Bystanders, Interruption};
use deployment::worker_names;
pub use deployment::{Access, Deployment};
use futures::{StreamExt, TryStreamExt, future::try_join_all, stream};
pub use observer::Observer;
use orderless_ledger::{ClientId, TxId};
pub use replay::Replay;
pub use subject::Subject;

use crate::{
    agent::{
        Agent, Launcher, Usage,
        protocol::{Command, Part, Reply, Role},
    },
    etcd,
    floor::Floor,
    load::{Callers, Load, Submitted, Tally, share},
    measurement::{Group, Process, Sample},
    progress::Progress,
    settings::{Settings, System, Workload},
    workload::{Call, Calls},
};

/// The owner's calls in flight while a run is set up: enough to batch, and within the lane's quota.
const OPENING_CALLS: usize = 256;
const WATCH_INTERVAL: Duration = Duration::from_millis(250);

/// Where runs take place.
pub struct Bench {
    pub launcher: Launcher,
    /// The folder of a running network to drive, instead of starting one.
    pub running: Option<PathBuf>,
    pub progress: Progress,
}

impl Bench {
    /// One repetition from start to end: warm-up, load and check.
    pub async fn measure(&self, settings: &Settings) -> Result<Sample> {
        let mut run = Run::start(self, settings).await?;
        let sample = run.apply(Load::of(settings), true).await?;
        let problems = run.finish().await?;
        self.launcher.finish().await;
        Ok(Sample { problems, ..sample })
    }
}

pub struct Run<'a> {
    bench: &'a Bench,
    pub settings: Settings,
    calls: Calls,
    /// Ends the names of this run's clients, auctions and elections.
    tag: String,
    deployment: Deployment,
    workers: Vec<Agent>,
    subject: Subject,
    enrolled: u32,
    acknowledged: u64,
    submitted: Submitted,
    problems: Vec<String>,
}

impl<'a> Run<'a> {
    /// Returns with the system warmed up and quiet.
    pub async fn start(bench: &'a Bench, settings: &Settings) -> Result<Self> {
        Self::start_with(bench, settings, settings.workload.ledgers()).await
    }

    /// The same with these ledgers, which begin with the workload's.
    pub async fn start_with(
        bench: &'a Bench,
        settings: &Settings,
        ledgers: &'static [&'static str],
    ) -> Result<Self> {
        bench.progress.show("starting");
        let launcher = &bench.launcher;
        let is_reachable = launcher.hosts.has_nodes() || bench.running.is_some();
        ensure!(
            is_reachable || !launcher.hosts.has_remote_workers(),
            "remote workers need [[nodes]] hosts too"
        );
        let tag = bench.running.as_ref().map_or(String::new(), |_| format!("-{:08x}", fastrand::u32(..)));
        let (deployment, subject, address) = deploy(bench, settings, ledgers).await?;
        let mut run = Self {
            bench,
            settings: settings.clone(),
            calls: Calls::new(settings, &tag),
            tag,
            deployment,
            workers: Vec::new(),
            subject,
            enrolled: 0,
            acknowledged: 0,
            submitted: Submitted::default(),
            problems: Vec::new(),
        };
        for (index, name) in worker_names(launcher, settings).into_iter().enumerate() {
            run.add_worker(index, name, address.clone()).await?;
        }
        if settings.system.is_orderless() {
            run.call_as_owner(run.calls.opening.clone()).await?;
        }
        run.enrol(settings.clients).await?;
        if settings.warm_up > 0.0 {
            run.load(Load { seconds: settings.warm_up, ..Load::of(settings) }).await?;
        }
        Ok(run)
    }

    async fn add_worker(&mut self, index: usize, name: String, address: Option<String>) -> Result<()> {
        let launcher = &self.bench.launcher;
        let (network, session) = match &self.subject {
            Subject::Organisations(parts) => {
                (parts.0.network.to_json(), Some(parts.0.enrol(&format!("{name}{}", self.tag))?))
            }
            Subject::Etcd(_) => (String::new(), None),
        };
        let settings =
            Settings { seed: self.settings.seed.wrapping_add(index as u64), ..self.settings.clone() };
        let role =
            Role { settings, network, part: Part::Worker { index, tag: self.tag.clone(), session, address } };
        let worker = launcher.launch(name, launcher.hosts.worker(index)).await?;
        worker.ask(&Command::Start(Box::new(role))).await?;
        self.workers.push(worker);
        Ok(())
    }

    pub fn observer(&self) -> Result<&Observer> {
        Ok(&self.subject.organisations()?.1)
    }

    /// How many calls have been committed since the run began.
    pub fn acknowledged(&self) -> u64 {
        self.acknowledged
    }

    /// Replaces the workers' clients with so many new ones.
    pub async fn enrol(&mut self, count: u32) -> Result<()> {
        let mut clients: Vec<ClientId> = Vec::new();
        for (index, worker) in self.workers.iter().enumerate() {
            let count = share(count.into(), index, self.workers.len()) as u32;
            let callers = match &self.subject {
                Subject::Etcd(_) => Callers::Anonymous(count),
                _ if self.settings.system.has_gateway() => {
                    let issued = self.issue(count).await?;
                    clients.extend(issued.iter().map(|(client, _)| client.clone()));
                    Callers::Tokens(issued.into_iter().map(|(_, token)| token).collect())
                }
                Subject::Organisations(parts) => {
                    let names =
                        (self.enrolled..self.enrolled + count).map(|n| format!("client{n}{}", self.tag));
                    let credentials: Vec<_> = stream::iter(names)
                        .then(async |name| {
                            // Enrolling many takes a while, and Ctrl-C should not have to wait for it.
                            tokio::task::consume_budget().await;
                            parts.0.enrol(&name)
                        })
                        .try_collect()
                        .await?;
                    clients.extend(credentials.iter().map(|credential| credential.client().clone()));
                    Callers::Credentials(credentials)
                }
            };
            self.enrolled += count;
            worker.ask(&Command::CallAs(callers)).await?;
        }
        if self.settings.workload.ledgers().contains(&"bank") {
            self.call_as_owner(clients.iter().map(Calls::deposit).collect()).await?;
        }
        Ok(())
    }

    /// New clients of the gateways, each with a token.
    async fn issue(&self, count: u32) -> Result<Vec<(ClientId, String)>> {
        let (gateway, _) = &self.deployment.services[0];
        match gateway.ask(&Command::Issue(count)).await? {
            Reply::Tokens(issued) => Ok(issued),
            _ => Err(gateway.confused()),
        }
    }

    /// The first gateway's address, and the tokens of so many new users.
    pub async fn gateway_users(&self, count: u32) -> Result<(String, Vec<String>)> {
        let tokens = self.issue(count).await?.into_iter().map(|(_, token)| token);
        Ok((self.deployment.services[0].1.clone(), tokens.collect()))
    }

    async fn call_as_owner(&mut self, calls: Vec<Call>) -> Result<()> {
        let (_, Observer { client, owner, .. }) = self.subject.organisations()?;
        let made = stream::iter(calls).map(async |Call { ledger, function, arguments, .. }| {
            let committed = client.call(owner, ledger, function, arguments).await;
            committed.map(|committed| committed.id()).with_context(|| format!("{ledger} {function} failed"))
        });
        let ids: Vec<_> = self.watched(made.buffer_unordered(OPENING_CALLS).try_collect(), None).await?;
        self.acknowledge(ids).await
    }

    /// Notes calls that no worker made, and waits until all servers hold them.
    async fn acknowledge(&mut self, ids: Vec<TxId>) -> Result<()> {
        self.acknowledged += ids.len() as u64;
        self.submitted.acknowledged.extend(ids);
        self.settle().await
    }

    async fn settle(&mut self) -> Result<()> {
        let problem = self.watched(self.subject.settle(self.acknowledged), None).await?;
        self.problems.extend(problem);
        Ok(())
    }

    /// Does some work, unless an agent is lost first, and shows the workers' progress if it is a load.
    async fn watched<T>(&self, work: impl Future<Output = Result<T>>, load: Option<Load>) -> Result<T> {
        let start = Instant::now();
        let check = || {
            let counted = self.counted().map(|(agent, _)| agent);
            counted.chain(&self.deployment.fronts).try_for_each(Agent::check)
        };
        let watching = async {
            loop {
                tokio::time::sleep(WATCH_INTERVAL).await;
                check()?;
                if load.is_some() {
                    let counts = self.workers.iter().map(Agent::progress);
                    let (done, failed) = counts.fold((0, 0), |sum, one| (sum.0 + one.0, sum.1 + one.1));
                    let seconds = start.elapsed().as_secs_f64();
                    let rate = done as f64 / seconds;
                    self.bench
                        .progress
                        .show(&format!("{seconds:.0} s, {done} calls, {rate:.0}/s, {failed} failed"));
                }
            }
        };
        tokio::select! {
            // A lost agent is the likelier cause of any other failure.
            result = work => result.or_else(|error| check().and(Err(error))),
            lost = watching => lost,
        }
    }

    fn counted(&self) -> impl Iterator<Item = (&Agent, Group)> {
        let servers = self.deployment.servers.iter().map(|(agent, ..)| (agent, Group::Server));
        let service = self.deployment.services.iter().map(|(agent, _)| (agent, Group::Service));
        servers.chain(service).chain(self.workers.iter().map(|agent| (agent, Group::Worker)))
    }

    pub async fn usage(&self) -> Result<Vec<Usage>> {
        try_join_all(self.counted().map(|(agent, _)| agent.usage())).await
    }

    /// What each process has used since an earlier reading, and the bytes sent on their networks.
    pub async fn used_since(&self, before: Vec<Usage>) -> Result<(Vec<Process>, u64)> {
        let mut processes = Vec::new();
        let mut networks = BTreeMap::new();
        for (((agent, group), before), now) in self.counted().zip(before).zip(self.usage().await?) {
            networks.insert(now.network, now.network_sent_bytes.saturating_sub(before.network_sent_bytes));
            processes.push(Process {
                name: agent.name.clone(),
                group,
                cpu_us: now.cpu_us.saturating_sub(before.cpu_us),
                busiest_thread: now.threads.busiest_since(&before.threads),
                peak_memory_bytes: now.peak_memory_bytes,
                disk_written_bytes: now.disk_written_bytes.saturating_sub(before.disk_written_bytes),
                disk_stored_bytes: now.disk_stored_bytes,
            });
        }
        Ok((processes, networks.values().sum()))
    }

    async fn floor(&self) -> Result<Floor> {
        match self.workers[0].ask(&Command::Floor).await? {
            Reply::Floor(floor) => Ok(floor),
            _ => Err(self.workers[0].confused()),
        }
    }

    pub async fn load(&mut self, load: Load) -> Result<Sample> {
        self.apply(load, false).await
    }

    /// A load, with or without the faults and the nuisance of the settings.
    pub async fn apply(&mut self, load: Load, is_disturbed: bool) -> Result<Sample> {
        let floor_before = self.floor().await?;
        let before = self.usage().await?;
        let asking = self.workers.iter().enumerate().map(async |(index, worker)| {
            match worker.ask(&Command::Load(load.share(index, self.workers.len()))).await? {
                Reply::Tally(tally) => Ok(*tally),
                _ => Err(worker.confused()),
            }
        });
        let disturbing = async {
            if is_disturbed { self.deployment.disturb(&self.settings, load.seconds).await } else { Ok(()) }
        };
        let work = async { tokio::try_join!(try_join_all(asking), disturbing) };
        let start = Instant::now();
        let mut tally = Tally::default();
        self.watched(work, Some(load)).await?.0.into_iter().for_each(|part| tally.add(part));
        self.acknowledged += tally.committed();
        self.submitted.add(std::mem::take(&mut tally.submitted));
        self.bench.progress.show("waiting for convergence");
        self.settle().await?;
        let convergence = start.elapsed().saturating_sub(tally.elapsed);
        let (processes, network_bytes) = self.used_since(before).await?;
        // A schedule's last call starts just short of its end.
        let scheduled = load.rate.filter(|_| load.calls == u64::MAX).map_or(0.0, |_| load.seconds);
        Ok(Sample {
            seconds: tally.elapsed.as_secs_f64().max(scheduled),
            tally,
            load,
            repetitions: 1,
            convergence,
            processes,
            network_bytes,
            servers: self.subject.servers(),
            floor: floor_before.blend(self.floor().await?, 0.5),
            problems: self.problems.clone(),
        })
    }

    /// What the processes use while nobody calls.
    pub async fn idle(&self, time: Duration) -> Result<Vec<Process>> {
        let before = self.usage().await?;
        tokio::time::sleep(time).await;
        Ok(self.used_since(before).await?.0)
    }

    /// The processes' peak memory and the sizes of their stores.
    pub async fn snapshot(&self) -> Result<Vec<Process>> {
        self.idle(Duration::ZERO).await
    }

    /// How long the first organisation takes from a crash to serving again.
    pub async fn restart(&self) -> Result<Duration> {
        let start = Instant::now();
        self.deployment.restart(0).await?;
        Ok(start.elapsed())
    }

    async fn check(&self) -> Result<Vec<String>> {
        if self.calls.lots.is_empty() {
            return self.subject.check(self.acknowledged, &self.submitted, &self.calls.reads).await;
        }
        // A lot's query has the clock of whoever answers, so it is compared with the bids instead.
        let mut problems = self.subject.check(self.acknowledged, &self.submitted, &[]).await?;
        let (_, observer) = self.subject.organisations()?;
        for (number, lot) in (0..).zip(&self.calls.lots) {
            let leaders = self.submitted.leaders.get(&number).cloned().unwrap_or_default();
            lots::close(observer, lot).await?;
            problems.extend(lots::check(observer, lot, &leaders).await?);
        }
        Ok(problems)
    }

    /// Checks the outcome, tells the processes to end, and returns what is wrong. Unless that is nothing, no figure counts.
    pub async fn finish(mut self) -> Result<Vec<String>> {
        self.bench.progress.show("checking");
        let found = self.watched(self.check(), None).await?;
        let mut problems = std::mem::take(&mut self.problems);
        problems.extend(found);
        self.bench.progress.clear();
        Ok(problems)
    }
}

/// Also returns the address that workers call, where that is not in a network file.
async fn deploy(
    bench: &Bench,
    settings: &Settings,
    ledgers: &'static [&'static str],
) -> Result<(Deployment, Subject, Option<String>)> {
    let (deployment, access) = match &bench.running {
        Some(dir) => {
            let is_plain = !settings.wan
                && settings.byzantine == 0
                && settings.nuisance.is_none()
                && settings.module.is_none();
            ensure!(
                is_plain && settings.system == System::Orderless,
                "a running network is driven as it is: leave out system, wan, byzantine, nuisance and module"
            );
            ensure!(
                settings.workload != Workload::Market,
                "the workload market needs a network whose auditors it names; leave out --running"
            );
            (Deployment::default(), Access::open(dir)?)
        }
        None if settings.system == System::Etcd => {
            let deployment = Deployment::of_etcd(&bench.launcher, settings).await?;
            let (members, leader) = etcd::await_leader(&deployment.addresses()).await?;
            return Ok((deployment, Subject::Etcd(members), Some(leader)));
        }
        None => Deployment::of_organisations(&bench.launcher, settings, ledgers).await?,
    };
    let observer = Observer::new(&access, ledgers, deployment.addresses()).await?;
    let addresses: Vec<&str> = deployment.services.iter().map(|(_, address)| address.as_str()).collect();
    let address = (!addresses.is_empty()).then(|| addresses.join(","));
    Ok((deployment, Subject::Organisations(Box::new((access, observer))), address))
}
