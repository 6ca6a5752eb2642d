//! `Idempotency-Key`. A key is bound to the signed bytes of its call, on disk, before any organisation sees them.
//!
//! Every attempt with that key sends those same bytes, and the network applies one id once. So it does not matter
//! where an earlier attempt stopped, and attempts that race need no lock: the first to be written is the call.
//! A key is withdrawn in the same way, by binding it to no call.

use std::{sync::Arc, time::Duration};

use orderless_ledger::{ClientId, SecretKey, TxId, encode};
use redb::{ReadableTable, TableDefinition, WriteTransaction};
use sha2::{Digest, Sha256};

use crate::{
    canonical::canonical,
    now,
    problem::Problem,
    store::{Group, Store, Stored, blocking},
};

type Digested = [u8; 32];

/// By client and key: the request's digest, and the signed call.
const CALLS: TableDefinition<Digested, (Digested, &[u8])> = TableDefinition::new("calls");
/// The same keys, by the time at which they were bound.
const AGES: TableDefinition<(u64, Digested), ()> = TableDefinition::new("ages");
/// Each write forgets this many old keys more than it adds, so the backlog shrinks without a long pause.
const EXTRA_FORGOTTEN: usize = 64;

/// In place of a request's digest: the key has been withdrawn.
const WITHDRAWN: Digested = [0; 32];

/// A request with a key.
#[derive(Clone, Copy)]
pub(crate) struct Attempt {
    key: Digested,
    request: Digested,
}

impl Attempt {
    /// Spacing and the order of fields do not make a request another.
    pub fn new(
        client: &ClientId,
        key: &[u8],
        (ledger, function): (&str, &str),
        arguments: &str,
    ) -> serde_json::Result<Self> {
        let request = Sha256::digest(encode(&(ledger, function, canonical(arguments)?))).into();
        Ok(Self { key: digest_key(client, key), request })
    }

    /// For a request that may hold a sealed bid. Its amount could be found from a plain digest by trial, so this one
    /// also takes the caller's secret key and the `Idempotency-Key`, neither of which is in the store.
    pub fn concealed(self, secret: &SecretKey, key: &[u8]) -> Self {
        let request =
            Sha256::digest(encode(&("orderless request 1", secret.seed(), key, self.request))).into();
        Self { request, ..self }
    }

    /// For the one call that may take the place of a transaction that came too late.
    pub fn in_place_of(late: TxId) -> Self {
        Self { key: late.0, request: late.0 }
    }

    fn matching(&self, (request, call): Bound) -> Result<Vec<u8>, Problem> {
        match request {
            WITHDRAWN => Err(Problem::key_withdrawn()),
            _ if request == self.request => Ok(call),
            _ => Err(Problem::key_reused()),
        }
    }
}

fn digest_key(client: &ClientId, key: &[u8]) -> Digested {
    Sha256::digest(encode(&(client, key))).into()
}

type Bound = (Digested, Vec<u8>);

pub(crate) struct Keys {
    store: Arc<Store>,
    writes: Group<(Attempt, Vec<u8>), Option<Bound>>,
}

impl Keys {
    pub fn create_tables(transaction: &WriteTransaction) -> Stored<()> {
        transaction.open_table(CALLS)?;
        transaction.open_table(AGES)?;
        Ok(())
    }

    pub fn new(store: Arc<Store>, retention: Duration) -> Self {
        let written = store.clone();
        let write = move |calls| written.write(|transaction| bind_all(transaction, calls, retention));
        Self { store, writes: Group::start(write) }
    }

