//! A log of JSON lines in a register's place, and what they add up to. Any number of processes read and append.
//!
//! In a folder a writer holds a lock. In a database it appends only if no other has since it looked, and else looks
//! again.

use std::{
    ops::Deref,
    path::PathBuf,
    sync::{Arc, Mutex, MutexGuard, PoisonError, RwLock, RwLockReadGuard},
};

use orderless_link::log::{self, Flaw, Lock, Log, LogError};
use serde::{Serialize, de::DeserializeOwned};
use serde_json::value::{RawValue, to_raw_value};

use super::{
    database::RegisterDatabase,
    place::{Claim, Place},
};
use crate::{Error, Result};

/// What a journal's lines add up to.
pub(crate) trait State: Default {
    type Entry: DeserializeOwned;

    /// A longer line of a file is damage.
    const MAX_LINE_BYTES: u64;

    fn apply(&mut self, entry: Self::Entry) -> Result<(), Flaw>;
}

pub(crate) fn line_of(entry: &impl Serialize) -> Box<RawValue> {
    to_raw_value(entry).expect("an entry has only text keys")
}

/// Its methods block.
pub(crate) enum Journal<S> {
    File { log: Box<Log<Read<S>>>, lock_path: PathBuf },
    Database(Table<S>),
}

/// The state after so many lines.
#[derive(Default)]
pub(crate) struct Read<S> {
    lines: u64,
    state: S,
}

impl<S: State> log::State for Read<S> {
    type Entry = S::Entry;

    const MAX_LINE_BYTES: u64 = S::MAX_LINE_BYTES;

    fn apply(&mut self, entry: S::Entry, _: log::Place) -> Result<(), Flaw> {
        self.take(entry)
    }
}

impl<S: State> Read<S> {
    fn take(&mut self, entry: S::Entry) -> Result<(), Flaw> {
        self.lines += 1;
        self.state.apply(entry)
    }
}

/// The state at the journal's end. Drop it before the journal is used again.
pub(crate) enum Current<'a, S> {
    File(log::Current<'a, Read<S>>),
    Database(RwLockReadGuard<'a, Read<S>>),
}

impl<S> Deref for Current<'_, S> {
    type Target = S;

    fn deref(&self) -> &S {
        match self {
            Self::File(read) => &read.state,
            Self::Database(read) => &read.state,
        }
    }
}

/// The right to append: in a folder among all processes, and in a database among this one's threads.
pub(crate) enum Writer<'a, S> {
    File { log: &'a Log<Read<S>>, lock: Lock },
    Database { table: &'a Table<S>, _turn: MutexGuard<'a, ()> },
}

impl<S: State> Journal<S> {
    /// Reads nothing yet.
    pub fn new(place: &Place, log: &str) -> Self {
        match place {
            Place::Folder(folder) => {
                let lock_path = folder.join(log).with_extension("lock");
                Self::File { log: Box::new(Log::new(folder.join(log), lock_path.clone())), lock_path }
            }
            Place::Database(database, name) => Self::Database(Table {
                database: database.clone(),
                name: format!("{name}/{log}"),
                read: RwLock::default(),
                writing: Mutex::default(),
            }),
        }
    }

    pub fn current(&self) -> Result<Current<'_, S>> {
        match self {
            Self::File { log, .. } => Ok(Current::File(log.current().map_err(unusable)?)),
            Self::Database(table) => Ok(Current::Database(table.current()?)),
        }
    }

    pub fn writer(&self) -> Result<Writer<'_, S>> {
        Ok(match self {
            Self::File { log, lock_path } => Writer::File { log, lock: Lock::take(lock_path)? },
            Self::Database(table) => Writer::Database {
                table,
                _turn: table.writing.lock().unwrap_or_else(PoisonError::into_inner),
            },
        })
    }
}

impl<S: State> Writer<'_, S> {
    /// Adds the lines that `decide` gives for the state just before them, and says whether there were any. They are
    /// synced when it returns. It fails if the claim has been lost.
    pub fn append(&self, claim: Option<&Claim>, decide: impl Fn(&S) -> Vec<Box<RawValue>>) -> Result<bool> {
        match self {
            Self::File { log, lock } => {
                let lines = decide(&log.current().map_err(unusable)?.state);
                if !lines.is_empty() {
                    log.append(lock, &lines).map_err(unusable)?;
                }
                Ok(!lines.is_empty())
            }
            Self::Database { table, .. } => table.append(claim, decide),
        }
    }
}

/// A journal in a database.
pub(crate) struct Table<S> {
    database: Arc<dyn RegisterDatabase>,
    name: String,
    read: RwLock<Read<S>>,
    writing: Mutex<()>,
}

impl<S: State> Table<S> {
    fn current(&self) -> Result<RwLockReadGuard<'_, Read<S>>> {
        let as_read = || self.read.read().unwrap_or_else(PoisonError::into_inner);
        loop {
            let known = as_read().lines;
            let lines = self.database.read(&self.name, known)?;
            if lines.is_empty() {
                return Ok(as_read());
            }
            let mut read = self.read.write().unwrap_or_else(PoisonError::into_inner);
            // Another thread may have taken some of them in meanwhile, or have started afresh.
            let Some(taken) = read.lines.checked_sub(known) else { continue };
            for line in lines.iter().skip(taken as usize) {
                let entry = serde_json::from_slice(line).map_err(|_| Flaw::Damaged);
                if let Err(flaw) = entry.and_then(|entry| read.take(entry)) {
                    *read = Read::default();
                    return Err(self.flawed(flaw));
                }
            }
        }
    }

    fn append(&self, claim: Option<&Claim>, decide: impl Fn(&S) -> Vec<Box<RawValue>>) -> Result<bool> {
        let lease = match claim {
            Some(Claim::Lease(lease)) => Some(&**lease),
            _ => None,
        };
        let mut refused_at = None;
        loop {
            let read = self.current()?;
            let known = read.lines;
            let lines = decide(&read.state);
            drop(read);
            if lines.is_empty() {
                return Ok(false);
            }
            if refused_at.replace(known) == Some(known) {
                *self.read.write().unwrap_or_else(PoisonError::into_inner) = Read::default();
                let cause =
                    "the database was out of reach for so long that another may have taken over; try again";
                return Err(Error::Database(cause.into()));
            }
            let lines: Vec<&[u8]> = lines.iter().map(|line| line.get().as_bytes()).collect();
            if self.database.append(&self.name, known, &lines, lease)? {
                return Ok(true);
            }
        }
    }

    fn flawed(&self, flaw: Flaw) -> Error {
        let name = &self.name;
        Error::Storage(match flaw {
            Flaw::Version(format) => {
                format!(
                    "{name} in the database is of format {format}, which this release does not read; upgrade Orderless"
                )
            }
            Flaw::Damaged => format!("{name} in the database is damaged; restore it from a backup"),
        })
    }
}

fn unusable(error: LogError) -> Error {
    let cure = "restore its folder from a copy";
    Error::Storage(match error {
        LogError::File(error) => return error.into(),
        LogError::Line { path, flaw: Flaw::Version(format), .. } => {
            format!(
                "{} is of format {format}, which this release does not read; upgrade Orderless",
                path.display()
            )
        }
        LogError::Line { path, line, .. } => format!("line {line} of {} is damaged; {cure}", path.display()),
        LogError::Altered(path) => format!("{} has been changed or has lost lines; {cure}", path.display()),
    })
}
