//! Keeps an engine running for the era that the lane is in, if the organisation votes in it.
//!
//! When an era ends its engine stays until the next has agreed on something, also across a restart, since slower
//! members may need it in order to learn of the end.

use std::{sync::Arc, time::Duration};

use bytes::Bytes;
use orderless_engine::{Agreed, Linger};
use orderless_ledger::Committee;
use orderless_link::environment::Instant;
use tokio::sync::mpsc;

use super::{host::LaneHost, transport::Outboxes};
use crate::{lock, mailbox::Running, service::Service};

/// An engine that has failed, as on a full disk, is started again after this long.
const RESTART_DELAY: Duration = Duration::from_secs(2);

pub(super) struct Engines<'a> {
    service: &'a Arc<Service>,
    host: &'a dyn LaneHost,
    current: Option<(Arc<Running>, mpsc::Receiver<Agreed>)>,
    previous: Option<Arc<Running>>,
    retry_at: Option<Instant>,
}

impl<'a> Engines<'a> {
    pub fn new(service: &'a Arc<Service>, host: &'a dyn LaneHost) -> Self {
        let engines = Self { service, host, current: None, previous: None, retry_at: None };
        engines.remove_past_eras();
        engines
    }

    pub fn era(&self) -> Option<u32> {
        self.current.as_ref().map(|(running, _)| running.era)
    }

    /// When `follow` has something to do next.
    pub fn wake_at(&self) -> Option<Instant> {
        self.retry_at
    }

    /// Brings the engines in line with the eras. Says whether one was started for the present era.
    pub fn follow(&mut self) -> bool {
        let committee = self.service.org.lane().committee();
        // Without its folder it has either never voted in that era, or must not vote there again.
        let last =
            self.service.org.lane().previous_committee().filter(|last| self.host.eras().contains(&last.era));
        if self.era().is_some() && self.era() != committee.as_ref().map(|committee| committee.era) {
            self.retire_previous();
            self.previous = self.current.take().map(|(running, _)| running);
            self.publish();
        }
        if self.previous.as_ref().map(|running| running.era) != last.as_ref().map(|last| last.era) {
            self.retire_previous();
        }
        self.retry_at = self.retry_at.filter(|at| self.service.env.now() < *at);
        if self.retry_at.is_some() {
            return false;
        }
        if let Some(last) = last.filter(|_| self.previous.is_none()) {
            self.previous = self.start(last, false).map(|(running, _)| running);
            self.publish();
        }
        let Some(committee) = committee.filter(|_| self.current.is_none()) else { return false };
        self.current = self.start(committee, true);
        self.publish();
        self.current.is_some()
    }

    fn start(
        &mut self,
        committee: Committee,
        is_current: bool,
    ) -> Option<(Arc<Running>, mpsc::Receiver<Agreed>)> {
        let Committee { era, delivered, .. } = committee;
        let ids: Vec<_> = committee.members.iter().map(|(id, _)| *id).collect();
        let secret = self.service.keys.secret(&committee.key)?;
        let transport = Arc::new(Outboxes::open(self.service, era, &ids, &secret));
        match self.host.start_engine(committee, secret, is_current, transport) {
            Ok((engine, log)) => {
                if is_current {
                    *lock(&self.service.lane.engine_failure) = None;
                }
                tracing::info!(era, members = ids.len(), delivered, "started the lane's engine");
                Some((Arc::new(Running { era, members: ids, engine }), log))
            }
            Err(cause) => {
                let mut failure = lock(&self.service.lane.engine_failure);
                if failure.replace(cause.to_string()) != *failure {
                    tracing::error!(%cause, "cannot vote in the lane; make room on the disk, or else restore the node");
                }
                self.retry_at = Some(self.service.env.now() + RESTART_DELAY);
                None
            }
        }
    }

    /// The next agreed block with its era, or `None` if the engine has just died.
    pub async fn next(&mut self) -> Option<(u32, Agreed)> {
        match &mut self.current {
            Some((running, log)) => log.recv().await.map(|agreed| (running.era, agreed)),
            None => std::future::pending().await,
        }
    }

    pub fn submit(&self, chunk: Bytes) {
        if let Some((running, _)) = &self.current {
            running.engine.submit(chunk);
        }
    }

    pub fn set_linger(&self, linger: Linger) {
        if let Some((running, _)) = &self.current {
            running.engine.set_linger(linger);
        }
    }

    /// Stops the engine, for `follow` to start it again where the log now ends.
    pub fn stop_current(&mut self) {
        let current = self.current.take();
        self.publish();
        if let Some((running, _log)) = current {
            running.engine.stop();
        }
    }

    pub fn engine_died(&mut self) {
        tracing::error!("the lane's engine has ended, and will be started again");
        self.stop_current();
        self.retry_at = Some(self.service.env.now() + RESTART_DELAY);
    }

    /// Stops the last era's engine, and removes the folders of all eras that are over.
    fn retire_previous(&mut self) {
        let Some(running) = self.previous.take() else { return };
        self.publish();
        running.engine.stop();
        self.remove_past_eras();
    }

    fn remove_past_eras(&self) {
        let org = &self.service.org;
        let current = org.lane().position().era;
        let needed = [self.era(), org.lane().previous_committee().map(|last| last.era)];
        for era in self.host.eras() {
            if era < current && !needed.contains(&Some(era)) {
                self.host.remove_era(era);
            }
        }
    }

    fn publish(&self) {
        let current = self.current.iter().map(|(running, _)| running.clone());
        let running = current.chain(self.previous.clone()).collect();
        *lock(&self.service.lane.engines) = running;
        self.service.metrics.lane_voting.set(self.current.is_some().into());
    }
}

impl Drop for Engines<'_> {
    fn drop(&mut self) {
        self.stop_current();
        if let Some(running) = self.previous.take() {
            self.publish();
            running.engine.stop();
        }
    }
}
