//! How much room a node needs on its disk, and whether it has it.

use std::{io::Write, path::Path};

use orderless_ledger::store::StoreError;
use orderless_link::server::disk;

use crate::{
    data::STORE,
    error::{At, NodeError, Result},
    limits::ROOM_MARGIN_BYTES,
    store::RocksStore,
};

/// To open the store, which turns its log into tables. Trying to with less would only add to its files.
pub(crate) fn to_open(data: &Path) -> u64 {
    RocksStore::log_bytes(&data.join(STORE)) + ROOM_MARGIN_BYTES
}

/// To go on for good after the disk has filled. With less, a compaction could fill it again at once.
pub(crate) fn to_resume(data: &Path) -> u64 {
    to_open(data) + RocksStore::compaction_bytes_at(&data.join(STORE))
}

pub(crate) fn check(data: &Path, needed: u64) -> Result<()> {
    match disk::free_bytes(data) {
        Some(free) if free < needed => Err(NodeError::Full { path: data.into(), free, needed }),
        _ => Ok(()),
    }
}

/// Tries writing, since a quota or a failing disk does not show in the free room.
pub(crate) fn probe(data: &Path) -> Result<()> {
    let needed = to_open(data);
    let page = rand::random::<[u8; 32]>().repeat(1 << 11);
    let written = tempfile::tempfile_in(data).and_then(|mut file| {
        (0..needed / page.len() as u64).try_for_each(|_| file.write_all(&page))?;
        file.sync_all()
    });
    let explain = |cause| format!("{cause}; it must be able to write {} MiB", needed.div_ceil(1 << 20));
    written.map_err(|cause| StoreError::Io(explain(cause))).at(data)
}
