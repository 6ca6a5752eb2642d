//! Coalesces concurrent calls into batches.
//!
//! With nothing in flight a call leaves at once. Otherwise batches leave a little apart: by a small part of the
//! quickest round seen, so that a distant network is not slowed, and by a third of what rounds now take beyond
//! that. This excess is spent queueing at the nodes, so it costs nothing to spend it here, where batches grow.

use std::{
    collections::VecDeque,
    sync::{Arc, Mutex},
    time::Duration,
};

use orderless_link::environment::Instant;
use tokio::sync::{Notify, oneshot};

use crate::{
    Error,
    limits::{self, BATCH_BYTES, DEADLINE_SPREAD, MAX_LINGER},
    lock,
    shared::Context,
};

/// Where a job's result goes. If its caller has gone, so does the result.
pub(crate) struct Reply<T>(oneshot::Sender<Result<T, Error>>);

impl<T> Reply<T> {
    pub fn channel() -> (Self, impl Future<Output = Result<T, Error>>) {
        let (sender, receiver) = oneshot::channel();
        (Self(sender), async { receiver.await.unwrap_or_else(|_| Err(Error::shutting_down())) })
    }

    pub fn send(self, result: Result<T, Error>) {
        self.0.send(result).ok();
    }
}

/// Work that is done in batches.
pub(crate) trait Batched: Sized + Send + 'static {
    /// Jobs in one batch, if the window holds two of those.
    const BATCH: usize = limits::BATCH;

    /// Jobs in flight.
    fn window(_: &Context) -> usize {
        limits::WINDOW
    }

    /// About how much it adds to a request.
    fn bytes(&self) -> usize;

    /// Answers every job. Returns whether the round went its whole way, so that its time is worth noting.
    fn run(context: Context, jobs: Vec<Self>) -> impl Future<Output = bool> + Send;
}

pub(crate) struct Queue<J>(Arc<Inner<J>>);

struct Inner<J> {
    state: Mutex<State<J>>,
    /// A batch has ended or filled.
    changed: Notify,
}

struct State<J> {
    waiting: VecDeque<(Instant, J)>,
    in_flight: usize,
    /// The most jobs in a batch, as of the last step.
    batch: usize,
    dispatching: bool,
    last_start: Option<Instant>,
    /// The quickest round, and the recent ones.
    rounds: Option<(Duration, Duration)>,
}

impl<J> Default for Queue<J> {
    fn default() -> Self {
        let state = State {
            waiting: VecDeque::new(),
            in_flight: 0,
            batch: 0,
            dispatching: false,
            last_start: None,
            rounds: None,
        };
        Self(Arc::new(Inner { state: Mutex::new(state), changed: Notify::new() }))
    }
}

impl<J: Batched> Queue<J> {
    /// Turns work away if the client does not wait out overload, and a whole window is waiting already.
    pub fn admit(&self, context: &Context) -> Result<(), Error> {
        let full =
            !context.shared.options.retry_busy && lock(&self.0.state).waiting.len() >= J::window(context);
        if full { Err(Error::Busy) } else { Ok(()) }
    }

    pub fn push(&self, context: &Context, job: J) {
        self.push_all(context, [job]);
    }

    /// No batch starts between them.
    pub fn push_all(&self, context: &Context, jobs: impl IntoIterator<Item = J>) {
        let mut state = lock(&self.0.state);
        let before = state.waiting.len();
        state.waiting.extend(jobs.into_iter().map(|job| (context.deadline, job)));
        if !std::mem::replace(&mut state.dispatching, true) {
            context.env().spawn(dispatch(self.0.clone(), context.clone()));
        } else if before < state.batch && state.waiting.len() >= state.batch {
            self.0.changed.notify_one();
        }
    }
}

enum Step<J> {
    Start(Instant, Vec<J>),
    Wait(Instant),
    Stop,
}

impl<J: Batched> State<J> {
    fn step(&mut self, now: Instant, window: usize) -> Step<J> {
        self.batch = J::BATCH.min(window / 2);
        let Some(&(first, _)) = self.waiting.front() else {
            self.dispatching = false;
            return Step::Stop;
        };
        let linger = self.rounds.map_or(Duration::ZERO, |(quickest, recent)| {
            (quickest / 24 + recent.saturating_sub(quickest) / 3).min(MAX_LINGER)
        });
        let due = if self.in_flight + self.waiting.len().min(self.batch) > window {
            // At its deadline a batch fails without a request, so it needs no room.
            first + DEADLINE_SPREAD
        } else if self.in_flight == 0 || self.waiting.len() >= self.batch {
            now
        } else {
            self.last_start.map_or(now, |start| start + linger)
        };
        if now < due {
            return Step::Wait(due);
        }
        let mut jobs = Vec::new();
        let mut bytes = 0;
        let mut deadline = first;
        while jobs.len() < self.batch
            && bytes < BATCH_BYTES
            && let Some((until, job)) =
                self.waiting.pop_front_if(|(until, _)| *until <= first + DEADLINE_SPREAD)
        {
            bytes += job.bytes();
            deadline = deadline.max(until);
            jobs.push(job);
        }
        self.in_flight += jobs.len();
        self.last_start = Some(now);
        Step::Start(deadline, jobs)
    }

    fn observe(&mut self, round: Duration) {
        let (quickest, recent) = self.rounds.unwrap_or((round, round));
        self.rounds = Some((quickest.min(round), (3 * recent + round) / 4));
    }
}

/// Runs while jobs are waiting.
async fn dispatch<J: Batched>(queue: Arc<Inner<J>>, context: Context) {
    let env = context.env();
    // Callers that were woken together get to queue together.
    env.yield_now().await;
    loop {
        let now = env.now();
        let window = J::window(&context);
        let step = lock(&queue.state).step(now, window);
        match step {
            Step::Stop => return,
            Step::Wait(until) => env.timeout_at(until, queue.changed.notified()).await.unwrap_or_default(),
            Step::Start(deadline, jobs) => {
                let queue = queue.clone();
                let context = Context { deadline, ..context.clone() };
                env.spawn(async move {
                    let count = jobs.len();
                    let whole = J::run(context.clone(), jobs).await;
                    let mut state = lock(&queue.state);
                    state.in_flight -= count;
                    if whole {
                        state.observe(context.env().now() - now);
                    }
                    queue.changed.notify_one();
                });
            }
        }
    }
}
