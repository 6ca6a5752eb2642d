//! A write that is worked out while others go on, as a block of the lane is.
//!
//! Its changes to the state must be of keys that commits leave alone: the agreed state, and the views of scopes that
//! are closed. What it adds to the chains is only listed, and is appended once it has its turn. The outcome is as if
//! the commits in between had come before it.

use super::{batch::Batch, chains::OwnChains};
use crate::{
    format::limits::PAGES_AHEAD_BYTES,
    org::fault::Fault,
    store::{
        Changes,
        tables::{FINAL_FATES, FINAL_PAGES},
    },
};

impl<'a> Batch<'a> {
    /// Waits for a draft's turn, and appends what it has listed. Any other batch has its turn already.
    pub(crate) fn take_turn(self) -> Result<Self, Fault> {
        if !self.is_draft() {
            return Ok(self);
        }
        let retired_epochs = self.retired_epochs;
        let (own, mut changes, additions) = self.into_draft();
        write_pages_ahead(own, &mut changes)?;
        let mut batch = Self::begin(own)?;
        batch.retired_epochs = retired_epochs;
        batch.store.extend(changes);
        for addition in additions {
            batch.add(addition)?;
        }
        Ok(batch)
    }
}

/// A large final set would hold up commits for as long as it takes to write. So all but its last pages go first, in
/// small writes. Nothing reads them before the set's roots are stored, and after a crash the block writes them again.
fn write_pages_ahead(own: &OwnChains, changes: &mut Changes) -> Result<(), Fault> {
    let tables = [FINAL_PAGES.key().into_bytes(), FINAL_FATES.key().into_bytes()];
    let is_page = |key: &Vec<u8>| tables.iter().any(|table| key.starts_with(table));
    let mut pages = Changes::new();
    let mut bytes = 0;
    for (key, value) in changes.extract_if(.., |key, _| is_page(key)) {
        bytes += value.as_ref().map_or(0, Vec::len);
        pages.insert(key, value);
        if bytes >= PAGES_AHEAD_BYTES {
            let mut batch = Batch::begin(own)?;
            batch.store.extend(std::mem::take(&mut pages));
            batch.finish(|| ())?;
            bytes = 0;
        }
    }
    changes.append(&mut pages);
    Ok(())
}
