//! Reads the files that a command names, each within its limit.

use std::path::Path;

use anyhow::{Context, Result};
use orderless_link::files::{self, MAX_DOCUMENT_BYTES};
pub use orderless_sheet::text::decode;

/// A file of rows is held in memory.
const MAX_SHEET_BYTES: u64 = 512 << 20;

/// Reads a file of rows.
pub fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    files::read(path, MAX_SHEET_BYTES).with_context(|| format!("cannot read {}", path.display()))
}

/// Reads one of our own files, which an editor or a shell may have saved again.
pub fn read(path: &Path) -> Result<String> {
    let bytes = files::read(path, MAX_DOCUMENT_BYTES).map_err(anyhow::Error::from);
    let decoded = bytes.and_then(|bytes| decode(&bytes, None));
    Ok(decoded.with_context(|| format!("cannot read {}", path.display()))?.text)
}
