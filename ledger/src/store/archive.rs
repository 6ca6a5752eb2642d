//! Where pruning moves records to. Each pruning makes one part, which never changes again.

use std::sync::Arc;

use orderless_abi::Refusal;

use super::{
    backend::{Changes, StoreError, View},
    history::History,
    layered::Layered,
    reading::Records,
    tables::{FINAL_ROOTS, MOVED},
};
use crate::types::checkpoint::ARCHIVED;

/// One organisation's archive.
pub trait Archive: Send + Sync {
    /// Starts a part for what lies before a checkpoint. Dropping it leaves nothing.
    fn create(&self, checkpoint: u64) -> Result<Box<dyn NewPart + '_>, StoreError>;

    /// A finished part, read from where it is kept, unless it has been taken away.
    fn open(&self, name: &str) -> Result<Option<Arc<dyn View + Send + Sync>>, StoreError>;
}

/// A part that is being written.
pub trait NewPart {
    /// Adds records, under the keys that they have in the store.
    fn add(&mut self, records: Changes) -> Result<(), StoreError>;

    /// Returns its name, once all of it would survive a power cut.
    fn finish(self: Box<Self>) -> Result<String, StoreError>;
}

/// Reads a scope from the store, or with the part that it has moved to. A bad part refuses the reader, and never stops
/// the organisation.
pub(crate) fn read_scope<T>(
    view: &dyn View,
    archive: Option<&dyn Archive>,
    (ledger, scope): (&str, &str),
    read: impl FnOnce(&dyn View) -> Result<T, StoreError>,
) -> Result<Result<T, Refusal>, StoreError> {
    let refusal = |cause: String| {
        let message =
            format!("{scope:?} of {ledger} is archived, and {cause}; ask an organisation that has it");
        Refusal::new(ARCHIVED, message)
    };
    let Some(name) = view.load(&MOVED.with(ledger).with(scope))? else {
        if view.archived(ledger, scope)?.is_some() && !view.has(&FINAL_ROOTS.with(ledger).with(scope))? {
            return Ok(Err(refusal("this organisation has started from a checkpoint without it".into())));
        }
        return read(view).map(Ok);
    };
    let unreadable =
        |cause| refusal(format!("the part {name} of this organisation's archive cannot be read ({cause})"));
    Ok(match archive.map_or(Ok(None), |archive| archive.open(&name)) {
        Ok(Some(part)) => read(&Layered(vec![view, &*part])).map_err(unreadable),
        Ok(None) => Err(refusal(format!("the part {name} of this organisation's archive is not at hand"))),
        Err(cause) => Err(unreadable(cause)),
    })
}
