//! Driving the lane: an engine for each seat, chunks into it, agreed blocks out of it, and the log from the peers
//! when the engine cannot give it.

use std::{rc::Rc, time::Duration};

use bytes::Bytes;
use futures::{StreamExt, channel::mpsc, future::join_all};
use orderless_ledger::{
    Blob, OrgId, Progress, Seat, seal_id,
    wire::{LogBlock, LogPosition, Recording, Request, Response},
};

use super::Node;
use crate::{
    chunk::Chunk,
    engines::{self, Replica, Turn},
    history::CONTEST,
    world::CHECKING,
};

const RESUBMIT_INTERVAL: Duration = Duration::from_secs(1);
/// How long a node that is behind leaves it to its engine.
const PATIENCE: Duration = Duration::from_secs(2);

pub(super) enum Signal {
    /// There may be something new to put in a chunk.
    Poke,
    Agreed(LogBlock),
    /// A peer claims a longer log.
    Behind(LogPosition),
}

/// A running engine.
pub(super) struct Seated {
    members: Vec<OrgId>,
    replica: Box<dyn Replica>,
    /// Dropping it ends the engine's task.
    wake: mpsc::UnboundedSender<()>,
}

impl Node {
    pub(super) async fn drive_lane(
        self: Rc<Self>,
        mut signals: mpsc::UnboundedReceiver<Signal>,
    ) -> Option<()> {
        let clock = &self.world.clock;
        let mut submitted: Option<(Blob, Duration)> = None;
        let mut behind: Option<(LogPosition, Duration)> = None;
        loop {
            let era = self.org.position().era;
            if self.take_seats() {
                submitted = None;
            }
            submitted = match self.check(self.org.next_chunk(self.time()))? {
                Some(chunk)
                    if submitted.as_ref().is_none_or(|(last, due)| *last != chunk || *due <= clock.now()) =>
                {
                    let blob = self.misreport(&chunk).unwrap_or_else(|| chunk.clone());
                    self.poke_engine(era, |replica| replica.submit(blob));
                    Some((chunk, clock.now() + RESUBMIT_INTERVAL))
                }
                chunk => chunk.and(submitted),
            };
            let wait = match &submitted {
                Some((_, due)) => Some(due.saturating_sub(clock.now())),
                None => self.org.wake_at().map(|at| at.since(self.time())),
            };
            let wait =
                wait.into_iter().chain(behind.map(|(_, until)| until.saturating_sub(clock.now()))).min();
            let signal = match wait {
                Some(wait) => {
                    let wait = wait.clamp(Duration::from_millis(1), RESUBMIT_INTERVAL);
                    clock.timeout(wait, signals.next()).await.flatten()
                }
                None => signals.next().await,
            };
            match signal {
                Some(Signal::Agreed(block)) => {
                    self.execute(&block).await?;
                    self.poke_engine(block.position.era, |replica| {
                        replica.acknowledge(block.position.height)
                    });
                }
                Some(Signal::Behind(theirs)) => behind = behind.or(Some((theirs, clock.now() + PATIENCE))),
                Some(Signal::Poke) | None => {}
            }
            behind = behind.filter(|(theirs, _)| *theirs > self.org.position());
            if behind.take_if(|(_, until)| *until <= clock.now()).is_some() {
                self.catch_up().await?;
            }
        }
    }

    /// Runs an engine for each seat that the organisation has, and no other. Says whether one was started.
    fn take_seats(self: &Rc<Self>) -> bool {
        let last = self.org.last_seat().filter(|last| self.host.folders.borrow().contains_key(&last.era));
        let seats: Vec<Seat> = last.into_iter().chain(self.org.seat()).collect();
        let mut running = self.engines.borrow_mut();
        running.retain(|era, _| seats.iter().any(|seat| seat.era == *era));
        let before = running.len();
        for seat in seats {
            running.entry(seat.era).or_insert_with(|| {
                let (wake, woken) = mpsc::unbounded();
                self.spawn(self.clone().run_engine(seat.era, woken));
                let members = seat.members.iter().map(|(id, _)| *id).collect();
                Seated { members, replica: engines::start(&self.world, &self.host, seat), wake }
            });
        }
        running.len() > before
    }

    fn poke_engine(&self, era: u32, poke: impl FnOnce(&mut dyn Replica)) {
        if let Some(seated) = self.engines.borrow_mut().get_mut(&era) {
            poke(&mut *seated.replica);
            let _ = seated.wake.unbounded_send(());
        }
    }

