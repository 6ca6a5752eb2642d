//! Passes commits on until all organisations hold the same set.
//!
//! A node announces its chains' heights to a few peers at a time, and one puller for each peer follows that peer's
//! chains from a durable cursor. Announcements may be lost or withheld, so the node also asks each peer in turn.
//! A peer that stalls or lies holds up only its own puller.

mod pull;

use std::{collections::HashMap, sync::Arc, time::Duration};

use bytes::Bytes;
use futures::future::join_all;
use orderless_ledger::wire::{Request, Response, to_message};

pub(crate) use self::pull::Pull;
use crate::{
    error::{Halted, ServiceError},
    exchange::{Trouble, waiting_keys},
    limits::{PEER_BACKOFF, START_CHECK_TIMEOUT},
    peers::Peer,
    service::{Service, height_in},
    tasks::Tasks,
};

/// An announcement is out of date soon anyway.
const ANNOUNCE_TIMEOUT: Duration = Duration::from_secs(2);

/// Stops the service if a peer that answers in time holds a block of this node's that its store lacks.
pub async fn check_start(service: &Arc<Service>) {
    let roster = service.peers.roster();
    let checks = roster.peers.values().map(|peer| check_own_heads(service, peer));
    service.env.timeout(START_CHECK_TIMEOUT, join_all(checks)).await;
}

async fn check_own_heads(service: &Arc<Service>, peer: &Peer) -> Result<(), Trouble> {
    let request = Request::Heads { org: service.org.id(), incarnation: service.org.incarnation() };
    let Response::Headers(headers) = peer.ask(service, &request).await? else {
        return Err(Trouble::WrongAnswer);
    };
    let from = peer.id;
    let check = move |service: &Service| {
        // A new key in its folder may mean that the one it signs with is retired already.
        waiting_keys(service).into_iter().for_each(|key| service.keys.add(key));
        service.org.replication().contradiction(from, &headers)
    };
    let Some(lost) = service.work(&peer.account, check).await? else {
        return Ok(());
    };
    let ledger = lost.header.ledger;
    let height = lost.header.height;
    Err(service.fail(ServiceError::OldCopy { peer: peer.name.clone(), ledger, height }).into())
}

/// Runs for as long as the service, and starts afresh in each epoch.
pub async fn run(service: Arc<Service>) {
    let mut rosters = service.peers.subscribe();
    loop {
        let roster = rosters.borrow_and_update().clone();
        // Starting after its own place keeps the nodes from all turning to the same peer at once.
        let mut peers: Vec<_> = roster.peers.values().cloned().collect();
        peers.sort_by_key(|peer| peer.id < service.org.id());
        let mut tasks = Tasks::new(&service.env);
        for peer in &peers {
            tasks.spawn(follow(service.clone(), peer.clone()));
        }
        if !peers.is_empty() {
            tasks.spawn(announce(service.clone(), peers.clone()));
            tasks.spawn(survey_in_turn(service.clone(), peers));
        }
        tokio::select! {
            biased;
            _ = rosters.changed() => {}
            () = tasks.one_panicked() => {
                service.fail(ServiceError::Crashed("gossip"));
                return;
            }
        }
    }
}

/// Tells `fanout` peers in each interval, round and round, until all have heard the present heights.
async fn announce(service: Arc<Service>, peers: Vec<Arc<Peer>>) -> Result<(), Halted> {
    let gossip = service.gossip;
    let mut heights = service.heights.subscribe();
    let mut turns = peers.iter().cycle();
    let mut sending = Tasks::new(&service.env);
    let mut untold = peers.len();
    loop {
        if untold == 0 {
            heights.changed().await.map_err(|_| Halted)?;
            heights.mark_changed();
        }
        if heights.has_changed().unwrap_or(false) {
            untold = peers.len();
        }
        let message =
            Bytes::from(to_message(&Request::Announce { heights: heights.borrow_and_update().clone() }));
        for peer in turns.by_ref().take(untold.min(gossip.fanout.into())) {
            let link = peer.link.clone();
            let message = message.clone();
            sending.spawn(async move { drop(link.send_message(message, ANNOUNCE_TIMEOUT).await) });
            untold -= 1;
        }
        service.env.sleep(Duration::from_millis(gossip.interval_ms.into())).await;
        sending.reap();
    }
}

