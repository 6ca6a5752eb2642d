//! Simulated time, which jumps to the next timer when all tasks wait.

use std::{
    cell::{Cell, RefCell},
    collections::BTreeMap,
    pin::pin,
    time::Duration,
};

use futures::{
    FutureExt,
    channel::oneshot,
    future::{Either, select},
};

/// Even a loop that waits for no time lets time pass.
const SHORTEST_SLEEP: Duration = Duration::from_micros(1);

#[derive(Default)]
pub struct Clock {
    now: Cell<Duration>,
    /// By time, and then in the order in which they were set.
    timers: RefCell<BTreeMap<(Duration, u64), oneshot::Sender<()>>>,
    timers_set: Cell<u64>,
}

impl Clock {
    /// The true time since the run began.
    pub fn now(&self) -> Duration {
        self.now.get()
    }

    pub fn sleep(&self, time: Duration) -> impl Future<Output = ()> + Send + Unpin + use<> {
        let (ring, rung) = oneshot::channel();
        self.timers_set.update(|count| count + 1);
        self.timers.borrow_mut().insert((self.now() + time.max(SHORTEST_SLEEP), self.timers_set.get()), ring);
        rung.map(drop)
    }

    pub async fn timeout<T>(&self, time: Duration, work: impl Future<Output = T>) -> Option<T> {
        match select(pin!(work), self.sleep(time)).await {
            Either::Left((result, _)) => Some(result),
            Either::Right(_) => None,
        }
    }

    /// Rings the next timer, if there is one.
    pub fn tick(&self) -> bool {
        let Some(((time, _), ring)) = self.timers.borrow_mut().pop_first() else { return false };
        self.now.set(time);
        let _ = ring.send(());
        true
    }
}
