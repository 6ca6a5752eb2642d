//! What requests, the pipeline, gossip and the lane share while the store is open.
//!
//! The first fault anywhere stops all of it. Whether to open the store again is for the node to decide.

use std::{
    collections::BTreeMap,
    sync::{Arc, Mutex},
};

use orderless_ledger::{Fault, Keyring, Member, Organisation, SecretKey, wire::LogPosition};
use orderless_link::{
    Caller,
    environment::{Environment, Link},
};
use tokio::sync::{Semaphore, watch};

use crate::{
    account::{Account, Totals},
    claims::Claims,
    config::GossipConfig,
    error::{Halted, ServiceError},
    lock,
    mailbox::Mailbox,
    metrics::Metrics,
    peers::{Peer, Peers},
    queue::Queue,
};

/// Workers beyond the number of cores, so that a few long reads do not hold up the rest.
const SPARE_WORKERS: usize = 2;

/// A service only ever moves forward through these.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    /// Asking the peers whether this is an old copy of the data. Nothing is signed yet.
    Checking,
    Serving,
    /// Answering the last requests, none of which waits any more.
    Draining,
    Stopped,
}

/// What a service is made of.
pub struct Setup {
    pub env: Environment,
    pub org: Organisation,
    /// The keyring that the organisation was opened with.
    pub keys: Keyring,
    pub gossip: GossipConfig,
    /// By organisation, a `host:port` to dial in place of its own.
    pub addresses: BTreeMap<String, String>,
    /// Reads all of the node's keys, old and new, as they are now. It may block.
    pub read_keys: Box<dyn Fn() -> Vec<SecretKey> + Send + Sync>,
    /// How many pieces of blocking work the machine can do at once.
    pub cores: usize,
    pub metrics: Arc<Metrics>,
}

/// An organisation at work.
pub struct Service {
    pub org: Organisation,
    pub metrics: Arc<Metrics>,
    pub totals: Arc<Totals>,
    /// The account of all who have not authenticated.
    pub strangers: Arc<Account>,
    /// The account of its own reading, as a trustee.
    pub own: Arc<Account>,
    pub(crate) env: Environment,
    pub(crate) keys: Keyring,
    pub(crate) gossip: GossipConfig,
    pub(crate) read_keys: Box<dyn Fn() -> Vec<SecretKey> + Send + Sync>,
    pub(crate) pipeline: Queue,
    pub(crate) peers: Peers,
    pub(crate) claims: Claims,
    pub(crate) lane: Mailbox,
    /// The heights of the node's own chains.
    pub(crate) heights: watch::Sender<Vec<(String, u64)>>,
    /// How far the lane has been executed.
    pub(crate) position: watch::Sender<LogPosition>,
    addresses: BTreeMap<String, String>,
    pub(crate) cores: usize,
    workers: Semaphore,
    stage: watch::Sender<Stage>,
    /// The first failure in words, and itself until it is taken.
    failure: Mutex<Option<(String, Option<ServiceError>)>>,
}

impl Service {
    /// Nothing runs yet.
    pub fn new(setup: Setup) -> Result<Arc<Self>, ServiceError> {
        let Setup { env, org, keys, gossip, addresses, read_keys, cores, metrics } = setup;
        let totals = Totals::new(&env);
        let service = Arc::new(Self {
            strangers: Account::new(&totals, 1, false),
            own: Account::new(&totals, 1, true),
            pipeline: Queue::default(),
            peers: Peers::default(),
            claims: Claims::default(),
            lane: Mailbox::default(),
            heights: watch::Sender::new(org.heights()),
            position: watch::Sender::new(org.lane().position()),
            workers: Semaphore::new(cores + SPARE_WORKERS),
            stage: watch::Sender::new(Stage::Checking),
            failure: Mutex::default(),
            org,
            metrics,
            totals,
            env,
            keys,
            gossip,
            read_keys,
            addresses,
            cores,
        });
        service.check_incarnation()?;
        service.follow_epoch();
        Ok(service)
    }

    /// The machine that it runs on.
    pub fn env(&self) -> &Environment {
        &self.env
    }

    /// How many pieces of blocking work the machine can do at once.
    pub fn cores(&self) -> usize {
        self.cores
    }

