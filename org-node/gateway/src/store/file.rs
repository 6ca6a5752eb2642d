//! A redb file whose writes are synced before they return.

use std::{
    io,
    path::PathBuf,
    sync::{Arc, PoisonError, RwLock},
};

use orderless_database::{Database, is_damage};
use orderless_link::files::UnknownVersion;
use redb::{Key, ReadTransaction, ReadableTable, TableDefinition, TableError, Value, WriteTransaction};

use crate::{GatewayError, limits::STORE_CACHE_BYTES, problem::Problem};

pub(crate) const CALLS_FILE: &str = "calls.redb";
pub(crate) const EVENTS_FILE: &str = "events.redb";
/// The version of `calls.redb`, which has the tables of `idempotency`, `users` and `records`.
pub(crate) const CALLS_VERSION: u8 = 1;
/// The version of `events.redb`, which has the tables of `events`.
pub(crate) const EVENTS_VERSION: u8 = 1;

const VERSION: TableDefinition<(), u64> = TableDefinition::new("format");

pub(crate) type Stored<T> = Result<T, redb::Error>;

enum State {
    Open(Database),
    /// After an error the file must be opened and checked anew, which the next use tries.
    Failed,
    Closed,
}

/// Its methods block.
pub(crate) struct Store {
    path: PathBuf,
    state: RwLock<State>,
}

impl Store {
    /// Opens a file of this version, or makes one. `prepare` creates the tables.
    pub fn open(
        path: PathBuf,
        version: u8,
        prepare: impl FnOnce(&WriteTransaction) -> Stored<()>,
    ) -> Result<Arc<Self>, GatewayError> {
        let store = Self { path, state: RwLock::new(State::Failed) };
        let unusable = |cause: redb::Error| match is_damage(&cause) {
            true => {
                GatewayError::invalid(&store.path, format!("it is damaged ({cause}); restore it from a copy"))
            }
            false => GatewayError::invalid(&store.path, format!("{cause}; check the disk")),
        };
        if !store.path.exists() {
            Database::create(&store.path).map_err(unusable)?;
        }
        if let Some(found) =
            store.with(version_of).map_err(unusable)?.filter(|found| *found != u64::from(version))
        {
            return Err(GatewayError::invalid(&store.path, UnknownVersion { found, known: version }));
        }
        let prepare = |transaction: &WriteTransaction| {
            transaction.open_table(VERSION)?.insert((), u64::from(version))?;
            prepare(transaction)
        };
        store.with(|database| database.write(prepare)).map_err(unusable)?;
        Ok(Arc::new(store))
    }

    pub fn read<T>(&self, work: impl FnOnce(&ReadTransaction) -> Stored<T>) -> Result<T, Problem> {
        self.with(|database| work(&database.read()?)).map_err(|cause| self.problem(&cause))
    }

    pub fn write<T>(&self, work: impl FnOnce(&WriteTransaction) -> Stored<T>) -> Result<T, Problem> {
        self.with(|database| database.write(work)).map_err(|cause| self.problem(&cause))
    }

    /// Shows each row of a table, until that fails.
    pub fn each<K: Key + 'static, V: Value + 'static>(
        &self,
        table: TableDefinition<K, V>,
        mut show: impl for<'a> FnMut(K::SelfType<'a>, V::SelfType<'a>) -> Result<(), GatewayError>,
    ) -> Result<(), GatewayError> {
        let read = |database: &Database| {
            for row in database.read()?.open_table(table)?.iter()? {
                let (key, value) = row?;
                if let Err(error) = show(key.value(), value.value()) {
                    return Ok(Err(error));
                }
            }
            Ok(Ok(()))
        };
        self.with(read).map_err(|cause| GatewayError::invalid(&self.path, cause))?
    }

    /// Waits for those who are using the file, and lets go of it.
    pub fn close(&self) {
        *self.state.write().unwrap_or_else(PoisonError::into_inner) = State::Closed;
    }

    fn with<T>(&self, work: impl FnOnce(&Database) -> Stored<T>) -> Stored<T> {
        let read = || self.state.read().unwrap_or_else(PoisonError::into_inner);
        let write = || self.state.write().unwrap_or_else(PoisonError::into_inner);
        if matches!(*read(), State::Failed) {
            let mut state = write();
            if matches!(*state, State::Failed) {
                *state = State::Open(Database::open(&self.path, STORE_CACHE_BYTES)?);
            }
        }
        let result = match &*read() {
            State::Open(database) => work(database),
            State::Failed | State::Closed => return Err(io::Error::other("it is closed").into()),
        };
        if result.is_err() {
            let mut state = write();
            if matches!(*state, State::Open(_)) {
                *state = State::Failed;
            }
        }
        result
    }

    fn problem(&self, cause: &redb::Error) -> Problem {
        Problem::storage(format_args!("{}: {cause}", self.path.display()))
    }
}

/// A new file has none.
fn version_of(database: &Database) -> Stored<Option<u64>> {
    match database.read()?.open_table(VERSION) {
        Err(TableError::TableDoesNotExist(_)) => Ok(None),
        table => Ok(table?.get_owned(())?.map(|version| version.value())),
    }
}
