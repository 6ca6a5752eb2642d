//! Passing on what clients commit here, so that each body reaches each organisation about once.
//!
//! A client is presumed to commit at its endorsers. One of them relays the bundle to all others.

use std::{sync::Arc, time::Duration};

use orderless_ledger::{
    Bundle, OrgId, Timestamp,
    wire::{Recorded, Request},
};

use crate::{error::Halted, lock, peers::Peer, service::Service, tasks::Tasks};

/// A client's bundle that this node will pass on once it is synced.
pub(crate) struct Relay {
    bundle: Bundle,
    /// Those that get it from the client.
    holders: Vec<OrgId>,
    /// That of the own chain before the commit.
    height: u64,
}

impl Relay {
    /// Gives one if it falls to this node to pass the bundle on.
    pub fn of(service: &Service, ledger: &str, bundle: &Bundle) -> Option<Self> {
        if service.org.replication().follows_chains() || bundle.certificates.len() > bundle.len() {
            return None;
        }
        let own = service.org.id();
        let endorsers = bundle.common_endorsers();
        let holders = match endorsers.contains(&own) {
            true if bundle.relay_among(&endorsers) == Some(own) => endorsers,
            true => return None,
            // The client has turned here in place of some endorser, which may be the relay.
            false => Vec::new(),
        };
        Some(Self { bundle: bundle.clone(), holders, height: service.height(ledger) })
    }

    /// Queues it, unless some of it was not accepted or most of it was known. Peers hold either against the sender.
    /// Says whether any peer will get it.
    pub fn queue(self, service: &Service, recorded: &Recorded) -> bool {
        let Some(head) = recorded.head_if_new(self.height) else { return false };
        let bytes = self.bundle.size();
        let bundle = Arc::new(self.bundle);
        let mut is_queued = false;
        for peer in service.peers.roster().peers.values().filter(|peer| !self.holders.contains(&peer.id)) {
            lock(&peer.backlog).add(head, &bundle, bytes);
            is_queued = true;
        }
        service.peers.queued.notify_one();
        is_queued
    }
}

/// Queues the header of receipts that a client gets for one peer, which can then stop this node from starting on a copy
/// of its data that lacks them. The peers take turns by the second, so a busy node sends one more push in an interval.
pub(crate) fn tell_head(service: &Service, recorded: &Recorded) {
    let Some(head) = recorded.head().filter(|_| !service.org.replication().follows_chains()) else { return };
    let roster = service.peers.roster();
    let second = service.env.timestamp().since(Timestamp::default()).as_secs() as usize;
    if let Some(peer) = roster.peers.values().nth(second % roster.peers.len().max(1)) {
        lock(&peer.backlog).add_head(head);
        service.peers.queued.notify_one();
    }
}

/// Pushes to `fanout` peers in each interval, round and round, for as long as anything waits.
pub(super) async fn push_in_turn(service: Arc<Service>, mut peers: Vec<Arc<Peer>>) -> Result<(), Halted> {
    let mut sending = Tasks::new(&service.env);
    loop {
        while peers.iter().all(|peer| lock(&peer.backlog).is_empty()) {
            service.peers.queued.notified().await;
        }
        let due = peers.iter().enumerate();
        let due = due.filter_map(|(place, peer)| Some((place, lock(&peer.backlog).start_sending()?)));
        let mut next = 0;
        for (place, ledgers) in due.take(service.gossip.fanout.into()) {
            let service = service.clone();
            let peer = peers[place].clone();
            sending.spawn(async move {
                drop(peer.ask(&service, &Request::Push { ledgers }).await);
                lock(&peer.backlog).is_sending = false;
            });
            next = place + 1;
        }
        peers.rotate_left(next);
        service.env.sleep(Duration::from_millis(service.gossip.interval_ms.into())).await;
        sending.reap();
    }
}
