//! Compares RocksDB's `MANIFEST` with the tables in its folder.

use std::{
    fs, io,
    path::{Path, PathBuf},
};

use orderless_ledger::store::StoreError;
use rocksdb::LiveFile;

/// RocksDB's logs are blocks of this size, and no record spans two.
const BLOCK_BYTES: usize = 32 << 10;
/// A record starts with a checksum of four bytes, a length of two and a type.
const HEADER_BYTES: usize = 7;

/// A `MANIFEST` that has lost a compaction lists tables that are gone. RocksDB may notice only when it reads them.
pub(super) fn check_listed(folder: &Path, listed: &[LiveFile]) -> Result<(), StoreError> {
    match listed.iter().find(|table| !path_of(folder, table).exists()) {
        Some(table) => Err(StoreError::Damaged(format!("{} is missing", path_of(folder, table).display()))),
        None => Ok(()),
    }
}

/// For a store of the first release, which has no tally yet. It fails if the `MANIFEST` ends amid a record and does
/// not list some table. Only a power cut at the very end of a flush leaves a whole store like that.
pub(super) fn check_end(folder: &Path, listed: &[LiveFile]) -> Result<(), StoreError> {
    let failed = |cause: io::Error| StoreError::Io(format!("its MANIFEST: {cause}"));
    let name = fs::read_to_string(folder.join("CURRENT")).map_err(failed)?;
    let manifest = fs::read(folder.join(name.trim_end())).map_err(failed)?;
    let paths = fs::read_dir(folder).map_err(failed)?.flatten().map(|file| file.path());
    let tables = paths.filter(|path| path.extension().is_some_and(|extension| extension == "sst"));
    if ends_amid_a_record(&manifest) && tables.count() > listed.len() {
        return Err(StoreError::Damaged("its MANIFEST has been cut".into()));
    }
    Ok(())
}

fn path_of(folder: &Path, table: &LiveFile) -> PathBuf {
    folder.join(table.name.trim_start_matches('/'))
}

fn ends_amid_a_record(manifest: &[u8]) -> bool {
    let mut rest = manifest.chunks_exact(BLOCK_BYTES).remainder();
    while let Some(([.., low, high, _], body)) = rest.split_first_chunk::<HEADER_BYTES>() {
        let Some(next) = body.get(u16::from_le_bytes([*low, *high]).into()..) else { return true };
        rest = next;
    }
    !rest.is_empty()
}
