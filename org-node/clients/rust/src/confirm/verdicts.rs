//! Other organisations' receipts for the entries of one chain.
//!
//! A transaction that a seal has left out may be held by one organisation alone. So an organisation denies one by
//! showing the seal, and no receipt that accepts it. It may also have dropped one that counts, so unless enough have
//! it as late, the final set is asked too.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use orderless_ledger::{
    ChainEntry, Network, OrgId, TxId, Verdict, retirement_id, seal_id,
    wire::{Content, Recording, Request},
};

use super::Shown;
use crate::{
    Error,
    canvass::{Answer, Canvass},
    latency::RequestKind,
    peer::Peer,
    receipts::Record,
    shared::Context,
};

/// What has been heard of one entry.
struct Case<'a> {
    entry: ChainEntry,
    content: &'a Content,
    /// Those that accept the transaction, or have the same outcome.
    backers: BTreeSet<OrgId>,
    deniers: BTreeSet<OrgId>,
    /// How many of them gave a receipt for that.
    late_receipts: usize,
    is_late_at_source: bool,
    /// The ids of the seal and the retirement that can make it late, once some organisation has not accepted it.
    deciders: Vec<TxId>,
    verdict: Option<Verdict>,
}

impl<'a> Case<'a> {
    fn new(network: &Network, source: OrgId, (entry, content): Shown<'a>) -> Self {
        let mut case = Self {
            entry,
            content,
            backers: BTreeSet::new(),
            deniers: BTreeSet::new(),
            late_receipts: 0,
            is_late_at_source: entry.verdict == Verdict::Late,
            deciders: Vec::new(),
            verdict: None,
        };
        if case.is_late_at_source {
            case.doubt(network);
        } else {
            case.backers.insert(source);
        }
        case
    }

    fn doubt(&mut self, network: &Network) {
        let Content::Transaction { proposal, write_set, .. } = self.content else { return };
        self.deciders = vec![seal_id(network.id(), &proposal.ledger, &write_set.scope)];
        let retired = network.current().retired_epochs;
        if proposal.epoch < retired {
            self.deciders.push(retirement_id(network.id(), &proposal.ledger, retired));
        }
    }

    /// One that has accepted a transaction may yet run a seal that leaves it out.
    fn waits_for(&self, org: OrgId) -> bool {
        let may_change = !self.deciders.is_empty() || !self.backers.contains(&org);
        self.verdict.is_none() && may_change && !self.deniers.contains(&org)
    }

    /// `has_decided` says whether the organisation had run one of the deciders before it looked.
    fn hear(&mut self, network: &Network, org: OrgId, record: &Record, has_decided: bool) {
        match (self.entry.verdict, record) {
            (Verdict::Executed(_), Record::Executed(_, receipt)) if receipt.entry() == self.entry => {
                self.backers.insert(org);
            }
            (Verdict::Executed(_), _) => {}
            (_, Record::Accepted(_)) => {
                self.backers.insert(org);
            }
            (_, Record::Late | Record::Unproven(Recording::Unknown)) => {
                self.backers.remove(&org);
                if has_decided && self.deniers.insert(org) {
                    self.late_receipts += usize::from(matches!(record, Record::Late));
                }
                self.doubt(network);
            }
            _ => {}
        }
    }

    /// Whoever has a quorum's keys can make transactions, so those need no more backers than that.
    fn conclude(&mut self, quorum: usize, vouchers: usize) {
        let is_retraction = self.entry.verdict == Verdict::Late
            && matches!(self.content, Content::Transaction { was: Some(_), .. });
        self.verdict = match self.entry.verdict {
            Verdict::Executed(_) => (self.backers.len() >= vouchers).then_some(self.entry.verdict),
            _ if self.is_late_at_source && self.deniers.len() >= vouchers => Some(Verdict::Late),
            // Those that still accept it have not run the seal, or the retraction is a lie.
            _ if is_retraction => None,
            _ => (self.backers.len() >= quorum.min(vouchers)).then_some(Verdict::Accepted),
        };
    }
}

