//! What waits to be verified and written. The `pipeline` works it off.

use std::sync::{
    Mutex,
    atomic::{AtomicUsize, Ordering::Relaxed},
};

use orderless_ledger::{Bundle, Origin, Refusal, Submission, wire::Recorded};
use tokio::sync::{
    mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel},
    oneshot,
};

use crate::{error::Halted, lock};

/// What became of a bundle.
#[derive(Default)]
pub(crate) struct Committed {
    pub recorded: Recorded,
    pub valid: usize,
    pub invalid: usize,
    /// Transactions whose certificate the node lacks.
    pub uncertified: usize,
}

pub(crate) type Reply = oneshot::Sender<Result<Committed, Refusal>>;

pub(crate) enum Job {
    Verify {
        ledger: String,
        bundle: Bundle,
        origin: Origin,
        reply: Reply,
    },
    /// Passes the verifier only to keep its place in the queue.
    Write(Write),
}

pub(crate) enum Write {
    Commit(Submission, Reply),
    /// Answered once all before it is written.
    Barrier(oneshot::Sender<()>),
}

impl Job {
    pub fn size(&self) -> usize {
        match self {
            Self::Verify { bundle, .. } => bundle.len(),
            Self::Write(_) => 0,
        }
    }
}

impl Write {
    pub fn size(&self) -> usize {
        match self {
            Self::Commit(submission, _) => submission.checked.len(),
            Self::Barrier(_) => 0,
        }
    }
}

#[derive(Default)]
pub(crate) struct Queue {
    /// There only while the loops run.
    entrance: Mutex<Option<UnboundedSender<Job>>>,
    /// Bundles on their way through.
    pub bundles: AtomicUsize,
}

impl Queue {
    /// Lets jobs in, and returns where they come out.
    pub fn open(&self) -> UnboundedReceiver<Job> {
        let (entrance, jobs) = unbounded_channel();
        *lock(&self.entrance) = Some(entrance);
        jobs
    }

    /// The loops end once they have done what is queued.
    pub fn close(&self) {
        lock(&self.entrance).take();
    }

    pub fn push(&self, job: Job) -> Result<(), Halted> {
        lock(&self.entrance).as_ref().ok_or(Halted)?.send(job).map_err(|_| Halted)
    }

    /// Returns once all that is queued now has been written.
    pub async fn drained(&self) -> Result<(), Halted> {
        if self.bundles.load(Relaxed) == 0 {
            return Ok(());
        }
        let (reply, passed) = oneshot::channel();
        self.push(Job::Write(Write::Barrier(reply)))?;
        passed.await.map_err(|_| Halted)
    }
}
