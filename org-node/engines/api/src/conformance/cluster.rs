//! Engines on real folders, joined in memory, each under an application that keeps its log.

use std::{
    sync::{Arc, RwLock},
    time::Duration,
};

use bytes::Bytes;
use ed25519_dalek::SigningKey;
use futures::future::join_all;
use tempfile::TempDir;
use tokio::{runtime::Handle, sync::watch, task::JoinHandle, time};

use crate::{Engine, MAX_MESSAGE_BYTES, Setup, Start, Started, Transport};

/// Only a hang reaches this, even on a busy machine.
const PATIENCE: Duration = Duration::from_secs(120);
const RESUBMIT_INTERVAL: Duration = Duration::from_secs(1);

/// The heights and blobs that one application has received.
pub type Log = Vec<(u64, Vec<Bytes>)>;
/// Given sender, recipient and message, returns the copies that arrive, each with its delay.
type Route = dyn Fn(usize, usize, Bytes) -> Vec<(Duration, Bytes)> + Send + Sync;

struct Hub {
    engines: RwLock<Vec<Option<Arc<dyn Engine>>>>,
    route: RwLock<Box<Route>>,
    runtime: Handle,
}

impl Hub {
    fn hand_over(&self, from: usize, to: usize, message: Bytes) {
        if let Some(engine) = &self.engines.read().unwrap()[to] {
            engine.receive(from, message);
        }
    }
}

struct Port(Arc<Hub>, usize);

impl Transport for Port {
    fn send(&self, to: usize, message: Bytes) {
        let from = self.1;
        assert!(to != from && message.len() <= MAX_MESSAGE_BYTES);
        let copies = self.0.route.read().unwrap()(from, to, message);
        for (delay, message) in copies {
            if delay.is_zero() {
                self.0.hand_over(from, to, message);
            } else {
                let hub = self.0.clone();
                self.0.runtime.spawn(async move {
                    time::sleep(delay).await;
                    hub.hand_over(from, to, message);
                });
            }
        }
    }
}

/// A network of members under test. Its methods panic when the engine breaks a promise.
pub struct Cluster {
    start: Start,
    hub: Arc<Hub>,
    logs: Vec<watch::Sender<Log>>,
    applications: Vec<Option<JoinHandle<()>>>,
    folder: TempDir,
}

impl Cluster {
    /// A network whose members have not started.
    pub fn stopped(start: Start, members: usize) -> Self {
        let hub = Hub {
            engines: RwLock::new(vec![None; members]),
            route: RwLock::new(Box::new(|_, _, message| vec![(Duration::ZERO, message)])),
            runtime: Handle::current(),
        };
        Self {
            start,
            hub: Arc::new(hub),
            logs: (0..members).map(|_| watch::Sender::default()).collect(),
            applications: (0..members).map(|_| None).collect(),
            folder: TempDir::new().unwrap(),
        }
    }

    /// A network whose members all run.
    pub fn running(start: Start, members: usize) -> Self {
        let mut cluster = Self::stopped(start, members);
        (0..members).for_each(|member| cluster.start(member));
        cluster
    }

    /// What a member would start with now.
    pub fn setup(&self, me: usize) -> Setup {
        let secret = |member: usize| [member as u8; 32];
        let key = |member| SigningKey::from_bytes(&secret(member)).verifying_key().to_bytes();
        Setup {
            network: [7; 32],
            era: 3,
            members: (0..self.logs.len()).map(key).collect(),
            me,
            secret: secret(me),
            folder: self.folder.path().join(me.to_string()),
            delivered: self.logs[me].borrow().last().map_or(0, |(height, _)| *height),
        }
    }

    /// A member's way to the others.
    pub fn transport(&self, member: usize) -> Arc<dyn Transport> {
        Arc::new(Port(self.hub.clone(), member))
    }

    /// Starts a member from its folder.
    pub fn start(&mut self, member: usize) {
        self.adopt(member, (self.start)(self.setup(member), self.transport(member)).unwrap());
    }

