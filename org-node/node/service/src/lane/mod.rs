//! Drives the ordered lane: gives the engine this organisation's chunks, and executes what it agrees on.
//!
//! It has a thread of its own and shares no queue with commits, so a stalled lane slows nothing else. A node that
//! has no vote, or is further behind than its engine can repair, reads the log from its peers instead.

mod amendments;
mod catch_up;
mod engines;
mod evidence;
mod format1;
mod host;
mod pace;
mod transport;

use std::{sync::Arc, time::Duration};

use futures::future::OptionFuture;
use orderless_engine::Linger;
use orderless_ledger::{
    Blob, Progress,
    wire::{LogBlock, LogPosition},
};
use orderless_link::environment::Instant;

pub use self::host::LaneHost;
use self::{amendments::log_amendments, engines::Engines, pace::Pace};
use crate::{
    error::{Halted, ServiceError},
    limits::{CLOCK_CHECK, LANE_PATIENCE, PEER_BACKOFF, RESUBMIT_INTERVAL},
    lock,
    service::{Service, Stage},
};

/// A node that gets fewer blocks than this from its peers at once is near enough for its engine to take over.
const NEARLY_THERE: usize = 8;

/// Runs until the service has stopped. It blocks, so it needs a thread of its own.
pub async fn run(service: Arc<Service>, host: impl LaneHost) {
    let mut driver = Driver {
        service: &service,
        host: &host,
        engines: Engines::new(&service, &host),
        pace: Pace::new(service.cores, service.env.now()),
        held_until: None,
        resubmit_at: None,
        submitted: None,
        set_source: catch_up::SetSource::default(),
        behind: None,
    };
    // A task of its own, so that it goes on while a block runs.
    let gatherer = service.env.spawn_scoped(evidence::run(service.clone()));
    tokio::select! {
        biased;
        () = service.reached(Stage::Stopped) => {}
        _ = gatherer => {
            service.fail(ServiceError::Crashed("seals"));
        }
        _ = driver.run() => {}
    }
}

/// Runs on the lane's thread, where it may block.
struct Driver<'a> {
    service: &'a Arc<Service>,
    host: &'a dyn LaneHost,
    engines: Engines<'a>,
    pace: Pace,
    /// When the next chunk may go, if the pace holds it back.
    held_until: Option<Instant>,
    /// The chunk that is on its way into the log.
    submitted: Option<Blob>,
    resubmit_at: Option<Instant>,
    set_source: catch_up::SetSource,
    /// A position that a peer claims, and when to stop waiting for the engine to get there.
    behind: Option<(LogPosition, Instant)>,
}

