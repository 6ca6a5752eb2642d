//! A worker: makes calls, either as fast as they are answered or on a fixed schedule, and tallies them.
//!
//! On a schedule, a call's latency counts from when it was meant to start, so a stall in the system or in the
//! worker itself shows in every call that it delayed.

mod once;
mod tally;
mod target;

use std::{
    borrow::Cow,
    sync::{
        Arc, Mutex,
        atomic::{AtomicU64, Ordering},
    },
    time::{Duration, Instant},
};

use anyhow::{Context, Result, bail};
use orderless_client::{Client, Identity, Options};
use orderless_ledger::{Config, Credential, Network, OrgId, TxId};
use serde::{Deserialize, Serialize};
pub use tally::{Failures, Latencies, Submitted, Tally};
use target::Target;
use tokio::sync::{Semaphore, mpsc};

use crate::{
    bidding::Turn,
    etcd,
    failure::Failure,
    gateway,
    settings::{Settings, System},
    workload::{Call, Calls},
};

/// Beyond this many unanswered calls a worker drops new ones, as failures, rather than run out of memory.
const MAX_IN_FLIGHT: u32 = 100_000;
/// The pacer sleeps at least this long, so that high rates do not cost a wake-up for every call.
const SHORTEST_PAUSE: Duration = Duration::from_micros(500);
const PROGRESS_INTERVAL: Duration = Duration::from_millis(250);
/// Enough points for a plot over time...
const TICKS: f64 = 60.0;
/// ...unless each would hold too few calls.
const SHORTEST_TICK: Duration = Duration::from_millis(500);

/// One stretch of load.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Load {
    /// No call starts after this long...
    pub seconds: f64,
    /// ...or after this many.
    pub calls: u64,
    /// Calls a second. Without it, `clients` calls are kept in flight.
    pub rate: Option<f64>,
    pub clients: u32,
    /// The percentage of queries.
    pub reads: f64,
    /// The percentage of writes that are ordered.
    pub ordered: f64,
    /// Whether a call that gets 429 is given up.
    pub shed: bool,
}

impl Load {
    pub fn of(settings: &Settings) -> Self {
        let Settings { seconds, rate, clients, reads, shed, .. } = *settings;
        Self { seconds, calls: u64::MAX, rate, clients, reads, ordered: settings.ordered(), shed }
    }

    /// One worker's part.
    pub fn share(self, index: usize, workers: usize) -> Self {
        let rate = self.rate.map(|rate| rate / workers as f64);
        let clients = share(self.clients.into(), index, workers) as u32;
        Self { calls: share(self.calls, index, workers), rate, clients, ..self }
    }

    /// The length of one step of the timeline.
    pub fn tick(&self) -> Duration {
        Duration::from_secs_f64(self.seconds / TICKS).max(SHORTEST_TICK)
    }
}

/// One of nearly equal parts that add up to the whole.
pub fn share(whole: u64, index: usize, parts: usize) -> u64 {
    whole / parts as u64 + u64::from((index as u64) < whole % parts as u64)
}

/// Whom a worker calls as.
#[derive(Serialize, Deserialize)]
pub enum Callers {
    Credentials(Vec<Credential>),
    Tokens(Vec<String>),
    /// So many, with nothing to prove who they are.
    Anonymous(u32),
}

pub struct Worker {
    index: usize,
    settings: Settings,
    calls: Arc<Calls>,
    network: Option<(Network, Credential)>,
    address: Option<String>,
    /// Those that retry a 429, and those that do not. They are kept, so that a warm-up warms them.
    clients: [Option<Arc<[Client]>>; 2],
    identities: Arc<[Identity]>,
    callers: Option<Callers>,
    /// Callers take turns across loads, so that as many calls as callers use each just once.
    turn: u64,
}

struct Running {
    worker: usize,
    load: Load,
    target: Target,
    /// Whether a transaction with receipts may still be void.
    validates: bool,
    calls: Arc<Calls>,
    start: Instant,
    tick: Duration,
    first_turn: u64,
    started: AtomicU64,
    random: Mutex<fastrand::Rng>,
    tally: Mutex<Tally>,
}

impl Worker {
    pub fn new(
        settings: Settings,
        index: usize,
        tag: &str,
        network: Option<(Network, Credential)>,
        address: Option<String>,
    ) -> Self {
        let calls = Arc::new(Calls::new(&settings, tag));
        let (clients, identities) = Default::default();
        Self { index, settings, calls, network, address, clients, identities, callers: None, turn: 0 }
    }

