//! The events of a private ledger, for a client that gets no receipts of others' calls: other organisations must show
//! it the same.
//!
//! A transaction that a seal has left out may be held by one organisation alone, and the reader does not know which
//! seal that was. So a retraction also passes if no other organisation shows its events as standing. That holds
//! only for events which the reader would be shown: of those for another client, silence says nothing.

use std::collections::{BTreeSet, HashMap};

use futures::future::try_join_all;
use orderless_ledger::{
    EntryEvents, OrgId, TxId,
    abi::Event,
    wire::{Request, Response},
};

use super::unconfirmed;
use crate::{
    Error,
    canvass::{Answer, Canvass},
    latency::RequestKind,
    limits::CONFIRMED_AT_ONCE,
    peer::Peer,
    shared::Context,
};

/// What has been heard of one entry.
struct Case<'a> {
    shown: &'a EntryEvents,
    backers: BTreeSet<OrgId>,
    /// Those that have shown nothing of it.
    ignorant: BTreeSet<OrgId>,
    /// Those at which the events that it retracts still stand.
    objectors: BTreeSet<OrgId>,
    /// Whether its own organisation has retracted it since.
    is_void: bool,
    /// Whether it is a retraction that others could object to in this session.
    can_be_opposed: bool,
}

impl Case<'_> {
    fn is_open(&self, vouchers: usize, members: usize) -> bool {
        let is_unopposed = self.can_be_opposed && self.ignorant.len() + self.backers.len() >= members;
        self.backers.len() < vouchers && !self.is_void && !is_unopposed
    }

    fn waits_for(&self, org: OrgId, source: OrgId) -> bool {
        let may_be_void = org == source && !self.shown.retracted && !self.ignorant.is_empty();
        may_be_void || !self.backers.contains(&org)
    }

    fn hear(&mut self, org: OrgId, source: OrgId, told: Option<&EntryEvents>) {
        if org == source {
            self.is_void |= !self.shown.retracted && told.is_some_and(|told| told.retracted);
            return;
        }
        self.ignorant.remove(&org);
        self.objectors.remove(&org);
        match told {
            Some(told) if self.shown.retracted && !told.retracted => self.objectors.insert(org),
            Some(told) if has_same_events(told, self.shown) => self.backers.insert(org),
            _ => self.ignorant.insert(org),
        };
    }
}

fn has_same_events(one: &EntryEvents, other: &EntryEvents) -> bool {
    one.called == other.called && one.time == other.time && one.events == other.events
}

impl Context {
    /// For each entry, whether to pass it on. It fails if one is neither confirmed nor void.
    pub(super) async fn confirm_events(
        &self,
        source: &Peer,
        entries: &[&EntryEvents],
    ) -> Result<Vec<bool>, Error> {
        let context = self.for_confirming();
        let parts: Vec<_> =
            entries.chunks(CONFIRMED_AT_ONCE).map(|part| context.compare_events(source.id(), part)).collect();
        let passes = try_join_all(parts).await.map_err(|error| unconfirmed(source, error))?;
        Ok(passes.concat())
    }

    async fn compare_events(&self, source: OrgId, entries: &[&EntryEvents]) -> Result<Vec<bool>, Error> {
        let mut cases = Vec::with_capacity(entries.len());
        let reader = self.shared.session.client();
        let is_for_reader = |event: &Event| event.addressee().is_none_or(|addressee| addressee == *reader);
        for &shown in entries {
            cases.push(Case {
                shown,
                backers: BTreeSet::from([source]),
                ignorant: BTreeSet::new(),
                objectors: BTreeSet::new(),
                is_void: false,
                can_be_opposed: shown.retracted && shown.events.iter().all(is_for_reader),
            });
        }
        if let Err(error) = self.hear_others(source, &mut cases).await {
            let vouchers = self.vouchers();
            let members = self.shared.network().current().members.len();
            for case in cases.iter_mut().filter(|case| case.is_open(vouchers, members)) {
                let heard = case.backers.len() + case.ignorant.len() + case.objectors.len();
                if !case.can_be_opposed || heard < vouchers || case.objectors.len() >= vouchers {
                    return Err(error);
                }
                case.is_void = !case.objectors.is_empty();
            }
        }
        Ok(cases.iter().map(|case| !case.is_void).collect())
    }

    async fn hear_others(&self, source: OrgId, cases: &mut [Case<'_>]) -> Result<(), Error> {
        let mut canvass = Canvass::new(&self.shared, RequestKind::Other, self.deadline);
        loop {
            let vouchers = self.vouchers();
            let members = self.shared.network().current().members.len();
            let open: Vec<usize> =
                (0..cases.len()).filter(|&at| cases[at].is_open(vouchers, members)).collect();
            if open.is_empty() {
                return Ok(());
            }
            let ask = |peer: &Peer| {
                let asked: Vec<usize> =
                    open.iter().copied().filter(|&at| cases[at].waits_for(peer.id(), source)).collect();
                let ids = asked.iter().map(|&at| cases[at].shown.id).collect();
                (!asked.is_empty())
                    .then(|| (Request::Emitted { ledger: self.ledger.name.clone(), ids }, asked))
            };
            match canvass.next(vouchers - 1, ask).await? {
                Some(Answer { peer, about, response: Response::Emitted(told) }) => {
                    let told: HashMap<TxId, EntryEvents> =
                        told.into_iter().map(|one| (one.id, one)).collect();
                    // An answer that has some of them may have stopped early.
                    let is_whole = told.is_empty();
                    for at in about {
                        let case = &mut cases[at];
                        let told = told.get(&case.shown.id);
                        if told.is_some() || is_whole || !case.shown.retracted {
                            case.hear(peer.id(), source, told);
                        }
                        if !case.backers.contains(&peer.id()) {
                            canvass.note(&peer, "it has no such event");
                        }
                    }
                }
                Some(Answer { peer, .. }) => canvass.blame_misfit(&peer),
                None => {}
            }
        }
    }
}