    /// Joins an engine that the caller has started to the network, and runs its application.
    pub fn adopt(&mut self, member: usize, (engine, mut agreed): Started) {
        self.hub.engines.write().unwrap()[member] = Some(engine.into());
        let log = self.logs[member].clone();
        self.applications[member] = Some(tokio::spawn(async move {
            while let Some(block) = agreed.recv().await {
                log.send_modify(|log| log.push((block.height, block.blobs)));
                block.acknowledge.done();
            }
        }));
    }

    /// Stops a member, and checks that its log closes.
    pub async fn stop(&mut self, member: usize) {
        let engine = self.hub.engines.write().unwrap()[member].take().unwrap();
        engine.stop();
        time::timeout(PATIENCE, self.applications[member].take().unwrap()).await.unwrap().unwrap();
    }

    /// A running member's engine.
    pub fn engine(&self, member: usize) -> Arc<dyn Engine> {
        self.hub.engines.read().unwrap()[member].clone().unwrap()
    }

    /// Decides, from sender, recipient and message, which copies arrive and after how long.
    pub fn route(
        &self,
        route: impl Fn(usize, usize, Bytes) -> Vec<(Duration, Bytes)> + Send + Sync + 'static,
    ) {
        *self.hub.route.write().unwrap() = Box::new(route);
    }

    /// What a member's application holds.
    pub fn log(&self, member: usize) -> Log {
        self.logs[member].borrow().clone()
    }

    /// Gives a stopped member's application the blocks that another holds, as a node's own catching up does.
    pub fn copy_log(&self, from: usize, to: usize) {
        self.check_agreement();
        let log = self.log(from);
        self.logs[to].send_modify(|held| held.extend(log.into_iter().skip(held.len())));
    }

    /// Waits until a member's application holds the blob.
    pub async fn wait_for(&self, member: usize, blob: &Bytes) {
        let mut log = self.logs[member].subscribe();
        let found = log.wait_for(|log| log.iter().rev().any(|(_, blobs)| blobs.contains(blob)));
        assert!(time::timeout(PATIENCE, found).await.is_ok(), "member {member} did not get a blob");
    }

    /// Submits a blob, as a node does, until the member sees it in the log.
    pub async fn order(&self, member: usize, blob: &Bytes) {
        let resubmit = async {
            loop {
                self.engine(member).submit(blob.clone());
                time::sleep(RESUBMIT_INTERVAL).await;
            }
        };
        tokio::select! {
            () = self.wait_for(member, blob) => {}
            () = resubmit => {}
        }
    }

    /// Has the members order `count` blobs each, side by side, and waits until each of them holds all.
    pub async fn traffic(&self, members: &[usize], label: &str, count: usize) {
        let blob = |member: usize, number: usize| Bytes::from(format!("{label} {member} {number}"));
        join_all(members.iter().map(|&member| async move {
            for number in 0..count {
                self.order(member, &blob(member, number)).await;
            }
        }))
        .await;
        for &reader in members {
            for &writer in members {
                self.wait_for(reader, &blob(writer, count - 1)).await;
            }
        }
        self.check_agreement();
    }

    /// Checks that heights rise, that no block is empty, and that of any two logs one starts with the other.
    pub fn check_agreement(&self) {
        let logs: Vec<Log> = (0..self.logs.len()).map(|member| self.log(member)).collect();
        let longest = logs.iter().max_by_key(|log| log.len()).unwrap();
        assert!(longest.is_sorted_by(|earlier, later| earlier.0 < later.0), "heights do not rise");
        assert!(longest.iter().all(|(height, blobs)| *height > 0 && !blobs.is_empty()));
        assert!(logs.iter().all(|log| longest.starts_with(log)), "the members' logs differ");
    }
}

impl Drop for Cluster {
    fn drop(&mut self) {
        // An engine that is sending needs the lock, so it is stopped after the lock is released.
        let engines: Vec<_> = self.hub.engines.write().unwrap().iter_mut().filter_map(Option::take).collect();
        engines.iter().for_each(|engine| engine.stop());
    }
}