    pub fn call_as(&mut self, callers: Callers) {
        self.turn = 0;
        match (callers, &self.network) {
            (Callers::Credentials(credentials), Some((network, _))) => {
                let identity = |credential| Identity::new(network.id(), credential);
                self.identities = credentials.into_iter().map(identity).collect();
            }
            (callers, _) => self.callers = Some(callers),
        }
    }

    /// Returns when every call has ended.
    pub async fn run(&mut self, load: Load, report: impl Fn(u64, u64)) -> Result<Tally> {
        let target = self.target(load.shed).await?;
        let busy_before = target.busy();
        let running = Arc::new(Running {
            worker: self.index,
            load,
            target,
            validates: self.settings.system == System::ExecuteOrderValidate,
            calls: self.calls.clone(),
            start: Instant::now(),
            tick: load.tick(),
            first_turn: self.turn,
            started: AtomicU64::new(0),
            random: fastrand::Rng::with_seed(self.settings.seed.rotate_left(32) ^ self.turn).into(),
            tally: Mutex::default(),
        });
        let reporting = async {
            loop {
                tokio::time::sleep(PROGRESS_INTERVAL).await;
                let (done, failed) = running.tally().progress();
                report(done, failed);
            }
        };
        let calling = async {
            match load.rate {
                Some(rate) => running.keep_schedule(rate).await,
                None => running.saturate().await,
            }
        };
        tokio::select! {
            ended = calling => ended?,
            () = reporting => {}
        }
        self.turn += running.started.load(Ordering::Relaxed).min(load.calls);
        let tally = std::mem::take(&mut *running.tally());
        Ok(Tally { elapsed: running.start.elapsed(), busy: running.target.busy() - busy_before, ..tally })
    }

    async fn target(&mut self, shed: bool) -> Result<Target> {
        let timeout = self.settings.timeout();
        let address = || self.address.as_deref().context("the worker was given no address");
        let target = match (&self.callers, &self.network) {
            (Some(Callers::Tokens(tokens)), _) => {
                Target::Gateway(gateway::Callers::connect(address()?, tokens, &self.settings, shed).await?)
            }
            (Some(Callers::Anonymous(count)), _) => {
                Target::Etcd(etcd::Member::connect(address()?, timeout).await?, *count)
            }
            (_, Some((network, session))) => {
                let clients = self.clients[usize::from(shed)].get_or_insert_with(|| {
                    let identity = Identity::new(network.id(), session.clone());
                    let avoid = self.settings.avoid;
                    let client = |prefer| {
                        let options =
                            Options { timeout, avoid, prefer, retry_busy: !shed, ..Options::default() };
                        Client::new(network.clone(), &identity, options)
                    };
                    preferences(network.current(), self.index, self.settings.spread)
                        .into_iter()
                        .map(client)
                        .collect()
                });
                Target::Ledger {
                    clients: clients.clone(),
                    retries: self.settings.retry,
                    session: session.client().clone(),
                    identities: self.identities.clone(),
                }
            }
            _ => bail!("the worker was given no network"),
        };
        anyhow::ensure!(target.callers() > 0, "the worker has no clients; use fewer workers or more clients");
        Ok(target)
    }
}

