//! The way of every transaction into the store, from a client or from a peer: one thread verifies, and one writes.
//!
//! Each takes whatever queued while it was busy, so signatures and syncs are shared under load and an idle node adds
//! no wait. The queue is bounded by its feeders: clients hold tickets, and each peer has one puller.

use std::{
    sync::{
        Arc, Mutex,
        atomic::{AtomicUsize, Ordering::Relaxed},
        mpsc::{Receiver, Sender, channel},
    },
    time::Instant,
};

use orderless_ledger::{
    Bundle, Checked, Checking, Origin, Refusal, Submission, limits::MAX_BLOCK_ENTRIES, wire::Recorded,
};
use tokio::{sync::oneshot, task::JoinSet};

use crate::{
    account::Account,
    batched,
    limits::VERIFY_BATCH,
    lock, now,
    service::{Halted, Service},
};

/// What became of a bundle.
#[derive(Default)]
pub(crate) struct Committed {
    pub recorded: Recorded,
    pub valid: usize,
    pub invalid: usize,
    /// Transactions whose certificate the node lacks.
    pub uncertified: usize,
}

type Reply = oneshot::Sender<Result<Committed, Refusal>>;

enum Job {
    Verify {
        ledger: String,
        bundle: Bundle,
        origin: Origin,
        reply: Reply,
    },
    /// Passes the verifier only to keep its place in the queue.
    Write(Write),
}

enum Write {
    Commit(Submission, Reply),
    /// Answered once all before it is written.
    Barrier(oneshot::Sender<()>),
}

impl Job {
    fn size(&self) -> usize {
        match self {
            Self::Verify { bundle, .. } => bundle.len(),
            Self::Write(_) => 0,
        }
    }
}

#[derive(Default)]
pub(crate) struct Pipeline {
    /// There only while the threads run.
    door: Mutex<Option<Sender<Job>>>,
    /// Bundles on their way through.
    open: AtomicUsize,
}

impl Pipeline {
    /// The threads end once they have done what is queued.
    pub fn close(&self) {
        lock(&self.door).take();
    }

    fn push(&self, job: Job) -> Result<(), Halted> {
        lock(&self.door).as_ref().ok_or(Halted)?.send(job).map_err(|_| Halted)
    }

    /// Returns once all that is queued now has been written.
    pub async fn drained(&self) -> Result<(), Halted> {
        if self.open.load(Relaxed) == 0 {
            return Ok(());
        }
        let (reply, passed) = oneshot::channel();
        self.push(Job::Write(Write::Barrier(reply)))?;
        passed.await.map_err(|_| Halted)
    }
}

pub(crate) fn start(service: &Arc<Service>, threads: &mut JoinSet<()>) {
    let ((door, jobs), (verified, writes)) = (channel(), channel());
    *lock(&service.pipeline.door) = Some(door);
    service.spawn_thread(threads, "verifier", move |service| drop(verify(service, &jobs, &verified)));
    service.spawn_thread(threads, "writer", move |service| drop(write(service, &writes)));
}

/// Verifies a bundle and commits it, and returns after the sync. A sender of anything invalid becomes suspect.
pub(crate) async fn commit(
    service: &Arc<Service>,
    sender: &Arc<Account>,
    ledger: String,
    bundle: Bundle,
    origin: Origin,
) -> Result<Result<Committed, Refusal>, Halted> {
    let (reply, answer) = oneshot::channel();
    let job = if sender.is_suspect() {
        // On a worker and in its own turn, so that its signatures cost the others nothing.
        let name = ledger.clone();
        let verdicts =
            service.work(sender, move |service| service.org.verify(vec![(&name, bundle)], Checking::Singly));
        match verdicts.await?.pop().expect("there is a verdict for each bundle") {
            Ok(checked) => Job::Write(Write::Commit(Submission { ledger, checked, origin }, reply)),
            Err(refusal) => return Ok(Err(refusal)),
        }
    } else {
        Job::Verify { ledger, bundle, origin, reply }
    };
    service.pipeline.open.fetch_add(1, Relaxed);
    service.pipeline.push(job)?;
    let answer = answer.await.map_err(|_| Halted)?;
    if let Ok(Committed { invalid: invalid @ 1.., .. }) = answer {
        service.metrics.invalid_transactions.inc_by(invalid as u64);
        sender.blame(invalid);
    }
    Ok(answer)
}

