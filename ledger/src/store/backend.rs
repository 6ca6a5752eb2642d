//! What the protocol needs of storage: ordered keys, snapshots, and atomic, durable writes.

use std::{collections::BTreeMap, ops::ControlFlow};

/// The version of the stores that this release writes. A release that adds a migration raises it.
pub const STORE_VERSION: u8 = 2;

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
    /// A later release has written it.
    #[error(
        "the data is of format {0}, and this release reads up to format {STORE_VERSION}; upgrade Orderless"
    )]
    Newer(u8),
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