impl Running {
    fn tally(&self) -> std::sync::MutexGuard<'_, Tally> {
        self.tally.lock().expect("no holder panics")
    }

    /// The next call and its caller, unless the load has had its number of calls.
    fn draw(&self) -> Option<(usize, Cow<'_, Call>)> {
        let number = self.started.fetch_add(1, Ordering::Relaxed);
        let turn = Turn { worker: self.worker, number: self.first_turn + number };
        let caller = turn.number % self.target.callers() as u64;
        let mut random = self.random.lock().expect("no holder panics");
        let call = self.calls.draw(&mut random, self.load.reads, self.load.ordered, turn);
        (number < self.load.calls).then_some((caller as usize, call))
    }

    /// Makes one call, timed from `since`, and returns whether it succeeded.
    async fn make(&self, caller: usize, call: &Call, since: Instant) -> bool {
        let mut end = self.target.call(caller, call).await;
        // Fabric's verdict comes with its commit event, so asking our model for it does not count as latency.
        let ended = Instant::now();
        if let (true, Ok(Some(id))) = (self.validates, &end) {
            end = Box::pin(self.target.validate(caller, call, *id)).await;
        }
        let succeeded = end.is_ok();
        self.note_bid(caller, call, &end);
        self.record(call, since, ended, end);
        succeeded
    }

    /// Keeps what the check needs to know of a bid in a market.
    fn note_bid(&self, caller: usize, call: &Call, end: &Result<Option<TxId>, Failure>) {
        let Some((max, bidder)) = call.max.zip(self.target.name(caller)) else { return };
        let mut tally = self.tally();
        let leaders = tally.submitted.leaders.entry(call.object).or_default();
        match end {
            Ok(_) => leaders.note(bidder, max),
            Err(failure) if failure.unknown || failure.id.is_some() => leaders.note_doubtful(max),
            Err(_) => {}
        }
    }

    fn record(&self, call: &Call, since: Instant, ended: Instant, end: Result<Option<TxId>, Failure>) {
        let tick = (ended - self.start).div_duration_f64(self.tick) as usize;
        self.tally().record(call.kind, tick, ended.saturating_duration_since(since), end);
    }

    async fn saturate(self: &Arc<Self>) -> Result<()> {
        let deadline = self.start + Duration::from_secs_f64(self.load.seconds);
        let client = |running: Arc<Self>| async move {
            let mut now = Instant::now();
            while now < deadline
                && let Some((caller, call)) = running.draw()
            {
                if !running.make(caller, &call, now).await {
                    // A call can fail without ever waiting, and would then keep the thread to itself.
                    tokio::task::yield_now().await;
                }
                now = Instant::now();
            }
        };
        let clients: Vec<_> = (0..self.load.clients).map(|_| tokio::spawn(client(self.clone()))).collect();
        for client in clients {
            client.await?;
        }
        Ok(())
    }

    async fn keep_schedule(self: &Arc<Self>, rate: f64) -> Result<()> {
        let start = self.start;
        let total = ((self.load.seconds * rate).ceil() as u64).min(self.load.calls);
        let intended = move |number: u64| start + Duration::from_secs_f64(number as f64 / rate);
        // The runtime's timers are only good to a millisecond, which would show in an idle network's latency.
        let (sender, mut due) = mpsc::unbounded_channel();
        std::thread::spawn(move || {
            let mut sent = 0;
            while sent < total {
                let until = ((start.elapsed().as_secs_f64() * rate) as u64 + 1).clamp(sent, total);
                let _ = sender.send(sent..until);
                sent = until;
                std::thread::sleep(
                    intended(sent).saturating_duration_since(Instant::now()).max(SHORTEST_PAUSE),
                );
            }
        });
        let room = Arc::new(Semaphore::new(MAX_IN_FLIGHT as usize));
        while let Some(numbers) = due.recv().await {
            for number in numbers {
                let running = self.clone();
                let place = room.clone().try_acquire_owned();
                tokio::spawn(async move {
                    let Some((caller, call)) = running.draw() else { return };
                    match &place {
                        Ok(_) => drop(running.make(caller, &call, intended(number)).await),
                        Err(_) => running.record(&call, intended(number), Instant::now(), Err(dropped())),
                    }
                });
            }
        }
        drop(room.acquire_many(MAX_IN_FLIGHT).await?);
        Ok(())
    }
}

/// The organisations that each of a worker's clients prefers. It keeps to the first q while they serve it well.
///
/// To `spread` the load there is a client that starts at each. Otherwise each worker has one, which starts at another
/// q, and the first worker's at the last organisations, which are those that turn Byzantine.
fn preferences(config: &Config, worker: usize, spread: bool) -> Vec<Vec<OrgId>> {
    let count = config.members.len();
    let quorum = config.ledgers.first().map_or(1, |ledger| usize::from(ledger.quorum));
    let starting_at = |start: usize| {
        let mut orgs: Vec<_> = config.members.iter().rev().map(|member| member.id).collect();
        orgs.rotate_left(start % count);
        orgs
    };
    if spread { (0..count).map(starting_at).collect() } else { vec![starting_at(worker * quorum)] }
}

fn dropped() -> Failure {
    let message = format!("the worker already had {MAX_IN_FLIGHT} calls in flight");
    Failure { cause: "dropped_by_worker".into(), message, unknown: false, id: None }
}

#[cfg(test)]
mod tests {
    use orderless_ledger::testing::TestNetwork;

    use super::*;

    #[test]
    fn a_spread_load_has_every_organisation_serve_q_of_the_clients() {
        let config = TestNetwork::genesis(6, 4, &["votes".to_owned()]);
        let served = |spread| {
            let lists = preferences(&config, 0, spread);
            let serves = |org: OrgId| lists.iter().filter(|list| list[..4].contains(&org)).count();
            Vec::from_iter(config.members.iter().map(|member| serves(member.id)))
        };
        assert_eq!(served(true), [4; 6]);
        assert_eq!(served(false), [0, 0, 1, 1, 1, 1]);
    }
}
