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
    pub value: Vec<u8>,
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

    /// Copies a file's records to a database, and counts them.
    pub fn copy(store: &Arc<Store>, folder: &Path, database: &Postgres) -> Result<usize, GatewayError> {
        let own = Self::open(&Backend::File(store.clone()), folder)?;
        let wrong_key =
            || GatewayError::invalid(&folder.join(RECORDS_KEY_FILE), "it does not open the records");
        let mut records = copier!(database, "records");
        store.each(file::RECORDS, |name, (expires, sealed)| {
            let value = own.cipher.open(TABLE, name.as_bytes(), sealed).ok_or_else(wrong_key)?;
            let sealed = bytea(database.cipher().seal(TABLE, name.as_bytes(), &value));
            let expires = timestamptz(Timestamp(expires));
            Ok(records.add(json!({"name": bytea(name), "expires": expires, "sealed": sealed}))?)
        })?;
        Ok(records.finish()?)
    }

    pub async fn get(&self, name: &str) -> Result<Option<Record>, Problem> {
        let sealed = match &self.backend {
            Backend::File(store) => file::get(store, name).await?,
            Backend::Postgres(database) => sql::get(database, name).await?,
        };
        let Some(sealed) = sealed else { return Ok(None) };
        let damaged = || Problem::storage(format_args!("the record {name:?} is damaged, or has another key"));
        Ok(Some(Record { value: self.cipher.open(TABLE, name.as_bytes(), &sealed).ok_or_else(damaged)? }))
    }

    /// With a `life`, the record is gone after that time.
    pub async fn put(&self, name: &str, value: &[u8], life: Option<Duration>) -> Result<(), Problem> {
        if !(1..=MAX_RECORD_NAME_BYTES).contains(&name.len()) {
            return Err(Problem::bad_request(format!("a name has 1 to {MAX_RECORD_NAME_BYTES} bytes")));
        }
        let sealed = self.cipher.seal(TABLE, name.as_bytes(), value);
        match &self.backend {
            Backend::File(store) => file::put(store, name, sealed, life).await,
            Backend::Postgres(database) => Ok(sql::put(database, name, sealed, life).await?),
        }
    }
}
