//! The way of every transaction into the store, from a client or from a peer: one loop verifies, and one writes.
//!
//! Each takes whatever queued while it was busy, so signatures and syncs are shared under load and an idle node adds
//! no wait. The queue is bounded by its feeders: clients hold tickets, and each peer has one puller.

use std::sync::{Arc, atomic::Ordering::Relaxed};

use orderless_ledger::{Bundle, Checked, Checking, Origin, Refusal, Submission, limits::MAX_BLOCK_ENTRIES};
use tokio::sync::{
    mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel},
    oneshot,
};

use crate::{
    account::Account,
    error::Halted,
    limits::VERIFY_BATCH,
    queue::{Committed, Job, Reply, Write},
    service::Service,
};

/// Lets commits in, and returns the verifier and the writer. Both block, so each needs a thread of its own. They
/// end when the service has stopped.
pub fn open(
    service: &Arc<Service>,
) -> (impl Future<Output = Result<(), Halted>> + use<>, impl Future<Output = Result<(), Halted>> + use<>) {
    let (verified, writes) = unbounded_channel();
    (verify(service.clone(), service.pipeline.open(), verified), write(service.clone(), writes))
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
    service.pipeline.bundles.fetch_add(1, Relaxed);
    service.pipeline.push(job)?;
    let answer = answer.await.map_err(|_| Halted)?;
    if let Ok(Committed { invalid: invalid @ 1.., .. }) = answer {
        service.metrics.invalid_transactions.inc_by(invalid as u64);
        sender.blame(invalid);
    }
    Ok(answer)
}

/// Waits for one item, and adds those behind it until their sizes reach `limit`.
async fn gather<T>(
    queue: &mut UnboundedReceiver<T>,
    limit: usize,
    size: impl Fn(&T) -> usize,
) -> Result<Vec<T>, Halted> {
    let mut items = vec![queue.recv().await.ok_or(Halted)?];
    let mut total = size(&items[0]);
    while total < limit
        && let Ok(item) = queue.try_recv()
    {
        total += size(&item);
        items.push(item);
    }
    Ok(items)
}

async fn verify(
    service: Arc<Service>,
    mut queue: UnboundedReceiver<Job>,
    verified: UnboundedSender<Vec<Write>>,
) -> Result<(), Halted> {
    loop {
        let mut bundles = Vec::new();
        let mut waiting = Vec::new();
        let mut others = Vec::new();
        for job in gather(&mut queue, VERIFY_BATCH, Job::size).await? {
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

async fn write(service: Arc<Service>, mut queue: UnboundedReceiver<Vec<Write>>) -> Result<(), Halted> {
    let size = |write: &Write| match write {
        Write::Commit(submission, _) => submission.checked.len(),
        Write::Barrier(_) => 0,
    };
    loop {
        let mut submissions = Vec::new();
        let mut replies = Vec::new();
        let mut barriers = Vec::new();
        let batches = gather(&mut queue, MAX_BLOCK_ENTRIES, |writes| writes.iter().map(size).sum()).await?;
        for write in batches.into_iter().flatten() {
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
            let recorded = service.check(service.org.commit(submissions, service.env.timestamp()))?;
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
