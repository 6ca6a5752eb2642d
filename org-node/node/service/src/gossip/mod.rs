//! Passes commits on until all organisations hold the same set.
//!
//! One of the organisations that a client commits at `push`es the bundle to the others, which `receive` it. A push may
//! be lost or withheld, so each node also has one `follower` for each peer, and lets them `reconcile` in turn.
//! In format 1 the followers read the peers' `chains` instead.

mod chains;
mod follower;
mod pull;
mod push;
mod receive;
mod reconcile;
mod start;

use std::{collections::HashMap, sync::Arc, time::Duration};

use futures::future::join_all;
use orderless_ledger::wire::Request;

use self::follower::{Method, follow};
pub use self::start::check_start;
pub(crate) use self::{
    pull::Pull,
    push::{Relay, tell_head},
    receive::receive,
};
use crate::{
    error::{Halted, ServiceError},
    limits::{ANNOUNCE_TIMEOUT, HEADS_INTERVAL},
    peers::Peer,
    service::Service,
    tasks::Tasks,
};

/// Runs for as long as the service, and starts afresh in each epoch.
pub async fn run(service: Arc<Service>) {
    let mut rosters = service.peers.subscribe();
    loop {
        let roster = rosters.borrow_and_update().clone();
        // Starting after its own place keeps the nodes from all turning to the same peer at once.
        let mut peers: Vec<_> = roster.peers.values().cloned().collect();
        peers.sort_by_key(|peer| peer.id < service.org.id());
        let mut tasks = start_tasks(&service, peers);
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

fn start_tasks(service: &Arc<Service>, peers: Vec<Arc<Peer>>) -> Tasks<Result<(), Halted>> {
    let mut tasks = Tasks::new(&service.env);
    if peers.is_empty() {
        return tasks;
    }
    if !service.org.replication().follows_chains() {
        for peer in &peers {
            tasks.spawn(follow(service.clone(), peer.clone(), Method::Reconcile));
        }
        tasks.spawn(announce_start(service.clone(), peers.clone()));
        tasks.spawn(push::push_in_turn(service.clone(), peers.clone()));
        tasks.spawn(give_turns(service.clone(), peers));
        tasks.spawn(save_heads(service.clone()));
    } else {
        for peer in &peers {
            tasks.spawn(follow(service.clone(), peer.clone(), Method::ReadChains(HashMap::new())));
        }
        tasks.spawn(chains::announce(service.clone(), peers.clone()));
        tasks.spawn(chains::survey_in_turn(service.clone(), peers));
    }
    tasks
}

/// Lets the peers know that it is back, and may have what they lack.
async fn announce_start(service: Arc<Service>, peers: Vec<Arc<Peer>>) -> Result<(), Halted> {
    let request = Request::Announce { heights: service.org.heights() };
    join_all(peers.iter().map(|peer| peer.link.send(&request, ANNOUNCE_TIMEOUT))).await;
    Ok(())
}

/// Anti-entropy. It does not wait for the round, so a silent peer costs one turn.
async fn give_turns(service: Arc<Service>, peers: Vec<Arc<Peer>>) -> Result<(), Halted> {
    for peer in peers.into_iter().cycle() {
        service.env.sleep(Duration::from_millis(service.gossip.anti_entropy_ms.into())).await;
        peer.turn.notify_one();
    }
    Ok(())
}

/// Most heads are saved with the next transaction from a peer. This is for the last ones.
async fn save_heads(service: Arc<Service>) -> Result<(), Halted> {
    loop {
        service.env.sleep(HEADS_INTERVAL).await;
        service.work(&service.own, |service| service.org.replication().flush_heads()).await?;
    }
}
