//! The second phase: send signed transactions until enough organisations have given a receipt for each.

use std::{
    collections::{HashMap, HashSet},
    sync::Arc,
};

use orderless_ledger::{
    Bundle, OrgId, Rejection, TxId, VerifiedReceipt,
    wire::{Recording, Request},
};

use super::Slots;
use crate::{
    Committed, Error,
    canvass::{Answer, Canvass, Sort},
    committed::Recorded,
    limits::MARKS,
    lock,
    peer::Peer,
    prepared::Endorsed,
    queue::{Batched, Reply},
    receipts::{Record, has_receipt},
    shared::Errand,
};

pub(crate) struct Job {
    pub endorsed: Arc<Endorsed>,
    pub certain: bool,
    pub reply: Reply<Committed>,
}

/// One transaction, and what the organisations have said of it.
pub(crate) struct Open {
    job: Job,
    needed: usize,
    pub accepted: Vec<VerifiedReceipt>,
    /// With the rejection, or with none if the verdict is `late`.
    against: Vec<(OrgId, Option<Rejection>)>,
}

impl Open {
    pub fn id(&self) -> TxId {
        self.job.endorsed.id()
    }

    pub fn is_accepted(&self) -> bool {
        self.accepted.len() >= self.needed
    }

    pub fn succeed(self, errand: &Errand) {
        let call = Recorded::Transaction(self.job.endorsed, self.accepted);
        self.job.reply.send(Ok(Committed { network: errand.shared.network(), call }));
    }

    pub fn fail(self, error: Error) {
        self.job.reply.send(Err(error));
    }

    pub fn give_up(self, cause: &dyn std::fmt::Display) {
        let (has, needs) = (self.accepted.len(), self.needed);
        let cause =
            format!("it has {has} of the {needs} receipts that it needs, and may still count: {cause}");
        let id = self.id();
        self.fail(Error::Unknown { id, cause });
    }

    fn has_heard(&self, peer: &Peer) -> bool {
        has_receipt(&self.accepted, peer) || self.against.iter().any(|(org, _)| *org == peer.id())
    }

    fn count(&self, verdict: Option<Rejection>) -> usize {
        self.against.iter().filter(|(_, other)| *other == verdict).count()
    }
}

type Asked = (Vec<usize>, Vec<TxId>);

impl Batched for Job {
    fn bytes(&self) -> usize {
        // Each endorsement may come with a signature and a Merkle path of its own.
        let transaction = &self.endorsed.transaction;
        transaction.body.bytes().len() + 400 * transaction.endorsements.len()
    }

    async fn run(errand: Errand, jobs: Vec<Self>) -> bool {
        let latest = jobs.iter().map(|job| job.endorsed.epoch).max().unwrap_or(0);
        errand.shared.catch_up(latest, errand.deadline).await;
        let network = errand.shared.network();
        let open = jobs.into_iter().map(|job| {
            let quorum = errand.quorum(network.config(job.endorsed.epoch).unwrap_or(network.current()));
            let needed = if job.certain { quorum.max(network.current().certain()) } else { quorum };
            Open { job, needed, accepted: Vec::with_capacity(needed), against: Vec::new() }
        });
        let mut round = Round {
            errand: &errand,
            witnesses: errand.witnesses(network.current()),
            members: network.current().members.len(),
            open: open.collect(),
            canvass: Canvass::new(&errand.shared, Sort::Commit, errand.deadline),
        };
        match round.run().await {
            Ok(()) => true,
            Err(error) => {
                round.open.into_rest().for_each(|open| open.give_up(&error));
                false
            }
        }
    }
}

struct Round<'a> {
    errand: &'a Errand,
    witnesses: usize,
    members: usize,
    open: Slots<Open>,
    canvass: Canvass<Asked>,
}

