//! The check that a node's data is no old copy, which would fork its chain.

use std::sync::Arc;

use futures::future::join_all;
use orderless_ledger::wire::{Request, Response};

use crate::{
    error::ServiceError,
    exchange::{Trouble, waiting_keys},
    limits::START_CHECK_TIMEOUT,
    peers::Peer,
    service::Service,
};

/// Stops the service if a peer that answers in time holds a block of this node's that its store lacks.
pub async fn check_start(service: &Arc<Service>) {
    let roster = service.peers.roster();
    let checks = roster.peers.values().map(|peer| check_own_heads(service, peer));
    service.env.timeout(START_CHECK_TIMEOUT, join_all(checks)).await;
}

pub(super) async fn check_own_heads(service: &Arc<Service>, peer: &Peer) -> Result<(), Trouble> {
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
