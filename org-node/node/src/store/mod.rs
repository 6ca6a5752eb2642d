//! The ledger's [`Store`] on RocksDB: one column family for each [`Family`], and a sync for every write.
//!
//! A store that has lost acknowledged writes does not open and is left as it is, and a block that fails its checksum
//! is never returned.

pub(crate) mod archive;
mod compaction;
mod hot_values;
mod known_keys;
mod manifest;
mod options;
mod shortcuts;
mod tally;
mod witness;

use std::{
    fs,
    path::Path,
    sync::atomic::{AtomicU64, Ordering},
};

use orderless_ledger::store::{Changes, Family, STORE_VERSION, Store, StoreError, View, Visitor};
use rocksdb::{
    BlockBasedTablePinningTier as Pinning, ColumnFamily, DB, ErrorKind, FlushOptions, ReadOptions, Snapshot,
    WriteBatch, WriteOptions, checkpoint::Checkpoint, statistics::Ticker,
};

use self::{
    shortcuts::Shortcuts,
    tally::Tally,
    witness::{FIRST_VERSION, Witness, Witnessed},
};

/// Enough for reading a store through once.
const SMALL_CACHE_MB: u32 = 8;
/// What a write batch adds to each key and value.
const RECORD_OVERHEAD_BYTES: usize = 12;

/// One organisation's store.
pub struct RocksStore {
    database: DB,
    witness: Witness,
    shortcuts: Shortcuts,
    /// The number of the last write in the tally.
    writes: AtomicU64,
    reading: ReadOptions,
    writing: WriteOptions,
}

fn failed(error: rocksdb::Error) -> StoreError {
    let lost = error.as_ref().contains("No such file or directory");
    match error.kind() {
        ErrorKind::Corruption | ErrorKind::NotFound | ErrorKind::InvalidArgument => {
            StoreError::Damaged(error.into_string())
        }
        _ if lost => StoreError::Damaged(error.into_string()),
        _ => StoreError::Io(error.into_string()),
    }
}

/// The number of the last write in the tally, if none that was acknowledged is missing.
fn check_whole(database: &DB, witnessed: Witnessed) -> Result<u64, StoreError> {
    let mut tallies = Vec::new();
    for family in options::FAMILIES {
        let bytes = database.get_pinned_cf(handle(database, family), tally::key(family)).map_err(failed)?;
        tallies.push(bytes.and_then(|bytes| Tally::from_bytes(&bytes)).unwrap_or_default());
    }
    let writes = tally::check(&tallies)?;
    let found = if witnessed.version == FIRST_VERSION { database.latest_sequence_number() } else { writes };
    if found < witnessed.sequence {
        let cause = format!("it ends at write {found}, but {} writes were acknowledged", witnessed.sequence);
        return Err(StoreError::Damaged(cause));
    }
    Ok(writes)
}

/// For a store that is open only for reading, so that its tables stay as they are.
fn check_at_rest(database: &DB, witnessed: Witnessed) -> Result<(), StoreError> {
    let tables = database.live_files().map_err(failed)?;
    manifest::check_listed(database.path(), &tables)?;
    let has_tally = check_whole(database, witnessed)? > 0;
    if has_tally { Ok(()) } else { manifest::check_end(database.path(), &tables) }
}

fn open_read_only(folder: &Path) -> Result<DB, StoreError> {
    let families = options::families(SMALL_CACHE_MB, || Pinning::None);
    DB::open_cf_descriptors_read_only(&options::database(), folder, families, false).map_err(failed)
}

fn property(database: &DB, family: Family, name: &str) -> u64 {
    database.property_int_value_cf(handle(database, family), name).ok().flatten().unwrap_or(0)
}

/// A compaction writes its tables before it drops the old ones, and may rewrite a whole family. That of the index
/// regularly does.
fn compaction_bytes(database: &DB) -> u64 {
    let tables = options::FAMILIES.map(|family| property(database, family, "rocksdb.live-sst-files-size"));
    tables.into_iter().max().unwrap_or(0)
}

/// What a store takes, in bytes.
pub(crate) struct Usage {
    /// Table and blob files.
    pub disk: u64,
    /// Memtables and the cache.
    pub memory: u64,
    /// The room that it may need for a while: for a full log, the tables made of it, and a compaction.
    pub spare: u64,
}

