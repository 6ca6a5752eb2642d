//! A private file of JSON lines that any number of processes read and append to.
//!
//! Writers hold a [`Lock`], and sync before they return. Readers take none. They look at the file before they trust
//! what they have read, so another process's line counts at once. They pass over a last line that is only partly
//! there, which the next writer cuts off.
//!
//! A file beside the log holds the `sum` of its entries. A log that does not match it is refused. One that has
//! none, or has outgrown it, gets a new one when it is read.

mod sum;

use std::{
    fs::{self, File, Metadata},
    io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write},
    ops::Deref,
    path::{Path, PathBuf},
    sync::{Mutex, MutexGuard, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard},
    time::Instant,
};

use serde::{Serialize, de::DeserializeOwned};

use self::sum::{Sum, SumFile};
use crate::files::{self, Access, FileError};

/// What is read from the disk at a time to catch up, and to fetch one line.
const SCAN_BYTES: usize = 64 << 10;
const FETCH_BYTES: usize = 1024;

/// What a log's entries add up to. It starts afresh if the file is replaced or shortened.
pub trait State: Default {
    /// As much of a line as the state needs.
    type Entry: DeserializeOwned;

    /// A longer line is damage, even if it is the last and has no end.
    const MAX_LINE_BYTES: u64;

    /// Takes in the next entry.
    fn apply(&mut self, entry: Self::Entry, place: Place) -> Result<(), Flaw>;
}

/// Where an entry is in its file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    /// Counted from 1.
    pub line: usize,
    offset: u64,
    crc: u32,
}

/// What is wrong with a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    /// It is no entry.
    Damaged,
    /// It names this version, which the release does not read.
    Version(u64),
}

/// Why a log cannot be used. Its owner words it, since the remedy depends on what the log holds.
#[derive(Debug)]
#[allow(missing_docs)]
pub enum LogError {
    File(FileError),
    Line {
        path: PathBuf,
        line: usize,
        flaw: Flaw,
    },
    /// Entries have been changed or lost, or the file with their sum is damaged.
    Altered(PathBuf),
}

impl From<FileError> for LogError {
    fn from(error: FileError) -> Self {
        Self::File(error)
    }
}

/// The right to write, among all threads and processes.
pub struct Lock {
    _file: File,
}

impl Lock {
    /// Waits for the lock on a file of its own: a log can be replaced, so it cannot carry one.
    pub fn take(path: &Path) -> Result<Self, FileError> {
        let file = files::open_private(path)?;
        file.lock().map_err(FileError::io("lock", path))?;
        Ok(Self { _file: file })
    }

    fn try_take(path: &Path) -> Option<Self> {
        let file = files::open_private(path).ok()?;
        file.try_lock().ok()?;
        Some(Self { _file: file })
    }
}

/// A log, and the state of its entries. Its methods block.
pub struct Log<S> {
    path: PathBuf,
    lock_path: PathBuf,
    sum_file: SumFile,
    progress: RwLock<Progress<S>>,
    /// A moment at which the file had no more than has been read.
    looked: Mutex<Option<Instant>>,
}

/// How far the file has been read.
#[derive(Default)]
struct Progress<S> {
    /// The file and its inode. Holding it open keeps that number from passing to its successor.
    file: Option<(File, u64)>,
    /// What follows is being written, or was cut short by a crash.
    bytes: u64,
    lines: usize,
    /// Whether the last line is whole but for its line feed, as an editor may leave it.
    is_unended: bool,
    sum: Sum,
    state: S,
}

/// The state at the end of the file. Drop it before you use the log again.
pub struct Current<'a, S>(RwLockReadGuard<'a, Progress<S>>);

impl<S> Current<'_, S> {
    /// How many lines the file has.
    pub fn lines(&self) -> usize {
        self.0.lines
    }
}

impl<S> Deref for Current<'_, S> {
    type Target = S;

    fn deref(&self) -> &S {
        &self.0.state
    }
}

impl<S: State> Log<S> {
    /// Reads nothing yet. A file that does not exist is an empty log. Its writers take the lock at `lock_path`.
    pub fn new(path: PathBuf, lock_path: PathBuf) -> Self {
        Self {
            sum_file: SumFile::beside(&path),
            path,
            lock_path,
            progress: RwLock::default(),
            looked: Mutex::default(),
        }
    }

