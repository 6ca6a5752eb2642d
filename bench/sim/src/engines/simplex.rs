//! The real Simplex engine with its pool, storage and delivery, stepped in time with the simulation.

use std::{
    collections::VecDeque,
    iter,
    rc::Rc,
    sync::{Arc, mpsc},
    time::Duration,
};

use bytes::Bytes;
use orderless_engine::{Acknowledge, Agreed, Engine, Setup, Transport};
use orderless_ledger::{Blob, Committee, SecretKey, Timestamp};
use orderless_simplex::simulation::{self, Disk, Stepper};
use tempfile::TempDir;

use super::replica::{Replica, Turn};
use crate::world::World;

/// The engine does not say when its next timer is due, so it gets a turn at least this often.
const TICK: Duration = Duration::from_millis(50);

pub struct Stored {
    disk: Arc<Disk>,
    lock_folder: TempDir,
}

impl Stored {
    pub fn new(world: &World) -> Self {
        let lock_folder = TempDir::new().expect("a temporary folder can be made");
        Self { disk: Arc::new(Disk::new(world.dice.any())), lock_folder }
    }
}

struct Outbox(mpsc::Sender<(usize, Bytes)>);

impl Transport for Outbox {
    fn send(&self, to: usize, message: Bytes) {
        let _ = self.0.send((to, message));
    }
}

pub struct Simplex {
    world: Rc<World>,
    lying: bool,
    /// Dropped before the engine, which waits for its thread.
    stepper: Stepper,
    engine: Box<dyn Engine>,
    log: tokio::sync::mpsc::Receiver<Agreed>,
    sent: mpsc::Receiver<(usize, Bytes)>,
    unacknowledged: VecDeque<(u64, Acknowledge)>,
    stepped_to: Duration,
    _stored: Rc<Stored>,
}

impl Simplex {
    pub fn new(
        world: Rc<World>,
        committee: &Committee,
        secret: &SecretKey,
        stored: Rc<Stored>,
        lying: bool,
    ) -> Self {
        let setup = Setup {
            network: world.id.0,
            era: committee.era,
            members: committee.members.iter().map(|(_, key)| key.0.0).collect(),
            me: committee.me,
            secret: secret.seed(),
            folder: stored.lock_folder.path().into(),
            delivered: committee.delivered,
        };
        let (outbox, sent) = mpsc::channel();
        let started = simulation::start(setup, Arc::new(Outbox(outbox)), stored.disk.clone());
        let (stepper, (engine, log)) = started.expect("the engine starts on what it has stored");
        let unacknowledged = VecDeque::new();
        let stepped_to = world.clock.now();
        Self { world, lying, stepper, engine, log, sent, unacknowledged, stepped_to, _stored: stored }
    }
}

impl Replica for Simplex {
    fn submit(&mut self, blob: Blob) {
        self.engine.submit(blob.0.into());
    }

    fn receive(&mut self, from: usize, message: Bytes) {
        self.engine.receive(from, message);
    }

    fn acknowledge(&mut self, height: u64) {
        while let Some((_, acknowledge)) = self.unacknowledged.pop_front_if(|(first, _)| *first <= height) {
            acknowledge.done();
        }
    }

    fn turn(&mut self, now: Duration, _: Timestamp) -> Turn {
        let step = now - std::mem::replace(&mut self.stepped_to, now);
        if !step.is_zero() && !self.stepper.advance(step) {
            self.world.violate("no fault", "a Simplex engine has ended".into());
        }
        let mut messages: Vec<_> = self.sent.try_iter().collect();
        if self.lying {
            let all = messages.len();
            messages = self.world.dice.some(60, messages);
            self.world.count("lie: vote or block shown to only some", all - messages.len());
        }
        let agreed =
            iter::from_fn(|| self.log.try_recv().ok()).map(|Agreed { height, blobs, acknowledge }| {
                self.unacknowledged.push_back((height, acknowledge));
                (height, blobs.into_iter().map(|blob| Blob(blob.into())).collect())
            });
        Turn { messages, agreed: agreed.collect(), next: now + TICK }
    }
}
