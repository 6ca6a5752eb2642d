//! The archive on disk: a folder with a small RocksDB for each part. A finished part is only ever read, so it can be
//! copied, moved away and put back while the node runs.

use std::{
    fs,
    path::{Path, PathBuf},
    sync::{Arc, Mutex},
};

use orderless_ledger::store::{Archive, Changes, NewPart, StoreError, View, Visitor};
use orderless_link::files;
use rocksdb::{BlockBasedOptions, Cache, DB, DBCompressionType, LogLevel, Options, WriteBatch};

use super::failed;
use crate::lock;

const CACHE_BYTES: usize = 4 << 20;
const MEMTABLE_BYTES: usize = 8 << 20;
const OPEN_FILES: i32 = 32;

/// One organisation's archive.
pub(crate) struct ArchiveFolder {
    folder: PathBuf,
    org: String,
    /// The part that was read last, with its name.
    last: Mutex<Option<(String, Arc<Part>)>>,
}

struct Part(DB);

struct UnfinishedPart {
    database: DB,
    /// Dropped after the database.
    folder: Unfinished,
    name: String,
}

/// A folder that is removed when this is dropped, unless it has been renamed.
struct Unfinished(PathBuf);

impl Drop for Unfinished {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.0);
    }
}

fn options() -> Options {
    let mut table = BlockBasedOptions::default();
    table.set_block_cache(&Cache::new_lru_cache(CACHE_BYTES));
    let mut options =
        Options::default().get_options_from_string("allow_fallocate=false").expect("RocksDB has this option");
    options.set_block_based_table_factory(&table);
    options.set_compression_type(DBCompressionType::Lz4);
    options.set_write_buffer_size(MEMTABLE_BYTES);
    options.set_max_open_files(OPEN_FILES);
    options.set_max_file_opening_threads(1);
    options.set_log_level(LogLevel::Warn);
    options.set_stats_dump_period_sec(0);
    options.set_stats_persist_period_sec(0);
    options
}

fn unwritable(cause: impl ToString) -> StoreError {
    StoreError::Io(cause.to_string())
}

impl ArchiveFolder {
    /// The folder need not exist before the first pruning.
    pub fn new(folder: &Path, org: &str) -> Self {
        Self { folder: folder.into(), org: org.into(), last: Mutex::default() }
    }

    /// Lets go of the part that was read last, with its files and its cache.
    pub fn close(&self) {
        lock(&self.last).take();
    }
}

impl Archive for ArchiveFolder {
    fn create(&self, checkpoint: u64) -> Result<Box<dyn NewPart + '_>, StoreError> {
        let path = self.folder.join(format!("{}-unfinished", self.org));
        // A node that was killed may have left one.
        let _ = fs::remove_dir_all(&path);
        files::create_private_dir(&self.folder).map_err(unwritable)?;
        files::create_private_dir(&path).map_err(unwritable)?;
        let folder = Unfinished(path);
        let mut options = options();
        options.create_if_missing(true);
        options.set_error_if_exists(true);
        let database = DB::open(&options, &folder.0).map_err(failed)?;
        // A restored organisation may prune at the same checkpoint again.
        let name = format!("{}-checkpoint-{checkpoint}-{:08x}", self.org, rand::random::<u32>());
        Ok(Box::new(UnfinishedPart { database, folder, name }))
    }

    fn open(&self, name: &str) -> Result<Option<Arc<dyn View + Send + Sync>>, StoreError> {
        let path = self.folder.join(name);
        let mut last = lock(&self.last);
        // Its open files would keep a part on the disk that has been moved away.
        let kept = last.take().filter(|(kept, _)| kept == name);
        if !path.is_dir() {
            return Ok(None);
        }
        let part = match kept {
            Some((_, part)) => part,
            None => Arc::new(Part(DB::open_for_read_only(&options(), &path, false).map_err(failed)?)),
        };
        *last = Some((name.into(), part.clone()));
        Ok(Some(part))
    }
}

impl NewPart for UnfinishedPart {
    fn add(&mut self, records: Changes) -> Result<(), StoreError> {
        let mut batch = WriteBatch::default();
        for (key, value) in records {
            batch.put(key, value.unwrap_or_default());
        }
        self.database.write_without_wal(batch).map_err(failed)
    }

    fn finish(self: Box<Self>) -> Result<String, StoreError> {
        let Self { database, folder, name } = *self;
        // This syncs the tables, their folder and the MANIFEST.
        database.flush().map_err(failed)?;
        drop(database);
        let path = folder.0.with_file_name(&name);
        fs::rename(&folder.0, &path).map_err(unwritable)?;
        for synced in path.ancestors().take(2) {
            files::sync_folder_of(synced).map_err(unwritable)?;
        }
        Ok(name)
    }
}

impl View for Part {
    fn get(&self, key: &[u8]) -> Result<Option<Vec<u8>>, StoreError> {
        self.0.get(key).map_err(failed)
    }

    fn scan(&self, prefix: &[u8], from: &[u8], visit: &mut Visitor<'_>) -> Result<(), StoreError> {
        let mut entries = self.0.raw_iterator();
        entries.seek(from);
        while entries
            .item()
            .is_some_and(|(key, value)| key.starts_with(prefix) && visit(key, value).is_continue())
        {
            entries.next();
        }
        entries.status().map_err(failed)
    }
}
