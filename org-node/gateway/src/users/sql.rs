//! Users in the database.

use std::collections::{BTreeMap, HashMap, HashSet};

use orderless_sql::SqlError;

use crate::store::{Postgres, values};

pub(super) async fn owners_of(
    database: &Postgres,
    users: Vec<String>,
) -> Result<HashMap<String, String>, SqlError> {
    let rows = database
        .query("SELECT client, application FROM users WHERE client = ANY ($1)", values![users])
        .await?;
    Ok(rows.iter().map(|row| (row.get(0), row.get(1))).collect())
}

pub(super) async fn list(
    database: &Postgres,
    application: &str,
    after: &str,
    limit: usize,
) -> Result<Vec<String>, SqlError> {
    // PostgreSQL takes no NUL. No id has one, so the same ids come after what stands before it.
    let after = after.split('\0').next().unwrap_or_default().to_owned();
    let statement =
        "SELECT client FROM users WHERE application = $1 AND client > $2 ORDER BY client LIMIT $3";
    let rows = database.query(statement, values![application.to_owned(), after, limit as i64]).await?;
    Ok(rows.iter().map(|row| row.get(0)).collect())
}

/// Gives users to applications, and returns those that had none. They come in one order, so that two statements cannot
/// wait for each other.
pub(super) async fn claim(
    database: &Postgres,
    claims: &BTreeMap<&str, &str>,
) -> Result<HashSet<String>, SqlError> {
    let (users, applications): (Vec<_>, Vec<_>) =
        claims.iter().map(|(&user, &application)| (user.to_owned(), application.to_owned())).unzip();
    let statement = "INSERT INTO users SELECT * FROM unnest($1::text[], $2::text[]) ON CONFLICT DO NOTHING RETURNING client";
    Ok(database.query(statement, values![users, applications]).await?.iter().map(|row| row.get(0)).collect())
}
