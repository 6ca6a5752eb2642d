//! What the protocol needs of storage: ordered keys, snapshots, and atomic, durable writes.

mod memo;
mod memory;
mod overlay;

use std::{collections::BTreeMap, ops::ControlFlow};

pub(crate) use memo::Memo;
pub use memory::MemoryStore;
pub(crate) use overlay::Overlay;
use serde::de::DeserializeOwned;

/// New values by key; `None` deletes.
pub type Changes = BTreeMap<Vec<u8>, Option<Vec<u8>>>;

/// Is shown each key and value of a scan, and says whether to go on.
pub type Visitor<'a> = dyn FnMut(&[u8], &[u8]) -> ControlFlow<()> + 'a;

/// The store could not be read or written.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum StoreError {
    /// The system failed, as with a full disk.
    #[error("the store failed: {0}")]
    Io(String),
    /// The data is not what was written.
    #[error("the store is damaged: {0}; restore this organisation from a backup or from its peers")]
    Damaged(String),
}

/// Reading.
pub trait View {
    /// The value of a key.
    fn get(&self, key: &[u8]) -> Result<Option<Vec<u8>>, StoreError>;

    /// Visits, in order, the keys that start with `prefix` and are not below `from`, which starts with it too.
    /// A prefix is never empty, so a scan stays within one [`Family`].
    fn scan(&self, prefix: &[u8], from: &[u8], visit: &mut Visitor<'_>) -> Result<(), StoreError>;
}

/// One organisation's storage. There is one writer at a time.
pub trait Store: View + Send + Sync {
    /// A view that later writes do not change.
    fn snapshot(&self) -> Box<dyn View + '_>;

    /// Applies all of the changes or none, and returns only when they would survive a power cut. No reader sees
    /// them before that.
    fn write(&self, changes: Changes) -> Result<(), StoreError>;
}

/// How a key is used, for a store that tunes itself to that.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// Large values under rising keys, written once and read mostly while new: blocks, bodies, the lane's log.
    Log,
    /// Small values under hashes, mostly looked for in vain: the ids of transactions and certificates.
    Index,
    /// Small values that are read and overwritten often: CRDTs and agreed state.
    State,
}

impl Family {
    /// The family of a key or a prefix, which its first byte decides.
    pub fn of(key: &[u8]) -> Self {
        match key.first() {
            Some(0x00..0x20) => Self::Log,
            Some(0x20..0x40) => Self::Index,
            _ => Self::State,
        }
    }
}

/// Decodes a stored value.
pub(crate) fn record<T: DeserializeOwned>(key: &[u8], value: &[u8]) -> Result<T, StoreError> {
    bcs::from_bytes(value).map_err(|cause| {
        StoreError::Damaged(format!("the record {} is malformed: {cause}", hex::encode(key)))
    })
}

/// Typed reading, for any view.
pub(crate) trait Records: View {
    fn load<T: DeserializeOwned>(&self, key: &[u8]) -> Result<Option<T>, StoreError> {
        self.get(key)?.map(|value| record(key, &value)).transpose()
    }

    /// A record that another one refers to.
    fn require<T: DeserializeOwned>(&self, key: &[u8]) -> Result<T, StoreError> {
        self.load(key)?
            .ok_or_else(|| StoreError::Damaged(format!("the record {} is missing", hex::encode(key))))
    }

    /// Visits records from a key on, each with what its key has after the prefix, while `visit` says so.
    fn each<T: DeserializeOwned>(
        &self,
        prefix: &[u8],
        from: &[u8],
        mut visit: impl FnMut(&[u8], T) -> bool,
    ) -> Result<(), StoreError> {
        let mut failure = None;
        self.scan(prefix, from, &mut |key, value| {
            let go_on = record(key, value).map(|value| visit(&key[prefix.len()..], value));
            if go_on.unwrap_or_else(|error| failure.replace(error).is_some()) {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        })?;
        failure.map_or(Ok(()), Err)
    }

    /// Up to `limit` records whose keys, after the prefix, are above `after`.
    fn page<T: DeserializeOwned>(
        &self,
        prefix: &[u8],
        after: Option<&[u8]>,
        limit: usize,
    ) -> Result<Vec<(Vec<u8>, T)>, StoreError> {
        let from = after.map_or_else(|| prefix.to_vec(), |after| [prefix, after, &[0]].concat());
        let mut found = Vec::new();
        if limit > 0 {
            self.each(prefix, &from, |rest, value| {
                found.push((rest.to_vec(), value));
                found.len() < limit
            })?;
        }
        Ok(found)
    }

    fn all<T: DeserializeOwned>(&self, prefix: &[u8]) -> Result<Vec<(Vec<u8>, T)>, StoreError> {
        self.page(prefix, None, usize::MAX)
    }
}

impl<V: View + ?Sized> Records for V {}