impl RocksStore {
    /// Opens the store in a folder, or starts one there. `cache_mb` bounds the cache of table blocks.
    pub fn open(folder: impl AsRef<Path>, cache_mb: u32) -> Result<Self, StoreError> {
        let folder = folder.as_ref();
        let witnessed = match Witness::read(folder)? {
            Some(witnessed) => witnessed,
            None if folder.join("CURRENT").exists() => {
                return Err(StoreError::Damaged("its WITNESS file is missing".into()));
            }
            None => {
                let new = Witnessed { version: STORE_VERSION, sequence: 0 };
                Witness::create(folder, new)?;
                new
            }
        };
        if witnessed.sequence > 0 {
            // Opening it for writing would delete the tables that a damaged MANIFEST no longer lists.
            check_at_rest(&open_read_only(folder)?, witnessed)?;
        }
        let mut options = options::database();
        options.create_if_missing(witnessed.sequence == 0);
        options.create_missing_column_families(witnessed.sequence == 0);
        let database = DB::open_cf_descriptors(
            &options,
            folder,
            options::families(cache_mb, || Pinning::FlushAndSimilar),
        )
        .map_err(failed)?;
        let writes = check_whole(&database, witnessed)?.into();
        let mut writing = WriteOptions::default();
        writing.set_sync(true);
        let witness = Witness::open(folder)?;
        let keys = [Family::Index, Family::State]
            .map(|family| property(&database, family, "rocksdb.estimate-num-keys"));
        let shortcuts = Shortcuts::new(cache_mb, keys.iter().sum());
        let store = Self { database, witness, shortcuts, writes, reading: ReadOptions::default(), writing };
        // What was recovered beyond the witness is about to be served.
        store.witness.record(store.reached())?;
        Ok(store)
    }

    /// The first release's store keeps its version until there is a write, so that auditing or backing up a stopped
    /// node does not keep that release from running it.
    fn reached(&self) -> Witnessed {
        let sequence = self.database.latest_sequence_number();
        match self.writes.load(Ordering::Acquire) {
            0 if sequence > 0 => Witnessed { version: FIRST_VERSION, sequence },
            writes => Witnessed { version: STORE_VERSION, sequence: writes },
        }
    }

    /// The version of the store in a folder, if there is one that says so.
    pub(crate) fn version_at(folder: &Path) -> Option<u8> {
        Witness::version_at(folder)
    }

    /// The size of the log of the store in a folder.
    pub(crate) fn log_bytes(folder: &Path) -> u64 {
        let files = fs::read_dir(folder).into_iter().flatten().flatten();
        let logs = files.filter(|file| file.path().extension().is_some_and(|extension| extension == "log"));
        logs.filter_map(|log| log.metadata().ok()).map(|metadata| metadata.len()).sum()
    }

    /// The most that a compaction may write in a store that is not in use. It needs no room to find out.
    pub(crate) fn compaction_bytes_at(folder: &Path) -> u64 {
        open_read_only(folder).map_or(0, |database| compaction_bytes(&database))
    }

    /// A store that is thrown away after use, and so keeps no log.
    pub(crate) fn scratch(folder: &Path, cache_mb: u32) -> Result<Self, StoreError> {
        let mut store = Self::open(folder, cache_mb)?;
        store.writing.set_sync(false);
        store.writing.disable_wal(true);
        Ok(store)
    }

    /// Makes a consistent copy in a new folder, sharing table files if it is on the same file system.
    pub(crate) fn checkpoint(&self, folder: &Path) -> Result<(), StoreError> {
        let reached = self.reached();
        Checkpoint::new(&self.database).and_then(|copy| copy.create_checkpoint(folder)).map_err(failed)?;
        Witness::create(folder, reached)
    }

    /// Reads every block of a store that is not in use, and changes nothing.
    pub(crate) fn verify(folder: &Path) -> Result<(), StoreError> {
        let witnessed = Witness::read(folder)?;
        let witnessed = witnessed.ok_or_else(|| StoreError::Damaged("its WITNESS file is missing".into()))?;
        let mut options = options::database();
        options.enable_statistics();
        options.set_max_open_files(-1);
        let families = options::families(SMALL_CACHE_MB, || Pinning::All);
        let database =
            DB::open_cf_descriptors_read_only(&options, folder, families, false).map_err(failed)?;
        check_at_rest(&database, witnessed)?;
        for family in options::FAMILIES.map(|family| handle(&database, family)) {
            let mut reading = ReadOptions::default();
            reading.fill_cache(false);
            let mut entries = database.raw_iterator_cf_opt(family, reading);
            entries.seek_to_first();
            while entries.valid() {
                entries.next();
            }
            entries.status().map_err(failed)?;
        }
        // Only a look-up reads a table's filter, and RocksDB does without a damaged one in silence.
        for table in database.live_files().map_err(failed)? {
            if let (Some(family), Some(key)) =
                (database.cf_handle(&table.column_family_name), table.start_key)
            {
                database.get_pinned_cf(family, key).map_err(failed)?;
            }
        }
        match options.get_ticker_count(Ticker::BlockChecksumMismatchCount) {
            0 => Ok(()),
            _ => Err(StoreError::Damaged("a block of a table file fails its checksum".into())),
        }
    }