    async fn run_engine(self: Rc<Self>, era: u32, mut woken: mpsc::UnboundedReceiver<()>) -> Option<()> {
        let clock = &self.world.clock;
        loop {
            let (Turn { messages, agreed, next }, members) = {
                let mut running = self.engines.borrow_mut();
                let seated = running.get_mut(&era)?;
                (seated.replica.turn(clock.now(), self.time()), seated.members.clone())
            };
            for (to, message) in messages {
                self.send(era, members[to], message);
            }
            for (height, blobs) in agreed {
                self.signal(Signal::Agreed(LogBlock { position: LogPosition { era, height }, blobs }));
            }
            clock.timeout(next.saturating_sub(clock.now()), woken.next()).await.unwrap_or(Some(()))?;
        }
    }

    /// Engines take their senders on trust from TLS, which turns corruption into loss.
    fn send(&self, era: u32, to: OrgId, message: Bytes) {
        let (world, from) = (&self.world, self.org.id());
        let Some(host) = world.route(self.host.address, to) else { return };
        for delay in world.transit(self.host.address, host.address) {
            let (arrival, host, message) = (world.clock.sleep(delay), host.clone(), message.clone());
            world.clock.spawn(async move {
                arrival.await;
                let node = host.node()?;
                let sender = node.engines.borrow().get(&era)?.members.binary_search(&from).ok()?;
                node.poke_engine(era, |replica| replica.receive(sender, message));
                Some(())
            });
        }
    }

    /// Runs a block, after fetching whatever it needs.
    async fn execute(&self, block: &LogBlock) -> Option<()> {
        let before = self.org.position();
        while let Progress::Lacking(needs) = self.check(self.org.execute(block, CHECKING))? {
            self.world.note("seals that waited for a chain", format_args!("{}: {needs:?}", self.host.name()));
            for need in &needs {
                self.fetch_need(need).await;
            }
            self.pause(200).await;
        }
        if self.org.position() != before {
            self.world.trace(format_args!("{} runs {:?}", self.host.name(), block.position));
            self.observe(before)?;
        }
        Some(())
    }

    /// Enters the block that has just run in the history.
    fn observe(&self, before: LogPosition) -> Option<()> {
        let world = &self.world;
        let Response::Log(mut log) = self.answer(Request::Log { after: before })? else { return None };
        let LogBlock { position, blobs } = log.pop()?;
        for chunk in blobs.iter().map(|blob| Chunk::read(blob)) {
            let calls = &world.history.borrow().calls;
            let carried = |id| calls.get(id).is_some_and(|call| chunk.bodies.contains(call));
            chunk.calls.iter().filter(|id| carried(id)).for_each(|id| self.host.receive(*id));
        }
        if !self.host.is_honest() {
            return Some(());
        }
        if self.org.network().current().epoch > world.config().epoch {
            world.network.replace(self.org.network());
        }
        let contests = world.history.borrow().contests.clone();
        for ledger in
            contests.into_iter().filter(|ledger| !world.history.borrow().sealed_at.contains_key(ledger))
        {
            if matches!(self.lookup(ledger, seal_id(&world.id, ledger, CONTEST)), Recording::Executed(_)) {
                world.history.borrow_mut().sealed_at.insert(ledger, position);
            }
        }
        if *world.history.borrow_mut().log.entry(position).or_insert_with(|| blobs.clone()) != blobs {
            world.violate("one order", format!("{} has another block at {position:?}", self.host.name()));
        }
        Some(())
    }

    /// Runs the blocks on which so many peers agree that one of them is honest.
    async fn catch_up(&self) -> Option<()> {
        let (before, needed) = (self.org.position(), self.org.network().current().faults() + 1);
        let request = Request::Log { after: before };
        let answers = join_all(self.peers().into_iter().map(|peer| self.ask(peer, &request))).await;
        let log = |answer| if let Some(Response::Log(log)) = answer { Some(log) } else { None };
        let mut logs: Vec<_> = answers.into_iter().filter_map(log).collect();
        for place in 0.. {
            let vouched = |block: &&LogBlock| {
                logs.iter().filter(|log| log.get(place) == Some(*block)).count() >= needed
            };
            let Some(block) = logs.iter().filter_map(|log| log.get(place)).find(vouched).cloned() else {
                break;
            };
            logs.retain(|log| log.get(place) == Some(&block));
            self.execute(&block).await?;
        }
        if self.org.position() > before {
            self.world.note("logs read from peers", self.host.name());
            // The engine starts again where the log now ends.
            self.engines.borrow_mut().remove(&self.org.position().era);
        }
        Some(())
    }
}
