//! How much room a disk has left.

use std::path::{self, Path};

/// With less room than this, the next writes are likely to fail.
const FULL_BELOW_BYTES: u64 = 1 << 20;

/// What can still be written in a folder, which need not exist yet. `None` if its file system does not say.
pub fn free_bytes(folder: &Path) -> Option<u64> {
    let folder = path::absolute(folder).ok()?;
    let disk = folder.ancestors().find_map(|above| rustix::fs::statvfs(above).ok())?;
    let is_out_of_inodes = disk.f_files > 0 && disk.f_favail == 0;
    if is_out_of_inodes {
        return Some(0);
    }
    (disk.f_blocks > 0).then(|| disk.f_bavail.saturating_mul(disk.f_frsize))
}

/// Whether a folder's disk is full, even if no write has failed yet.
pub fn is_full(folder: &Path) -> bool {
    free_bytes(folder).is_some_and(|free| free < FULL_BELOW_BYTES)
}
