//! The file beside a log that holds the count and the checksum of its entries, so that a change or a cut shows.
//!
//! It is written after the log's sync, and is not synced itself: it may cover too few entries, never too many. The
//! log's own lines stay as the first release reads and writes them.

use std::{
    fs::{self, File},
    io::{ErrorKind, Write},
    path::{Path, PathBuf},
};

use crate::{
    checksum,
    files::{self, Access, FileError},
};

/// Covers the first entries of a log.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Sum {
    pub entries: u64,
    crc: u32,
}

impl Sum {
    /// Takes in an entry's line, however an editor has ended it.
    pub fn add(&mut self, line: &[u8]) {
        let mut hasher = crc32fast::Hasher::new_with_initial(self.crc);
        hasher.update(line.trim_ascii());
        self.crc = hasher.finalize();
        self.entries += 1;
    }

    /// What a file with these bytes says, unless it is damaged.
    pub fn parse(bytes: &[u8]) -> Option<Self> {
        let (entries, crc) = checksum::text_of(bytes)?.split_once(' ')?;
        Some(Self { entries: entries.parse().ok()?, crc: u32::from_str_radix(crc, 16).ok()? })
    }

    /// Always of one length, so that it can be overwritten in place.
    fn line(self) -> String {
        checksum::line(&format!("{:020} {:08x}", self.entries, self.crc))
    }
}

pub(super) struct SumFile(PathBuf);

impl SumFile {
    pub fn beside(log: &Path) -> Self {
        Self(log.with_added_extension("sum"))
    }

    pub fn read(&self) -> Result<Option<Vec<u8>>, FileError> {
        match fs::read(&self.0) {
            Err(cause) if cause.kind() == ErrorKind::NotFound => Ok(None),
            bytes => bytes.map(Some).map_err(FileError::io("read", &self.0)),
        }
    }

    pub fn write(&self, sum: Sum) -> Result<(), FileError> {
        match File::options().write(true).open(&self.0) {
            Err(cause) if cause.kind() == ErrorKind::NotFound => self.create(sum),
            file => file
                .and_then(|mut file| file.write_all(sum.line().as_bytes()))
                .map_err(FileError::io("write", &self.0)),
        }
    }

    fn create(&self, sum: Sum) -> Result<(), FileError> {
        files::replace(&self.0, sum.line().as_bytes(), Access::Private)?;
        // Root may be the first to read another user's log, and must not shut that user out.
        #[cfg(unix)]
        if let Ok(log) = fs::metadata(self.0.with_extension("")) {
            use std::os::unix::fs::{MetadataExt, lchown};
            let _ = lchown(&self.0, Some(log.uid()), Some(log.gid()));
        }
        Ok(())
    }

    /// Must come before its log is started anew.
    pub fn remove(&self) -> Result<(), FileError> {
        match fs::remove_file(&self.0) {
            Ok(()) => files::sync_folder_of(&self.0),
            Err(cause) if cause.kind() == ErrorKind::NotFound => Ok(()),
            Err(cause) => Err(FileError::io("remove", &self.0)(cause)),
        }
    }
}
