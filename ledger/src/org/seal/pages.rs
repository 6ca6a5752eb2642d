//! Keeping a final set's ids in pages, and proving from them that one was counted.

use orderless_abi::TxId;

use crate::{
    format::merkle::Tree,
    store::{
        StoreError, View,
        overlay::Overlay,
        reading::Records,
        tables::{FINAL_PAGES, FINAL_ROOTS},
    },
    types::{
        lane::chunk::SealName,
        ordered::{FinalSet, Inclusion},
    },
};

/// Ids in one stored page of a final set. As a power of two, the pages' roots are nodes of the set's tree.
const PAGE_IDS: usize = 1024;

/// Stores the ids, which must be in rising order.
pub(super) fn write_pages(
    store: &mut Overlay<'_>,
    SealName { ledger, scope }: &SealName,
    mut ids: impl Iterator<Item = TxId>,
) -> FinalSet {
    let mut pages = Vec::new();
    let mut size = 0;
    for number in 0.. {
        let page: Vec<TxId> = ids.by_ref().take(PAGE_IDS).collect();
        let Some(&first) = page.first() else { break };
        size += page.len() as u32;
        // A page is just over a power of two, so a buffer that grew to hold it would be half empty.
        store.put_exact(FINAL_PAGES.with(ledger).with(scope).with(&number), &page);
        pages.push((first, Tree::new(page.iter().copied()).root()));
    }
    store.put(FINAL_ROOTS.with(ledger).with(scope), &pages);
    let root = Tree::new(pages.iter().map(|(_, root)| *root)).root();
    FinalSet { ledger: ledger.clone(), scope: scope.clone(), size, root }
}

/// The place of a transaction in a scope's final set, if it has one.
pub(crate) fn prove_inclusion(
    view: &dyn View,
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
    let mut path = Tree::new(page.iter().copied()).prove(vec![place as u32]);
    path.extend(Tree::new(pages.iter().map(|(_, root)| *root)).prove(vec![number as u32]));
    Ok(Some(Inclusion { id, index: (number * PAGE_IDS + place) as u32, path }))
}
