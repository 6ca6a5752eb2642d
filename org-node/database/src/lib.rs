//! A redb file that gives what was last committed to it, or an error.
//!
//! By itself redb does not promise that of a damaged file:
//!
//! - It reads its checksums only after a crash. So they are all read on opening, and `pages` checks later reads.
//! - It takes a damaged last commit for one that a crash cut short, and goes back to the one before. So commits have
//!   two phases, after which it knows the difference.
//! - One bit without a checksum says which commit is the last. So a `witness` counts them.
//!
//! This crate is internal: any release can change it.

#![warn(missing_docs)]

mod pages;
#[cfg(test)]
mod tests;
mod witness;

use std::{
    fs::{self, File},
    io::ErrorKind,
    path::Path,
    sync::{Mutex, PoisonError},
};

use redb::{Error, ReadTransaction, ReadableDatabase, TableDefinition, TableError, WriteTransaction};

use self::pages::CheckedPages;

/// How many commits the file has had.
const COMMITS: TableDefinition<(), u64> = TableDefinition::new("commits");

/// An open file. It takes no lock: whoever opens it must hold its folder.
pub struct Database {
    tables: redb::Database,
    file: File,
    commits: Mutex<u64>,
}

impl Database {
    /// Makes an empty file, all at once: one that a crash left half made would be refused as damaged for ever.
    pub fn create(path: &Path) -> Result<(), Error> {
        let draft = path.with_extension("draft");
        File::create(&draft)?;
        redb::Database::create(&draft)?.close()?;
        fs::rename(draft, path)?;
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
        Ok(File::open(folder.unwrap_or(Path::new(".")))?.sync_all()?)
    }

    /// Opens a file, and reads all of it.
    pub fn open(path: &Path, cache_bytes: usize) -> Result<Self, Error> {
        let file = File::options().read(true).write(true).open(path)?;
        let acknowledged = witness::read(&file)?;
        let tables = redb::Database::builder()
            .set_cache_size(cache_bytes)
            .set_check_integrity_on_open(true)
            .create_with_backend(CheckedPages::new(file.try_clone()?))?;
        let commits = match tables.begin_read()?.open_table(COMMITS) {
            Err(TableError::TableDoesNotExist(_)) => 0,
            table => table?.get_owned(())?.map_or(0, |commits| commits.value()),
        };
        if commits < acknowledged {
            return Err(Error::Corrupted(format!("it has {commits} of its {acknowledged} commits")));
        }
        Ok(Self { tables, file, commits: Mutex::new(commits) })
    }

    /// A view that later writes do not change.
    pub fn read(&self) -> Result<ReadTransaction, Error> {
        Ok(self.tables.begin_read()?)
    }

    /// Commits what `work` writes unless it fails, and returns once that is synced.
    pub fn write<T, E: From<Error>>(
        &self,
        work: impl FnOnce(&WriteTransaction) -> Result<T, E>,
    ) -> Result<T, E> {
        let mut commits = self.commits.lock().unwrap_or_else(PoisonError::into_inner);
        let transaction = self.tables.begin_write().map_err(Error::from)?;
        let result = work(&transaction)?;
        *commits += 1;
        self.commit(transaction, *commits)?;
        Ok(result)
    }

    fn commit(&self, mut transaction: WriteTransaction, number: u64) -> Result<(), Error> {
        transaction.open_table(COMMITS)?.insert((), number)?;
        transaction.set_two_phase_commit(true);
        transaction.commit()?;
        Ok(witness::record(&self.file, number)?)
    }
}

/// Whether an error comes of what the file holds, and not of the system.
pub fn is_damage(error: &Error) -> bool {
    match error {
        Error::Io(cause) => matches!(cause.kind(), ErrorKind::InvalidData | ErrorKind::UnexpectedEof),
        Error::Corrupted(_) | Error::UpgradeRequired(_) => true,
        _ => false,
    }
}