    /// Takes in whatever the file has gained.
    pub fn current(&self) -> Result<Current<'_, S>, LogError> {
        let began = Instant::now();
        let found = self.inspect()?;
        let progress = self.progress.read().unwrap_or_else(PoisonError::into_inner);
        if progress.file.as_ref().map(|(_, inode)| (*inode, progress.bytes)) == found {
            *self.looked() = Some(began);
            return Ok(Current(progress));
        }
        drop(progress);
        let mut progress = self.progress.write().unwrap_or_else(PoisonError::into_inner);
        *self.looked() = None;
        self.catch_up(&mut progress)?;
        *self.looked() = Some(began);
        Ok(Current(RwLockWriteGuard::downgrade(progress)))
    }

    /// Like [`Self::current`], but it may lack what was written after `moment`. So those who have waited together
    /// share one look at the file.
    pub fn current_at(&self, moment: Instant) -> Result<Current<'_, S>, LogError> {
        let progress = self.progress.read().unwrap_or_else(PoisonError::into_inner);
        if self.looked().is_some_and(|looked| looked > moment) {
            return Ok(Current(progress));
        }
        drop(progress);
        self.current()
    }

    /// Reads one entry again, as a type that may hold more of it than the state took.
    pub fn fetch<T: DeserializeOwned>(&self, place: Place) -> Result<T, LogError> {
        let mut line = Vec::new();
        let read = File::open(&self.path).and_then(|file| {
            reader_at(&file, place.offset, FETCH_BYTES)?.take(S::MAX_LINE_BYTES).read_until(b'\n', &mut line)
        });
        read.map_err(FileError::io("read", &self.path))?;
        read_line(&line)
            .filter(|_| crc_of(&line) == place.crc)
            .ok_or_else(|| self.flawed(place, Flaw::Damaged))
    }

    /// Adds entries, with one sync for all.
    pub fn append(&self, _: &Lock, entries: impl IntoIterator<Item: Serialize>) -> Result<(), LogError> {
        let current = self.current()?;
        let end = current.0.bytes;
        let mut bytes = Vec::from_iter(current.0.is_unended.then_some(b'\n'));
        let mut sum = current.0.sum;
        drop(current);
        entries.into_iter().for_each(|entry| write_line(&mut bytes, &mut sum, &entry));
        if end == 0 {
            self.sum_file.remove()?;
        }
        let file = files::open_private(&self.path)?;
        files::check_private(&self.path, &file)?;
        write_from(file, end, &bytes).map_err(FileError::io("write", &self.path))?;
        if end == 0 {
            files::sync_folder_of(&self.path)?;
        }
        Ok(self.sum_file.write(sum)?)
    }

    /// Replaces all entries, so that a reader or a crash finds the old ones or the new.
    pub fn rewrite(&self, _: &Lock, entries: impl IntoIterator<Item: Serialize>) -> Result<(), LogError> {
        let mut bytes = Vec::new();
        let mut sum = Sum::default();
        entries.into_iter().for_each(|entry| write_line(&mut bytes, &mut sum, &entry));
        self.sum_file.remove()?;
        files::replace(&self.path, &bytes, Access::Private)?;
        Ok(self.sum_file.write(sum)?)
    }

    /// The error for a line of this log.
    pub fn flawed(&self, place: Place, flaw: Flaw) -> LogError {
        LogError::Line { path: self.path.clone(), line: place.line, flaw }
    }

    fn looked(&self) -> MutexGuard<'_, Option<Instant>> {
        self.looked.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The file's inode and length, if there is a file.
    fn inspect(&self) -> Result<Option<(u64, u64)>, FileError> {
        match fs::metadata(&self.path) {
            Ok(metadata) => Ok(Some((inode_of(&metadata), metadata.len()))),
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => Ok(None),
            Err(cause) => Err(FileError::io("read", &self.path)(cause)),
        }
    }

    /// After a failure nothing of what was read is kept.
    fn catch_up(&self, progress: &mut Progress<S>) -> Result<(), LogError> {
        loop {
            let noted = self.sum_file.read()?;
            let Err(failure) = self.read_against(progress, noted.as_deref()) else { return Ok(()) };
            *progress = Progress::default();
            // Otherwise a writer has come between the reading of the two files.
            if self.sum_file.read()? == noted {
                return Err(failure);
            }
        }
    }

    fn read_against(&self, progress: &mut Progress<S>, noted: Option<&[u8]>) -> Result<(), LogError> {
        let Some((inode, length)) = self.inspect()? else {
            *progress = Progress::default();
            return Ok(());
        };
        if progress.file.as_ref().is_none_or(|(_, own)| *own != inode) || length < progress.bytes {
            let file = File::open(&self.path).map_err(FileError::io("read", &self.path))?;
            files::check_private(&self.path, &file)?;
            let inode = inode_of(&file.metadata().map_err(FileError::io("read", &self.path))?);
            *progress = Progress { file: Some((file, inode)), ..Progress::default() };
        }
        let altered = || LogError::Altered(self.path.clone());
        let expected = noted.map_or(Some(Sum::default()), Sum::parse).ok_or_else(altered)?;
        self.read_on(progress, expected)?;
        if progress.sum.entries < expected.entries {
            return Err(altered());
        }
        if progress.sum.entries > expected.entries {
            self.extend_sum(progress, noted);
        }
        Ok(())
    }

    /// Covers entries that an earlier release wrote, or a writer that was killed. It gives up if a writer is at
    /// work, who will cover them, and where it may only read.
    fn extend_sum(&self, progress: &Progress<S>, noted: Option<&[u8]>) -> Option<()> {
        let _lock = Lock::try_take(&self.lock_path)?;
        let (file, inode) = progress.file.as_ref()?;
        let (found, _) = self.inspect().ok()??;
        if found != *inode || self.sum_file.read().ok()?.as_deref() != noted {
            return None;
        }
        file.sync_data().ok()?;
        self.sum_file.write(progress.sum).ok()
    }

    fn read_on(&self, progress: &mut Progress<S>, expected: Sum) -> Result<(), LogError> {
        let failed = || FileError::io("read", &self.path);
        let Some((file, _)) = &progress.file else { return Ok(()) };
        let mut reader = reader_at(file, progress.bytes, SCAN_BYTES).map_err(failed())?;
        let mut line = Vec::new();
        loop {
            if progress.sum.entries == expected.entries && progress.sum != expected {
                return Err(LogError::Altered(self.path.clone()));
            }
            line.clear();
            reader.by_ref().take(S::MAX_LINE_BYTES).read_until(b'\n', &mut line).map_err(failed())?;
            let length = line.len() as u64;
            let is_ended = line.ends_with(b"\n");
            let number = progress.lines + usize::from(!progress.is_unended);
            let place = Place { line: number, offset: progress.bytes, crc: crc_of(&line) };
            match read_line(&line) {
                Some(entry) => {
                    progress.state.apply(entry, place).map_err(|flaw| self.flawed(place, flaw))?;
                    progress.sum.add(&line);
                }
                None if !is_ended && length < S::MAX_LINE_BYTES => return Ok(()),
                None if line.trim_ascii().is_empty() => {}
                None => return Err(self.flawed(place, Flaw::Damaged)),
            }
            progress.bytes += length;
            progress.lines = number;
            progress.is_unended = !is_ended;
        }
    }
}

