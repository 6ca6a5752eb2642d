//! Getting reported sets from one peer: their outlines, the pages that differ, and then the transactions.
//!
//! The peer may lie, and so may the report. Each page is checked against the digest, and more pages are asked for only
//! as the earlier ones turn out to list real transactions of the seal. So the memory that a report takes is bounded by
//! what is held of its scope, whatever size it claims.

use std::collections::{BTreeMap, HashSet, VecDeque};

use orderless_abi::TxId;

use super::evidence::{HeldSets, OpenSet, are_unsettled, keep};
use crate::{
    format::{
        encoding::NetworkId,
        limits::{MAX_CHUNK_NOTES, MAX_SET_SIZE, SET_IDS},
    },
    org::{commit::chains::OwnChains, fault::Fault},
    store::{StoreError, View, chains::Chains, reading::Records, records::Location, tables::SCOPE_IDS},
    types::{
        lane::chunk::SealName,
        reported::{Listed, PageHead, Report, ReportedSet, page_hash, page_size},
        wire::{Request, Response},
    },
};

/// Sets on their way from one peer. Those that it does not serve are skipped.
pub struct Gathering {
    waiting: VecDeque<ReportedSet>,
    /// Many small sets, or one large.
    batch: Vec<Assembly>,
    awaited: Awaited,
}

/// What to do before a [`Gathering`] can go on.
#[derive(Debug)]
pub enum GatherStep {
    /// Send this to the peer, and bring its answer.
    Ask(Request),
    /// Fetch and commit those of each ledger's transactions that are lacking, in this order.
    Fetch(BTreeMap<String, Vec<TxId>>),
    /// Nothing more can be had from this peer.
    Done,
}

#[derive(Default)]
enum Awaited {
    #[default]
    Nothing,
    Outlines(Vec<ReportedSet>),
    Pages,
    Transactions,
}

/// One set, as far as it has come.
struct Assembly {
    set: ReportedSet,
    open: OpenSet,
    outline: Vec<PageHead>,
    /// The pages that differ and have not come yet.
    differing: VecDeque<u32>,
    /// Ids that are new to the own list, and whose transactions have not been seen yet.
    unseen: Vec<Listed>,
}

impl Gathering {
    /// Nothing has been asked yet.
    pub fn new(sets: Vec<ReportedSet>) -> Self {
        Self { waiting: sets.into(), batch: Vec::new(), awaited: Awaited::Nothing }
    }

    /// `answer` is the peer's to the last step, if that was a request.
    pub(crate) fn advance(
        &mut self,
        sets: HeldSets<'_>,
        chains: &OwnChains,
        answer: Option<Response>,
    ) -> Result<GatherStep, Fault> {
        match (std::mem::take(&mut self.awaited), answer) {
            (Awaited::Outlines(asked), Some(Response::Outlines(outlines))) => {
                self.take_outlines(sets, asked, outlines)?;
            }
            (Awaited::Pages, Some(Response::Pages(answers))) => self.take_pages(sets.network, answers),
            (Awaited::Transactions, _) => self.check_transactions(sets.view)?,
            _ => self.batch.clear(),
        }
        if let Some(step) = self.ask_pages().or_else(|| self.ask_transactions()) {
            return Ok(step);
        }
        let whole = self.batch.drain(..).filter_map(|assembly| assembly.finish(sets.network));
        keep(chains, whole.map(|(set, open)| (set, open.evidence)).collect())?;
        Ok(self.ask_outlines(sets)?)
    }

    fn ask_outlines(&mut self, sets: HeldSets<'_>) -> Result<GatherStep, StoreError> {
        let mut asked = Vec::new();
        let mut ids = 0;
        while let Some(set) = self.waiting.pop_front() {
            if set.report.size > MAX_SET_SIZE || sets.holds(&set)? {
                continue;
            }
            ids += set.report.size;
            if !asked.is_empty() && (ids > SET_IDS as u64 || asked.len() == MAX_CHUNK_NOTES) {
                self.waiting.push_front(set);
                break;
            }
            asked.push(set);
        }
        if asked.is_empty() {
            return Ok(GatherStep::Done);
        }
        self.awaited = Awaited::Outlines(asked.clone());
        Ok(GatherStep::Ask(Request::Outlines { sets: asked }))
    }

