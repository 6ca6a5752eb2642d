//! Reads that need not ask RocksDB: those of keys that were never written, and of keys that have just been.

use std::{
    hash::{BuildHasher, RandomState},
    ops::ControlFlow,
    sync::RwLock,
};

use orderless_ledger::store::{Changes, Family, StoreError, View};

use super::{
    hot_values::HotValues,
    known_keys::{KeyHash, KnownKeys},
};

/// The index's keys start with this byte or a higher one, and the state's come after them.
const FIRST_INDEX_BYTE: u8 = 0x20;
/// Older keys that a write adds to the filter, for each of its own and beyond that. One costs a tenth of a new key.
const OLD_KEYS: (usize, usize) = (4, 256);

pub(super) struct Shortcuts {
    hasher: RandomState,
    known: KnownKeys,
    /// Locked throughout a write, so that nobody reads an old value here after a new one from RocksDB.
    hot: RwLock<HotValues>,
}

impl Shortcuts {
    /// For a store with about `keys` in its index and state. Both parts grow with the cache that RocksDB is given.
    pub fn new(cache_mb: u32, keys: u64) -> Self {
        let cache_bytes = (cache_mb.max(1) as usize) << 20;
        Self {
            hasher: RandomState::new(),
            known: KnownKeys::new(cache_bytes / 4, keys, &[FIRST_INDEX_BYTE]),
            hot: RwLock::new(HotValues::new(cache_bytes / 2)),
        }
    }

    /// The log's keys are seldom looked for in vain, and seldom written twice.
    fn hash(&self, key: &[u8]) -> Option<KeyHash> {
        (Family::of(key) != Family::Log).then(|| self.hasher.hash_one(key))
    }

    /// True only of a key that no snapshot has.
    pub fn is_absent(&self, key: &[u8]) -> bool {
        self.hash(key).is_some_and(|hash| self.known.is_absent(hash))
    }

    /// The latest value of a key or its absence, if either is known.
    pub fn latest(&self, key: &[u8]) -> Option<Option<Vec<u8>>> {
        let hash = self.hash(key)?;
        // Locked first, so that the two look-ups can wait for memory together.
        let hot = self.hot.try_read();
        if self.known.is_absent(hash) {
            return Some(None);
        }
        Some(Some(hot.ok()?.get(hash, key)?.to_vec()))
    }

    /// Has `write` store the changes.
    pub fn around_write(
        &self,
        changes: &Changes,
        write: impl FnOnce() -> Result<(), StoreError>,
    ) -> Result<(), StoreError> {
        let hashed: Vec<_> =
            changes.iter().filter_map(|(key, value)| Some((self.hash(key)?, key, value))).collect();
        let (rewritten, new): (Vec<_>, Vec<_>) =
            hashed.into_iter().partition(|(hash, ..)| self.known.may_have(*hash));
        new.into_iter().for_each(|(hash, ..)| self.known.add(hash));
        let mut hot = self.hot.write().expect("no write has panicked");
        let written = write();
        for (hash, key, value) in rewritten {
            // A write that failed may have been stored or not.
            hot.set(hash, key, value.as_deref().filter(|_| written.is_ok()));
        }
        written
    }

    /// Adds some of the keys from before the start to the filter, after a write of `changes` keys.
    pub fn fill(&self, store: &dyn View, changes: usize) {
        self.known.fill(|from| self.add_old_keys(store, from, OLD_KEYS.0 * changes + OLD_KEYS.1));
    }

    /// Returns the first key that it has not come to.
    fn add_old_keys(
        &self,
        store: &dyn View,
        from: &[u8],
        mut count: usize,
    ) -> Result<Option<Vec<u8>>, StoreError> {
        let mut next = None;
        for table in from[0]..=u8::MAX {
            store.scan(&[table], from.max(&[table]), &mut |key, _| {
                if count == 0 {
                    next = Some(key.to_vec());
                    return ControlFlow::Break(());
                }
                count -= 1;
                self.known.add(self.hasher.hash_one(key));
                ControlFlow::Continue(())
            })?;
            if next.is_some() {
                break;
            }
        }
        Ok(next)
    }
}
