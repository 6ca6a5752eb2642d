//! Drives the ordered lane: gives the engine this organisation's chunks, and executes what it agrees on.
//!
//! It has a thread of its own and shares no queue with commits, so a stalled lane slows nothing else. A node that
//! has no seat, or is further behind than its engine can repair, reads the log from its peers instead.

mod catch_up;
mod keys;
mod seating;
mod transport;

use std::{
    sync::{Arc, Mutex},
    time::Duration,
};

use orderless_ledger::{
    Blob, Need, OrgId, Progress,
    wire::{LogBlock, LogPosition},
};
use tokio::{
    runtime::Handle,
    sync::Notify,
    task::JoinSet,
    time::{Instant, sleep, sleep_until},
};

use self::{
    keys::Keys,
    seating::{Running, Seating},
};
use crate::{
    batched,
    limits::{LANE_PATIENCE, PEER_BACKOFF, PEER_TIMEOUT, RESUBMIT_INTERVAL},
    lock, now,
    peers::Trouble,
    service::{Halted, Service, Stage},
};

/// A node that gets fewer blocks than this from its peers at once is near enough for its engine to take over.
const NEARLY_THERE: usize = 8;
/// While the peers are away, further complaints about a seal would only fill the log.
const LOGGED_ATTEMPTS: usize = 16;
/// One source of a seal's chains gets at most this many more peer timeouts than the first.
const MAX_PATIENCE_STEPS: usize = 60;

/// How the rest of the node reaches the lane's thread.
#[derive(Default)]
pub(crate) struct Lane {
    engines: Mutex<Vec<Arc<Running>>>,
    poked: Notify,
    /// A peer has claimed a log longer than this node's was then.
    rumour: Mutex<Option<LogPosition>>,
}

impl Lane {
    /// There may be something new to put in a chunk.
    pub fn poke(&self) {
        self.poked.notify_one();
    }

    /// A peer says how long its log is.
    pub fn hear(&self, theirs: LogPosition, ours: LogPosition) {
        if theirs > ours {
            *lock(&self.rumour) = Some(theirs);
            self.poke();
        }
    }

    /// Hands a peer's messages to the engine of their era, if that is running.
    pub fn receive(&self, from: OrgId, era: u32, messages: Vec<Blob>) {
        let Some(running) = lock(&self.engines).iter().find(|running| running.era == era).cloned() else {
            return;
        };
        if let Ok(member) = running.members.binary_search(&from) {
            messages.into_iter().for_each(|message| running.engine.receive(member, message.0.into()));
        }
    }
}

pub(crate) fn start(service: &Arc<Service>, threads: &mut JoinSet<()>) {
    let runtime = Handle::current();
    service.spawn_thread(threads, "lane", move |service| {
        let seating = Seating::new(service.clone());
        let mut driver = Driver {
            service,
            seating,
            resubmit_at: None,
            submitted: None,
            behind: None,
            keys: Keys::default(),
        };
        runtime.block_on(async {
            tokio::select! {
                biased;
                () = service.reached(Stage::Stopped) => {}
                _ = driver.run() => {}
            }
        });
    });
}

/// Runs on the lane's thread, where it may block.
struct Driver<'a> {
    service: &'a Arc<Service>,
    seating: Seating,
    /// The chunk that is on its way into the log.
    submitted: Option<Blob>,
    resubmit_at: Option<Instant>,
    /// A position that a peer claims, and when to stop waiting for the engine to get there.
    behind: Option<(LogPosition, Instant)>,
    keys: Keys,
}

