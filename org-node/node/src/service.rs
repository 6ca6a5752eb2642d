//! What the server, the pipeline, gossip and the lane share while the store is open.
//!
//! The first fault anywhere stops all of it. Whether to open the store again is for `node` to decide.

use std::{
    sync::{Arc, Mutex},
    thread,
    time::Instant,
};

use orderless_ledger::{Fault, Organisation, Runtime, Setup, wire::LogPosition};
use tokio::{
    sync::{Semaphore, oneshot, watch},
    task::JoinSet,
};

use crate::{
    NodeConfig, NodeError, RocksStore,
    account::{Account, Totals},
    data,
    error::{At, Result},
    folder::node_keys,
    gossip::Claims,
    lane::Lane,
    lock,
    metrics::Metrics,
    peers::Peers,
    pipeline::Pipeline,
    server::Sessions,
};

/// Workers beyond the number of cores, so that a few long reads do not hold up the rest.
const SPARE_WORKERS: usize = 2;

/// A service only ever moves forward through these.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Stage {
    /// Asking the peers whether this is an old copy of the data. Nothing is signed yet.
    Checking,
    Serving,
    /// Answering the last requests, none of which waits any more.
    Draining,
    Stopped,
}

/// The service has stopped, so the work was not done, or cannot be vouched for.
#[derive(Debug, thiserror::Error)]
#[error("the node has stopped serving")]
pub(crate) struct Halted;

pub(crate) struct Service {
    pub org: Organisation,
    pub store: Arc<RocksStore>,
    pub config: NodeConfig,
    pub metrics: Arc<Metrics>,
    pub totals: Arc<Totals>,
    /// The account of all who have not authenticated.
    pub strangers: Arc<Account>,
    pub sessions: Sessions,
    pub pipeline: Pipeline,
    pub peers: Peers,
    pub claims: Claims,
    pub lane: Lane,
    /// The heights of the node's own chains.
    pub heights: watch::Sender<Vec<(String, u64)>>,
    /// How far the lane has been executed.
    pub position: watch::Sender<LogPosition>,
    cores: usize,
    workers: Semaphore,
    stage: watch::Sender<Stage>,
    /// The first failure in words, and itself until it is taken.
    failure: Mutex<Option<(String, Option<NodeError>)>>,
}

impl Service {
    /// Opens the store and the organisation in it. Nothing runs yet.
    pub fn open(config: NodeConfig, runtime: Arc<dyn Runtime>, metrics: Arc<Metrics>) -> Result<Arc<Self>> {
        let (network, id) = config.membership()?;
        let keys = node_keys(&config.folder)?;
        let folder = config.data.join(data::STORE);
        let store = Arc::new(RocksStore::open(&folder, config.cache_mb).at(&folder)?);
        let org = Organisation::open(Setup { network, org: id, keys, store: store.clone(), runtime })?;
        let (totals, cores) =
            (Arc::<Totals>::default(), thread::available_parallelism().map_or(1, usize::from));
        let service = Arc::new(Self {
            strangers: Account::new(&totals, 1, false),
            sessions: Sessions::default(),
            pipeline: Pipeline::default(),
            peers: Peers::default(),
            claims: Claims::default(),
            lane: Lane::default(),
            heights: watch::Sender::new(org.heights()),
            position: watch::Sender::new(org.position()),
            workers: Semaphore::new(cores + SPARE_WORKERS),
            stage: watch::Sender::new(Stage::Checking),
            failure: Mutex::default(),
            org,
            store,
            config,
            metrics,
            totals,
            cores,
        });
        service.check_incarnation()?;
        service.peers.follow(&service);
        Ok(service)
    }

    /// Fails once a restore has replaced the incarnation that the store belongs to.
    pub fn check_incarnation(&self) -> Result<()> {
        let (own, network) = (self.org.incarnation(), self.org.network());
        match network.current().member(self.org.id()).map(|member| member.incarnation) {
            Some(current) if current > own => Err(NodeError::Superseded { own, current }),
            _ => Ok(()),
        }
    }

    pub fn open_account(&self, is_peer: bool) -> Arc<Account> {
        Account::new(&self.totals, self.cores, is_peer)
    }

