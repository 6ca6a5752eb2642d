//! The way of every transaction into the store, from a client or from a peer: a loop for each core verifies, and one
//! writes, in the order of the queue.
//!
//! Each takes whatever queued while it was busy, so signatures and syncs are shared under load and an idle node adds
//! no wait. The queue is bounded by its feeders: clients hold tickets, and each peer has one puller.

use std::sync::{Arc, atomic::Ordering::Relaxed};

use orderless_ledger::{
    Bundle, Checked, Checking, Origin, Refusal, Submission, Workers, limits::MAX_BLOCK_ENTRIES,
};
use tokio::sync::{
    Mutex,
    mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel},
    oneshot::{self, error::TryRecvError},
};

use crate::{
    account::Account,
    error::Halted,
    limits::VERIFY_BATCH,
    queue::{Committed, Job, Reply, Write},
    service::Service,
};

/// What a verifier makes of the jobs that it has taken.
type Verified = oneshot::Receiver<Vec<Write>>;

/// Lets commits in, and returns the verifiers and the writer, which has `appliers` work out the state. All block, so
/// each needs a thread of its own. They end when the service has stopped.
pub fn open(
    service: &Arc<Service>,
    appliers: Box<dyn Workers>,
) -> (Vec<impl Future<Output = Result<(), Halted>> + use<>>, impl Future<Output = Result<(), Halted>> + use<>)
{
    let queue = Arc::new(Mutex::new(service.pipeline.open()));
    let (places, writes) = unbounded_channel();
    let verifiers = (0..service.cores()).map(|_| verify(service.clone(), queue.clone(), places.clone()));
    (verifiers.collect(), write(service.clone(), Line { writes, first: None }, appliers))
}

/// Verifies a bundle and commits it, and returns after the sync. A sender of anything invalid becomes suspect.
pub(crate) async fn commit(
    service: &Arc<Service>,
    sender: &Arc<Account>,
    ledger: String,
    bundle: Bundle,
    origin: Origin,
) -> Result<Result<Committed, Refusal>, Halted> {
    service.lane.count_transactions(bundle.len());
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
    service.pipeline.bundles.fetch_add(1, Relaxed);
    service.pipeline.push(job)?;
    let answer = answer.await.map_err(|_| Halted)?;
    if let Ok(Committed { invalid: invalid @ 1.., .. }) = answer {
        service.metrics.invalid_transactions.inc_by(invalid as u64);
        sender.blame(invalid);
    }
    Ok(answer)
}

/// Waits for one job, and adds those behind it up to a batch. Their place before the writer is taken at once.
async fn take_jobs(
    queue: &Mutex<UnboundedReceiver<Job>>,
    places: &UnboundedSender<Verified>,
) -> Result<(Vec<Job>, oneshot::Sender<Vec<Write>>), Halted> {
    let mut queue = queue.lock().await;
    let mut jobs = vec![queue.recv().await.ok_or(Halted)?];
    let mut total = jobs[0].size();
    while total < VERIFY_BATCH
        && let Ok(job) = queue.try_recv()
    {
        total += job.size();
        jobs.push(job);
    }
    let (verified, place) = oneshot::channel();
    places.send(place).map_err(|_| Halted)?;
    Ok((jobs, verified))
}

async fn verify(
    service: Arc<Service>,
    queue: Arc<Mutex<UnboundedReceiver<Job>>>,
    places: UnboundedSender<Verified>,
) -> Result<(), Halted> {
    loop {
        let mut bundles = Vec::new();
        let mut waiting = Vec::new();
        let mut others = Vec::new();
        let (jobs, verified) = take_jobs(&queue, &places).await?;
        for job in jobs {
            match job {
                Job::Verify { ledger, bundle, origin, reply } => {
                    bundles.push(bundle);
                    waiting.push((ledger, origin, reply));
                }
                Job::Write(write) => others.push(write),
            }
        }
        let bundles = waiting.iter().map(|(ledger, ..)| ledger.as_str()).zip(bundles).collect();
        let verdicts = service.check(service.org.verify(bundles, service.env.batched()))?;
        let mut writes = Vec::with_capacity(waiting.len() + others.len());
        for ((ledger, origin, reply), verdicts) in waiting.into_iter().zip(verdicts) {
            match verdicts {
                Ok(checked) => writes.push(Write::Commit(Submission { ledger, checked, origin }, reply)),
                Err(refusal) => answer(&service, reply, Err(refusal)),
            }
        }
        writes.append(&mut others);
        verified.send(writes).map_err(|_| Halted)?;
    }
}

/// The verifiers' batches, in the order in which they were taken.
struct Line {
    writes: UnboundedReceiver<Verified>,
    /// It has left `writes`, and was not ready.
    first: Option<Verified>,
}

impl Line {
    /// Waits for the first batch, and adds those behind it that are ready, up to about a block.
    async fn take(&mut self) -> Result<Vec<Write>, Halted> {
        let first = match self.first.take() {
            Some(first) => first,
            None => self.writes.recv().await.ok_or(Halted)?,
        };
        let mut writes = first.await.map_err(|_| Halted)?;
        let mut total: usize = writes.iter().map(Write::size).sum();
        while total < MAX_BLOCK_ENTRIES
            && let Ok(mut next) = self.writes.try_recv()
        {
            match next.try_recv() {
                Ok(more) => {
                    total += more.iter().map(Write::size).sum::<usize>();
                    writes.extend(more);
                }
                Err(TryRecvError::Empty) => {
                    self.first = Some(next);
                    break;
                }
                Err(TryRecvError::Closed) => return Err(Halted),
            }
        }
        Ok(writes)
    }
}

async fn write(service: Arc<Service>, mut line: Line, appliers: Box<dyn Workers>) -> Result<(), Halted> {
    loop {
        let mut submissions = Vec::new();
        let mut replies = Vec::new();
        let mut barriers = Vec::new();
        for write in line.take().await? {
            match write {
                Write::Commit(submission, reply) => {
                    replies.push((reply, count(&submission.checked)));
                    submissions.push(submission);
                }
                Write::Barrier(reply) => barriers.push(reply),
            }
        }
        if !submissions.is_empty() {
            let start = service.env.now();
            let transactions = submissions.iter().map(|one| one.checked.len()).sum::<usize>();
            let from_peer = submissions.iter().any(|submission| matches!(submission.origin, Origin::Peer(_)));
            let recorded =
                service.check(service.org.commit_with(submissions, service.env.timestamp(), &*appliers))?;
            service.metrics.commit_seconds.observe((service.env.now() - start).as_secs_f64());
            service.metrics.commit_transactions.observe(transactions as f64);
            for ((reply, counts), recorded) in replies.into_iter().zip(recorded) {
                answer(&service, reply, Ok(Committed { recorded, ..counts }));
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
    service.pipeline.bundles.fetch_sub(1, Relaxed);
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
