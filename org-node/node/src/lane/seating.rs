//! Keeps an engine running for the seat that the organisation has, if it has one.
//!
//! When an era ends its engine stays until the next has agreed on something, also across a restart, since slower
//! members may need it in order to learn of the end.

use std::{
    fs,
    path::{Path, PathBuf},
    sync::Arc,
    time::Duration,
};

use bytes::Bytes;
use orderless_engine::{Agreed, Engine, EngineError, Setup, Start};
use orderless_ledger::{EngineKind, OrgId, Seat};
use orderless_link::files::{self, Access};
use tokio::{sync::mpsc, time::Instant};

use super::transport::Outboxes;
use crate::{data, lock, service::Service};

/// An engine that has failed, as on a full disk, is started again after this long.
const RESTART_DELAY: Duration = Duration::from_secs(2);
/// In the store's folder: the last era in which the node has voted.
const VOTING_FILE: &str = "VOTING";

/// A running engine, as the server sees it.
pub(super) struct Running {
    pub era: u32,
    pub members: Vec<OrgId>,
    pub engine: Box<dyn Engine>,
}

pub(super) struct Seating {
    service: Arc<Service>,
    current: Option<(Arc<Running>, mpsc::Receiver<Agreed>)>,
    previous: Option<Arc<Running>>,
    retry_at: Option<Instant>,
    /// Why the engine did not start, which is logged once.
    complaint: Option<String>,
}

impl Seating {
    pub fn new(service: Arc<Service>) -> Self {
        let seating = Self { service, current: None, previous: None, retry_at: None, complaint: None };
        seating.remove_past_eras();
        seating
    }

    pub fn era(&self) -> Option<u32> {
        self.current.as_ref().map(|(running, _)| running.era)
    }

    /// When `follow` has something to do next.
    pub fn wake_at(&self) -> Option<Instant> {
        self.retry_at
    }

    /// Brings the engines in line with the seats. Says whether one was started for the present era.
    pub fn follow(&mut self) -> bool {
        let seat = self.service.org.seat();
        // Without its folder it has either never voted in that era, or must not vote there again.
        let last = self.service.org.last_seat().filter(|last| self.folder(last.era).is_dir());
        if self.era().is_some() && self.era() != seat.as_ref().map(|seat| seat.era) {
            self.retire_previous();
            self.previous = self.current.take().map(|(running, _)| running);
            self.publish();
        }
        if self.previous.as_ref().map(|running| running.era) != last.as_ref().map(|last| last.era) {
            self.retire_previous();
        }
        self.retry_at = self.retry_at.filter(|at| Instant::now() < *at);
        if self.retry_at.is_some() {
            return false;
        }
        if let Some(last) = last.filter(|_| self.previous.is_none()) {
            self.previous = self.start(last, |_, _| Ok(())).map(|(running, _)| running);
            self.publish();
        }
        let Some(seat) = seat.filter(|_| self.current.is_none()) else { return false };
        self.current = self.start(seat, claim_votes);
        self.publish();
        self.current.is_some()
    }

    fn folder(&self, era: u32) -> PathBuf {
        self.service.config.data.join(data::ENGINE).join(era.to_string())
    }

    fn start(
        &mut self,
        seat: Seat,
        claim: fn(&Path, &Setup) -> Result<(), EngineError>,
    ) -> Option<(Arc<Running>, mpsc::Receiver<Agreed>)> {
        let Seat { era, members, me, secret, delivered } = seat;
        let (service, ids) = (&self.service, members.iter().map(|(id, _)| *id).collect::<Vec<_>>());
        let setup = Setup {
            network: service.org.network().id().0,
            era,
            members: members.iter().map(|(_, key)| key.0.0).collect(),
            me,
            secret: secret.seed(),
            folder: self.folder(era),
            delivered,
        };
        let start: Start = match service.org.config().engine {
            EngineKind::Simplex => orderless_simplex::start,
            EngineKind::Sabr => orderless_sabr::start,
        };
        let started = claim(&service.config.data, &setup)
            .and_then(|()| start(setup, Arc::new(Outboxes::open(service, era, &ids))));
        match started {
            Ok((engine, log)) => {
                self.complaint = None;
                tracing::info!(era, members = ids.len(), delivered, "started the lane's engine");
                Some((Arc::new(Running { era, members: ids, engine }), log))
            }
            Err(cause) => {
                if self.complaint.replace(cause.to_string()) != self.complaint {
                    tracing::error!(%cause, "cannot vote in the lane; make room on the disk, or else restore the node");
                }
                self.retry_at = Some(Instant::now() + RESTART_DELAY);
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
        self.retry_at = Some(Instant::now() + RESTART_DELAY);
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
        let (current, needed) = (org.position().era, [self.era(), org.last_seat().map(|last| last.era)]);
        let folders = fs::read_dir(self.service.config.data.join(data::ENGINE));
        for folder in folders.into_iter().flatten().flatten() {
            let era = folder.file_name().to_str().and_then(|name| name.parse::<u32>().ok());
            if era.is_some_and(|era| era < current && !needed.contains(&Some(era))) {
                let _ = fs::remove_dir_all(folder.path());
            }
        }
    }

    fn publish(&self) {
        let current = self.current.iter().map(|(running, _)| running.clone());
        let running = current.chain(self.previous.clone()).collect();
        *lock(&self.service.lane.engines) = running;
        self.service.metrics.lane_seated.set(self.current.is_some().into());
    }
}

/// Makes the era's folder, and notes beside the store that it has been made. An engine would take a folder that has
/// been lost since for a new one, and could then vote against its earlier votes.
fn claim_votes(data: &Path, setup: &Setup) -> Result<(), EngineError> {
    let (note, era) = (data.join(data::STORE).join(VOTING_FILE), format!("{}\n", setup.era));
    if fs::read_to_string(&note).is_ok_and(|noted| noted == era) {
        let lost = || setup.storage_error("it is gone, and with it this organisation's votes");
        return setup.folder.is_dir().then_some(()).ok_or_else(lost);
    }
    // The engine would not deliver again what another store has acknowledged, so this one would miss those blocks.
    if fs::read_dir(&setup.folder).is_ok_and(|mut entries| entries.next().is_some()) {
        return Err(setup.storage_error("it was used with another store than the one beside it"));
    }
    let made = [&data.join(data::ENGINE), &setup.folder]
        .into_iter()
        .try_for_each(|at| files::create_private_dir(at));
    made.and_then(|()| files::replace(&note, era.as_bytes(), Access::Public))
        .map_err(|cause| setup.storage_error(cause))
}

impl Drop for Seating {
    fn drop(&mut self) {
        self.stop_current();
        if let Some(running) = self.previous.take() {
            self.publish();
            running.engine.stop();
        }
    }
}
