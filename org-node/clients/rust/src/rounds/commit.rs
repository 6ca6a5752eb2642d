//! The second phase: send signed transactions until enough organisations have given a receipt for each.

use std::{
    collections::{BTreeMap, HashSet},
    sync::Arc,
};

use orderless_ledger::{
    Bundle, OrgId, Rejection, TxId, VerifiedReceipt, retirement_id, seal_id,
    wire::{Recording, Request},
};

use super::{
    Slots,
    selection::{LastRequest, Selection},
};
use crate::{
    Committed, Error,
    canvass::{ALL, Answer, Canvass, Message},
    committed::Recorded,
    latency::RequestKind,
    limits::MARKS,
    lock,
    peer::Peer,
    prepared::Endorsed,
    queue::{Batched, Reply},
    receipts::{Record, has_receipt},
    shared::Context,
};

pub(crate) struct Job {
    pub endorsed: Arc<Endorsed>,
    pub certain: bool,
    pub reply: Reply<Committed>,
}

/// One transaction, and what the organisations have said of it.
struct Open {
    job: Job,
    needed: usize,
    accepted: Vec<VerifiedReceipt>,
    /// With the rejection, or with none if the verdict is `late`.
    against: Vec<(OrgId, Option<Rejection>)>,
}

impl Open {
    fn id(&self) -> TxId {
        self.job.endorsed.id()
    }

    fn is_accepted(&self) -> bool {
        self.accepted.len() >= self.needed
    }

    fn succeed(self, context: &Context) {
        let call = Recorded::Transaction(self.job.endorsed, self.accepted);
        self.job.reply.send(Ok(Committed { network: context.shared.network(), call }));
    }

    fn fail(self, error: Error) {
        self.job.reply.send(Err(error));
    }

    fn give_up(self, cause: &dyn std::fmt::Display) {
        let has = self.accepted.len();
        let needs = self.needed;
        let cause =
            format!("it has {has} of the {needs} receipts that it needs, and may still count: {cause}");
        let id = self.id();
        self.fail(Error::Unknown { id, cause });
    }

    /// Once any has called it late, all but those that rejected it are asked again: a seal can change either verdict.
    fn has_heard(&self, peer: &Peer) -> bool {
        let has_rejected =
            |(org, rejection): &(OrgId, Option<Rejection>)| *org == peer.id() && rejection.is_some();
        let is_disputed = self.count(None) > 0;
        (has_receipt(&self.accepted, peer) && !is_disputed) || self.against.iter().any(has_rejected)
    }

