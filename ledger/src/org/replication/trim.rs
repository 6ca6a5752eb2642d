//! Taking the scopes that a checkpoint has settled out of the trees. All organisations do so, whether they prune or
//! not, so their trees stay equal to those of a newcomer.

use super::{
    state::Replication,
    tree::{Tree, Unsaved},
};
use crate::{
    org::{commit::batch::Batch, fault::Fault},
    store::{
        MemoryStore, StoreError, View,
        overlay::Overlay,
        reading::Records,
        tables::{SETTLED, SLOTS, TREE_HEIGHTS, TRIMMED},
    },
    types::gossip::{Dated, Slot},
};

/// Those of the transactions whose scopes were not final at a checkpoint.
pub(crate) fn unsettled_at(
    view: &dyn View,
    ledger: &str,
    checkpoint: u64,
    listed: &[Dated],
) -> Result<Vec<Dated>, StoreError> {
    let mut unsettled = Vec::new();
    for run in listed.chunk_by(|one, next| one.scope == next.scope) {
        let settled = view.load(&SETTLED.with(ledger).with(&run[0].scope))?;
        if settled.is_none_or(|settled| settled.checkpoint > checkpoint) {
            unsettled.extend_from_slice(run);
        }
    }
    Ok(unsettled)
}

impl Replication {
    /// The trees must have taken in all blocks up to the checkpoint.
    pub(super) fn trim_trees(&self, unsaved: &mut Unsaved, checkpoint: u64) -> Result<(), Fault> {
        let mut batch = Batch::begin(&self.chains)?;
        unsaved.save(&mut batch.store);
        batch.finish(|| ())?;

        let mut changes = Overlay::new(&*self.store);
        for ((ledger,), height) in self.store.all(&TREE_HEIGHTS.key().range())? {
            self.trim_tree(&mut changes, &ledger, height, checkpoint)?;
        }
        changes.put(TRIMMED.key(), &checkpoint);
        let mut batch = Batch::begin(&self.chains)?;
        batch.store.extend(changes.into_changes());
        batch.finish(|| ()).map(drop)
    }

    fn trim_tree(
        &self,
        changes: &mut Overlay<'_>,
        ledger: &str,
        height: u64,
        checkpoint: u64,
    ) -> Result<(), StoreError> {
        let mut kept = Vec::new();
        let mut count = 0;
        self.store.try_each(&SLOTS.with(ledger).values(), |_, slot| {
            if let Slot::Leaf(listed) = slot {
                count += listed.len();
                kept.extend(unsettled_at(&*self.store, ledger, checkpoint, &listed)?);
            }
            Ok::<(), StoreError>(())
        })?;
        if kept.len() == count {
            return Ok(());
        }
        let mut rebuilt = Unsaved::default();
        let empty = MemoryStore::default();
        Tree { network: &self.owner.network, ledger, view: &empty, unsaved: &mut rebuilt }
            .add(height..height, kept)?;
        changes.delete_all(&SLOTS.with(ledger))?;
        rebuilt.save(changes);
        Ok(())
    }
}