    /// The key that the node signs with at present.
    pub fn node_key(&self) -> SecretKey {
        self.keys.secret(&self.org.public_key()).expect("the organisation signs with a key of its ring")
    }

    /// Brings the peers in line with the epoch, and with the node's own key.
    pub(crate) fn follow_epoch(&self) {
        let open =
            |member: &Member| Peer::new(self.connect(member, self.node_key()), self.open_account(true));
        self.peers.follow(&self.org, open);
    }

    /// A link to a peer, under one of this node's keys.
    pub(crate) fn connect(&self, member: &Member, key: SecretKey) -> Arc<dyn Link> {
        let address = self.addresses.get(&member.name).unwrap_or(&member.address);
        self.env.connect(
            member,
            Caller::peer(self.org.membership().network().id(), self.org.id(), key),
            address,
        )
    }

    /// Fails once a restore has replaced the incarnation that the store belongs to.
    pub(crate) fn check_incarnation(&self) -> Result<(), ServiceError> {
        let own = self.org.incarnation();
        let network = self.org.membership().network();
        match network.current().member(self.org.id()).map(|member| member.incarnation) {
            Some(current) if current > own => Err(ServiceError::Superseded { own, current }),
            _ => Ok(()),
        }
    }

    pub(crate) fn open_account(&self, is_peer: bool) -> Arc<Account> {
        Account::new(&self.totals, self.cores, is_peer)
    }

    /// Does blocking work for a sender, off the other tasks' threads and in its turn.
    pub async fn work<T: Send + 'static>(
        self: &Arc<Self>,
        account: &Arc<Account>,
        work: impl FnOnce(&Self) -> Result<T, Fault> + Send + 'static,
    ) -> Result<T, Halted> {
        let _turn = account.turns.acquire().await.map_err(|_| Halted)?;
        let _worker = self.workers.acquire().await.map_err(|_| Halted)?;
        let service = self.clone();
        let account = account.clone();
        let done = self.env.spawn_blocking(move || {
            let start = service.env.now();
            let result = service.check(work(&service));
            account.spend(service.env.now() - start);
            result
        });
        done.await.unwrap_or(Err(Halted))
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
    pub(crate) fn check<T>(&self, result: Result<T, Fault>) -> Result<T, Halted> {
        result.map_err(|fault| self.fail(fault.into()))
    }

    pub fn fail(&self, error: ServiceError) -> Halted {
        lock(&self.failure).get_or_insert_with(|| (error.to_string(), Some(error)));
        self.advance(Stage::Stopped);
        Halted
    }

    pub fn take_failure(&self) -> Option<ServiceError> {
        lock(&self.failure).as_mut().and_then(|(_, error)| error.take())
    }

    /// Why it does not serve.
    pub fn why_unavailable(&self) -> String {
        let failure = lock(&self.failure).as_ref().map(|(cause, _)| cause.clone());
        failure.unwrap_or_else(|| match self.stage() {
            Stage::Checking => "the node is starting".into(),
            Stage::Serving => "the node failed on this request; its log says why".into(),
            Stage::Draining | Stage::Stopped => "the node is stopping".into(),
        })
    }

    /// Wakes whoever waits for the chains, after a write.
    pub(crate) fn publish_heights(&self) {
        // Read under the channel's lock, so that the writer and the lane cannot publish out of order.
        self.heights.send_if_modified(|heights| {
            let before = std::mem::replace(heights, self.org.heights());
            before != *heights
        });
    }

    /// The height of its own chain of a ledger.
    pub fn height(&self, ledger: &str) -> u64 {
        height_in(&self.heights.borrow(), ledger)
    }

    /// Returns once a ledger's chain is above `height`.
    pub async fn grown(&self, ledger: &str, height: u64) {
        let _ = self.heights.subscribe().wait_for(|heights| height_in(heights, ledger) > height).await;
    }

    /// Returns once the lane has been executed past `position`.
    pub(crate) async fn moved(&self, position: LogPosition) {
        let _ = self.position.subscribe().wait_for(|now| *now != position).await;
    }
}

pub(crate) fn height_in(heights: &[(String, u64)], ledger: &str) -> u64 {
    heights.iter().find(|(name, _)| name == ledger).map_or(0, |(_, height)| *height)
}