    fn take_outlines(
        &mut self,
        sets: HeldSets<'_>,
        asked: Vec<ReportedSet>,
        outlines: Vec<Vec<PageHead>>,
    ) -> Result<(), StoreError> {
        let goes_on = !outlines.is_empty();
        let mut asked = asked.into_iter();
        let mut work = 0;
        for (outline, set) in outlines.into_iter().zip(asked.by_ref()) {
            let assembly = Assembly::begin(sets, set, outline)?;
            work += assembly.as_ref().map_or(0, |assembly| assembly.open.work());
            self.batch.extend(assembly);
            // A set that claims to be small may be of a large scope.
            if work > SET_IDS {
                break;
            }
        }
        // An answer may stop early too.
        self.waiting.extend(asked.filter(|_| goes_on));
        Ok(())
    }

    /// Each round of transactions may double the last, since the peer reads most of its blocks for one.
    fn ask_pages(&mut self) -> Option<GatherStep> {
        let unseen: usize = self.batch.iter().map(|assembly| assembly.unseen.len()).sum();
        let seen: usize = self.batch.iter().map(|assembly| assembly.open.evidence.added.len()).sum();
        let incomplete = self.batch.iter().filter(|assembly| !assembly.differing.is_empty());
        let pages: Vec<_> =
            incomplete.map(|assembly| (assembly.set.clone(), assembly.next_pages())).collect();
        if pages.is_empty() || unseen > seen {
            return None;
        }
        self.awaited = Awaited::Pages;
        Some(GatherStep::Ask(Request::Pages { pages }))
    }

    fn take_pages(&mut self, network: &NetworkId, answers: Vec<Vec<Listed>>) {
        let goes_on = answers.first().is_some_and(|first| !first.is_empty());
        let mut answers = answers.into_iter();
        let mut is_first = true;
        self.batch.retain_mut(|assembly| {
            if assembly.differing.is_empty() {
                return true;
            }
            // An answer may stop early, but not before its first page.
            let must_come = std::mem::take(&mut is_first);
            (goes_on || !must_come) && assembly.take_pages(network, &answers.next().unwrap_or_default())
        });
    }

    fn ask_transactions(&mut self) -> Option<GatherStep> {
        let mut unseen = BTreeMap::<String, Vec<&Listed>>::new();
        for assembly in self.batch.iter().filter(|assembly| !assembly.unseen.is_empty()) {
            unseen.entry(assembly.set.ledger.clone()).or_default().extend(&assembly.unseen);
        }
        if unseen.is_empty() {
            return None;
        }
        let in_order = unseen.into_iter().map(|(ledger, mut listed)| {
            listed.sort_unstable_by_key(|listed| (listed.height, listed.id));
            (ledger, listed.into_iter().map(|listed| listed.id).collect())
        });
        self.awaited = Awaited::Transactions;
        Some(GatherStep::Fetch(in_order.collect()))
    }

    fn check_transactions(&mut self, view: &dyn View) -> Result<(), StoreError> {
        for mut assembly in std::mem::take(&mut self.batch) {
            let unseen = std::mem::take(&mut assembly.unseen);
            if let Some(held) = find_in_scope(view, &assembly.set, unseen)? {
                assembly.open.evidence.added.extend(held);
                self.batch.push(assembly);
            }
        }
        Ok(())
    }
}

