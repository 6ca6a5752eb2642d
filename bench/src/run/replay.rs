//! One node alone under a recorded load: the transactions of a run, committed again to an empty store.
//!
//! The requests are encoded beforehand, so that the sender takes little of the CPU.

use std::{
    collections::HashSet,
    time::{Duration, Instant},
};

use anyhow::{Result, bail, ensure};
use bytes::Bytes;
use cpu_time::ProcessTime;
use futures::{StreamExt, TryStreamExt, stream};
use orderless_ledger::{
    Member,
    wire::{Recording, Request, Response, to_message},
};
use orderless_link::{Caller, Connection, LinkError};

use super::{Bench, Run};
use crate::{
    agent::protocol::{Command, Part, Role},
    ask::{PATIENCE, ask},
    threads::Thread,
};

/// About what one client with 1,000 calls in flight puts in a request.
const BUNDLE: usize = 512;
/// A short recording has smaller bundles.
const FEWEST_BUNDLES: usize = 20;
/// Enough for two blocks, so that one can be verified while the other is written.
const OPEN_REQUESTS: usize = 16;
const BUSY_PAUSE: Duration = Duration::from_millis(5);

/// A run's commits, and what it takes to start its first node anew.
pub struct Tape {
    role: Role,
    member: Member,
    caller: Caller,
    /// The requests that bring new certificates. They go first, and are not timed.
    introductions: Vec<Bytes>,
    commits: Vec<Bytes>,
    transactions: u64,
}

pub struct Replay {
    pub per_second: f64,
    pub node_cpu_us_per_tx: f64,
    pub sender_cpu_us_per_tx: f64,
    /// Outside the pools that grow with the cores.
    pub busiest_thread: Option<(String, f64)>,
}

impl Run<'_> {
    /// Fetches every transaction that the run has committed to its first ledger.
    pub async fn record(&self) -> Result<Tape> {
        let (access, observer) = self.subject.organisations()?;
        let network = access.network.id();
        let connection = &observer.connections[0];
        let mut tape = Tape {
            role: self.deployment.servers[0].2.clone(),
            member: connection.member().clone(),
            caller: Caller::client(network, access.owner.credential()),
            introductions: Vec::new(),
            commits: Vec::new(),
            transactions: 0,
        };
        let ledger = self.settings.workload.ledgers()[0];
        let ids = &self.submitted.acknowledged[self.calls.opening.len()..];
        let mut known = HashSet::new();
        for ids in ids.chunks((ids.len() / FEWEST_BUNDLES).clamp(1, BUNDLE)) {
            let fetch = Request::Fetch { ledger: ledger.into(), ids: ids.to_vec(), certificates: true };
            let mut bundle = match ask(connection, fetch).await? {
                Response::Bundle(bundle) if bundle.len() == ids.len() => bundle,
                _ => bail!("{} did not give all the transactions that it was asked for", tape.member.name),
            };
            tape.transactions += bundle.len() as u64;
            bundle.certificates.retain(|certificate| known.insert(certificate.id(network)));
            let list =
                if bundle.certificates.is_empty() { &mut tape.commits } else { &mut tape.introductions };
            list.push(to_message(&Request::Commit { ledger: ledger.into(), bundle }).into());
        }
        ensure!(!tape.commits.is_empty(), "the recording has too few calls for its number of clients");
        Ok(tape)
    }
}

impl Tape {
    /// Starts the node on so many cores, commits everything to it, checks that it holds that, and ends it.
    pub async fn replay(&self, bench: &Bench, cores: usize) -> Result<Replay> {
        let Part::Node { files, .. } = self.role.part.clone() else {
            bail!("only a node can be replayed to")
        };
        let launcher = &bench.launcher;
        let node = launcher.launch(self.member.name.clone(), launcher.hosts.node(0)).await?;
        let address = node.listen(launcher.hosts.port(0)).await?;
        let role = Role { part: Part::LoneNode { files, cores }, ..self.role.clone() };
        node.ask(&Command::Start(Box::new(role))).await?;
        let connection = Connection::via(&self.member, self.caller.clone(), &address);
        for message in &self.introductions {
            commit(&connection, message).await?;
        }

        let before = node.usage().await?;
        let sender = ProcessTime::now();
        let start = Instant::now();
        let commits = stream::iter(&self.commits).map(|message| commit(&connection, message));
        let counts: Vec<usize> = commits.buffer_unordered(OPEN_REQUESTS).try_collect().await?;
        let seconds = start.elapsed().as_secs_f64();
        let sender_us = sender.elapsed().as_secs_f64() * 1e6;
        let after = node.usage().await?;

        self.check(&connection).await?;
        drop(node);
        launcher.finish().await;
        let count = counts.iter().sum::<usize>() as f64;
        let busiest = after.threads.busiest_since(&before.threads);
        Ok(Replay {
            per_second: count / seconds,
            node_cpu_us_per_tx: (after.cpu_us - before.cpu_us) as f64 / count,
            sender_cpu_us_per_tx: sender_us / count,
            busiest_thread: busiest.map(|Thread { name, cpu_us }| (name, cpu_us as f64 / count)),
        })
    }

    async fn check(&self, connection: &Connection) -> Result<()> {
        let Response::Status(status) = ask(connection, Request::Status { digests: false }).await? else {
            bail!("the node did not give its status")
        };
        let held: u64 = status.ledgers.iter().map(|ledger| ledger.accepted).sum();
        ensure!(
            held == self.transactions,
            "the check failed: the node holds {held} of {}",
            self.transactions
        );
        Ok(())
    }
}

/// Returns how many transactions the request had, all of which are then committed.
async fn commit(connection: &Connection, message: &Bytes) -> Result<usize> {
    let start = Instant::now();
    loop {
        match connection.send_message(message.clone(), PATIENCE).await {
            Ok(Response::Recorded(recorded)) => {
                let other = recorded.results.iter().find(|result| **result != Recording::Committed);
                ensure!(other.is_none(), "the node did not commit a recorded transaction: {other:?}");
                return Ok(recorded.results.len());
            }
            Ok(other) => bail!("the node did not commit a recorded bundle: {other:?}"),
            Err(LinkError::Busy { .. }) if start.elapsed() < PATIENCE => tokio::time::sleep(BUSY_PAUSE).await,
            Err(cause) => bail!("the node did not commit a recorded bundle: {cause}"),
        }
    }
}