/// What one request asked for: the deciders' ids, and then those of some cases.
struct Asked {
    ids: Vec<TxId>,
    cases: Vec<usize>,
}

impl Context {
    pub(super) async fn verdicts(&self, source: OrgId, entries: &[Shown<'_>]) -> Result<Vec<Verdict>, Error> {
        let network = self.shared.network();
        let mut cases: Vec<Case<'_>> =
            entries.iter().map(|shown| Case::new(&network, source, *shown)).collect();
        let mut has_run: HashSet<(OrgId, TxId)> = HashSet::new();
        let mut canvass = Canvass::new(&self.shared, RequestKind::Other, self.deadline);
        loop {
            let network = self.shared.network();
            let quorum = self.quorum(network.current());
            let vouchers = self.vouchers();
            for case in cases.iter_mut().filter(|case| case.verdict.is_none()) {
                case.conclude(quorum, vouchers);
            }
            if let Some(verdicts) = cases.iter().map(|case| case.verdict).collect() {
                self.check_final_sets(&cases, &has_run).await?;
                return Ok(verdicts);
            }
            let ask = |peer: &Peer| self.ask_about(&cases, &has_run, peer.id());
            let Some(Answer { peer, about, response }) = canvass.next(vouchers - 1, ask).await? else {
                continue;
            };
            let Some(records) = self.records(&mut canvass, &peer, &about.ids, response).await else {
                continue;
            };
            let org = peer.id();
            let (deciders, records) = records.split_at(about.ids.len() - about.cases.len());
            for (id, record) in about.ids.iter().zip(deciders) {
                if matches!(record, Record::Executed(..)) {
                    has_run.insert((org, *id));
                }
            }
            for (&place, record) in about.cases.iter().zip(records) {
                let case = &mut cases[place];
                let has_decided = case.deciders.iter().any(|id| has_run.contains(&(org, *id)));
                case.is_late_at_source |= org == source && matches!(record, Record::Late);
                case.hear(&network, org, record, has_decided);
                if case.verdict.is_none() && !case.backers.contains(&org) {
                    canvass.note(&peer, "it has no such entry");
                }
            }
        }
    }

    /// For the late transactions of sealed scopes that too few organisations hold.
    async fn check_final_sets(
        &self,
        cases: &[Case<'_>],
        has_run: &HashSet<(OrgId, TxId)>,
    ) -> Result<(), Error> {
        let mut by_scope: BTreeMap<&str, Vec<TxId>> = BTreeMap::new();
        for case in cases.iter().filter(|case| case.verdict == Some(Verdict::Late)) {
            let Content::Transaction { write_set, .. } = case.content else { continue };
            let is_sealed = case.deniers.iter().any(|org| has_run.contains(&(*org, case.deciders[0])));
            if is_sealed && case.late_receipts < self.vouchers() {
                by_scope.entry(&write_set.scope).or_default().push(case.entry.id);
            }
        }
        for (scope, ids) in by_scope {
            if self.outside_final_set(scope, &ids).await?.len() < ids.len() {
                return Err(Error::Unavailable("it shows as late a transaction that counts".into()));
            }
        }
        Ok(())
    }

    fn ask_about(
        &self,
        cases: &[Case<'_>],
        has_run: &HashSet<(OrgId, TxId)>,
        org: OrgId,
    ) -> Option<(Request, Asked)> {
        let open: Vec<usize> = (0..cases.len()).filter(|&place| cases[place].waits_for(org)).collect();
        if open.is_empty() {
            return None;
        }
        let deciders = open.iter().flat_map(|&place| &cases[place].deciders).copied();
        let deciders: BTreeSet<TxId> = deciders.filter(|id| !has_run.contains(&(org, *id))).collect();
        // A node looks them up in this order.
        let ids: Vec<TxId> =
            deciders.into_iter().chain(open.iter().map(|&place| cases[place].entry.id)).collect();
        let request = Request::Lookup { ledger: self.ledger.name.clone(), ids: ids.clone(), wait: false };
        Some((request, Asked { ids, cases: open }))
    }
}