/// Anti-entropy. It does not wait for answers, so a silent peer costs one turn.
async fn survey_in_turn(service: Arc<Service>, peers: Vec<Arc<Peer>>) -> Result<(), Halted> {
    let mut asking = Tasks::new(&service.env);
    for peer in peers.into_iter().cycle() {
        service.env.sleep(Duration::from_millis(service.gossip.anti_entropy_ms.into())).await;
        asking.reap();
        let service = service.clone();
        asking.spawn(async move { drop(survey(&service, &peer).await) });
    }
    Ok(())
}

async fn survey(service: &Arc<Service>, peer: &Peer) -> Result<(), Trouble> {
    let request = Request::Status { digests: false };
    let Response::Status(status) = peer.ask(service, &request).await? else {
        return Err(Trouble::WrongAnswer);
    };
    service
        .peers
        .hear(peer.id, status.ledgers.into_iter().map(|ledger| (ledger.name, ledger.height)).collect());
    service.lane.hear(status.lane.position, *service.position.borrow());
    Ok(())
}

/// Keeps up with one peer.
async fn follow(service: Arc<Service>, peer: Arc<Peer>) -> Result<(), Halted> {
    let mut follower = Follower { service: &service, peer: &peer, greeted: false, reached: HashMap::new() };
    let mut heights = peer.heights.subscribe();
    let mut backoff = None;
    loop {
        heights.mark_unchanged();
        let trouble = match follower.round(backoff.is_none()).await {
            Ok(()) => {
                if backoff.take().is_some() {
                    tracing::info!(peer = peer.name, "following a peer again");
                }
                // However often a peer announces, it gets no more than its share of rounds.
                service.env.sleep(Duration::from_millis(service.gossip.interval_ms.into()) / 2).await;
                heights.changed().await.map_err(|_| Halted)?;
                continue;
            }
            Err(Trouble::Halted(halted)) => return Err(halted),
            Err(trouble) => trouble,
        };
        service.metrics.peer_failures.with_label_values(&[&peer.name]).inc();
        let pause = backoff.map_or(PEER_BACKOFF.0, |pause: Duration| (2 * pause).min(PEER_BACKOFF.1));
        // Peers that start a moment later are no news, and a dead one is news only once.
        let lasting = pause == PEER_BACKOFF.1 && backoff != Some(pause);
        let is_down = matches!(trouble, Trouble::Link(orderless_link::LinkError::Unreachable { .. }));
        if lasting || (backoff.is_none() && !is_down) {
            tracing::warn!(peer = peer.name, cause = %trouble, "cannot follow a peer");
        }
        backoff = Some(pause);
        if is_down {
            service.env.sleep(PEER_BACKOFF.0).await;
            // A peer announces as soon as it is back.
            service.env.timeout(pause, heights.changed()).await;
        } else {
            service.env.sleep(pause).await;
        }
    }
}

struct Follower<'a> {
    service: &'a Arc<Service>,
    peer: &'a Peer,
    greeted: bool,
    /// For each ledger, the announced height that has been dealt with.
    reached: HashMap<String, u64>,
}

impl Follower<'_> {
    async fn round(&mut self, reliable: bool) -> Result<(), Trouble> {
        let service = self.service;
        let peer = self.peer;
        if !self.greeted {
            // The peer may have been out of reach when the node started.
            check_own_heads(service, peer).await?;
            survey(service, peer).await?;
            self.greeted = true;
        }
        let heights = peer.heights.borrow().clone();
        let config = service.org.membership().config();
        let mut outcome = Ok(());
        for ledger in config.chains() {
            let height = height_in(&heights, ledger);
            if height == self.reached.get(ledger).copied().unwrap_or(0) {
                continue;
            }
            match (Pull { service, peer, ledger, reliable }).own_chain(height).await {
                Ok(()) => drop(self.reached.insert(ledger.into(), height)),
                Err(trouble @ (Trouble::Link(_) | Trouble::Halted(_))) => return Err(trouble),
                // One ledger's trouble must not keep the others from being read.
                Err(trouble) => outcome = Err(trouble),
            }
        }
        outcome
    }
}
