//! Records in PostgreSQL. Their values come and go sealed.

use std::time::Duration;

use orderless_sql::SqlError;

use crate::store::postgres::{Postgres, values};

const GET: &str = "SELECT sealed FROM records WHERE name = $1 AND expires > now()";
const PUT: &str = "
    INSERT INTO records (name, sealed, expires)
    VALUES ($1, $2, coalesce(now() + make_interval(secs => $3), 'infinity'))
    ON CONFLICT (name) DO UPDATE SET sealed = excluded.sealed, expires = excluded.expires";

pub(super) async fn get(database: &Postgres, name: &str) -> Result<Option<Vec<u8>>, SqlError> {
    Ok(database.query(GET, values![Vec::from(name)]).await?.first().map(|row| row.get(0)))
}

pub(super) async fn put(
    database: &Postgres,
    name: &str,
    value: Vec<u8>,
    life: Option<Duration>,
) -> Result<(), SqlError> {
    database.query(PUT, values![Vec::from(name), value, life.map(|life| life.as_secs_f64())]).await.map(drop)
}