impl Driver<'_> {
    async fn run(&mut self) -> Result<(), Halted> {
        let service = self.service;
        let mut executed = true;
        loop {
            if self.engines.era().is_none() {
                self.load_new_keys();
            }
            if self.engines.follow() {
                self.submitted = None;
                executed = true;
            }
            self.submit(std::mem::take(&mut executed))?;
            self.note_rumour();
            let timer = OptionFuture::from(self.wake_at().map(|at| service.env.sleep_until(at)));
            tokio::select! {
                biased;
                next = self.engines.next() => match next {
                    Some((era, agreed)) => {
                        self.pace.note_block(service.env.now());
                        let blobs = agreed.blobs.into_iter().map(|blob| Blob(blob.into())).collect();
                        self.execute(&LogBlock { position: LogPosition { era, height: agreed.height }, blobs }).await?;
                        agreed.acknowledge.done();
                        self.behind = None;
                        executed = true;
                    }
                    None => self.engines.engine_died(),
                },
                () = service.lane.poked.notified() => {}
                Some(()) = timer => {}
            }
            if self.behind.take_if(|(_, until)| *until <= self.service.env.now()).is_some() {
                executed = self.catch_up().await?;
            }
        }
    }

    fn load_new_keys(&self) {
        for key in self.host.new_keys() {
            self.service.keys.add(key);
            self.service.follow_epoch();
        }
    }

    /// Offers the next chunk, or the last one again if it is overdue. It stays the same until a block has it.
    fn submit(&mut self, executed: bool) -> Result<(), Halted> {
        let due = self.resubmit_at.is_none_or(|at| at <= self.service.env.now());
        self.follow_pace();
        if self.engines.era().is_none() || self.held_until.is_some() {
            self.submitted = None;
            self.resubmit_at = None;
        } else if due || executed {
            let chunk =
                self.service.check(self.service.org.lane().next_chunk(self.service.env.timestamp()))?;
            if due || chunk != self.submitted {
                self.resubmit_at = chunk.as_ref().map(|chunk| {
                    self.engines.submit(chunk.to_vec().into());
                    self.service.env.now() + RESUBMIT_INTERVAL
                });
                self.submitted = chunk;
            }
        }
        Ok(())
    }

    fn follow_pace(&mut self) {
        let service = self.service;
        let now = service.env.now();
        let config = service.org.membership().config();
        let grace = Duration::from_millis(config.grace_ms.min(config.seal_grace_ms).into());
        self.pace.observe(now, *lock(&service.lane.taken), grace);
        self.engines.set_linger(Linger { blobs: service.org.lane().heard(), time: self.pace.linger() });
        self.held_until = service.org.lane().unreported().and_then(|calls| self.pace.hold_until(now, calls));
    }

    fn note_rumour(&mut self) {
        let position = self.service.org.lane().position();
        let patience = if self.engines.era().is_some() { LANE_PATIENCE } else { Duration::ZERO };
        let rumour =
            lock(&self.service.lane.rumour).take().map(|theirs| (theirs, self.service.env.now() + patience));
        self.behind = self.behind.or(rumour).filter(|(theirs, _)| *theirs > position);
    }

    fn wake_at(&self) -> Option<Instant> {
        // While a chunk is out no other can follow, whatever the time.
        let chunk = self.resubmit_at.or(self.held_until).or_else(|| {
            if self.engines.era().is_none() {
                // It may only be waiting for its new key.
                return Some(self.service.env.now() + LANE_PATIENCE);
            }
            let at = self.service.org.lane().wake_at();
            let wait = at.map_or(CLOCK_CHECK, |at| at.since(self.service.env.timestamp()));
            // Never sooner than a timer's tick.
            Some(self.service.env.now() + wait.clamp(Duration::from_millis(1), CLOCK_CHECK))
        });
        [chunk, self.behind.map(|(_, until)| until), self.engines.wake_at()].into_iter().flatten().min()
    }

    /// Executes a block, after fetching whatever it needs.
    async fn execute(&mut self, block: &LogBlock) -> Result<(), Halted> {
        let service = self.service;
        // This may be the block that rotates the node's key.
        self.load_new_keys();
        let before = service.org.membership().config();
        let mut attempt = 0;
        while let Progress::Lacking(lack) =
            service.check(service.org.lane().execute(block, service.env.batched()))?
        {
            catch_up::fetch_lack(service, &mut self.set_source, lack, attempt).await?;
            attempt += 1;
            if attempt > service.peers.roster().peers.len() {
                service.env.sleep(PEER_BACKOFF.0).await;
            }
        }
        log_amendments(service, before.epoch);
        self.host.executed();
        service.check_incarnation().map_err(|error| service.fail(error))?;
        service.metrics.lane_blocks.inc();
        service.follow_epoch();
        service.position.send_replace(service.org.lane().position());
        service.publish_heights();
        Ok(())
    }

    /// Reads the log from the peers for as long as they have much more. Says whether they had any.
    async fn catch_up(&mut self) -> Result<bool, Halted> {
        let from = self.service.org.lane().position();
        let mut blocks_read = 0;
        loop {
            let before = self.service.org.lane().position();
            let blocks = catch_up::agreed_log(self.service, before).await;
            for block in &blocks {
                self.execute(block).await?;
            }
            blocks_read += blocks.len();
            let small = blocks.iter().flat_map(|block| &block.blobs).map(|blob| blob.len()).sum::<usize>()
                < orderless_ledger::limits::REPLY_BYTES / 2;
            let voting = self.service.org.lane().committee().is_some();
            if self.service.org.lane().position() == before
                || (voting && small && blocks.len() < NEARLY_THERE)
            {
                break;
            }
        }
        let to = self.service.org.lane().position();
        if to > from {
            tracing::info!(
                blocks = blocks_read,
                era = to.era,
                height = to.height,
                "read the lane's log from peers"
            );
            if self.engines.era() == Some(to.era) {
                self.engines.stop_current();
            }
        }
        Ok(to > from)
    }
}
