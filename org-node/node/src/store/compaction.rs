//! Giving the room of deleted records back to the disk at once.

use orderless_ledger::store::{Family, StoreError};
use rocksdb::{BottommostLevelCompaction, CompactOptions};

use super::{RocksStore, failed, handle, options::FAMILIES};

impl RocksStore {
    /// Rewrites all that is left, one family at a time, while the store is in use.
    pub(crate) fn compact(&self) -> Result<(), StoreError> {
        let mut whole = CompactOptions::default();
        whole.set_bottommost_level_compaction(BottommostLevelCompaction::ForceOptimized);
        // Otherwise one live block keeps its whole blob file.
        self.rewrite_blobs("true")?;
        for family in FAMILIES {
            self.database.compact_range_cf_opt(
                handle(&self.database, family),
                None::<&[u8]>,
                None::<&[u8]>,
                &whole,
            );
        }
        self.rewrite_blobs("false")
    }

    fn rewrite_blobs(&self, setting: &str) -> Result<(), StoreError> {
        let settings =
            [("enable_blob_garbage_collection", setting), ("blob_garbage_collection_age_cutoff", "1.0")];
        self.database.set_options_cf(handle(&self.database, Family::Log), &settings).map_err(failed)
    }
}
