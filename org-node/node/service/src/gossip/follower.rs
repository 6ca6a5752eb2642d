//! Keeping up with one peer, in rounds. A peer that stalls or lies holds up only its own follower.

use std::{collections::HashMap, sync::Arc, time::Duration};

use orderless_link::LinkError;
use tokio::sync::watch;

use super::{chains, reconcile::Round, start::check_own_heads};
use crate::{error::Halted, exchange::Trouble, limits::PEER_BACKOFF, peers::Peer, service::Service};

/// What a round does.
pub(super) enum Method {
    Reconcile,
    /// With the announced height of each ledger that has been dealt with.
    ReadChains(HashMap<String, u64>),
}

struct Follower {
    service: Arc<Service>,
    peer: Arc<Peer>,
    method: Method,
    greeted: bool,
    announcements: watch::Receiver<Vec<(String, u64)>>,
    /// The last pause, if the last round failed.
    backoff: Option<Duration>,
    /// Whether the log's last word on the peer is a warning.
    has_warned: bool,
}

pub(super) async fn follow(service: Arc<Service>, peer: Arc<Peer>, method: Method) -> Result<(), Halted> {
    let announcements = peer.heights.subscribe();
    let mut follower =
        Follower { service, peer, method, greeted: false, announcements, backoff: None, has_warned: false };
    loop {
        follower.announcements.mark_unchanged();
        match follower.round().await {
            Ok(has_more) => follower.rest(has_more).await?,
            Err(Trouble::Halted(halted)) => return Err(halted),
            Err(trouble) => follower.back_off(trouble).await,
        }
    }
}

impl Follower {
    /// Says whether the peer is likely to have more that will not come by itself.
    async fn round(&mut self) -> Result<bool, Trouble> {
        let service = &self.service;
        let peer = &*self.peer;
        let reliable = self.backoff.is_none();
        let expects_pushes = self.greeted && reliable;
        if !self.greeted {
            // The peer may have been out of reach when the node started.
            check_own_heads(service, peer).await?;
            if matches!(self.method, Method::ReadChains(_)) {
                chains::survey(service, peer).await?;
            }
            self.greeted = true;
        }
        match &mut self.method {
            Method::Reconcile => Round { service, peer, reliable, expects_pushes }.run().await,
            Method::ReadChains(reached) => {
                chains::read(service, peer, reached, reliable).await.map(|()| false)
            }
        }
    }

    /// Returns when the next round is due. However often a peer announces, it gets no more than its share of rounds.
    async fn rest(&mut self, has_more: bool) -> Result<(), Halted> {
        self.backoff = None;
        if std::mem::take(&mut self.has_warned) {
            tracing::info!(peer = self.peer.name, "following a peer again");
        }
        let Service { env, gossip, .. } = &*self.service;
        let half_interval = Duration::from_millis(gossip.interval_ms.into()) / 2;
        if has_more {
            env.sleep(half_interval).await;
            return Ok(());
        }
        if matches!(self.method, Method::ReadChains(_)) {
            env.sleep(half_interval).await;
            return self.announcements.changed().await.map_err(|_| Halted);
        }
        let earliest = env.now() + Duration::from_millis(gossip.anti_entropy_ms.into());
        let has_started = async {
            let announced = self.announcements.changed().await;
            env.sleep_until(earliest).await;
            announced.map_err(|_| Halted)
        };
        tokio::select! {
            biased;
            () = self.peer.turn.notified() => Ok(()),
            started = has_started => started,
        }
    }

    async fn back_off(&mut self, trouble: Trouble) {
        let env = &self.service.env;
        let name = &self.peer.name;
        self.service.metrics.peer_failures.with_label_values(&[name]).inc();
        let pause = match (&trouble, self.backoff) {
            (_, None) => PEER_BACKOFF.0,
            (Trouble::Invalid, Some(_)) => PEER_BACKOFF.1,
            (_, Some(pause)) => (2 * pause).min(PEER_BACKOFF.1),
        };
        // Peers that start a moment later are no news, and a dead one is news only once.
        let lasting = pause == PEER_BACKOFF.1 && self.backoff != Some(pause);
        let is_down = matches!(trouble, Trouble::Link(LinkError::Unreachable { .. }));
        if lasting || (self.backoff.is_none() && !is_down) {
            tracing::warn!(peer = name, cause = %trouble, "cannot follow a peer");
            self.has_warned = true;
        }
        self.backoff = Some(pause);
        if is_down {
            env.sleep(PEER_BACKOFF.0).await;
            // A peer announces as soon as it is back.
            env.timeout(pause, self.announcements.changed()).await;
        } else {
            env.sleep(pause).await;
        }
    }
}
