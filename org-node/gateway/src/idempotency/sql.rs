//! Keys in the database. Of the gateways that bind a key at once, the one whose row is inserted has the call.

use std::{
    collections::{BTreeMap, HashMap, HashSet},
    time::Duration,
};

use orderless_sql::SqlError;

use super::attempt::{Attempt, Bound, Digested};
use crate::store::{Postgres, damaged, values};

const TABLE: &str = "calls";
const BIND: &str = "
    INSERT INTO calls
    SELECT key, now() + make_interval(secs => $3), sealed FROM unnest($1::bytea[], $2::bytea[]) AS bound (key, sealed)
    ON CONFLICT DO NOTHING
    RETURNING key";

pub(super) fn seal(database: &Postgres, key: Digested, request: Digested, call: &[u8]) -> Vec<u8> {
    database.cipher().seal(TABLE, &key, &[request.as_slice(), call].concat())
}

pub(super) async fn find_all(
    database: &Postgres,
    keys: &[Digested],
) -> Result<HashMap<Digested, Bound>, SqlError> {
    let keys: Vec<_> = keys.iter().map(|key| key.to_vec()).collect();
    let mut found = HashMap::new();
    for row in database.query("SELECT key, sealed FROM calls WHERE key = ANY ($1)", values![keys]).await? {
        let key: &[u8] = row.get(0);
        let bound = database.unseal(TABLE, key, row.get(1))?;
        let (request, call) = bound.split_first_chunk().ok_or_else(|| damaged(TABLE))?;
        found.insert(key.try_into().map_err(|_| damaged(TABLE))?, (*request, call.to_vec()));
    }
    Ok(found)
}

/// For each, what its key was bound to before.
pub(super) async fn bind_all(
    database: &Postgres,
    wanted: &[(Attempt, Vec<u8>)],
    retention: Duration,
) -> Result<Vec<Option<Bound>>, SqlError> {
    // The first for each key, and in one order, so that two statements cannot wait for each other.
    let mut firsts = BTreeMap::new();
    for (Attempt { key, request }, call) in wanted {
        firsts.entry(key.to_vec()).or_insert_with(|| seal(database, *key, *request, call));
    }
    let (keys, sealed): (Vec<_>, Vec<_>) = firsts.into_iter().unzip();
    let rows = database.query(BIND, values![keys, sealed, retention.as_secs_f64()]).await?;
    let mut inserted: HashSet<&[u8]> = rows.iter().map(|row| row.get(0)).collect();
    let taken =
        |(attempt, _): &(Attempt, _)| (!inserted.remove(attempt.key.as_slice())).then_some(attempt.key);
    let taken: Vec<Option<Digested>> = wanted.iter().map(taken).collect();
    let keys: Vec<Digested> = taken.iter().flatten().copied().collect();
    let earlier = if keys.is_empty() { HashMap::new() } else { find_all(database, &keys).await? };
    let gone = || SqlError::Unavailable("a key expired while it was being used".into());
    taken.iter().map(|key| key.map(|key| earlier.get(&key).cloned().ok_or_else(gone)).transpose()).collect()
}
