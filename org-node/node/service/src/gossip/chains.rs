//! Gossip in format 1. A node announces its chains' heights, and follows every peer's chains from a durable cursor.
//!
//! Announcements may be lost or withheld, so the node also asks each peer in turn.

use std::{collections::HashMap, sync::Arc, time::Duration};

use bytes::Bytes;
use orderless_ledger::wire::{Request, Response, to_message};

use super::pull::Pull;
use crate::{
    error::Halted,
    exchange::Trouble,
    limits::ANNOUNCE_TIMEOUT,
    peers::Peer,
    service::{Service, height_in},
    tasks::Tasks,
};

/// Tells `fanout` peers in each interval, round and round, until all have heard the present heights.
pub(super) async fn announce(service: Arc<Service>, peers: Vec<Arc<Peer>>) -> Result<(), Halted> {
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
pub(super) async fn survey_in_turn(service: Arc<Service>, peers: Vec<Arc<Peer>>) -> Result<(), Halted> {
    let mut asking = Tasks::new(&service.env);
    for peer in peers.into_iter().cycle() {
        service.env.sleep(Duration::from_millis(service.gossip.anti_entropy_ms.into())).await;
        asking.reap();
        let service = service.clone();
        asking.spawn(async move { drop(survey(&service, &peer).await) });
    }
    Ok(())
}

pub(super) async fn survey(service: &Arc<Service>, peer: &Peer) -> Result<(), Trouble> {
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

/// Reads a peer's chains up to the heights that it has given. `reached` has those that have been dealt with.
pub(super) async fn read(
    service: &Arc<Service>,
    peer: &Peer,
    reached: &mut HashMap<String, u64>,
    reliable: bool,
) -> Result<(), Trouble> {
    let heights = peer.heights.borrow().clone();
    let config = service.org.membership().config();
    let mut outcome = Ok(());
    for ledger in config.chains() {
        let height = height_in(&heights, ledger);
        if height == reached.get(ledger).copied().unwrap_or(0) {
            continue;
        }
        match (Pull { service, peer, ledger, reliable }).own_chain(height).await {
            Ok(()) => drop(reached.insert(ledger.into(), height)),
            Err(trouble @ (Trouble::Link(_) | Trouble::Halted(_))) => return Err(trouble),
            // One ledger's trouble must not keep the others from being read.
            Err(trouble) => outcome = Err(trouble),
        }
    }
    outcome
}
