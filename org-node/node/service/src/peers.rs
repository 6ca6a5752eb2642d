//! The other members, as the newest known epoch has them.

use std::{
    collections::BTreeMap,
    sync::{Arc, Mutex},
};

use orderless_ledger::{Epoch, Member, OrgId, Organisation, PublicKey, limits::MAX_LEDGERS};
use orderless_link::environment::{Instant, Link};
use tokio::sync::{Notify, watch};

use crate::{account::Account, backlog::Backlog};

pub(crate) struct Peer {
    pub id: OrgId,
    pub name: String,
    pub link: Arc<dyn Link>,
    /// For the work that its answers cause.
    pub account: Arc<Account>,
    /// The heights of its chains, as it last gave them.
    pub heights: watch::Sender<Vec<(String, u64)>>,
    /// Until then its transactions are fetched with their certificates, since some were new here lately.
    pub certify_until: Mutex<Option<Instant>>,
    pub admission: Mutex<Admission>,
    /// What waits to be pushed to it.
    pub backlog: Mutex<Backlog>,
    /// Held while one of its pushes is dealt with.
    pub pushes: tokio::sync::Mutex<Pushes>,
    /// It is the next to reconcile with.
    pub turn: Notify,
}

/// How a peer's pushes have gone.
#[derive(Default)]
pub(crate) struct Pushes {
    /// The next is not taken up before then.
    pub next_at: Option<Instant>,
    /// Transactions verified in vain.
    pub waste: usize,
    pub banned_until: Option<Instant>,
}

/// Whether a peer let this node in when it was last asked something.
#[derive(Clone, Default, PartialEq)]
pub(crate) enum Admission {
    #[default]
    Unknown,
    Granted,
    Denied(String),
}

impl Peer {
    pub fn new(link: Arc<dyn Link>, account: Arc<Account>) -> Self {
        Self {
            id: link.member().id,
            name: link.member().name.clone(),
            link,
            account,
            heights: watch::Sender::default(),
            certify_until: Mutex::default(),
            admission: Mutex::default(),
            backlog: Mutex::default(),
            pushes: tokio::sync::Mutex::default(),
            turn: Notify::new(),
        }
    }
}

/// The peers in one state of the configuration.
#[derive(Default)]
pub(crate) struct Roster {
    pub peers: BTreeMap<OrgId, Arc<Peer>>,
    /// The newest epoch known, the one that the lane has reached, and the node's own key.
    basis: Option<(Epoch, Epoch, PublicKey)>,
}

#[derive(Default)]
pub(crate) struct Peers {
    roster: watch::Sender<Arc<Roster>>,
    /// Something has been added to their backlogs.
    pub queued: Notify,
}

impl Peers {
    pub fn roster(&self) -> Arc<Roster> {
        self.roster.borrow().clone()
    }

    pub fn subscribe(&self) -> watch::Receiver<Arc<Roster>> {
        self.roster.subscribe()
    }

    pub fn get(&self, org: OrgId) -> Option<Arc<Peer>> {
        self.roster.borrow().peers.get(&org).cloned()
    }

    /// Notes what a peer says of its chains. The puller finds out whether it is true.
    pub fn hear(&self, org: OrgId, mut heights: Vec<(String, u64)>) {
        if let Some(peer) = self.get(org) {
            heights.truncate(MAX_LEDGERS + 1);
            peer.heights.send_replace(heights);
        }
    }

    /// Takes up a new epoch, if there is one. Requests under way finish on the old connections.
    pub fn follow(&self, org: &Organisation, open: impl Fn(&Member) -> Peer) {
        let network = org.membership().network();
        let basis = Some((network.current().epoch, org.membership().config().epoch, org.public_key()));
        if self.roster().basis == basis {
            return;
        }
        let others = network.current().members.iter().filter(|member| member.id != org.id());
        let peers = others.map(|member| (member.id, Arc::new(open(member))));
        self.roster.send_replace(Arc::new(Roster { peers: peers.collect(), basis }));
    }
}
