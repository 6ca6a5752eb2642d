//! Fetches the sets that peers report for seals, so that this node can attest them and run the seals.
//!
//! Each peer's reports are fetched from that peer, by a task of their own, so a liar holds up only its own reports.

use std::{
    collections::{BTreeSet, VecDeque},
    slice::Chunks,
    sync::Arc,
};

use orderless_ledger::{
    GatherStep, Gathering, Origin, TxId,
    reported::ReportedSet,
    wire::{Request, Response},
};

use crate::{
    claims::{Claim, Claims},
    error::Halted,
    exchange::Trouble,
    limits::{FETCH_BATCH, REPORT_RETRY},
    peers::Peer,
    pipeline,
    service::Service,
    tasks::Tasks,
};

/// Starts afresh in each epoch, and returns only if a task has panicked.
pub(super) async fn run(service: Arc<Service>) {
    let mut rosters = service.peers.subscribe();
    loop {
        let roster = rosters.borrow_and_update().clone();
        let mut tasks = Tasks::new(&service.env);
        for peer in roster.peers.values() {
            tasks.spawn(follow_reports(service.clone(), peer.clone()));
        }
        tokio::select! {
            biased;
            _ = rosters.changed() => {}
            () = tasks.one_panicked() => return,
        }
    }
}

async fn follow_reports(service: Arc<Service>, peer: Arc<Peer>) -> Result<(), Halted> {
    let mut tried = BTreeSet::new();
    loop {
        // New reports are fetched at once, and those that have failed after a pause.
        if tried.is_empty() {
            new_report(&service, &peer, &tried).await;
        } else {
            service.env.timeout(REPORT_RETRY, new_report(&service, &peer, &tried)).await;
        }
        let sets = service.org.lane().unattested(peer.id);
        tried = sets.iter().cloned().collect();
        match gather(&service, &peer, sets).await {
            Err(Trouble::Halted(halted)) => return Err(halted),
            Err(cause) => tracing::debug!(peer = peer.name, %cause, "a peer did not serve what it reports"),
            Ok(()) => {}
        }
    }
}

/// Returns once the peer has a report to be attested that is not among these.
async fn new_report(service: &Service, peer: &Peer, known: &BTreeSet<ReportedSet>) {
    loop {
        let position = *service.position.borrow();
        if service.org.lane().unattested(peer.id).iter().any(|set| !known.contains(set)) {
            return;
        }
        service.moved(position).await;
    }
}

/// Gets and stores those of the sets that the peer serves.
pub(super) async fn gather(
    service: &Arc<Service>,
    peer: &Peer,
    sets: Vec<ReportedSet>,
) -> Result<(), Trouble> {
    let mut gathering = Gathering::new(sets);
    let mut answer = None;
    loop {
        let advance = move |service: &Service| {
            let step = service.org.lane().gather(&mut gathering, answer)?;
            Ok((gathering, step))
        };
        let step;
        (gathering, step) = service.work(&peer.account, advance).await?;
        // There may be a set to attest now.
        service.lane.poke();
        answer = match step {
            GatherStep::Ask(request) => Some(peer.ask(service, &request).await?),
            GatherStep::Fetch(ledgers) => {
                for (ledger, ids) in ledgers {
                    for (portion, _claim) in Portions::new(&service.claims, &ids) {
                        fetch(service, peer, &ledger, portion).await?;
                    }
                }
                None
            }
            GatherStep::Done => return Ok(()),
        };
    }
}

/// The ids to ask one peer for at a time. Those that are on their way from another come last, and are mostly held by
/// then. So reporters of the same transactions share the work, and none waits for another.
struct Portions<'a> {
    claims: &'a Claims,
    batches: Chunks<'a, TxId>,
    put_off: VecDeque<TxId>,
}

impl<'a> Portions<'a> {
    fn new(claims: &'a Claims, ids: &'a [TxId]) -> Self {
        Self { claims, batches: ids.chunks(FETCH_BATCH), put_off: VecDeque::new() }
    }
}

impl<'a> Iterator for Portions<'a> {
    type Item = (Vec<TxId>, Option<Claim<'a>>);

    fn next(&mut self) -> Option<Self::Item> {
        for batch in self.batches.by_ref() {
            let mut rest = batch.to_vec();
            let (claim, _) = self.claims.take(&mut rest, FETCH_BATCH);
            self.put_off.extend(rest);
            if !claim.ids.is_empty() {
                return Some((claim.ids.clone(), Some(claim)));
            }
        }
        let count = self.put_off.len().min(FETCH_BATCH);
        (count > 0).then(|| (self.put_off.drain(..count).collect(), None))
    }
}

/// Commits those of the transactions that are lacking.
async fn fetch(service: &Arc<Service>, peer: &Peer, ledger: &str, ids: Vec<TxId>) -> Result<(), Trouble> {
    // Another peer may have reported the same ones, and they may be in the queue.
    service.pipeline.drained().await?;
    let mut ids = lacking(service, peer, ledger, ids).await?;
    while !ids.is_empty() {
        let request = Request::Fetch { ledger: ledger.into(), ids: ids.clone(), certificates: true };
        let Response::Bundle(bundle) = peer.ask(service, &request).await? else {
            return Err(Trouble::WrongAnswer);
        };
        let committed = pipeline::commit(service, &peer.account, ledger.into(), bundle, Origin::Peer(None));
        let committed = committed.await?.map_err(Trouble::Refused)?;
        if committed.invalid > 0 {
            return Err(Trouble::Invalid);
        }
        peer.account.repay(committed.valid);
        let asked = ids.len();
        ids = lacking(service, peer, ledger, ids).await?;
        // Valid transactions that nobody asked for would keep this node verifying without end.
        if asked - ids.len() < committed.valid {
            return Err(Trouble::WrongAnswer);
        }
        if ids.len() == asked {
            return Err(Trouble::Withheld);
        }
    }
    Ok(())
}

async fn lacking(
    service: &Arc<Service>,
    peer: &Peer,
    ledger: &str,
    ids: Vec<TxId>,
) -> Result<Vec<TxId>, Halted> {
    let ledger = ledger.to_owned();
    service.work(&peer.account, move |service| service.org.replication().lacking(&ledger, &ids)).await
}

#[cfg(test)]
mod tests {
    use orderless_ledger::Hash;

    use super::*;

    #[test]
    fn two_reporters_of_the_same_transactions_are_asked_for_different_ones_and_neither_waits() {
        let id = |number: usize| Hash(std::array::from_fn(|at| (number >> (8 * (at % 2))) as u8));
        let ids: Vec<TxId> = (0..2 * FETCH_BATCH).map(id).collect();
        let (first, second) = ids.split_at(FETCH_BATCH);
        let claims = Claims::default();
        let (stalled, _claim) = Portions::new(&claims, &ids).next().unwrap();
        assert_eq!(stalled, first);
        let other: Vec<_> = Portions::new(&claims, &ids).map(|(portion, _)| portion).collect();
        assert_eq!(other, [second, first]);
    }
}
