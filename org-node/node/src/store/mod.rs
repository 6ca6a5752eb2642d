//! The ledger's [`Store`] on RocksDB: one column family for each [`Family`], and a sync for every write.
//!
//! A store that has lost acknowledged writes does not open, and a block that fails its checksum is never returned.

mod options;
mod witness;

use std::{fs, path::Path};

use orderless_ledger::store::{Changes, Family, STORE_VERSION, Store, StoreError, View, Visitor};
use rocksdb::{
    BlockBasedTablePinningTier as Pinning, ColumnFamily, DB, ErrorKind, ReadOptions, Snapshot, WriteBatch,
    WriteOptions, checkpoint::Checkpoint, statistics::Ticker,
};

use self::witness::{Witness, Witnessed};

/// Enough for reading a store through once.
const SMALL_CACHE_MB: u32 = 8;
/// What a write batch adds to each key and value.
const RECORD_OVERHEAD_BYTES: usize = 12;

/// One organisation's store.
pub struct RocksStore {
    database: DB,
    witness: Witness,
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

fn check_reached(database: &DB, witnessed: u64) -> Result<(), StoreError> {
    let found = database.latest_sequence_number();
    if found < witnessed {
        let cause = format!("its log ends at write {found}, but {witnessed} writes were acknowledged");
        return Err(StoreError::Damaged(cause));
    }
    Ok(())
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
        let mut options = options::database();
        options.create_if_missing(witnessed.sequence == 0);
        options.create_missing_column_families(witnessed.sequence == 0);
        let database = DB::open_cf_descriptors(
            &options,
            folder,
            options::families(cache_mb, || Pinning::FlushAndSimilar),
        )
        .map_err(failed)?;
        check_reached(&database, witnessed.sequence)?;
        // What was recovered beyond the witness is about to be served. The version stays until there is a write, so
        // that auditing or backing up a stopped node does not keep an earlier release from running it.
        let witness = Witness::open(folder, witnessed.version)?;
        witness.record(Witnessed { sequence: database.latest_sequence_number(), ..witnessed })?;
        let mut writing = WriteOptions::default();
        writing.set_sync(true);
        Ok(Self { database, witness, reading: ReadOptions::default(), writing })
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

    /// A store that is thrown away after use, and so keeps no log.
    pub(crate) fn scratch(folder: &Path, cache_mb: u32) -> Result<Self, StoreError> {
        let mut store = Self::open(folder, cache_mb)?;
        store.writing.set_sync(false);
        store.writing.disable_wal(true);
        Ok(store)
    }

    /// Makes a consistent copy in a new folder, sharing table files if it is on the same file system.
    pub(crate) fn checkpoint(&self, folder: &Path) -> Result<(), StoreError> {
        let sequence = self.database.latest_sequence_number();
        Checkpoint::new(&self.database).and_then(|copy| copy.create_checkpoint(folder)).map_err(failed)?;
        Witness::create(folder, Witnessed { version: self.witness.version(), sequence })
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
        check_reached(&database, witnessed.sequence)?;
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

    /// The bytes of table and blob files, and those of memtables and the cache.
    pub(crate) fn usage(&self) -> (u64, u64) {
        let of = |family, property: &str| {
            self.database.property_int_value_cf(handle(&self.database, family), property).ok().flatten()
        };
        let all =
            |property| options::FAMILIES.into_iter().filter_map(|family| of(family, property)).sum::<u64>();
        let cache = of(Family::State, "rocksdb.block-cache-usage").unwrap_or(0);
        (
            all("rocksdb.live-sst-files-size") + all("rocksdb.live-blob-file-size"),
            all("rocksdb.size-all-mem-tables") + cache,
        )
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
        self.get_with(&self.reading, key)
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
        for (key, value) in changes {
            match value {
                Some(value) => batch.put_cf(self.family(&key), &key, value),
                None => batch.delete_cf(self.family(&key), &key),
            }
        }
        self.database.write_opt(batch, &self.writing).map_err(failed)?;
        self.witness
            .record(Witnessed { version: STORE_VERSION, sequence: self.database.latest_sequence_number() })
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
        self.store.get_with(&self.reading, key)
    }

    fn scan(&self, prefix: &[u8], from: &[u8], visit: &mut Visitor<'_>) -> Result<(), StoreError> {
        self.store.scan_with(reading_at(&self.snapshot), prefix, from, visit)
    }
}
