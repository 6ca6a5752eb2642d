//! Changes that are not written yet, read as if they were.

use std::ops::{Bound, ControlFlow};

use serde::Serialize;

use super::{
    backend::{Changes, StoreError, View, Visitor},
    table::Key,
};
use crate::format::encoding::{encode_into, encoded_size};

pub(crate) struct Overlay<'a> {
    base: &'a dyn View,
    changes: Changes,
}

impl<'a> Overlay<'a> {
    pub(crate) fn new(base: &'a dyn View) -> Self {
        Self { base, changes: Changes::new() }
    }

    pub(crate) fn put<V: Serialize>(&mut self, key: Key<V>, value: &V) {
        let mut bytes = Vec::new();
        encode_into(&mut bytes, value);
        self.changes.insert(key.into_bytes(), Some(bytes));
    }

    /// Like [`Self::put`], for a large value of which many wait in memory. Its buffer gets no room to spare.
    pub(crate) fn put_exact<V: Serialize>(&mut self, key: Key<V>, value: &V) {
        let mut bytes = Vec::with_capacity(encoded_size(value));
        encode_into(&mut bytes, value);
        self.changes.insert(key.into_bytes(), Some(bytes));
    }

    pub(crate) fn delete<V>(&mut self, key: Key<V>) {
        self.changes.insert(key.into_bytes(), None);
    }

    pub(crate) fn delete_all<V, Rest>(&mut self, prefix: &Key<V, Rest>) -> Result<(), StoreError> {
        let prefix = prefix.bytes();
        let mut keys = Vec::new();
        self.scan(prefix, prefix, &mut |key, _| {
            keys.push((key.to_vec(), None));
            ControlFlow::Continue(())
        })?;
        self.changes.extend(keys);
        Ok(())
    }

    pub(crate) fn extend(&mut self, changes: Changes) {
        if self.changes.is_empty() {
            self.changes = changes;
        } else {
            self.changes.extend(changes);
        }
    }

    pub(crate) fn into_changes(self) -> Changes {
        self.changes
    }
}

impl View for Overlay<'_> {
    fn get(&self, key: &[u8]) -> Result<Option<Vec<u8>>, StoreError> {
        self.changes.get(key).map_or_else(|| self.base.get(key), |value| Ok(value.clone()))
    }

    fn scan(&self, prefix: &[u8], from: &[u8], visit: &mut Visitor<'_>) -> Result<(), StoreError> {
        scan_over(self.base, &self.changes, prefix, from, visit)
    }
}

/// Scans `base` as if it had these changes.
pub(super) fn scan_over(
    base: &dyn View,
    changes: &Changes,
    prefix: &[u8],
    from: &[u8],
    visit: &mut Visitor<'_>,
) -> Result<(), StoreError> {
    let range = changes.range::<[u8], _>((Bound::Included(from), Bound::Unbounded));
    let mut changes = range.take_while(|(key, _)| key.starts_with(prefix)).peekable();
    let mut stopped = false;
    base.scan(prefix, from, &mut |key, value| {
        // Until this key is dealt with, leaving early means that the visitor has had enough.
        stopped = true;
        let mut replaced = false;
        while let Some((changed, new)) = changes.next_if(|(changed, _)| changed.as_slice() <= key) {
            replaced = changed == key;
            new.as_ref().map_or(ControlFlow::Continue(()), |new| visit(changed, new))?;
        }
        if !replaced {
            visit(key, value)?;
        }
        stopped = false;
        ControlFlow::Continue(())
    })?;
    if !stopped {
        let mut rest = changes.filter_map(|(key, value)| Some((key, value.as_ref()?)));
        let _ = rest.try_for_each(|(key, value)| visit(key, value));
    }
    Ok(())
}
