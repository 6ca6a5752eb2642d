//! The reported sets that an organisation holds, each as its difference from what the own chain had accepted.
//!
//! A set is recorded only once every transaction in it is held, and then for good. So whoever has attested a report, or
//! has run its seal, can serve all that it stands for. Equal reports share one record.

use std::{collections::HashSet, sync::Arc};

use orderless_abi::TxId;

use super::accepted::{Accepted, AcceptedLists};
use crate::{
    format::{
        encoding::NetworkId,
        limits::{MAX_SET_SIZE, SET_IDS},
    },
    org::{
        commit::{batch::Batch, chains::OwnChains},
        fault::Fault,
    },
    store::{
        StoreError, View,
        chains::{Chains, Held},
        history::History,
        reading::Records,
        records::Evidence,
        table::Key,
        tables::{CUT, EVIDENCE},
    },
    types::{
        lane::chunk::SealName,
        reported::{Listed, PageHead, Report, ReportedSet, outline, page_size, pages},
    },
};

/// The reported sets in a store.
#[derive(Clone, Copy)]
pub(crate) struct HeldSets<'a> {
    pub(crate) view: &'a dyn View,
    pub(crate) network: &'a NetworkId,
    pub(crate) lists: &'a AcceptedLists,
}

/// A set with all of its ids at hand.
pub(super) struct OpenSet {
    pub(super) accepted: Arc<Accepted>,
    pub(super) evidence: Evidence,
}

pub(crate) fn evidence_key(ReportedSet { ledger, scope, report }: &ReportedSet) -> Key<Evidence> {
    EVIDENCE.with(ledger).with(scope).with(&report.size).with(&report.digest)
}

impl OpenSet {
    pub(super) fn new(accepted: Arc<Accepted>) -> Self {
        let evidence = Evidence { height: accepted.height, added: Vec::new(), removed: Vec::new() };
        Self { accepted, evidence }
    }

    /// In rising order.
    fn ids(&self) -> impl Iterator<Item = Listed> {
        let Evidence { added, removed, .. } = &self.evidence;
        let kept = self.accepted.ids.iter().filter(|listed| removed.binary_search(&listed.id).is_err());
        let mut kept = kept.peekable();
        let mut added = added.iter().peekable();
        std::iter::from_fn(move || {
            let comes_first = |listed: &&Listed| kept.peek().is_none_or(|kept| listed.id < kept.id);
            added.next_if(comes_first).or_else(|| kept.next()).copied()
        })
    }

    pub(super) fn report(&self, network: &NetworkId) -> Report {
        let size = self.ids().count() as u64;
        Report::new(network, size, &outline(network, size, self.ids()))
    }

    /// About how many ids it takes to open it.
    pub(super) fn work(&self) -> usize {
        self.accepted.work + self.evidence.added.len()
    }
}

