//! What the clones of a client and their rounds share.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex},
    time::Duration,
};

use orderless_ledger::{Config, GOVERNANCE, Member, Network, NetworkId, abi::Schema};
use orderless_link::{Caller, Connection};
use tokio::time::Instant;

use crate::{
    Error, Identity, Options, Statistics,
    canvass::Latencies,
    lock,
    marks::Marks,
    peer::Peer,
    queue::Queue,
    rounds::{attach, commit, endorse, order, query},
};

/// Far from overflowing an `Instant`, and beyond any wait that makes sense.
const LONGEST_TIMEOUT: Duration = Duration::from_secs(365 * 24 * 60 * 60);

pub(crate) struct Shared {
    pub id: NetworkId,
    pub options: Options,
    pub statistics: Mutex<Statistics>,
    pub latencies: Latencies,
    /// Held while asking for amendments. It holds when the last asking began, and what came of it.
    pub refreshed: tokio::sync::Mutex<Option<(Instant, Result<(), Error>)>>,
    session: Identity,
    view: Mutex<View>,
    ledgers: Mutex<HashMap<String, Arc<Ledger>>>,
}

/// The latest epoch known, and its members in order of preference.
#[derive(Clone)]
pub(crate) struct View {
    pub network: Arc<Network>,
    pub peers: Arc<[Arc<Peer>]>,
}

/// What is kept for each ledger that has been used.
#[derive(Default)]
pub(crate) struct Ledger {
    pub name: String,
    pub marks: Mutex<Marks>,
    /// With the contract's version.
    pub schema: Mutex<Option<(u32, Arc<Schema>)>>,
    /// Held while asking for the schema.
    pub asking: tokio::sync::Mutex<()>,
    pub calls: Queue<endorse::Job>,
    pub preparations: Queue<endorse::Job>,
    pub commits: Queue<commit::Job>,
    pub attachments: Queue<attach::Job>,
    pub orders: Queue<order::Job>,
    pub queries: Queue<query::Job>,
}

/// What a round works on, and until when.
#[derive(Clone)]
pub(crate) struct Errand {
    pub shared: Arc<Shared>,
    pub ledger: Arc<Ledger>,
    pub deadline: Instant,
}

impl Errand {
    /// The ledger's q in an epoch. Governance has no policy, so there it is f+1.
    pub fn quorum(&self, config: &Config) -> usize {
        config.ledger(&self.ledger.name).map_or_else(|_| config.one_honest(), |ledger| ledger.quorum.into())
    }

    /// Enough organisations that one is honest, given that the ledger tolerates min(f, q-1) liars.
    pub fn witnesses(&self, config: &Config) -> usize {
        self.quorum(config).min(config.one_honest())
    }
}

impl Shared {
    pub fn new(network: Arc<Network>, session: &Identity, options: Options) -> Self {
        let shared = Self {
            id: *network.id(),
            options,
            statistics: Mutex::default(),
            latencies: Latencies::default(),
            refreshed: Default::default(),
            session: session.clone(),
            view: Mutex::new(View { network: network.clone(), peers: Arc::default() }),
            ledgers: Mutex::default(),
        };
        shared.adopt(network);
        shared
    }

    pub fn view(&self) -> View {
        lock(&self.view).clone()
    }

    pub fn network(&self) -> Arc<Network> {
        lock(&self.view).network.clone()
    }

    pub fn deadline(&self) -> Instant {
        Instant::now() + self.options.timeout.min(LONGEST_TIMEOUT)
    }

    /// Moves to a later epoch. Members that have not changed keep their connection and their record.
    pub fn adopt(&self, network: Arc<Network>) {
        let mut view = lock(&self.view);
        let mut members: Vec<&Member> = network.current().members.iter().collect();
        let own = members.iter().position(|member| member.name == self.session.client().org());
        members.rotate_left(own.unwrap_or(0));
        let prefer = &self.options.prefer;
        members.sort_by_key(|member| prefer.iter().position(|org| *org == member.id).unwrap_or(usize::MAX));
        let peers = members.into_iter().map(|member| {
            view.peers.iter().find(|peer| peer.member() == member).cloned().unwrap_or_else(|| {
                let address = self.options.addresses.get(&member.id).unwrap_or(&member.address);
                let caller = Caller::client(&self.id, self.session.credential());
                Arc::new(Peer::new(Connection::via(member, caller, address)))
            })
        });
        *view = View { peers: peers.collect(), network };
    }

    /// A ledger or the governance chain, if the latest epoch known has it.
    pub fn ledger(&self, name: &str) -> Result<Arc<Ledger>, Error> {
        let mut ledgers = lock(&self.ledgers);
        if let Some(ledger) = ledgers.get(name) {
            return Ok(ledger.clone());
        }
        if name != GOVERNANCE {
            self.network().current().ledger(name)?;
        }
        let ledger = Arc::new(Ledger { name: name.into(), ..Ledger::default() });
        ledgers.insert(name.into(), ledger.clone());
        Ok(ledger)
    }

    pub fn ledgers(&self) -> Vec<Arc<Ledger>> {
        lock(&self.ledgers).values().cloned().collect()
    }

    /// Starts the time of one call or query. A ledger that is not known may be of a later epoch.
    pub async fn errand(self: &Arc<Self>, ledger: &str) -> Result<Errand, Error> {
        let deadline = self.deadline();
        if self.ledger(ledger).is_err() {
            Box::pin(self.refresh(deadline)).await.ok();
        }
        Ok(Errand { shared: self.clone(), ledger: self.ledger(ledger)?, deadline })
    }

    /// The member with this name, or a refusal that lists them all.
    pub async fn peer_named(self: &Arc<Self>, name: &str) -> Result<Arc<Peer>, Error> {
        let find = || self.view().peers.iter().find(|peer| peer.member().name == name).cloned();
        if find().is_none() {
            self.refresh(self.deadline()).await.ok();
        }
        find().ok_or_else(|| {
            let network = self.network();
            let names: Vec<&str> = network.current().members.iter().map(|member| &*member.name).collect();
            let message =
                format!("there is no organisation {name:?}; the organisations are {}", names.join(", "));
            Error::refused("unknown_org", message)
        })
    }

    /// An organisation has failed, lied or been overtaken.
    pub fn blame(&self, peer: &Peer) {
        lock(&self.statistics).faults += 1;
        peer.avoid(Instant::now());
    }
}