    /// Does blocking work for a sender, off tokio's threads and in its turn.
    pub async fn work<T: Send + 'static>(
        self: &Arc<Self>,
        account: &Arc<Account>,
        work: impl FnOnce(&Self) -> Result<T, Fault> + Send + 'static,
    ) -> Result<T, Halted> {
        let _turn = account.turns.acquire().await.map_err(|_| Halted)?;
        let _worker = self.workers.acquire().await.map_err(|_| Halted)?;
        let (service, account) = (self.clone(), account.clone());
        let done = tokio::task::spawn_blocking(move || {
            let start = Instant::now();
            let result = service.check(work(&service));
            account.spend(start.elapsed());
            result
        });
        done.await.unwrap_or(Err(Halted))
    }

    /// Runs `body` on a thread of its own. If it ends before the service has stopped, the service stops.
    pub fn spawn_thread(
        self: &Arc<Self>,
        threads: &mut JoinSet<()>,
        name: &'static str,
        body: impl FnOnce(&Arc<Self>) + Send + 'static,
    ) {
        let (service, (alive, ended)) = (self.clone(), oneshot::channel::<()>());
        // However the thread ends, or fails to start, `alive` is dropped.
        drop(thread::Builder::new().name(name.into()).spawn(move || {
            body(&service);
            drop((service, alive));
        }));
        let service = self.clone();
        threads.spawn(async move {
            let _ = ended.await;
            if service.stage() < Stage::Stopped {
                service.fail(NodeError::Crashed(name));
            }
        });
    }

    pub fn stage(&self) -> Stage {
        *self.stage.borrow()
    }

    pub fn advance(&self, to: Stage) {
        self.stage.send_if_modified(|stage| *stage < to && std::mem::replace(stage, to) != to);
        if to == Stage::Stopped {
            self.workers.close();
            self.pipeline.close();
        }
    }

    pub async fn reached(&self, wanted: Stage) {
        if self.stage() < wanted {
            let _ = self.stage.subscribe().wait_for(|stage| *stage >= wanted).await;
        }
    }

    /// Stops the service on a fault.
    pub fn check<T>(&self, result: Result<T, Fault>) -> Result<T, Halted> {
        result.map_err(|fault| self.fail(fault.into()))
    }

    pub fn fail(&self, error: NodeError) -> Halted {
        lock(&self.failure).get_or_insert_with(|| (error.to_string(), Some(error)));
        self.advance(Stage::Stopped);
        Halted
    }

    pub fn take_failure(&self) -> Option<NodeError> {
        lock(&self.failure).as_mut().and_then(|(_, error)| error.take())
    }

    /// Why it does not serve.
    pub fn excuse(&self) -> String {
        let failure = lock(&self.failure).as_ref().map(|(cause, _)| cause.clone());
        failure.unwrap_or_else(|| match self.stage() {
            Stage::Checking => "the node is starting".into(),
            Stage::Serving => "the node failed on this request; its log says why".into(),
            Stage::Draining | Stage::Stopped => "the node is stopping".into(),
        })
    }

    /// Wakes whoever waits for the chains, after a write.
    pub fn publish_heights(&self) {
        // Read under the channel's lock, so that the writer and the lane cannot publish out of order.
        self.heights.send_if_modified(|heights| {
            let before = std::mem::replace(heights, self.org.heights());
            before != *heights
        });
    }

    pub fn height(&self, ledger: &str) -> u64 {
        height_in(&self.heights.borrow(), ledger)
    }

    /// Returns once a ledger's chain is above `height`.
    pub async fn grown(&self, ledger: &str, height: u64) {
        let _ = self.heights.subscribe().wait_for(|heights| height_in(heights, ledger) > height).await;
    }

    /// Returns once the lane has been executed past `position`.
    pub async fn moved(&self, position: LogPosition) {
        let _ = self.position.subscribe().wait_for(|now| *now != position).await;
    }
}

pub(crate) fn height_in(heights: &[(String, u64)], ledger: &str) -> u64 {
    heights.iter().find(|(name, _)| name == ledger).map_or(0, |(_, height)| *height)
}
