//! A large change to contracts' agreed state, which takes effect at once and reaches its keys later.
//!
//! Writing a hundred thousand keys together would hold up commits for as long as that takes. So a block of the lane
//! stages them in a few large records, and its own write only puts those in force. Until the keys have been written
//! too, readers are shown the staged values. The lane alone writes these keys, and runs no block in between.

use std::sync::{Arc, RwLock, RwLockReadGuard};

use super::{
    backend::{Changes, Store, StoreError, View, Visitor},
    overlay::scan_over,
    reading::Records,
    tables::{AGREED, AGREED_VERSIONS, STAGED, STAGED_PAGES},
};

/// Whether a key or a prefix is of a table whose changes may be staged.
pub(crate) fn may_be_staged(key: &[u8]) -> bool {
    AGREED.holds(key) || AGREED_VERSIONS.holds(key)
}

/// A store that reads as if what is staged and in force had been written.
pub(crate) struct StagingStore {
    base: Arc<dyn Store>,
    /// Set before [`STAGED_PAGES`] is written, and cleared after it is deleted.
    staged: RwLock<Option<Arc<Changes>>>,
}

impl StagingStore {
    /// Takes up what a crash or a backup has caught half written. It writes nothing.
    pub(crate) fn open(base: Arc<dyn Store>) -> Result<Self, StoreError> {
        let mut changes = Changes::new();
        for number in 0..base.load(&STAGED_PAGES.key())?.unwrap_or(0) {
            changes.append(&mut base.require(&STAGED.with(&number))?);
        }
        let staged = (!changes.is_empty()).then(|| Arc::new(changes));
        Ok(Self { base, staged: RwLock::new(staged) })
    }

    pub(crate) fn staged(&self) -> Option<Arc<Changes>> {
        self.read().clone()
    }

    pub(crate) fn set_staged(&self, changes: Option<Arc<Changes>>) {
        *self.staged.write().expect("another thread has panicked") = changes;
    }

    fn read(&self) -> RwLockReadGuard<'_, Option<Arc<Changes>>> {
        self.staged.read().expect("another thread has panicked")
    }
}

fn get_over(base: &dyn View, staged: Option<&Changes>, key: &[u8]) -> Result<Option<Vec<u8>>, StoreError> {
    match staged.and_then(|changes| changes.get(key)) {
        Some(value) if base.has(&STAGED_PAGES.key())? => Ok(value.clone()),
        _ => base.get(key),
    }
}

impl View for StagingStore {
    fn get(&self, key: &[u8]) -> Result<Option<Vec<u8>>, StoreError> {
        if may_be_staged(key) {
            get_over(&*self.base, self.read().as_deref(), key)
        } else {
            self.base.get(key)
        }
    }

    fn scan(&self, prefix: &[u8], from: &[u8], visit: &mut Visitor<'_>) -> Result<(), StoreError> {
        if may_be_staged(prefix) {
            self.snapshot().scan(prefix, from, visit)
        } else {
            self.base.scan(prefix, from, visit)
        }
    }
}

impl Store for StagingStore {
    fn snapshot(&self) -> Box<dyn View + '_> {
        // Locked first, so that the snapshot cannot be of another block's staging.
        let staged = self.read();
        let base = self.base.snapshot();
        match &*staged {
            Some(changes) => Box::new(Frozen { base, staged: changes.clone() }),
            None => base,
        }
    }

    fn write(&self, changes: Changes) -> Result<(), StoreError> {
        self.base.write(changes)
    }
}

struct Frozen<'a> {
    base: Box<dyn View + 'a>,
    staged: Arc<Changes>,
}

impl View for Frozen<'_> {
    fn get(&self, key: &[u8]) -> Result<Option<Vec<u8>>, StoreError> {
        get_over(&*self.base, Some(&self.staged), key)
    }

    fn scan(&self, prefix: &[u8], from: &[u8], visit: &mut Visitor<'_>) -> Result<(), StoreError> {
        if may_be_staged(prefix) && self.base.has(&STAGED_PAGES.key())? {
            scan_over(&*self.base, &self.staged, prefix, from, visit)
        } else {
            self.base.scan(prefix, from, visit)
        }
    }
}