    pub(crate) fn usage(&self) -> Usage {
        let all =
            |name| options::FAMILIES.map(|family| property(&self.database, family, name)).iter().sum::<u64>();
        let cache = property(&self.database, Family::State, "rocksdb.block-cache-usage");
        Usage {
            disk: all("rocksdb.live-sst-files-size") + all("rocksdb.live-blob-file-size"),
            memory: all("rocksdb.size-all-mem-tables") + cache,
            spare: 2 * options::LOG_BYTES + compaction_bytes(&self.database),
        }
    }

    fn family(&self, key: &[u8]) -> &ColumnFamily {
        handle(&self.database, Family::of(key))
    }

    fn get_with(&self, reading: &ReadOptions, key: &[u8]) -> Result<Option<Vec<u8>>, StoreError> {
        let value = self.database.get_pinned_cf_opt(self.family(key), key, reading).map_err(failed)?;
        Ok(value.map(|value| value.to_vec()))
    }

    fn scan_with(
        &self,
        mut reading: ReadOptions,
        prefix: &[u8],
        from: &[u8],
        visit: &mut Visitor<'_>,
    ) -> Result<(), StoreError> {
        // With a bound, RocksDB does not wade through deleted keys beyond the prefix.
        if let Some(last) = prefix.iter().rposition(|&byte| byte < u8::MAX) {
            reading.set_iterate_upper_bound([&prefix[..last], &[prefix[last] + 1]].concat());
        }
        let mut entries = self.database.raw_iterator_cf_opt(self.family(prefix), reading);
        entries.seek(from);
        while entries.item().is_some_and(|(key, value)| visit(key, value).is_continue()) {
            entries.next();
        }
        entries.status().map_err(failed)
    }
}

fn handle(database: &DB, family: Family) -> &ColumnFamily {
    database.cf_handle(options::name(family)).expect("the store was opened with every family")
}

impl View for RocksStore {
    fn get(&self, key: &[u8]) -> Result<Option<Vec<u8>>, StoreError> {
        self.shortcuts.latest(key).map_or_else(|| self.get_with(&self.reading, key), Ok)
    }

    fn scan(&self, prefix: &[u8], from: &[u8], visit: &mut Visitor<'_>) -> Result<(), StoreError> {
        self.scan_with(ReadOptions::default(), prefix, from, visit)
    }
}

impl Store for RocksStore {
    fn snapshot(&self) -> Box<dyn View + '_> {
        let snapshot = self.database.snapshot();
        Box::new(Frozen { store: self, reading: reading_at(&snapshot), snapshot })
    }

    fn write(&self, changes: Changes) -> Result<(), StoreError> {
        let bytes = changes.iter().map(|(key, value)| key.len() + value.as_ref().map_or(0, Vec::len));
        let mut batch =
            WriteBatch::with_capacity_bytes(bytes.sum::<usize>() + changes.len() * RECORD_OVERHEAD_BYTES);
        let families = options::FAMILIES.map(|family| handle(&self.database, family));
        for (key, value) in &changes {
            let family = families[Family::of(key) as usize];
            match value {
                Some(value) => batch.put_cf(family, key, value),
                None => batch.delete_cf(family, key),
            }
        }
        let before = self.reached();
        let number = self.writes.load(Ordering::Acquire) + 1;
        let tally = Tally::of_write(number).to_bytes();
        for (family, handle) in options::FAMILIES.into_iter().zip(families) {
            batch.merge_cf(handle, tally::key(family), &tally);
        }
        self.shortcuts
            .around_write(&changes, || self.database.write_opt(batch, &self.writing).map_err(failed))?;
        self.writes.store(number, Ordering::Release);
        if before.version == FIRST_VERSION {
            // No tally counts what the first release wrote. Now a MANIFEST that loses any of it loses this write too.
            self.database.flush_cfs_opt(&families, &FlushOptions::default()).map_err(failed)?;
        }
        self.witness.record(self.reached())?;
        self.shortcuts.fill(self, changes.len());
        Ok(())
    }
}

struct Frozen<'a> {
    store: &'a RocksStore,
    reading: ReadOptions,
    snapshot: Snapshot<'a>,
}

fn reading_at(snapshot: &Snapshot<'_>) -> ReadOptions {
    let mut reading = ReadOptions::default();
    reading.set_snapshot(snapshot);
    reading
}

impl View for Frozen<'_> {
    fn get(&self, key: &[u8]) -> Result<Option<Vec<u8>>, StoreError> {
        if self.store.shortcuts.is_absent(key) {
            return Ok(None);
        }
        self.store.get_with(&self.reading, key)
    }

    fn scan(&self, prefix: &[u8], from: &[u8], visit: &mut Visitor<'_>) -> Result<(), StoreError> {
        self.store.scan_with(reading_at(&self.snapshot), prefix, from, visit)
    }
}