fn write_line(bytes: &mut Vec<u8>, sum: &mut Sum, entry: &impl Serialize) {
    let start = bytes.len();
    serde_json::to_writer(&mut *bytes, entry).expect("an entry has only text keys");
    sum.add(&bytes[start..]);
    bytes.push(b'\n');
}

fn crc_of(line: &[u8]) -> u32 {
    crc32fast::hash(line.trim_ascii())
}

/// The entry of a line, with or without its line feed.
fn read_line<T: DeserializeOwned>(line: &[u8]) -> Option<T> {
    serde_json::from_slice(line).ok()
}

fn reader_at(mut file: &File, offset: u64, buffer_bytes: usize) -> io::Result<BufReader<&File>> {
    file.seek(SeekFrom::Start(offset))?;
    Ok(BufReader::with_capacity(buffer_bytes, file))
}

fn write_from(mut file: File, offset: u64, bytes: &[u8]) -> io::Result<()> {
    file.set_len(offset)?;
    file.seek(SeekFrom::Start(offset))?;
    file.write_all(bytes)?;
    file.sync_all()
}

#[cfg(unix)]
fn inode_of(metadata: &Metadata) -> u64 {
    std::os::unix::fs::MetadataExt::ino(metadata)
}

/// Elsewhere a replaced file is noticed only if it is shorter. Only the gateway replaces one, and it needs Unix.
#[cfg(not(unix))]
fn inode_of(_: &Metadata) -> u64 {
    0
}
