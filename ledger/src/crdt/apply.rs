//! Applying a transaction's operations, each to its kind of CRDT.

use std::collections::BTreeSet;

use orderless_abi::{Action, Blob, Operation};

use super::{
    scope::{Author, Scope, side},
    sections::LiveContent,
};
use crate::store::{StoreError, overlay::Overlay};

impl Scope {
    /// Applies one transaction's operations.
    pub(crate) fn apply(
        &self,
        store: &mut Overlay<'_>,
        author: Author<'_>,
        operations: &[Operation],
    ) -> Result<(), StoreError> {
        // From the last to the first, so that an operation knows what the rest of its transaction overwrites.
        let mut overwritten = BTreeSet::<&[Blob]>::new();
        let mut voted = BTreeSet::<&[Blob]>::new();
        for (index, Operation { path, action }) in operations.iter().enumerate().rev() {
            if let Action::Assign { supersedes, .. } | Action::Remove { supersedes } = action {
                self.supersede(store, author, path, supersedes)?;
            }
            let survives = || !(1..=path.len()).any(|depth| overwritten.contains(&path[..depth]));
            match action {
                Action::Assign { value, .. } if survives() => {
                    self.add_live(store, author, index as u16, path, LiveContent::Value(value.clone()))?;
                }
                Action::Count(step) if survives() => {
                    self.add_live(store, author, index as u16, path, LiveContent::Step(*step))?;
                }
                Action::Assign { .. } | Action::Count(_) | Action::Remove { .. } => {}
                Action::Sum(step) => self.update(store, path, |entry| {
                    let (total, amount) = side(entry.sum.get_or_insert_default(), *step);
                    *total += amount;
                })?,
                Action::Max(value) => {
                    self.update(store, path, |entry| entry.max = entry.max.take().max(Some(value.clone())))?;
                }
                Action::Vote(choice) => {
                    if voted.insert(path) {
                        self.vote(store, author, path, choice)?;
                    }
                }
                Action::Score(amount) => self.add_score(store, author, path, *amount)?,
                Action::RaiseScore(least) => self.raise_score(store, author.clock, path, *least)?,
            }
            if matches!(action, Action::Assign { .. } | Action::Remove { .. }) {
                overwritten.insert(path);
            }
        }
        Ok(())
    }
}