    fn forget_receipt(&mut self, peer: &Peer) {
        self.accepted.retain(|receipt| receipt.header().org != peer.id());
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

    async fn run(context: Context, jobs: Vec<Self>) -> bool {
        let latest = jobs.iter().map(|job| job.endorsed.epoch).max().unwrap_or(0);
        context.shared.catch_up(latest, context.deadline).await;
        let network = context.shared.network();
        let open = jobs.into_iter().map(|job| {
            let quorum = context.quorum(network.config(job.endorsed.epoch).unwrap_or(network.current()));
            let needed = if job.certain { quorum.max(network.current().certain()) } else { quorum };
            Open { job, needed, accepted: Vec::with_capacity(needed), against: Vec::new() }
        });
        let mut round = Round {
            context: &context,
            witnesses: context.witnesses(network.current()),
            members: network.current().members.len(),
            open: open.collect(),
            last_request: LastRequest::default(),
            canvass: Canvass::new(&context.shared, RequestKind::Commit, context.deadline),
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
    context: &'a Context,
    witnesses: usize,
    members: usize,
    open: Slots<Open>,
    last_request: LastRequest,
    canvass: Canvass<Asked>,
}

impl Round<'_> {
    async fn run(&mut self) -> Result<(), Error> {
        while let Some(wanted) = self.open.iter().map(|(_, open)| open.needed - open.accepted.len()).max() {
            let ask = |peer: &Peer| request(self.context, &self.open, &mut self.last_request, peer);
            let Some(Answer { peer, about: (places, ids), response }) =
                self.canvass.next(wanted, ask).await?
            else {
                continue;
            };
            if let Some(records) = self.context.records(&mut self.canvass, &peer, &ids, response).await {
                self.count(&peer, &places, records);
                self.decide(&places);
            }
        }
        Ok(())
    }

    fn count(&mut self, peer: &Peer, places: &[usize], records: Vec<Record>) {
        let mut repeat = false;
        let mut trouble = None;
        for (&place, record) in places.iter().zip(records) {
            let Some(open) = self.open.get_mut(place).filter(|open| !open.has_heard(peer)) else { continue };
            open.against.retain(|(org, _)| *org != peer.id());
            let identity = open.job.endorsed.identity.as_ref();
            match record {
                Record::Accepted(receipt) => {
                    identity.inspect(|identity| identity.set_known_at(peer.id(), true));
                    open.forget_receipt(peer);
                    open.accepted.push(receipt);
                }
                Record::Late => {
                    open.forget_receipt(peer);
                    open.against.push((peer.id(), None));
                }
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
                Record::Unproven(Recording::Refused(refusal)) => {
                    trouble = Some(refusal.message.replace(char::is_control, " "))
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
        let mut accepted = Vec::new();
        let mut late = BTreeMap::<(TxId, String), Vec<Open>>::new();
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
                late.entry(self.context.what_fixes(&open.job.endorsed))
                    .or_default()
                    .push(self.open.take(place));
            }
        }
        mark(self.context, &accepted);
        accepted.into_iter().for_each(|open| open.succeed(self.context));
        for ((seal, cause), open) in late {
            self.context.env().spawn(self.context.clone().settle(seal, cause, open));
        }
    }
}

impl Context {
    /// The seal or the retirement after which a `late` verdict is final, and in words what waits for it.
    fn what_fixes(&self, Endorsed { epoch, scope, .. }: &Endorsed) -> (TxId, String) {
        let ledger = &self.ledger.name;
        let retired = self.shared.network().current().retired_epochs;
        if *epoch < retired {
            return (retirement_id(&self.shared.id, ledger, retired), "its epoch is being retired".into());
        }
        (seal_id(&self.shared.id, ledger, scope), format!("{scope:?} is closing"))
    }

    /// Answers transactions that were called late. Another organisation may have accepted one in time, so only a
    /// verdict given after the seal is final.
    async fn settle(self, seal: TxId, cause: String, open: Vec<Open>) {
        let ids: Vec<TxId> = [seal].into_iter().chain(open.iter().map(Open::id)).collect();
        let unsettled = |mut open: Open| {
            open.accepted.clear();
            Some((open, HashSet::<OrgId>::new()))
        };
        let mut open: Vec<_> = open.into_iter().map(unsettled).collect();
        let mut canvass = Canvass::new(&self.shared, RequestKind::Waiting, self.deadline);
        while open.iter().any(Option::is_some) {
            // It is not told to wait: it would wait for transactions that it may never hold.
            let request =
                || Request::Lookup { ledger: self.ledger.name.clone(), ids: ids.clone(), wait: false };
            let Answer { peer, response, .. } = match canvass.next(ALL, |_| Some((request(), ()))).await {
                Ok(Some(answer)) => answer,
                Ok(None) => continue,
                Err(error) => {
                    let cause = format!("{cause}, and its final set is not known yet: {error}");
                    return open.into_iter().flatten().for_each(|(open, _)| open.give_up(&cause));
                }
            };
            let mut records = self.records(&mut canvass, &peer, &ids, response).await.into_iter().flatten();
            if !matches!(records.next(), Some(Record::Executed(..))) {
                continue;
            }
            let one_honest = self.shared.network().current().one_honest();
            for (slot, record) in open.iter_mut().zip(records) {
                let Some((one, against)) = slot else { continue };
                match record {
                    Record::Accepted(receipt) if !has_receipt(&one.accepted, &peer) => {
                        one.accepted.push(receipt)
                    }
                    Record::Late | Record::Unproven(Recording::Unknown) => drop(against.insert(peer.id())),
                    _ => {}
                }
                let id = one.id();
                match slot.take_if(|(one, against)| one.is_accepted() || against.len() >= one_honest) {
                    Some((one, _)) if one.is_accepted() => {
                        lock(&self.ledger.marks).wrote(vec![id], Vec::new(), MARKS, self.env().timestamp());
                        one.succeed(&self);
                    }
                    Some((one, _)) => one.fail(Error::Late { id }),
                    None => {}
                }
            }
        }
    }
}

/// Notes writes for later queries, before their callers hear of them.
fn mark(context: &Context, accepted: &[Open]) {
    let Some(first) = accepted.first() else { return };
    let holds = |open: &Open, org| open.accepted.iter().any(|receipt| receipt.header().org == org);
    let holders = first.accepted.iter().map(|receipt| receipt.header().org);
    let mut holders: Vec<_> = holders.filter(|org| accepted.iter().all(|open| holds(open, *org))).collect();
    holders.sort_unstable();
    lock(&context.ledger.marks).wrote(
        accepted.iter().map(Open::id).collect(),
        holders,
        MARKS,
        context.env().timestamp(),
    );
}

fn request(
    context: &Context,
    open: &Slots<Open>,
    last: &mut LastRequest,
    peer: &Peer,
) -> Option<(Message, Asked)> {
    let endorsed = |&place: &usize| &*open.get(place).expect("only open jobs are selected").job.endorsed;
    let make = |Selection { places, with_certificate, .. }: &Selection| {
        let mut bundle = Bundle::pack(places.iter().map(|place| &endorsed(place).transaction));
        bundle.certificates.extend(with_certificate.iter().map(|place| endorsed(place).certificate.clone()));
        Request::Commit { ledger: context.ledger.name.clone(), bundle }
    };
    let (message, places) = last.get_or_make(select(open, peer), make)?;
    let ids = places.iter().map(|place| endorsed(place).id()).collect();
    Some((message, (places, ids)))
}

fn select(open: &Slots<Open>, peer: &Peer) -> Selection {
    // Endorsers add write-sets of any size, so a batch of proposals may not fit one request.
    let mut room = 4 * crate::limits::BATCH_BYTES;
    let mut selection = Selection::default();
    for (place, open) in open.iter().filter(|(_, open)| !open.has_heard(peer)) {
        let Endorsed { transaction, identity, certificate_id, .. } = &*open.job.endorsed;
        room = room.saturating_sub(transaction.body.bytes().len());
        if room == 0 {
            break;
        }
        let is_known = identity.as_ref().is_some_and(|identity| identity.is_known_at(peer.id()));
        selection.add(place, (!is_known).then_some(*certificate_id));
    }
    selection
}
