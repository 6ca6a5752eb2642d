//! Many changes that need not be atomic, in writes so small that commits go on between them.

use serde::Serialize;

use super::{batch::Batch, chains::OwnChains};
use crate::{
    format::{
        encoding::encode,
        limits::{PIECE_BYTES, PIECE_KEYS},
    },
    org::fault::Fault,
    store::{Changes, table::Key},
};

/// They are written in the order in which they are given.
pub(crate) struct Writes<'a> {
    chains: &'a OwnChains,
    changes: Changes,
    bytes: usize,
}

impl<'a> Writes<'a> {
    pub(crate) fn new(chains: &'a OwnChains) -> Self {
        Self { chains, changes: Changes::new(), bytes: 0 }
    }

    pub(crate) fn put<V: Serialize>(&mut self, key: Key<V>, value: &V) -> Result<(), Fault> {
        self.change(key.into_bytes(), Some(encode(value)))
    }

    pub(crate) fn delete(&mut self, key: &[u8]) -> Result<(), Fault> {
        self.change(key.to_vec(), None)
    }

    fn change(&mut self, key: Vec<u8>, value: Option<Vec<u8>>) -> Result<(), Fault> {
        self.bytes += key.len() + value.as_ref().map_or(0, Vec::len);
        self.changes.insert(key, value);
        if self.bytes >= PIECE_BYTES || self.changes.len() >= PIECE_KEYS {
            self.flush()?;
        }
        Ok(())
    }

    /// Writes what is left.
    pub(crate) fn flush(&mut self) -> Result<(), Fault> {
        self.bytes = 0;
        let mut batch = Batch::begin(self.chains)?;
        batch.store.extend(std::mem::take(&mut self.changes));
        batch.finish(|| ()).map(drop)
    }
}
