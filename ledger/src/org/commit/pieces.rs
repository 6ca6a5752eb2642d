//! Writing a large block of the lane in pieces, so that commits take their turns in between.

use std::sync::Arc;

use super::{batch::Batch, chains::OwnChains};
use crate::{
    format::limits::{PIECE_BYTES, PIECE_KEYS, STAGED_FROM_KEYS},
    org::fault::Fault,
    store::{
        Changes,
        overlay::Overlay,
        reading::Records,
        staging::may_be_staged,
        tables::{FINAL_FATES, FINAL_PAGES, STAGED, STAGED_PAGES},
    },
};

fn write(own: &OwnChains, piece: Changes) -> Result<(), Fault> {
    let mut batch = Batch::begin(own)?;
    batch.store.extend(piece);
    batch.finish(|| ()).map(drop)
}

/// Writes the pages of final sets, and of staged state if there is much of that, but for the last few. It leaves in
/// `changes` what the block itself must write. Nothing reads the pages before that write, and after a crash the block
/// writes them again.
pub(super) fn write_ahead(own: &OwnChains, changes: &mut Changes) -> Result<(), Fault> {
    stage(own, changes);
    let is_page = |key: &[u8]| FINAL_PAGES.holds(key) || FINAL_FATES.holds(key) || STAGED.holds(key);
    let mut pages = Changes::new();
    let mut bytes = 0;
    for (key, value) in changes.extract_if(.., |key, _| is_page(key)) {
        bytes += value.as_ref().map_or(0, Vec::len);
        pages.insert(key, value);
        if bytes >= PIECE_BYTES {
            write(own, std::mem::take(&mut pages))?;
            bytes = 0;
        }
    }
    changes.append(&mut pages);
    Ok(())
}

/// Replaces many changes to agreed state by pages that list them.
fn stage(own: &OwnChains, changes: &mut Changes) {
    if changes.keys().filter(|key| may_be_staged(key)).count() < STAGED_FROM_KEYS {
        return;
    }
    let staged: Changes = changes.extract_if(.., |key, _| may_be_staged(key)).collect();
    let mut records = Overlay::new(&*own.store);
    let mut pages = 0;
    for page in pieces(&staged) {
        records.put_exact(STAGED.with(&pages), &page);
        pages += 1;
    }
    records.put(STAGED_PAGES.key(), &pages);
    changes.extend(records.into_changes());
    own.store.set_staged(Some(Arc::new(staged)));
}

/// Writes staged state to its keys. The lane does so before it runs another block.
pub(crate) fn write_staged(own: &OwnChains) -> Result<(), Fault> {
    let Some(staged) = own.store.staged() else { return Ok(()) };
    if let Some(pages) = own.store.load(&STAGED_PAGES.key())? {
        pieces(&staged).try_for_each(|piece| write(own, piece))?;
        let mut batch = Batch::begin(own)?;
        (0..pages).for_each(|number| batch.store.delete(STAGED.with(&number)));
        batch.store.delete(STAGED_PAGES.key());
        batch.finish(|| ())?;
    }
    own.store.set_staged(None);
    Ok(())
}

fn pieces(changes: &Changes) -> impl Iterator<Item = Changes> {
    let mut rest = changes.iter();
    std::iter::from_fn(move || {
        let mut piece = Changes::new();
        let mut bytes = 0;
        while piece.len() < PIECE_KEYS
            && bytes < PIECE_BYTES
            && let Some((key, value)) = rest.next()
        {
            bytes += key.len() + value.as_ref().map_or(0, Vec::len);
            piece.insert(key.clone(), value.clone());
        }
        (!piece.is_empty()).then_some(piece)
    })
}
