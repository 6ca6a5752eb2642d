//! Shows damage that comes while a file is open.
//!
//! Each page's checksum is kept in memory, from when the page was written or first read. That first reading is the
//! one that redb checks on opening.

use std::{
    fs::File,
    io::{self, ErrorKind},
    os::unix::fs::FileExt,
    sync::{Mutex, MutexGuard, PoisonError},
};

use redb::{BackendError, StorageBackend};

/// redb reads and writes whole pages, except for its header.
const PAGE_BYTES: usize = 4096;

#[derive(Debug)]
pub struct CheckedPages {
    file: File,
    /// By page. Held during each read and write, so that it always agrees with the file.
    checksums: Mutex<Vec<Option<u32>>>,
}

impl CheckedPages {
    pub fn new(file: File) -> Self {
        Self { file, checksums: Mutex::default() }
    }

    fn checksums(&self) -> MutexGuard<'_, Vec<Option<u32>>> {
        self.checksums.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The checksums of the pages that a stretch of the file touches.
fn touched(checksums: &mut Vec<Option<u32>>, offset: u64, length: usize) -> &mut [Option<u32>] {
    let end = (offset as usize + length).div_ceil(PAGE_BYTES);
    if checksums.len() < end {
        checksums.resize(end, None);
    }
    &mut checksums[offset as usize / PAGE_BYTES..end]
}

/// The checksums of the whole pages at the start of a stretch.
fn checksums_of(offset: u64, bytes: &[u8]) -> impl Iterator<Item = u32> {
    let aligned = if offset.is_multiple_of(PAGE_BYTES as u64) { bytes } else { &[] };
    aligned.chunks_exact(PAGE_BYTES).map(crc32fast::hash)
}

impl StorageBackend for CheckedPages {
    fn len(&self) -> Result<u64, BackendError> {
        Ok(self.file.metadata()?.len())
    }

    fn read(&self, offset: u64, out: &mut [u8]) -> Result<(), BackendError> {
        let mut checksums = self.checksums();
        self.file.read_exact_at(out, offset)?;
        let pages = touched(&mut checksums, offset, out.len());
        for (known, found) in pages.iter_mut().zip(checksums_of(offset, out)) {
            if *known.get_or_insert(found) != found {
                let cause = "it is damaged: a page has changed on the disk";
                return Err(io::Error::new(ErrorKind::InvalidData, cause).into());
            }
        }
        Ok(())
    }

    fn set_len(&self, length: u64) -> Result<(), BackendError> {
        let mut checksums = self.checksums();
        checksums.truncate(length as usize / PAGE_BYTES);
        Ok(self.file.set_len(length)?)
    }

    fn sync_data(&self) -> Result<(), BackendError> {
        Ok(self.file.sync_data()?)
    }

    fn write(&self, offset: u64, data: &[u8]) -> Result<(), BackendError> {
        let mut checksums = self.checksums();
        let pages = touched(&mut checksums, offset, data.len());
        pages.fill(None);
        for (known, written) in pages.iter_mut().zip(checksums_of(offset, data)) {
            *known = Some(written);
        }
        Ok(self.file.write_all_at(data, offset)?)
    }
}
