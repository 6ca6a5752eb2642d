//! What the clones of a client and their rounds share.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex},
    time::Duration,
};

use orderless_ledger::{Config, GOVERNANCE, Member, Network, NetworkId, abi::Schema};
use orderless_link::{
    Caller, Moment,
    environment::{Environment, Instant},
};

use crate::{
    Error, Identity, Options, Statistics, clocks::Clocks, latency::Latencies, lock, marks::Marks, peer::Peer,
};

/// Far from overflowing an `Instant`, and beyond any wait that makes sense.
const LONGEST_TIMEOUT: Duration = Duration::from_secs(365 * 24 * 60 * 60);

pub(crate) struct Shared {
    pub env: Environment,
    pub id: NetworkId,
    pub options: Options,
    pub statistics: Arc<Mutex<Statistics>>,
    pub latencies: Arc<Latencies>,
    pub clocks: Arc<Clocks>,
    /// Held while asking for amendments. It holds when the last asking began, and what came of it.
    pub refreshed: tokio::sync::Mutex<Option<(Instant, Result<(), Error>)>>,
    /// Held while asking all for their time. It holds when that last left a doubt.
    pub surveyed: tokio::sync::Mutex<Option<Moment>>,
    pub session: Identity,
    /// The session's latest certificate and key.
    caller: Mutex<Caller>,
    /// The client whose connections and epochs this one uses, if it only acts as another identity.
    base: Option<Arc<Shared>>,
    view: Mutex<View>,
    ledgers: Arc<Mutex<HashMap<String, Arc<Ledger>>>>,
}

/// The latest epoch known, and its members in order of preference.
#[derive(Clone)]
pub(crate) struct View {
    pub network: Arc<Network>,
    pub peers: Arc<[Arc<Peer>]>,
}

impl View {
    fn peer_for(&self, member: &Member) -> Option<Arc<Peer>> {
        self.peers.iter().find(|peer| peer.member() == member).cloned()
    }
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
}

/// What a round works on, and until when.
#[derive(Clone)]
pub(crate) struct Context {
    pub shared: Arc<Shared>,
    pub ledger: Arc<Ledger>,
    pub deadline: Instant,
}

impl Context {
    pub fn env(&self) -> &Environment {
        &self.shared.env
    }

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
    pub fn new(
        env: Environment,
        network: Arc<Network>,
        session: &Identity,
        options: Options,
        clocks: Arc<Clocks>,
    ) -> Self {
        let shared = Self {
            env,
            id: *network.id(),
            options,
            statistics: Arc::default(),
            latencies: Arc::default(),
            clocks,
            refreshed: Default::default(),
            surveyed: Default::default(),
            session: session.clone(),
            caller: Mutex::new(Caller::client(network.id(), session.credential())),
            base: None,
            view: Mutex::new(View { network: network.clone(), peers: Arc::default() }),
            ledgers: Arc::default(),
        };
        shared.adopt(network);
        shared
    }

    /// The same, but for the session that its requests are made in.
    pub fn acting_as(self: &Arc<Self>, session: &Identity) -> Self {
        Self {
            env: self.env.clone(),
            id: self.id,
            options: self.options.clone(),
            statistics: self.statistics.clone(),
            latencies: self.latencies.clone(),
            clocks: self.clocks.clone(),
            refreshed: Default::default(),
            surveyed: Default::default(),
            session: session.clone(),
            caller: Mutex::new(Caller::client(&self.id, session.credential())),
            base: Some(self.base().clone()),
            view: Mutex::new(View { network: self.network(), peers: Arc::default() }),
            ledgers: self.ledgers.clone(),
        }
    }

    /// The one that follows the network's amendments.
    pub fn base(self: &Arc<Self>) -> &Arc<Self> {
        self.base.as_ref().unwrap_or(self)
    }

    pub fn view(&self) -> View {
        let mut view = lock(&self.view);
        if let Some(base) = self.base.as_ref().map(|base| base.view())
            && (view.peers.is_empty() || !Arc::ptr_eq(&base.network, &view.network))
        {
            let peers = base.peers.iter().map(|peer| {
                view.peer_for(peer.member()).unwrap_or_else(|| Arc::new(peer.with_caller(self.caller())))
            });
            *view = View { peers: peers.collect(), network: base.network };
        }
        view.clone()
    }

    pub fn network(&self) -> Arc<Network> {
        match &self.base {
            Some(base) => base.network(),
            None => lock(&self.view).network.clone(),
        }
    }

    fn caller(&self) -> Caller {
        lock(&self.caller).clone()
    }

    /// Makes later requests under another certificate of the session's client.
    pub fn renew_session(&self, renewed: &Identity) {
        *lock(&self.caller) = Caller::client(&self.id, renewed.credential());
        let mut view = lock(&self.view);
        view.peers = view.peers.iter().map(|peer| Arc::new(peer.with_caller(self.caller()))).collect();
    }

    pub fn deadline(&self) -> Instant {
        self.env.now() + self.options.timeout.min(LONGEST_TIMEOUT)
    }

    /// Moves a [`Self::base`] to a later epoch. Members that have not changed keep their connection and their record.
    pub fn adopt(&self, network: Arc<Network>) {
        let mut view = lock(&self.view);
        let mut members: Vec<&Member> = network.current().members.iter().collect();
        let own = members.iter().position(|member| member.name == self.session.client().org());
        members.rotate_left(own.unwrap_or(0));
        let prefer = &self.options.prefer;
        members.sort_by_key(|member| prefer.iter().position(|org| *org == member.id).unwrap_or(usize::MAX));
        let peers = members.into_iter().map(|member| {
            view.peer_for(member).unwrap_or_else(|| {
                let address = self.options.addresses.get(&member.id).unwrap_or(&member.address);
                Arc::new(Peer::new(self.env.connect(member, self.caller(), address)))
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

    /// An organisation has failed, lied or been overtaken.
    pub fn blame(&self, peer: &Peer) {
        lock(&self.statistics).faults += 1;
        peer.avoid(self.env.now());
    }
}
