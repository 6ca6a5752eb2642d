//! How RocksDB is tuned. Memory is the cache plus at most two memtables for each family.

use orderless_ledger::store::Family;
use rocksdb::{
    BlockBasedIndexType, BlockBasedOptions, BlockBasedTablePinningTier as Pinning, Cache,
    ColumnFamilyDescriptor, DBCompactionStyle, DBCompressionType, DBRecoveryMode, LogLevel, Options,
};

use super::tally;

/// In the order in which [`Family`] lists them.
pub(super) const FAMILIES: [Family; 3] = [Family::Log, Family::Index, Family::State];

/// All families flush together when one memtable is this full, so a restart replays at most a few times this.
const MEMTABLE_BYTES: usize = 16 << 20;
/// Bounds the replay even if the same few keys are written over and over.
pub(super) const LOG_BYTES: u64 = 64 << 20;
/// Larger values of the log family go into blob files, which compaction never rewrites.
const BLOB_BYTES: u64 = 2 << 10;
/// One look in a hundred for an absent key reads a block.
const BLOOM_BITS_PER_KEY: f64 = 10.0;
/// The share of a memtable that its own filter takes.
const MEMTABLE_BLOOM_RATIO: f64 = 0.02;
/// Sorted runs of the index. A look asks the filter of each, and fewer would be merged more often.
const INDEX_RUNS: i32 = 6;
/// Leaves the rest of the process's descriptors to connections.
const OPEN_FILES: i32 = 512;

pub(super) fn name(family: Family) -> &'static str {
    match family {
        Family::Log => "log",
        Family::Index => "index",
        Family::State => "state",
    }
}

pub(super) fn database() -> Options {
    // Otherwise each new log takes up to its full size at once, and a disk that has just got room is full again.
    let mut options =
        Options::default().get_options_from_string("allow_fallocate=false").expect("RocksDB has this option");
    // A power cut can leave a last record that has its length and fails its checksum. This drops the log from the first
    // bad record on, and the witness refuses the store if that loses an acknowledged write.
    options.set_wal_recovery_mode(DBRecoveryMode::PointInTime);
    options.set_track_and_verify_wals_in_manifest(true);
    options.set_atomic_flush(true);
    options.set_max_total_wal_size(LOG_BYTES);
    options.set_allow_concurrent_memtable_write(false);
    // One flush and one compaction. The room that a store needs depends on that.
    options.set_max_background_jobs(2);
    options.set_max_open_files(OPEN_FILES);
    options.set_max_file_opening_threads(1);
    options.set_max_manifest_file_size(8 << 20);
    options.set_log_level(LogLevel::Warn);
    options.set_keep_log_file_num(4);
    options.set_stats_dump_period_sec(0);
    options.set_stats_persist_period_sec(0);
    options
}

/// `pinning` says which tables have their whole index and filter read when they are opened.
pub(super) fn families(cache_mb: u32, pinning: fn() -> Pinning) -> [ColumnFamilyDescriptor; 3] {
    let cache = Cache::new_lru_cache((cache_mb as usize) << 20);
    FAMILIES.map(|kind| ColumnFamilyDescriptor::new(name(kind), family(kind, &cache, pinning())))
}

fn family(family: Family, cache: &Cache, pinning: Pinning) -> Options {
    let mut table = BlockBasedOptions::default();
    table.set_block_cache(cache);
    table.set_cache_index_and_filter_blocks(true);
    // Whole filters are nearly as large as a shard of the cache, and would push each other out on every look.
    table.set_index_type(BlockBasedIndexType::TwoLevelIndexSearch);
    table.set_partition_filters(true);
    table.set_top_level_index_pinning_tier(Pinning::All);
    table.set_partition_pinning_tier(pinning);
    table.set_bloom_filter(BLOOM_BITS_PER_KEY, false);

    let mut options = Options::default();
    options.set_block_based_table_factory(&table);
    options.set_merge_operator_associative("orderless-tally", tally::merge);
    options.set_write_buffer_size(MEMTABLE_BYTES);
    options.set_max_write_buffer_number(2);
    options.set_target_file_size_base(MEMTABLE_BYTES as u64);
    options.set_compression_type(DBCompressionType::Lz4);
    if family == Family::Log {
        options.set_enable_blob_files(true);
        options.set_min_blob_size(BLOB_BYTES);
        options.set_blob_compression_type(DBCompressionType::Lz4);
    } else {
        options.set_memtable_whole_key_filtering(true);
        options.set_memtable_prefix_bloom_ratio(MEMTABLE_BLOOM_RATIO);
    }
    if family == Family::Index {
        // Hashes do not compress.
        options.set_compression_type(DBCompressionType::None);
        // Random keys overlap every table, so levelled compaction would rewrite the whole family each time.
        options.set_compaction_style(DBCompactionStyle::Universal);
        options.set_level_zero_file_num_compaction_trigger(INDEX_RUNS);
    }
    options
}