impl HeldSets<'_> {
    /// Whether the set is held, with every transaction in it.
    pub(crate) fn holds(&self, set: &ReportedSet) -> Result<bool, StoreError> {
        Ok(set.report == Report::empty(self.network) || self.view.has(&evidence_key(set))?)
    }

    /// Whether it is held, and any other member could come to hold it. A record from an earlier retirement may list
    /// transactions that a checkpoint has settled since, which a newcomer cannot take.
    pub(crate) fn may_attest(&self, set: &ReportedSet) -> Result<bool, StoreError> {
        if !SealName::of(set).is_retirement() || !self.is_from_before_checkpoint(set)? {
            return self.holds(set);
        }
        let Some(open) = self.open(set)? else { return Ok(false) };
        let ids: Vec<Listed> = open.ids().collect();
        // A pruning takes ids out of the list that the record rests on.
        Ok(open.report(self.network) == set.report && are_unsettled(self.view, &set.ledger, &ids)?)
    }

    fn is_from_before_checkpoint(&self, set: &ReportedSet) -> Result<bool, StoreError> {
        let Some(evidence) = self.view.load(&evidence_key(set))? else { return Ok(false) };
        let Some(cut) = self.view.load(&CUT.key())? else { return Ok(false) };
        Ok(cut.heights.get(&set.ledger).is_some_and(|height| evidence.height <= *height))
    }

    /// What this organisation reports. It must [`keep`] the evidence first.
    pub(crate) fn own(&self, name: &SealName) -> Result<(ReportedSet, Evidence), StoreError> {
        let own = OpenSet::new(self.lists.now(self.view, self.network, name)?);
        Ok((name.set(own.report(self.network)), own.evidence))
    }

    fn open(&self, set: &ReportedSet) -> Result<Option<OpenSet>, StoreError> {
        let Some(evidence) = self.view.load(&evidence_key(set))? else { return Ok(None) };
        let accepted = self.lists.at(self.view, self.network, &SealName::of(set), evidence.height)?;
        Ok(Some(OpenSet { accepted, evidence }))
    }

    /// Whether the set's record gives its digest, and will go on doing so.
    pub(crate) fn is_sound(&self, set: &ReportedSet) -> Result<bool, StoreError> {
        let head = self.view.head(&set.ledger)?.block.height;
        let open = self.open(set)?.filter(|open| open.evidence.height <= head);
        Ok(open.is_some_and(|open| open.report(self.network) == set.report))
    }

    /// An outline for each of the first sets, which is empty if the set is not held.
    pub(crate) fn outlines(&self, sets: &[ReportedSet]) -> Result<Vec<Vec<PageHead>>, StoreError> {
        let mut outlines = Vec::new();
        let mut read = 0;
        for set in sets {
            if read > SET_IDS {
                break;
            }
            let open = self.open(set)?;
            read += open.as_ref().map_or(0, OpenSet::work);
            outlines
                .push(open.map_or_else(Vec::new, |open| outline(self.network, set.report.size, open.ids())));
        }
        Ok(outlines)
    }

    /// For each of the first sets, the ids of the first pages that are asked for. The numbers must rise.
    pub(crate) fn pages(&self, asked: &[(ReportedSet, Vec<u32>)]) -> Result<Vec<Vec<Listed>>, StoreError> {
        let mut answers = Vec::new();
        let mut read = 0;
        let mut sent = 0;
        for (set, numbers) in asked {
            if read > SET_IDS {
                break;
            }
            let mut ids = Vec::new();
            if let Some(open) = self.open(set)?.filter(|_| set.report.size <= MAX_SET_SIZE) {
                read += open.work();
                let room = SET_IDS.saturating_sub(sent).div_ceil(page_size(set.report.size));
                let numbered = (0..).zip(pages(set.report.size, open.ids()));
                let wanted = numbered.filter(|(number, _)| numbers.binary_search(number).is_ok());
                ids.extend(wanted.take(room.min(numbers.len())).flat_map(|(_, page)| page));
            }
            sent += ids.len();
            answers.push(ids);
        }
        Ok(answers)
    }
}

/// Records sets in one synced write. The empty set needs no record.
pub(crate) fn keep(chains: &OwnChains, mut sets: Vec<(ReportedSet, Evidence)>) -> Result<(), Fault> {
    sets.retain(|(set, _)| set.report.size > 0);
    if sets.is_empty() {
        return Ok(());
    }
    let mut batch = Batch::begin(chains)?;
    for (set, evidence) in sets {
        let key = evidence_key(&set);
        // A block that is running may rely on the first record.
        if !batch.store.has(&key)? {
            batch.store.put(key, &evidence);
        }
    }
    batch.finish(|| ()).map(drop)
}

/// Marks those of the held transactions that are in a reported set.
pub(super) fn mark_reported(
    view: &dyn View,
    set: &ReportedSet,
    held: &[Held],
    counted: &mut [bool],
) -> Result<(), StoreError> {
    if set.report.size == 0 {
        return Ok(());
    }
    let Evidence { height, added, removed } = view.require(&evidence_key(set))?;
    for (held, counts) in held.iter().zip(counted).filter(|(_, counts)| !**counts) {
        *counts = match held.accepted_at <= height {
            true => removed.binary_search(&held.id).is_err(),
            false => added.binary_search_by_key(&held.id, |listed| listed.id).is_ok(),
        };
    }
    Ok(())
}

/// Whether none of these held transactions is of a settled scope. No honest report has one, and an organisation that
/// has pruned could never hold such a set.
pub(super) fn are_unsettled(view: &dyn View, ledger: &str, ids: &[Listed]) -> Result<bool, StoreError> {
    if ids.is_empty() || !view.has(&CUT.key())? {
        return Ok(true);
    }
    let mut unfound: HashSet<TxId> = ids.iter().map(|listed| listed.id).collect();
    for scope in view.unsettled_scopes(ledger)? {
        for held in view.held_in(ledger, &scope)? {
            unfound.remove(&held.id);
        }
    }
    Ok(unfound.is_empty())
}
