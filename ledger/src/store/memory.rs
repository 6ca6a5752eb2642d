//! A store in memory, for tests and simulations.

use std::{
    collections::BTreeMap,
    ops::Bound,
    sync::{Arc, Mutex},
};

use super::backend::{Changes, Store, StoreError, View, Visitor};
use crate::sync::lock;

type Entries = BTreeMap<Vec<u8>, Vec<u8>>;

/// A [`Store`] that lasts as long as the process. A clone is an independent copy.
#[derive(Debug, Default)]
pub struct MemoryStore(Mutex<Arc<Entries>>);

impl MemoryStore {
    /// All that it holds now.
    pub fn entries(&self) -> Arc<BTreeMap<Vec<u8>, Vec<u8>>> {
        lock(&self.0).clone()
    }
}

impl Clone for MemoryStore {
    fn clone(&self) -> Self {
        Self(Mutex::new(self.entries()))
    }
}

impl View for MemoryStore {
    fn get(&self, key: &[u8]) -> Result<Option<Vec<u8>>, StoreError> {
        Ok(lock(&self.0).get(key).cloned())
    }

    fn scan(&self, prefix: &[u8], from: &[u8], visit: &mut Visitor<'_>) -> Result<(), StoreError> {
        let entries = self.entries();
        let range = entries.range::<[u8], _>((Bound::Included(from), Bound::Unbounded));
        let _ = range
            .take_while(|(key, _)| key.starts_with(prefix))
            .try_for_each(|(key, value)| visit(key, value));
        Ok(())
    }
}

impl Store for MemoryStore {
    fn snapshot(&self) -> Box<dyn View + '_> {
        Box::new(self.clone())
    }

    fn write(&self, changes: Changes) -> Result<(), StoreError> {
        let mut shared = lock(&self.0);
        let entries = Arc::make_mut(&mut shared);
        for (key, value) in changes {
            match value {
                Some(value) => entries.insert(key, value),
                None => entries.remove(&key),
            };
        }
        Ok(())
    }
}
