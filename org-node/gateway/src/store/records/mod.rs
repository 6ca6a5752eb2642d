//! Named records, for whatever has no table of its own. Values are encrypted, and names are not.

mod file;
mod sql;

use std::{path::Path, sync::Arc, time::Duration};

use orderless_ledger::Timestamp;
use orderless_link::files;
use redb::WriteTransaction;
use serde_json::json;

use super::{
    backend::Backend,
    cipher::Cipher,
    copier::{bytea, copier, timestamptz},
    file::{Store, Stored},
    postgres::Postgres,
};
use crate::{GatewayError, limits::MAX_RECORD_NAME_BYTES, problem::Problem};

/// Encrypts the records of a gateway that has no database.
pub(crate) const RECORDS_KEY_FILE: &str = "records.key";
const TABLE: &str = "records";

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Record {
    pub name: String,
    pub value: Vec<u8>,
    /// No other write has the same.
    pub version: u64,
}

/// What a write requires of the record that is there. One that has expired is not there.
#[derive(Clone, Copy)]
enum Expected {
    Anything,
    Nothing,
    Version(u64),
}

#[derive(Clone)]
pub(crate) struct Records {
    backend: Backend,
    cipher: Arc<Cipher>,
}

impl Records {
    pub fn create_tables(transaction: &WriteTransaction) -> Stored<()> {
        file::create_tables(transaction)
    }

    /// `folder` is that of the gateway's own files.
    pub fn open(backend: &Backend, folder: &Path) -> Result<Self, GatewayError> {
        let cipher = match backend {
            Backend::Postgres(database) => database.cipher().clone(),
            Backend::File(_) => {
                let path = folder.join(RECORDS_KEY_FILE);
                if !path.exists() {
                    files::write_key(&path, &files::generate_key())?;
                }
                Arc::new(Cipher::new(&files::read_key(&path)?.seed()))
            }
        };
        Ok(Self { backend: backend.clone(), cipher })
    }

    /// Copies a file's records to a database, and counts them. Their version there is 0, which no write gets.
    pub fn copy(store: &Arc<Store>, folder: &Path, database: &Postgres) -> Result<usize, GatewayError> {
        let own = Self::open(&Backend::File(store.clone()), folder)?;
        let wrong_key =
            || GatewayError::invalid(&folder.join(RECORDS_KEY_FILE), "it does not open the records");
        let mut records = copier!(database, "records");
        store.each(file::RECORDS, |name, (_, expires, sealed)| {
            let value = own.cipher.open(TABLE, name.as_bytes(), sealed).ok_or_else(wrong_key)?;
            let sealed = bytea(database.cipher().seal(TABLE, name.as_bytes(), &value));
            let expires = timestamptz(Timestamp(expires));
            Ok(records
                .add(json!({"name": bytea(name), "version": 0, "expires": expires, "sealed": sealed}))?)
        })?;
        Ok(records.finish()?)
    }

    pub async fn get(&self, name: &str) -> Result<Option<Record>, Problem> {
        let found = match &self.backend {
            Backend::File(store) => file::get(store, name).await?,
            Backend::Postgres(database) => sql::get(database, name).await?,
        };
        found.map(|record| self.unseal(record)).transpose()
    }

    /// With a `life`, the record is gone after that time.
    pub async fn put(&self, name: &str, value: &[u8], life: Option<Duration>) -> Result<(), Problem> {
        self.write(name, Expected::Anything, value, life).await.map(drop)
    }

    /// Writes only if the record has the `expected` version, or with none if there is no record. Says whether it did.
    pub async fn swap(
        &self,
        name: &str,
        expected: Option<u64>,
        value: &[u8],
        life: Option<Duration>,
    ) -> Result<bool, Problem> {
        self.write(name, expected.map_or(Expected::Nothing, Expected::Version), value, life).await
    }

    /// Of several who delete a record at once, one gets it.
    pub async fn delete(&self, name: &str) -> Result<Option<Record>, Problem> {
        let deleted = match &self.backend {
            Backend::File(store) => file::delete(store, name).await?,
            Backend::Postgres(database) => sql::delete(database, name).await?,
        };
        deleted.map(|record| self.unseal(record)).transpose()
    }

    /// Those whose names start with `prefix`, in order of name, from the first after `after`.
    pub async fn list(&self, prefix: &str, after: &str, limit: usize) -> Result<Vec<Record>, Problem> {
        let listed = match &self.backend {
            Backend::File(store) => file::list(store, prefix, after, limit).await?,
            Backend::Postgres(database) => sql::list(database, prefix, after, limit).await?,
        };
        listed.into_iter().map(|record| self.unseal(record)).collect()
    }

    async fn write(
        &self,
        name: &str,
        expected: Expected,
        value: &[u8],
        life: Option<Duration>,
    ) -> Result<bool, Problem> {
        if !(1..=MAX_RECORD_NAME_BYTES).contains(&name.len()) {
            return Err(Problem::bad_request(format!("a name has 1 to {MAX_RECORD_NAME_BYTES} bytes")));
        }
        let sealed = self.cipher.seal(TABLE, name.as_bytes(), value);
        match &self.backend {
            Backend::File(store) => file::write(store, name, expected, sealed, life).await,
            Backend::Postgres(database) => Ok(sql::write(database, name, expected, sealed, life).await?),
        }
    }

    fn unseal(&self, record: Record) -> Result<Record, Problem> {
        let value = self.cipher.open(TABLE, record.name.as_bytes(), &record.value).ok_or_else(|| {
            Problem::storage(format_args!("the record {:?} is damaged, or has another key", record.name))
        })?;
        Ok(Record { value, ..record })
    }
}
