//! Simulated time. Tasks run on one thread, and time jumps to the next timer when all of them wait.

use std::{
    cell::{Cell, RefCell},
    collections::BTreeMap,
    pin::pin,
    time::Duration,
};

use futures::{
    FutureExt,
    channel::oneshot,
    executor::LocalSpawner,
    future::{Either, select},
    task::LocalSpawnExt,
};

pub struct Clock {
    now: Cell<Duration>,
    /// By time, and then in the order in which they were set.
    timers: RefCell<BTreeMap<(Duration, u64), oneshot::Sender<()>>>,
    timers_set: Cell<u64>,
    spawner: LocalSpawner,
}

impl Clock {
    pub fn new(spawner: LocalSpawner) -> Self {
        Self { now: Cell::default(), timers: RefCell::default(), timers_set: Cell::default(), spawner }
    }

    /// The true time since the run began.
    pub fn now(&self) -> Duration {
        self.now.get()
    }

    pub fn sleep(&self, time: Duration) -> impl Future<Output = ()> + Unpin + use<> {
        let (ring, rung) = oneshot::channel();
        self.timers_set.update(|count| count + 1);
        self.timers.borrow_mut().insert((self.now() + time, self.timers_set.get()), ring);
        rung.map(drop)
    }

    pub async fn timeout<T>(&self, time: Duration, work: impl Future<Output = T>) -> Option<T> {
        match select(pin!(work), self.sleep(time)).await {
            Either::Left((result, _)) => Some(result),
            Either::Right(_) => None,
        }
    }

    pub fn spawn(&self, task: impl Future + 'static) {
        self.spawner.spawn_local(task.map(drop)).expect("tasks are only started during the run");
    }

    /// Rings the next timer, if there is one.
    pub fn tick(&self) -> bool {
        let Some(((time, _), ring)) = self.timers.borrow_mut().pop_first() else { return false };
        self.now.set(time);
        let _ = ring.send(());
        true
    }
}
