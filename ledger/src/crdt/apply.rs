//! Applying a transaction's operations, each to its kind of CRDT.

use std::collections::BTreeSet;

use orderless_abi::{Action, Blob, Operation};

use super::{
    scope::{Author, Scope, side},
    sections::LiveContent,
};
use crate::store::{StoreError, overlay::Overlay};

/// Whether it supersedes what its own transaction did before, at its path or below.
pub(super) fn overwrites(action: &Action) -> bool {
    matches!(action, Action::Assign { .. } | Action::Remove { .. } | Action::Rank(_))
}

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
                Action::Rank(score) => {
                    if survives() {
                        self.add_live(store, author, index as u16, path, LiveContent::Rank(score.clone()))?;
                    }
                    // Only now, so that the score that it replaces has stopped ranking, and no successor is sought.
                    self.supersede(store, author, path, &[])?;
                }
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
                Action::Arrive => self.arrive(store, author, path)?,
                Action::Score(amount) => self.add_score(store, author, path, *amount)?,
                Action::RaiseScore(least) => self.raise_score(store, author.clock, path, *least)?,
            }
            if overwrites(action) {
                overwritten.insert(path);
            }
        }
        Ok(())
    }
}
