//! The other members, as the newest known epoch has them.

use std::{
    collections::BTreeMap,
    sync::{Arc, Mutex},
};

use orderless_ledger::{
    Epoch, GossipError, Member, OrgId, PublicKey, Refusal, SecretKey,
    limits::MAX_LEDGERS,
    wire::{Request, Response},
};
use orderless_link::{Caller, Connection, LinkError};
use tokio::{sync::watch, time::Instant};

use crate::{
    account::Account,
    folder::node_keys,
    limits::PEER_TIMEOUT,
    service::{Halted, Service},
};

/// Why an exchange with a peer came to nothing.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Trouble {
    #[error(transparent)]
    Link(#[from] LinkError),
    #[error("it refuses: {:?}", .0.message)]
    Refused(Refusal),
    #[error("it answers another request than was sent")]
    WrongAnswer,
    #[error("its chain cannot be followed: {0}")]
    Chain(GossipError),
    #[error(
        "it does not serve the transactions that its chain lists, or they are of an epoch not reached here"
    )]
    Withheld,
    #[error("it has sent an invalid transaction")]
    Invalid,
    #[error(transparent)]
    Halted(#[from] Halted),
}

pub(crate) struct Peer {
    pub id: OrgId,
    pub name: String,
    pub connection: Connection,
    /// For the work that its answers cause.
    pub account: Arc<Account>,
    /// The heights of its chains, as it last gave them.
    pub heights: watch::Sender<Vec<(String, u64)>>,
    /// Until then its transactions are fetched with their certificates, since some were new here lately.
    pub certify_until: Mutex<Option<Instant>>,
}

impl Peer {
    /// A node that has missed the rotation of its own key is let in only under a key that waits in its folder. It
    /// needs that for all that it reads until its lane gets there.
    pub async fn ask(&self, service: &Arc<Service>, request: &Request) -> Result<Response, Trouble> {
        let is_denied = |answer: &_| matches!(answer, Err(Trouble::Link(LinkError::Denied(_))));
        let first = exchange(&self.connection, request).await;
        if is_denied(&first) {
            for key in service.work(&self.account, |service| Ok(waiting_keys(service))).await? {
                let answer = exchange(&connect(service, self.connection.member(), key), request).await;
                if !is_denied(&answer) {
                    return answer;
                }
            }
        }
        first
    }
}

async fn exchange(connection: &Connection, request: &Request) -> Result<Response, Trouble> {
    match connection.send(request, PEER_TIMEOUT).await? {
        Response::Refused(refusal) => Err(Trouble::Refused(refusal)),
        response => Ok(response),
    }
}

fn connect(service: &Service, member: &Member, key: SecretKey) -> Connection {
    let address = service.config.peers.get(&member.name).unwrap_or(&member.address);
    Connection::via(member, Caller::peer(service.org.network().id(), service.org.id(), key), address)
}

/// The keys in the node's folder that no known epoch names. The lane reports a folder that cannot be read.
fn waiting_keys(service: &Service) -> Vec<SecretKey> {
    let network = service.org.network();
    let own =
        (0..=network.current().epoch).filter_map(|epoch| network.config(epoch)?.member(service.org.id()));
    let named: Vec<_> = own.map(|member| member.key).collect();
    let keys = node_keys(&service.config.folder).unwrap_or_default();
    keys.into_iter().filter(|key| !named.contains(&key.public())).collect()
}

/// The peers in one state of the configuration.
#[derive(Default)]
pub(crate) struct Roster {
    pub peers: BTreeMap<OrgId, Arc<Peer>>,
    /// The newest epoch known, the one that the lane has reached, and the node's own key.
    basis: Option<(Epoch, Epoch, PublicKey)>,
}

#[derive(Default)]
pub(crate) struct Peers(watch::Sender<Arc<Roster>>);

impl Peers {
    pub fn roster(&self) -> Arc<Roster> {
        self.0.borrow().clone()
    }

    pub fn subscribe(&self) -> watch::Receiver<Arc<Roster>> {
        self.0.subscribe()
    }

    pub fn get(&self, org: OrgId) -> Option<Arc<Peer>> {
        self.0.borrow().peers.get(&org).cloned()
    }

    /// Notes what a peer says of its chains. The puller finds out whether it is true.
    pub fn hear(&self, org: OrgId, mut heights: Vec<(String, u64)>) {
        if let Some(peer) = self.get(org) {
            heights.truncate(MAX_LEDGERS + 1);
            peer.heights.send_replace(heights);
        }
    }

    /// Takes up a new epoch, if there is one. Requests under way finish on the old connections.
    pub fn follow(&self, service: &Service) {
        let (org, network) = (&service.org, service.org.network());
        let basis = Some((network.current().epoch, org.config().epoch, org.key().public()));
        if self.roster().basis == basis {
            return;
        }
        let others = network.current().members.iter().filter(|member| member.id != org.id());
        let peers = others.map(|member| {
            let peer = Peer {
                id: member.id,
                name: member.name.clone(),
                connection: connect(service, member, org.key()),
                account: service.open_account(true),
                heights: watch::Sender::default(),
                certify_until: Mutex::default(),
            };
            (member.id, Arc::new(peer))
        });
        self.0.send_replace(Arc::new(Roster { peers: peers.collect(), basis }));
    }
}
