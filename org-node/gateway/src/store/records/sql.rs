//! Records in PostgreSQL. Their values come and go sealed.

use std::time::Duration;

use orderless_sql::SqlError;
use tokio_postgres::Row;

use super::{Expected, Record};
use crate::store::postgres::{Postgres, values};

const GET: &str = "SELECT name, sealed, version FROM records WHERE name = $1 AND expires > now()";
/// No byte of UTF-8 is 0xff.
const LIST: &str = r"
    SELECT name, sealed, version FROM records
    WHERE name >= $1 AND name < $1 || '\xff'::bytea AND name > $2 AND expires > now()
    ORDER BY name LIMIT $3";
const DELETE: &str =
    "DELETE FROM records WHERE name = $1 AND expires > now() RETURNING name, sealed, version";
const INSERT: &str = "
    INSERT INTO records (name, sealed, expires)
    VALUES ($1, $2, coalesce(now() + make_interval(secs => $3), 'infinity'))
    ON CONFLICT (name) DO UPDATE SET sealed = excluded.sealed, expires = excluded.expires, version = excluded.version
    WHERE $4 OR records.expires <= now()
    RETURNING 1";
const UPDATE: &str = "
    UPDATE records
    SET sealed = $2, expires = coalesce(now() + make_interval(secs => $3), 'infinity'), version = DEFAULT
    WHERE name = $1 AND version = $4 AND expires > now()
    RETURNING 1";

fn record(row: &Row) -> Record {
    let name = String::from_utf8_lossy(row.get(0)).into_owned();
    Record { name, value: row.get(1), version: row.get::<_, i64>(2).cast_unsigned() }
}

pub(super) async fn get(database: &Postgres, name: &str) -> Result<Option<Record>, SqlError> {
    Ok(database.query(GET, values![Vec::from(name)]).await?.first().map(record))
}

pub(super) async fn list(
    database: &Postgres,
    prefix: &str,
    after: &str,
    limit: usize,
) -> Result<Vec<Record>, SqlError> {
    let limit = i64::try_from(limit).unwrap_or(i64::MAX);
    let rows = database.query(LIST, values![Vec::from(prefix), Vec::from(after), limit]).await?;
    Ok(rows.iter().map(record).collect())
}

pub(super) async fn delete(database: &Postgres, name: &str) -> Result<Option<Record>, SqlError> {
    Ok(database.query(DELETE, values![Vec::from(name)]).await?.first().map(record))
}

pub(super) async fn write(
    database: &Postgres,
    name: &str,
    expected: Expected,
    value: Vec<u8>,
    life: Option<Duration>,
) -> Result<bool, SqlError> {
    let name = Vec::from(name);
    let life = life.map(|life| life.as_secs_f64());
    let written = match expected {
        Expected::Anything => database.query(INSERT, values![name, value, life, true]),
        Expected::Nothing => database.query(INSERT, values![name, value, life, false]),
        Expected::Version(version) => {
            database.query(UPDATE, values![name, value, life, version.cast_signed()])
        }
    };
    Ok(!written.await?.is_empty())
}