impl Round<'_> {
    async fn run(&mut self) -> Result<(), Error> {
        while let Some(wanted) = self.open.iter().map(|(_, open)| open.needed - open.accepted.len()).max() {
            let ask = |peer: &Peer| request(self.errand, &self.open, peer);
            let Some(Answer { peer, about: (places, ids), response }) =
                self.canvass.next(wanted, ask).await?
            else {
                continue;
            };
            if let Some(records) = self.errand.records(&mut self.canvass, &peer, &ids, response).await {
                self.count(&peer, &places, records);
                self.decide(&places);
            }
        }
        Ok(())
    }

    fn count(&mut self, peer: &Peer, places: &[usize], records: Vec<Record>) {
        let (mut repeat, mut trouble) = (false, None);
        for (&place, record) in places.iter().zip(records) {
            let Some(open) = self.open.get_mut(place).filter(|open| !open.has_heard(peer)) else { continue };
            let identity = open.job.endorsed.identity.as_ref();
            match record {
                Record::Accepted(receipt) => {
                    identity.inspect(|identity| identity.set_known_at(peer.id(), true));
                    open.accepted.push(receipt);
                }
                Record::Late => open.against.push((peer.id(), None)),
                Record::Unproven(Recording::Rejected(rejection)) => {
                    open.against.push((peer.id(), Some(rejection)));
                    trouble = Some(format!("it rejects the transaction: {rejection}"));
                }
                Record::Unproven(Recording::UnknownCertificate) => {
                    identity.inspect(|identity| identity.set_known_at(peer.id(), false));
                    repeat = true;
                }
                Record::Unproven(Recording::UnknownEpoch) => {
                    trouble = Some("it is in an earlier epoch".into())
                }
                Record::Executed(..) | Record::Unproven(_) => trouble = Some("it gives no verdict".into()),
            }
        }
        if repeat && !self.canvass.repeat(peer) {
            trouble = Some("it keeps asking for certificates".into());
        }
        if let Some(trouble) = trouble {
            self.canvass.blame(peer, trouble);
        }
    }

    fn decide(&mut self, places: &[usize]) {
        let (mut accepted, mut late) = (Vec::new(), HashMap::<String, Vec<Open>>::new());
        for &place in places {
            let Some(open) = self.open.get_mut(place) else { continue };
            let mut rejections = open.against.iter().filter_map(|(_, rejection)| *rejection);
            let hopeless = self.members.saturating_sub(open.against.len()) < open.needed;
            if open.is_accepted() {
                accepted.push(self.open.take(place));
            } else if let Some(why) = rejections.find(|why| open.count(Some(*why)) >= self.witnesses) {
                let message = format!("the organisations reject transaction {}: {why}", open.id());
                self.open.take(place).fail(Error::refused("rejected", message));
            } else if open.count(None) >= if hopeless { 1 } else { self.witnesses } {
                late.entry(open.job.endorsed.scope.clone()).or_default().push(self.open.take(place));
            }
        }
        mark(self.errand, &accepted);
        accepted.into_iter().for_each(|open| open.succeed(self.errand));
        for (scope, open) in late {
            tokio::spawn(self.errand.clone().settle(scope, open));
        }
    }
}

/// Notes writes for later queries, before their callers hear of them.
fn mark(errand: &Errand, accepted: &[Open]) {
    let Some(first) = accepted.first() else { return };
    let holds = |open: &Open, org| open.accepted.iter().any(|receipt| receipt.header().org == org);
    let holders = first.accepted.iter().map(|receipt| receipt.header().org);
    let mut holders: Vec<_> = holders.filter(|org| accepted.iter().all(|open| holds(open, *org))).collect();
    holders.sort_unstable();
    lock(&errand.ledger.marks).wrote(accepted.iter().map(Open::id).collect(), holders, MARKS);
}

fn request(errand: &Errand, open: &Slots<Open>, peer: &Peer) -> Option<(Request, Asked)> {
    // Endorsers add write-sets of any size, so a batch of proposals may not fit one request.
    let mut room = 4 * crate::limits::BATCH_BYTES;
    let unheard = open.iter().filter(|(_, open)| !open.has_heard(peer));
    let fitting = unheard.take_while(|(_, open)| {
        room = room.saturating_sub(open.job.endorsed.transaction.body.bytes().len());
        room > 0
    });
    let (places, asked): (Vec<usize>, Vec<&Endorsed>) =
        fitting.map(|(place, open)| (place, &*open.job.endorsed)).unzip();
    if places.is_empty() {
        return None;
    }
    let mut bundle = Bundle::pack(asked.iter().map(|endorsed| &endorsed.transaction));
    let mut carried = HashSet::new();
    for Endorsed { identity, certificate, .. } in asked.iter().copied() {
        let known = identity.as_ref().is_some_and(|identity| identity.is_known_at(peer.id()));
        if !known && carried.insert(certificate.signature) {
            bundle.certificates.push(certificate.clone());
        }
    }
    let ids = asked.iter().map(|endorsed| endorsed.id()).collect();
    Some((Request::Commit { ledger: errand.ledger.name.clone(), bundle }, (places, ids)))
}