impl Driver<'_> {
    async fn run(&mut self) -> Result<(), Halted> {
        let service = self.service;
        let mut executed = true;
        loop {
            if self.seating.era().is_none() {
                self.keys.load_new(service);
            }
            if self.seating.follow() {
                (self.submitted, executed) = (None, true);
            }
            self.submit(std::mem::take(&mut executed))?;
            self.note_rumour();
            let wake_at = self.wake_at();
            tokio::select! {
                biased;
                next = self.seating.next() => match next {
                    Some((era, agreed)) => {
                        let blobs = agreed.blobs.into_iter().map(|blob| Blob(blob.into())).collect();
                        self.execute(&LogBlock { position: LogPosition { era, height: agreed.height }, blobs }).await?;
                        agreed.acknowledge.done();
                        (self.behind, executed) = (None, true);
                    }
                    None => self.seating.engine_died(),
                },
                () = service.lane.poked.notified() => {}
                () = sleep_until(wake_at.unwrap_or_else(Instant::now)), if wake_at.is_some() => {}
            }
            if self.behind.take_if(|(_, until)| *until <= Instant::now()).is_some() {
                executed = self.catch_up().await?;
            }
        }
    }

    /// Offers the next chunk, or the last one again if it is overdue. It stays the same until a block has it.
    fn submit(&mut self, executed: bool) -> Result<(), Halted> {
        let due = self.resubmit_at.is_none_or(|at| at <= Instant::now());
        if self.seating.era().is_none() {
            (self.submitted, self.resubmit_at) = (None, None);
        } else if due || executed {
            let chunk = self.service.check(self.service.org.next_chunk(now()))?;
            if due || chunk != self.submitted {
                self.resubmit_at = chunk.as_ref().map(|chunk| {
                    self.seating.submit(chunk.to_vec().into());
                    Instant::now() + RESUBMIT_INTERVAL
                });
                self.submitted = chunk;
            }
        }
        Ok(())
    }

    fn note_rumour(&mut self) {
        let position = self.service.org.position();
        let patience = if self.seating.era().is_some() { LANE_PATIENCE } else { Duration::ZERO };
        let rumour = lock(&self.service.lane.rumour).take().map(|theirs| (theirs, Instant::now() + patience));
        self.behind = self.behind.or(rumour).filter(|(theirs, _)| *theirs > position);
    }

    fn wake_at(&self) -> Option<Instant> {
        // While a chunk is out no other can follow, whatever the time.
        let chunk = self.resubmit_at.or_else(|| {
            if self.seating.era().is_none() {
                // It may only be waiting for its new key.
                return Some(Instant::now() + LANE_PATIENCE);
            }
            let at = self.service.org.wake_at()?;
            // Never sooner than a timer's tick, and not so late that a step of the wall clock goes unnoticed.
            Some(Instant::now() + at.since(now()).clamp(Duration::from_millis(1), 60 * RESUBMIT_INTERVAL))
        });
        [chunk, self.behind.map(|(_, until)| until), self.seating.wake_at()].into_iter().flatten().min()
    }

    /// Executes a block, after fetching whatever it needs.
    async fn execute(&mut self, block: &LogBlock) -> Result<(), Halted> {
        let service = self.service;
        // This may be the block that rotates the node's key.
        self.keys.load_new(service);
        let mut attempt = 0;
        while let Progress::Lacking(needs) = service.check(service.org.execute(block, batched()))? {
            // A liar could serve pages without end. What has come is kept, and an honest source gets longer next time.
            let patience = PEER_TIMEOUT * (1 + attempt.min(MAX_PATIENCE_STEPS)) as u32;
            let fetch = async |need: &Need| match catch_up::fetch_need(service, need, attempt).await {
                Err(Trouble::Halted(halted)) => Err(halted),
                Err(cause) if attempt < LOGGED_ATTEMPTS => {
                    tracing::warn!(ledger = need.ledger, %cause, "a peer did not serve what a seal counts");
                    Ok(())
                }
                _ => Ok(()),
            };
            catch_up::fetch_within(patience, &needs, fetch).await?;
            attempt += 1;
            if attempt > service.peers.roster().peers.len() {
                sleep(PEER_BACKOFF.0).await;
            }
        }
        service.check_incarnation().map_err(|error| service.fail(error))?;
        service.metrics.lane_blocks.inc();
        service.peers.follow(service);
        service.position.send_replace(service.org.position());
        service.publish_heights();
        Ok(())
    }

    /// Reads the log from the peers for as long as they have much more. Says whether they had any.
    async fn catch_up(&mut self) -> Result<bool, Halted> {
        let from = self.service.org.position();
        let mut blocks_read = 0;
        loop {
            let before = self.service.org.position();
            let blocks = catch_up::agreed_log(self.service, before).await;
            for block in &blocks {
                self.execute(block).await?;
            }
            blocks_read += blocks.len();
            let small = blocks.iter().flat_map(|block| &block.blobs).map(|blob| blob.len()).sum::<usize>()
                < orderless_ledger::limits::REPLY_BYTES / 2;
            let seated = self.service.org.seat().is_some();
            if self.service.org.position() == before || (seated && small && blocks.len() < NEARLY_THERE) {
                break;
            }
        }
        let to = self.service.org.position();
        if to > from {
            tracing::info!(
                blocks = blocks_read,
                era = to.era,
                height = to.height,
                "read the lane's log from peers"
            );
            if self.seating.era() == Some(to.era) {
                self.seating.stop_current();
            }
        }
        Ok(to > from)
    }
}
