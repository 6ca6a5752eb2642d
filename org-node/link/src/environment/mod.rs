//! All that a client or a node takes from the machine that it runs on: time, tasks, chance and connections.
//!
//! Code that gets these only from an [`Environment`] runs unchanged in the simulator, where a seed decides them.
//! Such code may use tokio's channels and locks, which need no runtime, but no `select!` that is not `biased`, and
//! it must not act in the order of a `HashMap`.

mod platform;
mod system;

use std::{sync::Arc, time::Duration};

use futures::future::BoxFuture;
use orderless_ledger::{Checking, Member, Timestamp};
use tokio::sync::oneshot;

pub use self::platform::{Clock, Executor, Instant, Link, Platform, Transport};
use crate::{Caller, Moment};

/// The result of a task, or an error if the task has panicked or its runtime has shut down.
pub type Task<T> = oneshot::Receiver<T>;

/// A handle on a [`Platform`]. Clones are cheap.
#[derive(Clone)]
pub struct Environment(Arc<dyn Platform>);

impl Environment {
    /// The real machine. It needs a tokio runtime for timers, tasks and connections.
    pub fn system() -> Self {
        Self::new(system::System)
    }

    /// A handle on another platform, such as a simulated machine.
    pub fn new(platform: impl Platform) -> Self {
        Self(Arc::new(platform))
    }

    /// See [`Clock::now`].
    pub fn now(&self) -> Instant {
        self.0.now()
    }

    /// See [`Clock::timestamp`].
    pub fn timestamp(&self) -> Timestamp {
        self.0.timestamp()
    }

    /// Both clocks at once.
    pub fn moment(&self) -> Moment {
        Moment { time: self.timestamp(), instant: self.now() }
    }

    /// See [`Clock::tick`].
    pub fn tick(&self) -> Timestamp {
        self.0.tick()
    }

    /// For when endorsers have refused a clock as fast. If the wall clock was and has been set right, the ticks follow.
    pub fn forget_fast_ticks(&self) {
        if self.tick() > self.timestamp() + orderless_ledger::limits::MAX_CLOCK_LEAD / 2 {
            self.0.restart_ticks();
        }
    }

    /// Waits for a time.
    pub fn sleep(&self, time: Duration) -> BoxFuture<'static, ()> {
        self.sleep_until(self.now() + time)
    }

    /// Waits until a moment.
    pub fn sleep_until(&self, deadline: Instant) -> BoxFuture<'static, ()> {
        self.0.sleep_until(deadline)
    }

    /// The result of `work`, unless it takes longer than `time`.
    pub async fn timeout<T>(&self, time: Duration, work: impl Future<Output = T>) -> Option<T> {
        self.timeout_at(self.now() + time, work).await
    }

    /// The result of `work`, unless the deadline comes first.
    pub async fn timeout_at<T>(&self, deadline: Instant, work: impl Future<Output = T>) -> Option<T> {
        tokio::select! {
            biased;
            result = work => Some(result),
            () = self.sleep_until(deadline) => None,
        }
    }

    /// Starts a task that runs to its end, whether or not anyone waits for it.
    pub fn spawn<T: Send + 'static>(&self, work: impl Future<Output = T> + Send + 'static) -> Task<T> {
        let (result, task) = oneshot::channel();
        self.0.spawn(Box::pin(async move {
            let _ = result.send(work.await);
        }));
        task
    }

    /// Starts a task that is cancelled when its [`Task`] is dropped.
    pub fn spawn_scoped<T: Send + 'static>(&self, work: impl Future<Output = T> + Send + 'static) -> Task<T> {
        let (mut result, task) = oneshot::channel();
        self.0.spawn(Box::pin(async move {
            let output = tokio::select! {
                biased;
                () = result.closed() => return,
                output = work => output,
            };
            let _ = result.send(output);
        }));
        task
    }

    /// Starts work that blocks or computes for long, where it holds up no other task.
    pub fn spawn_blocking<T: Send + 'static>(&self, work: impl FnOnce() -> T + Send + 'static) -> Task<T> {
        let (result, task) = oneshot::channel();
        self.0.spawn_blocking(Box::new(move || {
            let _ = result.send(work());
        }));
        task
    }

    /// Lets the other tasks that are ready run first.
    pub async fn yield_now(&self) {
        self.0.yield_now().await;
    }

    /// A random number.
    pub fn random(&self) -> u64 {
        let mut bytes = [0; 8];
        self.0.fill_random(&mut bytes);
        u64::from_le_bytes(bytes)
    }

    /// Fresh random bytes, fit to be a secret.
    pub fn seed(&self) -> [u8; 32] {
        let mut seed = [0; 32];
        self.0.fill_random(&mut seed);
        seed
    }

    /// Checking of signatures in a batch, with fresh randomness.
    pub fn batched(&self) -> Checking {
        Checking::Batched(self.seed())
    }

    /// See [`Transport::connect`].
    pub fn connect(&self, member: &Member, caller: Caller, address: &str) -> Arc<dyn Link> {
        self.0.connect(member, caller, address)
    }
}