    /// The call that the key is bound to, if any.
    pub async fn find(&self, attempt: Attempt) -> Result<Option<Vec<u8>>, Problem> {
        let store = self.store.clone();
        let read = move || store.read(|transaction| bound(&transaction.open_table(CALLS)?, attempt));
        blocking(read).await?.map(|bound| attempt.matching(bound)).transpose()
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

fn bound(
    calls: &impl ReadableTable<Digested, (Digested, &'static [u8])>,
    attempt: Attempt,
) -> Stored<Option<Bound>> {
    Ok(calls.get(attempt.key)?.map(|found| (found.value().0, found.value().1.to_vec())))
}

fn bind_all(
    transaction: &WriteTransaction,
    wanted: Vec<(Attempt, Vec<u8>)>,
    retention: Duration,
) -> Stored<Vec<Option<Bound>>> {
    let mut calls = transaction.open_table(CALLS)?;
    let mut ages = transaction.open_table(AGES)?;
    let now = now();
    for _ in 0..wanted.len() + EXTRA_FORGOTTEN {
        let oldest = ages.first()?.map(|(oldest, _)| oldest.value());
        let Some((time, key)) = oldest.filter(|(time, _)| *time < (now - retention).0) else { break };
        ages.remove((time, key))?;
        calls.remove(key)?;
    }
    let results = wanted.into_iter().map(|(attempt, call)| {
        let earlier = bound(&calls, attempt)?;
        if earlier.is_none() {
            calls.insert(attempt.key, (attempt.request, call.as_slice()))?;
            ages.insert((now.0, attempt.key), ())?;
        }
        Ok(earlier)
    });
    results.collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn requests_differ_by_any_digit_and_not_by_their_layout() {
        let client = "bob@org1".parse().unwrap();
        let digest = |body: &str| Attempt::new(&client, b"key", ("bank", "pay"), body).unwrap().request;
        let values = [
            "100000000000000000001",
            "100000000000000000002",
            "-0.100000000000000001",
            "-0.100000000000000002",
            "1e999",
            "1",
            "1.5",
            r#""1.5""#,
            r#""\u00001.5""#,
        ];
        let digests = values.map(|value| digest(&format!(r#"{{"a":[{{"b":{value}}}]}}"#)));
        assert_eq!(std::collections::HashSet::from(digests).len(), values.len());
        assert_eq!(
            digest(r#"{"a":[1.5,-2,true],"b\"1.5":"é\\","c":2e3}"#),
            digest(r#"{ "c": 2e3 , "b\"1.5": "\u00e9\\", "a": [ 1.5, -2, true ] }"#),
        );
    }

    #[test]
    fn a_concealed_request_cannot_be_tried_without_both_keys() {
        let client = "bob@org1".parse().unwrap();
        let plain = |max: &str| Attempt::new(&client, b"key", ("market", "bid"), max).unwrap();
        let concealed =
            |max, seed, key: &[u8]| plain(max).concealed(&SecretKey::from_seed([seed; 32]), key).request;
        let stored = concealed("25", 1, b"key");
        assert_eq!(stored, concealed("25", 1, b"key"));
        let others = [
            plain("25").request,
            concealed("26", 1, b"key"),
            concealed("25", 2, b"key"),
            concealed("25", 1, b""),
        ];
        assert!(!others.contains(&stored));
    }

    #[tokio::test]
    async fn a_key_is_forgotten_only_after_its_time() {
        let dir = tempfile::tempdir().unwrap();
        let client = "bob@org1".parse().unwrap();
        let store = Store::open(dir.path().join("keys.redb"), 1, Keys::create_tables).unwrap();
        let attempt = |key: &[u8]| Attempt::new(&client, key, ("auction", "bid"), "{}").unwrap();
        let patient = Keys::new(store.clone(), Duration::from_secs(3600));
        assert_eq!(patient.bind(attempt(b"one"), vec![1]).await.unwrap(), None);
        assert_eq!(patient.bind(attempt(b"one"), vec![2]).await.unwrap(), Some(vec![1]));

        let hasty = Keys::new(store, Duration::ZERO);
        assert_eq!(hasty.bind(attempt(b"two"), vec![3]).await.unwrap(), None);
        assert_eq!(hasty.find(attempt(b"one")).await.unwrap(), None);
        assert_eq!(hasty.find(attempt(b"two")).await.unwrap(), Some(vec![3]));
    }
}