/// Waits for one item, and adds those behind it until their sizes reach `limit`.
fn gather<T>(queue: &Receiver<T>, limit: usize, size: impl Fn(&T) -> usize) -> Result<Vec<T>, Halted> {
    let mut items = vec![queue.recv().map_err(|_| Halted)?];
    let mut total = size(&items[0]);
    while total < limit
        && let Ok(item) = queue.try_recv()
    {
        total += size(&item);
        items.push(item);
    }
    Ok(items)
}

fn verify(service: &Service, queue: &Receiver<Job>, verified: &Sender<Vec<Write>>) -> Result<(), Halted> {
    loop {
        let (mut bundles, mut waiting, mut others) = (Vec::new(), Vec::new(), Vec::new());
        for job in gather(queue, VERIFY_BATCH, Job::size)? {
            match job {
                Job::Verify { ledger, bundle, origin, reply } => {
                    bundles.push(bundle);
                    waiting.push((ledger, origin, reply));
                }
                Job::Write(write) => others.push(write),
            }
        }
        let bundles = waiting.iter().map(|(ledger, ..)| ledger.as_str()).zip(bundles).collect();
        let verdicts = service.check(service.org.verify(bundles, batched()))?;
        let mut writes = Vec::with_capacity(waiting.len() + others.len());
        for ((ledger, origin, reply), verdicts) in waiting.into_iter().zip(verdicts) {
            match verdicts {
                Ok(checked) => writes.push(Write::Commit(Submission { ledger, checked, origin }, reply)),
                Err(refusal) => answer(service, reply, Err(refusal)),
            }
        }
        writes.append(&mut others);
        verified.send(writes).map_err(|_| Halted)?;
    }
}

fn write(service: &Service, queue: &Receiver<Vec<Write>>) -> Result<(), Halted> {
    let size = |write: &Write| match write {
        Write::Commit(submission, _) => submission.checked.len(),
        Write::Barrier(_) => 0,
    };
    loop {
        let (mut submissions, mut replies, mut barriers) = (Vec::new(), Vec::new(), Vec::new());
        for write in
            gather(queue, MAX_BLOCK_ENTRIES, |writes| writes.iter().map(size).sum())?.into_iter().flatten()
        {
            match write {
                Write::Commit(submission, reply) => {
                    replies.push((reply, count(&submission.checked)));
                    submissions.push(submission);
                }
                Write::Barrier(reply) => barriers.push(reply),
            }
        }
        if !submissions.is_empty() {
            let (start, transactions) =
                (Instant::now(), submissions.iter().map(|one| one.checked.len()).sum::<usize>());
            let from_peer = submissions.iter().any(|submission| matches!(submission.origin, Origin::Peer(_)));
            let recorded = service.check(service.org.commit(submissions, now()))?;
            service.metrics.commit_seconds.observe(start.elapsed().as_secs_f64());
            service.metrics.commit_transactions.observe(transactions as f64);
            for ((reply, counts), recorded) in replies.into_iter().zip(recorded) {
                answer(service, reply, Ok(Committed { recorded, ..counts }));
            }
            service.publish_heights();
            if from_peer {
                // The node may now hold all of a seal's report, and have to attest it.
                service.lane.poke();
            }
        }
        barriers.into_iter().for_each(|reply| reply.send(()).unwrap_or_default());
    }
}

fn answer(service: &Service, reply: Reply, result: Result<Committed, Refusal>) {
    service.pipeline.open.fetch_sub(1, Relaxed);
    let _ = reply.send(result);
}

fn count(verdicts: &[Checked]) -> Committed {
    let mut counts = Committed::default();
    for verdict in verdicts {
        match verdict {
            Checked::Valid(_) => counts.valid += 1,
            Checked::Invalid(..) => counts.invalid += 1,
            Checked::UnknownCertificate(_) => counts.uncertified += 1,
            Checked::UnknownEpoch => {}
        }
    }
    counts
}
