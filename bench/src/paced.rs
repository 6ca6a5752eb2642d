//! Calls on a fixed schedule, which go on for as long as some other work does.

use std::{cell::Cell, ops::Range, time::Duration};

use futures::{StreamExt, stream};
use tokio::time::{Instant, sleep_until};

/// The runtime's timers may be this late, which would show in an idle network's latency.
const TIMER_SLACK: Duration = Duration::from_millis(2);

pub struct Paced {
    /// When it was meant to start.
    pub due: Instant,
    /// Unless it failed.
    pub committed: Option<Instant>,
}

/// Starts so many calls a second, answered or not, from `start` until the work ends. `call` is given each one's
/// number, and says whether it was committed.
pub async fn during<T>(
    start: Instant,
    rate: f64,
    call: impl AsyncFn(usize) -> bool,
    work: impl Future<Output = T>,
) -> (T, Vec<Paced>) {
    let has_ended = Cell::new(false);
    let working = async {
        let result = work.await;
        has_ended.set(true);
        result
    };
    let schedule = stream::iter(0..).then(async |number: usize| {
        let due = start + Duration::from_secs_f64(number as f64 / rate);
        wake_at(due).await;
        (number, due)
    });
    let schedule = schedule.take_while(|_| std::future::ready(!has_ended.get()));
    let make = async |(number, due)| Paced { due, committed: call(number).await.then(Instant::now) };
    tokio::join!(working, schedule.map(make).buffer_unordered(usize::MAX).collect())
}

async fn wake_at(due: Instant) {
    if due > Instant::now() + TIMER_SLACK {
        sleep_until(due - TIMER_SLACK).await;
    }
    if due > Instant::now() {
        let rest = move || std::thread::sleep(due.saturating_duration_since(Instant::now()));
        tokio::task::spawn_blocking(rest).await.expect("sleeping does not panic");
    }
}

/// Of the committed calls that were due in a span of time, counted from when each was due.
pub fn latencies_ms(calls: &[Paced], span: &Range<Instant>) -> Vec<f64> {
    let due = calls.iter().filter(|call| span.contains(&call.due));
    due.filter_map(|call| Some((call.committed? - call.due).as_secs_f64() * 1e3)).collect()
}
