//! The CRDTs of one scope, kept in the store with one key per entry.
//!
//! The stored bytes are a pure function of the set of transactions applied, whatever their order. Applying one
//! costs in proportion to its operations and to what they remove. Each transaction must be applied once: the
//! index of ids in `org::batch` sees to that.

mod aggregate;
mod read;
mod removable;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;

use orderless_abi::{Action, Blob, ClientId, Entry, Operation, Step, Timestamp, Totals, TxId};

use crate::{
    keys::{Key, Table},
    store::{Overlay, Records, StoreError, View},
};

/// The transaction that operations come from.
#[derive(Clone, Copy)]
pub(crate) struct Author<'a> {
    pub(crate) id: TxId,
    pub(crate) client: &'a ClientId,
    pub(crate) clock: Timestamp,
}

/// The byte after a scope's prefix.
#[derive(Clone, Copy)]
enum Section {
    /// Depth, parent's path, last segment: an [`Entry`]. So a map's keys lie together.
    Entries = 1,
    /// Path, kind, inverted clock, transaction, index: a live removable operation.
    Live = 2,
    /// Client, path, clock, transaction, index: finds a client's live operations.
    ByClient = 3,
    /// Transaction, path, index: finds a transaction's live operations.
    ByTransaction = 4,
    /// Path, client: the highest clock at which the client assigned or removed it.
    ClockMarks = 5,
    /// Path, transaction: who named that transaction there.
    NamedMarks = 6,
    /// Path, client: its ballot.
    Ballots = 7,
    /// Path, choice: its number of ballots.
    Tallies = 8,
    /// Path, score, key: a leader other than the first.
    Ties = 9,
}

/// One view of one scope.
pub(crate) struct Scope {
    prefix: Key,
}

impl Scope {
    /// `view` is [`Table::LocalView`] or [`Table::AgreedView`].
    pub(crate) fn new(view: Table, ledger: &str, scope: &str) -> Self {
        Self { prefix: view.of(ledger).part(scope) }
    }

    fn key(&self, section: Section) -> Key {
        self.prefix.branch().raw(&[section as u8])
    }

    fn children_prefix(&self, path: &[Blob]) -> Key {
        self.key(Section::Entries).raw(&[path.len() as u8 + 1]).under(path)
    }

    fn entry_key(&self, path: &[Blob]) -> Key {
        match path.split_last() {
            Some((last, parent)) => self.children_prefix(parent).raw(last),
            None => self.key(Section::Entries).raw(&[0]),
        }
    }

    fn entry(&self, view: &dyn View, path: &[Blob]) -> Result<Entry, StoreError> {
        Ok(view.load(&self.entry_key(path))?.unwrap_or_default())
    }

    /// Changes an entry. One that holds nothing has no key, and is not among its parent's children.
    fn update<T>(
        &self,
        store: &mut Overlay<'_>,
        path: &[Blob],
        change: impl FnOnce(&mut Entry) -> T,
    ) -> Result<T, StoreError> {
        let key = self.entry_key(path);
        let before: Option<Entry> = store.load(&key)?;
        let mut entry = before.clone().unwrap_or_default();
        let result = change(&mut entry);
        let after = Some(entry).filter(|entry| *entry != Entry::default());
        match &after {
            _ if after == before => {}
            Some(entry) => store.put(key, entry),
            None => store.delete(key),
        }
        if let Some((_, parent)) = path.split_last() {
            match (before, after) {
                (None, Some(_)) => self.add_child(store, parent, 1)?,
                (Some(_), None) => self.add_child(store, parent, -1)?,
                _ => {}
            }
        }
        Ok(result)
    }

    fn add_child(&self, store: &mut Overlay<'_>, path: &[Blob], change: i64) -> Result<(), StoreError> {
        self.update(store, path, |entry| entry.children = entry.children.wrapping_add_signed(change))
    }

    /// Forgets everything.
    pub(crate) fn clear(&self, store: &mut Overlay<'_>) -> Result<(), StoreError> {
        store.delete_all(&self.prefix)
    }

    /// Applies one transaction's operations.
    pub(crate) fn apply(
        &self,
        store: &mut Overlay<'_>,
        author: Author<'_>,
        operations: &[Operation],
    ) -> Result<(), StoreError> {
        // From the last to the first, so that an operation knows what the rest of its transaction overwrites.
        let (mut overwritten, mut voted) = (BTreeSet::<&[Blob]>::new(), BTreeSet::<&[Blob]>::new());
        for (index, Operation { path, action }) in operations.iter().enumerate().rev() {
            if let Action::Assign { supersedes, .. } | Action::Remove { supersedes } = action {
                self.supersede(store, author, path, supersedes)?;
            }
            let survives = || !(1..=path.len()).any(|depth| overwritten.contains(&path[..depth]));
            match action {
                Action::Assign { value, .. } if survives() => {
                    self.add_live(
                        store,
                        author,
                        index as u16,
                        path,
                        removable::Content::Value(value.clone()),
                    )?;
                }
                Action::Count(step) if survives() => {
                    self.add_live(store, author, index as u16, path, removable::Content::Step(*step))?;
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
                Action::Score(amount) => self.score(store, path, *amount)?,
            }
            if matches!(action, Action::Assign { .. } | Action::Remove { .. }) {
                overwritten.insert(path);
            }
        }
        Ok(())
    }
}

/// The total that a step belongs to, and its size. It would take 2^64 steps to overflow.
fn side(totals: &mut Totals, step: Step) -> (&mut u128, u128) {
    match step {
        Step::Up(amount) => (&mut totals.up, amount.into()),
        Step::Down(amount) => (&mut totals.down, amount.into()),
    }
}