impl Assembly {
    /// `None` unless it is the set's outline.
    fn begin(
        sets: HeldSets<'_>,
        set: ReportedSet,
        outline: Vec<PageHead>,
    ) -> Result<Option<Self>, StoreError> {
        let size = set.report.size;
        let is_sound = outline.len() as u64 == size.div_ceil(page_size(size) as u64)
            && outline.is_sorted_by(|earlier, later| earlier.first < later.first)
            && Report::new(sets.network, size, &outline) == set.report;
        if !is_sound {
            return Ok(None);
        }
        let open = OpenSet::new(sets.lists.recent(sets.view, sets.network, &SealName::of(&set))?);
        let mut assembly = Self { set, open, outline, differing: VecDeque::new(), unseen: Vec::new() };
        let differs = |number: &u32| {
            let number = *number as usize;
            page_hash(sets.network, assembly.own_page(number)) != assembly.outline[number].hash
        };
        assembly.differing = (0..assembly.outline.len() as u32).filter(differs).collect();
        Ok(Some(assembly))
    }

    /// The own ids in a page's range. The first page also takes those below it.
    fn own_page(&self, number: usize) -> &[Listed] {
        let own = &self.open.accepted.ids;
        let start_of = |number: usize| match self.outline.get(number) {
            _ if number == 0 => 0,
            Some(page) => own.partition_point(|listed| listed.id < page.first),
            None => own.len(),
        };
        &own[start_of(number)..start_of(number + 1)]
    }

    fn next_pages(&self) -> Vec<u32> {
        self.differing.iter().take(SET_IDS / page_size(self.set.report.size)).copied().collect()
    }

    /// Returns whether these are the next pages that differ.
    fn take_pages(&mut self, network: &NetworkId, ids: &[Listed]) -> bool {
        for page in ids.chunks(page_size(self.set.report.size)) {
            let Some(number) = self.differing.pop_front() else { return false };
            if !is_rising(page) || page_hash(network, page) != self.outline[number as usize].hash {
                return false;
            }
            let own = self.own_page(number as usize);
            let added = without(page, own);
            let removed = without(own, page);
            self.unseen.extend(added);
            self.open.evidence.removed.extend(removed.iter().map(|listed| listed.id));
        }
        true
    }

    /// `None` if the pages were out of order or cut elsewhere, since then nobody could serve them again.
    fn finish(mut self, network: &NetworkId) -> Option<(ReportedSet, OpenSet)> {
        let evidence = &mut self.open.evidence;
        evidence.added.sort_unstable_by_key(|listed| listed.id);
        let own = &self.open.accepted.ids;
        let repeats =
            !is_rising(&evidence.added) || evidence.added.iter().any(|listed| contains(own, listed));
        (!repeats && self.open.report(network) == self.set.report).then_some((self.set, self.open))
    }
}

fn is_rising(ids: &[Listed]) -> bool {
    ids.is_sorted_by(|earlier, later| earlier.id < later.id)
}

fn contains(sorted: &[Listed], listed: &Listed) -> bool {
    sorted.binary_search_by_key(&listed.id, |other| other.id).is_ok()
}

fn without(ids: &[Listed], sorted: &[Listed]) -> Vec<Listed> {
    ids.iter().filter(|listed| !contains(sorted, listed)).copied().collect()
}

/// The ids with their heights on the own chain. `None` unless they all differ, and are held in the set's scope.
fn find_in_scope(
    view: &dyn View,
    set: &ReportedSet,
    mut ids: Vec<Listed>,
) -> Result<Option<Vec<Listed>>, StoreError> {
    // Pages that repeat real ids would otherwise earn room for ever more.
    if !is_rising(&ids) {
        return Ok(None);
    }
    for listed in &mut ids {
        let Some(location) = view.location(&set.ledger, &listed.id)?.filter(Location::is_transaction) else {
            return Ok(None);
        };
        listed.height = location.body_height();
    }
    if SealName::of(set).is_retirement() {
        return Ok(are_unsettled(view, &set.ledger, &ids)?.then_some(ids));
    }
    ids.sort_unstable_by_key(|listed| listed.height);
    for block in ids.chunk_by(|one, other| one.height == other.height) {
        let key = SCOPE_IDS.with(&set.ledger).with(&set.scope).with(&block[0].height);
        let in_scope: HashSet<TxId> = view.load(&key)?.into_iter().flatten().map(|(id, _)| id).collect();
        if !block.iter().all(|listed| in_scope.contains(&listed.id)) {
            return Ok(None);
        }
    }
    Ok(Some(ids))
}
