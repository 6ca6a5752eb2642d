//! `Idempotency-Key`. A key is bound to the signed bytes of its call, on disk, before any organisation sees them.
//!
//! Every attempt with that key sends those same bytes, and the network applies one id once. So it does not matter
//! where an earlier attempt stopped, and attempts that race need no lock: the first to be written is the call.
//! A key is withdrawn in the same way, by binding it to no call.

mod attempt;
mod file;
mod sql;

use std::{sync::Arc, time::Duration};

use orderless_ledger::{ClientId, TxId};
use redb::WriteTransaction;
use serde_json::json;

pub(crate) use self::attempt::Attempt;
use self::attempt::{Bound, Digested, WITHDRAWN, digest_key};
use crate::{
    GatewayError, now,
    problem::Problem,
    store::{Backend, Group, Postgres, Store, Stored, blocking, bytea, copier, timestamptz},
};

pub(crate) struct Keys {
    reads: Reads,
    writes: Group<(Attempt, Vec<u8>), Option<Bound>>,
}

enum Reads {
    File(Arc<Store>),
    Postgres(Group<Digested, Option<Bound>>),
}

impl Keys {
    pub fn create_tables(transaction: &WriteTransaction) -> Stored<()> {
        file::create_tables(transaction)
    }

    pub fn new(backend: Backend, retention: Duration) -> Self {
        match backend {
            Backend::File(store) => {
                let reads = Reads::File(store.clone());
                let write =
                    move |calls| store.write(|transaction| file::bind_all(transaction, calls, retention));
                Self { reads, writes: Group::start(write) }
            }
            Backend::Postgres(database) => {
                let reads = database.group(|database, keys: Vec<Digested>| async move {
                    let found = sql::find_all(&database, &keys).await?;
                    Ok(keys.iter().map(|key| found.get(key).cloned()).collect())
                });
                let writes = database.group(move |database, calls: Vec<(Attempt, Vec<u8>)>| async move {
                    Ok(sql::bind_all(&database, &calls, retention).await?)
                });
                Self { reads: Reads::Postgres(reads), writes }
            }
        }
    }

    /// Copies a file's keys to a database, where their time starts anew, and counts them.
    pub fn copy(store: &Store, database: &Postgres, retention: Duration) -> Result<usize, GatewayError> {
        let expires = timestamptz(now() + retention);
        let mut calls = copier!(database, "calls");
        store.each(file::CALLS, |key, (request, call)| {
            let sealed = bytea(sql::seal(database, key, request, call));
            Ok(calls.add(json!({"key": bytea(key), "expires": expires, "sealed": sealed}))?)
        })?;
        Ok(calls.finish()?)
    }

    /// The call that the key is bound to, if any.
    pub async fn find(&self, attempt: Attempt) -> Result<Option<Vec<u8>>, Problem> {
        let bound = match &self.reads {
            Reads::File(store) => {
                let store = store.clone();
                blocking(move || store.read(|transaction| file::find(transaction, attempt))).await?
            }
            Reads::Postgres(reads) => reads.run(attempt.key).await?,
        };
        bound.map(|bound| attempt.matching(bound)).transpose()
    }

    /// Binds the key to this call. If another attempt was quicker, returns its call instead.
    pub async fn bind(&self, attempt: Attempt, call: Vec<u8>) -> Result<Option<Vec<u8>>, Problem> {
        self.writes.run((attempt, call)).await?.map(|bound| attempt.matching(bound)).transpose()
    }

    /// Sees to it that the key is never bound to a call. If it already is, returns that call instead.
    pub async fn withdraw(&self, client: &ClientId, key: &[u8]) -> Result<Option<Vec<u8>>, Problem> {
        self.withdraw_digested(digest_key(client, key)).await
    }

    /// The same for the call in place of a late transaction.
    pub async fn withdraw_in_place_of(&self, late: TxId) -> Result<Option<Vec<u8>>, Problem> {
        self.withdraw_digested(Attempt::in_place_of(late).key).await
    }

    async fn withdraw_digested(&self, key: Digested) -> Result<Option<Vec<u8>>, Problem> {
        let withdrawal = Attempt { key, request: WITHDRAWN };
        let earlier = self.writes.run((withdrawal, Vec::new())).await?;
        Ok(earlier.filter(|(request, _)| *request != WITHDRAWN).map(|(_, call)| call))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_key_is_forgotten_only_after_its_time() {
        let dir = tempfile::tempdir().unwrap();
        let client = "bob@org1".parse().unwrap();
        let store = Store::open(dir.path().join("keys.redb"), 1, Keys::create_tables).unwrap();
        let attempt = |key: &[u8]| Attempt::new(&client, key, ("auction", "bid"), "{}").unwrap();
        let patient = Keys::new(Backend::File(store.clone()), Duration::from_secs(3600));
        assert_eq!(patient.bind(attempt(b"one"), vec![1]).await.unwrap(), None);
        assert_eq!(patient.bind(attempt(b"one"), vec![2]).await.unwrap(), Some(vec![1]));

        let hasty = Keys::new(Backend::File(store), Duration::ZERO);
        assert_eq!(hasty.bind(attempt(b"two"), vec![3]).await.unwrap(), None);
        assert_eq!(hasty.find(attempt(b"one")).await.unwrap(), None);
        assert_eq!(hasty.find(attempt(b"two")).await.unwrap(), Some(vec![3]));
    }
}
