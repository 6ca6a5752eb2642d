//! Keeping a final set's ids in pages, and proving from them that one is in it.

use std::collections::BTreeMap;

use orderless_abi::TxId;

use crate::{
    format::{encoding::NetworkId, merkle::Tree},
    org::commit::batch::Batch,
    store::{
        StoreError, View,
        reading::Records,
        tables::{FINAL_FATES, FINAL_PAGES, FINAL_ROOTS},
    },
    types::{
        fate::Fate,
        lane::chunk::SealName,
        ordered::{FinalSet, Inclusion},
    },
};

/// Ids in one stored page of a final set. As a power of two, the pages' roots are nodes of the set's tree.
const PAGE_IDS: usize = 1024;

/// Stores the ids, which must be in rising order.
pub(super) fn write_pages(
    batch: &mut Batch<'_>,
    SealName { ledger, scope }: &SealName,
    mut ids: impl Iterator<Item = TxId>,
    uncounted: &BTreeMap<TxId, Fate>,
) -> FinalSet {
    let network = batch.owner().network;
    let store = &mut batch.store;
    let mut pages = Vec::new();
    let mut size = 0;
    for number in 0.. {
        let page: Vec<TxId> = ids.by_ref().take(PAGE_IDS).collect();
        let Some(&first) = page.first() else { break };
        size += page.len() as u32;
        // A page is just over a power of two, so a buffer that grew to hold it would be half empty.
        store.put_exact(FINAL_PAGES.with(ledger).with(scope).with(&number), &page);
        let fates: BTreeMap<_, _> = page.iter().filter_map(|id| Some((*id, *uncounted.get(id)?))).collect();
        if !fates.is_empty() {
            store.put(FINAL_FATES.with(ledger).with(scope).with(&number), &fates);
        }
        pages.push((first, page_tree(&network, &page, &fates).root()));
    }
    store.put(FINAL_ROOTS.with(ledger).with(scope), &pages);
    let root = Tree::new(pages.iter().map(|(_, root)| *root)).root();
    FinalSet { ledger: ledger.clone(), scope: scope.clone(), size, root }
}

fn page_tree(network: &NetworkId, page: &[TxId], uncounted: &BTreeMap<TxId, Fate>) -> Tree {
    Tree::new(page.iter().map(|id| uncounted.get(id).unwrap_or(&Fate::Counted).leaf(network, *id)))
}

/// The place of a transaction in a scope's final set, if it has one.
pub(crate) fn prove_inclusion(
    view: &dyn View,
    network: &NetworkId,
    ledger: &str,
    scope: &str,
    id: TxId,
) -> Result<Option<Inclusion>, StoreError> {
    let pages = view.load(&FINAL_ROOTS.with(ledger).with(scope))?.unwrap_or_default();
    let Some(number) = pages.partition_point(|(first, _)| *first <= id).checked_sub(1) else {
        return Ok(None);
    };
    let page = view.require(&FINAL_PAGES.with(ledger).with(scope).with(&(number as u64)))?;
    let Ok(place) = page.binary_search(&id) else { return Ok(None) };
    let fates = view.load(&FINAL_FATES.with(ledger).with(scope).with(&(number as u64)))?.unwrap_or_default();
    let mut path = page_tree(network, &page, &fates).prove(vec![place as u32]);
    path.extend(Tree::new(pages.iter().map(|(_, root)| *root)).prove(vec![number as u32]));
    Ok(Some(Inclusion { id, index: (number * PAGE_IDS + place) as u32, path }))
}
