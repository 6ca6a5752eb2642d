//! One view of one scope, and its tree of entries.

use orderless_abi::{Blob, ClientId, Entry, Step, Timestamp, Totals, TxId};

use super::sections::{ENTRIES, ROOT_ENTRY};
use crate::{
    format::versions::Format,
    store::{
        StoreError, View,
        overlay::Overlay,
        reading::Records,
        table::{Key, Nested, Table},
        tables::ViewTable,
    },
};

/// The transaction that operations come from.
#[derive(Clone, Copy)]
pub(crate) struct Author<'a> {
    pub(crate) id: TxId,
    pub(crate) client: &'a ClientId,
    pub(crate) clock: Timestamp,
    /// That of the transaction's own epoch.
    pub(crate) format: Format,
}

/// One view of one scope.
pub(crate) struct Scope {
    pub(super) prefix: Key<Nested>,
}

impl Scope {
    pub(crate) fn new(view: ViewTable, ledger: &str, scope: &str) -> Self {
        Self { prefix: view.with(ledger).with(scope) }
    }

    pub(super) fn section<K, V>(&self, table: Table<K, V>) -> Key<V, K> {
        self.prefix.table(table)
    }

    fn entry_key(&self, path: &[Blob]) -> Key<Entry> {
        match path.split_last() {
            Some((last, parent)) => self.section(ENTRIES).with(parent).with(last),
            None => self.section(ROOT_ENTRY).with(&0),
        }
    }

    pub(super) fn entry(&self, view: &dyn View, path: &[Blob]) -> Result<Entry, StoreError> {
        Ok(view.load(&self.entry_key(path))?.unwrap_or_default())
    }

    /// Changes an entry. One that holds nothing has no key, and is not among its parent's children.
    pub(super) fn update<T>(
        &self,
        store: &mut Overlay<'_>,
        path: &[Blob],
        change: impl FnOnce(&mut Entry) -> T,
    ) -> Result<T, StoreError> {
        let key = self.entry_key(path);
        let before = store.load(&key)?;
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
        if let Some(arrivals) = self.arrivals() {
            store.delete_all(&arrivals)?;
        }
        store.delete_all(&self.prefix)
    }
}

/// The total that a step belongs to, and its size. It would take 2^64 steps to overflow.
pub(super) fn side(totals: &mut Totals, step: Step) -> (&mut u128, u128) {
    match step {
        Step::Up(amount) => (&mut totals.up, amount.into()),
        Step::Down(amount) => (&mut totals.down, amount.into()),
    }
}
