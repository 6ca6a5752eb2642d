//! An archive in memory.

use std::{
    collections::BTreeMap,
    sync::{
        Arc, Mutex,
        atomic::{AtomicU64, Ordering},
    },
};

use crate::{
    store::{Archive, Changes, MemoryStore, NewPart, Store, StoreError, View},
    sync::lock,
};

/// An [`Archive`] that lasts as long as the process.
#[derive(Default)]
pub struct MemoryArchive {
    /// By name. A test may take parts away, or damage them.
    pub parts: Mutex<BTreeMap<String, Arc<MemoryStore>>>,
    made: AtomicU64,
}

struct Draft<'a> {
    archive: &'a MemoryArchive,
    name: String,
    records: MemoryStore,
}

impl Archive for MemoryArchive {
    fn create(&self, checkpoint: u64) -> Result<Box<dyn NewPart + '_>, StoreError> {
        let name = format!("checkpoint-{checkpoint}-{}", self.made.fetch_add(1, Ordering::Relaxed));
        Ok(Box::new(Draft { archive: self, name, records: MemoryStore::default() }))
    }

    fn open(&self, name: &str) -> Result<Option<Arc<dyn View + Send + Sync>>, StoreError> {
        Ok(lock(&self.parts).get(name).map(|part| part.clone() as _))
    }
}

impl NewPart for Draft<'_> {
    fn add(&mut self, records: Changes) -> Result<(), StoreError> {
        self.records.write(records)
    }

    fn finish(self: Box<Self>) -> Result<String, StoreError> {
        let Draft { archive, name, records } = *self;
        lock(&archive.parts).insert(name.clone(), Arc::new(records));
        Ok(name)
    }
}
