//! Carries the engine's messages to the peers, without ever making it wait.
//!
//! What queues for a peer goes out in one request. Engines survive loss, so nothing is sent twice.

use std::{
    collections::VecDeque,
    sync::{Arc, Mutex},
};

use bytes::Bytes;
use orderless_engine::{MAX_MESSAGE_BYTES, Transport};
use orderless_ledger::{
    Blob, OrgId, SecretKey,
    limits::MAX_BATCH,
    wire::{Request, Response},
};
use orderless_link::{Caller, LinkError};
use tokio::sync::Notify;

use crate::{
    limits::{OUTBOX_BYTES, OUTBOX_WINDOW, PEER_BACKOFF, PEER_TIMEOUT},
    lock,
    peers::Peer,
    service::Service,
    tasks::Tasks,
};

#[derive(Default)]
struct Outbox {
    /// The messages, and the sum of their sizes.
    queue: Mutex<(VecDeque<Bytes>, usize)>,
    filled: Notify,
}

impl Outbox {
    fn push(&self, message: Bytes) {
        let (messages, bytes) = &mut *lock(&self.queue);
        *bytes += message.len();
        messages.push_back(message);
        while *bytes > OUTBOX_BYTES || messages.len() > MAX_BATCH {
            *bytes -= messages.pop_front().map_or(0, |oldest| oldest.len());
        }
        self.filled.notify_one();
    }

    /// As many as fit in one request.
    fn take(&self) -> Vec<Blob> {
        let (messages, bytes) = &mut *lock(&self.queue);
        let mut taken = Vec::new();
        let before = *bytes;
        while let Some(next) = messages
            .pop_front_if(|next| taken.is_empty() || before - *bytes + next.len() <= MAX_MESSAGE_BYTES)
        {
            *bytes -= next.len();
            taken.push(Blob(next.into()));
        }
        taken
    }
}

/// One era's outboxes. They stop sending when this is dropped.
pub(super) struct Outboxes {
    outboxes: Vec<Arc<Outbox>>,
    _senders: Tasks<()>,
}

impl Outboxes {
    /// `key` is the node's in that era.
    pub fn open(service: &Arc<Service>, era: u32, members: &[OrgId], key: &SecretKey) -> Self {
        let outboxes: Vec<Arc<Outbox>> = members.iter().map(|_| Arc::default()).collect();
        let mut senders = Tasks::new(&service.env);
        for (outbox, &org) in outboxes.iter().zip(members).filter(|(_, org)| **org != service.org.id()) {
            senders.spawn(send(service.clone(), outbox.clone(), (era, Arc::new(key.clone())), org));
        }
        Self { outboxes, _senders: senders }
    }
}

impl Transport for Outboxes {
    fn send(&self, to: usize, message: Bytes) {
        if let Some(outbox) = self.outboxes.get(to) {
            outbox.push(message);
        }
    }
}

async fn send(service: Arc<Service>, outbox: Arc<Outbox>, (era, key): (u32, Arc<SecretKey>), org: OrgId) {
    let mut in_flight = Tasks::new(&service.env);
    let mut peer: Option<Arc<Peer>> = None;
    loop {
        if in_flight.reap() >= OUTBOX_WINDOW {
            in_flight.one_ended().await;
        }
        let messages = outbox.take();
        // A member that has just been removed still helps to finish its last era.
        peer = service.peers.get(org).or(peer);
        match peer.clone() {
            Some(peer) if !messages.is_empty() => {
                in_flight.spawn(deliver(
                    service.clone(),
                    peer,
                    key.clone(),
                    Request::Engine { era, messages },
                ));
            }
            _ => outbox.filled.notified().await,
        }
    }
}

async fn deliver(service: Arc<Service>, peer: Arc<Peer>, era_key: Arc<SecretKey>, request: Request) {
    let mut sent = peer.link.send(&request, PEER_TIMEOUT).await;
    // If the era ended with the rotation of this node's key, the peers that have yet to learn so know only the old one.
    if matches!(sent, Err(LinkError::Denied(_))) && era_key.public() != service.org.public_key() {
        let caller = Caller::peer(
            service.org.membership().network().id(),
            service.org.id(),
            SecretKey::clone(&era_key),
        );
        sent = peer.link.with_caller(caller).send(&request, PEER_TIMEOUT).await;
    }
    if !matches!(sent, Ok(Response::Done)) {
        // Keeping its place in the window bounds how often a dead peer is dialled.
        service.env.sleep(2 * PEER_BACKOFF.0).await;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_outbox_drops_its_oldest_and_every_request_fits() {
        let outbox = Outbox::default();
        for number in 0..7 {
            outbox.push(vec![number; 3 << 20].into());
        }
        let firsts = |blobs: Vec<Blob>| blobs.iter().map(|blob| blob[0]).collect::<Vec<_>>();
        assert_eq!(firsts(outbox.take()), [2, 3]);
        assert_eq!(firsts(outbox.take()), [4, 5]);
        assert_eq!(firsts(outbox.take()), [6]);
        assert!(outbox.take().is_empty());
    }
}
