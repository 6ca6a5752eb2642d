//! Tokens in the database. Each request has its token looked up, together with those of the others that wait.

use std::{
    collections::{HashMap, HashSet},
    time::{Duration, SystemTime},
};

use orderless_ledger::{ClientId, Hash, decode, encode};
use orderless_sql::SqlError;
use tokio_postgres::Row;

use super::grant::Grant;
use crate::{
    now,
    problem::Problem,
    store::{Group, Postgres, damaged, values},
};

const TABLE: &str = "tokens";
/// Tokens that are written or listed with one statement.
const BATCH: usize = 10_000;

const ADD: &str =
    "INSERT INTO tokens SELECT * FROM unnest($1::bytea[], $2::text[], $3::timestamptz[], $4::bytea[])";
const DELETE: &str = "
    WITH counted AS (UPDATE setup SET revocations = revocations + 1)
    DELETE FROM tokens WHERE hash = ANY ($1) RETURNING hash, sealed";

pub(super) struct TokenTable {
    database: Postgres,
    lookups: Group<Hash, Option<Grant>>,
    revocations: Group<(), i64>,
}

impl TokenTable {
    pub fn new(database: &Postgres) -> Self {
        let lookups =
            database.group(|database, hashes: Vec<Hash>| async move { Ok(find(&database, &hashes).await?) });
        let revocations = database.group(|database, askers: Vec<()>| async move {
            let setup = database.query("SELECT revocations FROM setup", values![]).await?;
            Ok(vec![setup.first().ok_or_else(|| damaged("setup"))?.get::<_, i64>(0); askers.len()])
        });
        Self { database: database.clone(), lookups, revocations }
    }

    /// A count that changes whenever any token is revoked.
    pub async fn revocations(&self) -> Result<i64, Problem> {
        self.revocations.run(()).await
    }

    pub async fn live(&self, hash: Hash) -> Result<Option<Grant>, Problem> {
        self.lookups.run(hash).await
    }

    /// The same with a statement of its own, and the cause of a failure.
    pub async fn live_alone(&self, hash: Hash) -> Result<Option<Grant>, SqlError> {
        Ok(find(&self.database, &[hash]).await?.remove(0))
    }

    pub async fn add(&self, grants: &[Grant]) -> Result<(), SqlError> {
        for batch in grants.chunks(BATCH) {
            let columns = batch.iter().map(|grant| {
                let expires = SystemTime::UNIX_EPOCH + Duration::from_micros(grant.expires.0);
                let sealed = self.database.cipher().seal(TABLE, &grant.hash.0, &encode(grant));
                (grant.hash.0.to_vec(), grant.client.to_string(), expires, sealed)
            });
            let (hashes, clients, expiries, sealed): (Vec<_>, Vec<_>, Vec<_>, Vec<_>) = columns.collect();
            self.database.query(ADD, values![hashes, clients, expiries, sealed]).await?;
        }
        Ok(())
    }

    pub async fn all(&self) -> Result<Vec<Grant>, SqlError> {
        let statement = "SELECT hash, sealed FROM tokens WHERE hash > $1 ORDER BY hash LIMIT $2";
        let mut grants = Vec::new();
        let mut after: Vec<u8> = Vec::new();
        loop {
            let rows = self.database.query(statement, values![after, BATCH as i64]).await?;
            grants.extend(live_grants(&self.database, &rows)?);
            match rows.get(BATCH - 1) {
                Some(last) => after = last.get(0),
                None => return Ok(grants),
            }
        }
    }

    pub async fn of(&self, clients: &[ClientId]) -> Result<Vec<Grant>, SqlError> {
        let clients: Vec<_> = clients.iter().map(ClientId::to_string).collect();
        let statement = "SELECT hash, sealed FROM tokens WHERE client = ANY ($1)";
        live_grants(&self.database, &self.database.query(statement, values![clients]).await?)
    }

    /// Returns those that were still there.
    pub async fn delete(&self, grants: &[Grant]) -> Result<Vec<Grant>, SqlError> {
        let hashes: Vec<_> = grants.iter().map(|grant| grant.hash.0.to_vec()).collect();
        live_grants(&self.database, &self.database.query(DELETE, values![hashes]).await?)
    }
}

async fn find(database: &Postgres, hashes: &[Hash]) -> Result<Vec<Option<Grant>>, SqlError> {
    let distinct: HashSet<&Hash> = hashes.iter().collect();
    let distinct: Vec<_> = distinct.into_iter().map(|hash| hash.0.to_vec()).collect();
    let rows =
        database.query("SELECT hash, sealed FROM tokens WHERE hash = ANY ($1)", values![distinct]).await?;
    let found: HashMap<_, _> =
        live_grants(database, &rows)?.into_iter().map(|grant| (grant.hash, grant)).collect();
    Ok(hashes.iter().map(|hash| found.get(hash).cloned()).collect())
}

/// Only what is sealed is believed, so the right to write the table is no right to act as anyone.
fn live_grants(database: &Postgres, rows: &[Row]) -> Result<Vec<Grant>, SqlError> {
    let now = now();
    let mut grants = Vec::new();
    for row in rows {
        let bytes = database.unseal(TABLE, row.get(0), row.get(1))?;
        let grant: Grant = decode("grant", &bytes).map_err(|_| damaged(TABLE))?;
        grants.extend((grant.expires > now).then_some(grant));
    }
    Ok(grants)
}
