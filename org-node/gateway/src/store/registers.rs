//! The registers of elections in the database.

use orderless_office::{
    Error, Result,
    register::{Lease, RegisterDatabase},
};
use orderless_sql::SqlError;
use tokio_postgres::Row;

use super::{
    leases::SharedLease,
    postgres::{Postgres, Values, damaged, values, wait},
};

const LINES: &str = "register_lines";
const KEYS: &str = "register_keys";

/// Up to 10,000 lines, or until they have 4 MB.
const READ: &str = "
    SELECT number, sealed FROM (
        SELECT *, sum(length(sealed)) OVER (ORDER BY number) - length(sealed) AS before
        FROM (SELECT number, sealed FROM register_lines WHERE log = $1 AND number > $2 ORDER BY number LIMIT 10000) next
    ) measured
    WHERE before < 4194304 ORDER BY number";
/// The lease is locked until the lines are committed, so whoever takes it next sees them.
const APPEND: &str = "
    WITH counted AS (
        INSERT INTO register_logs AS logs
        SELECT $1::text, $2::bigint + cardinality($3::bytea[])
        WHERE ($2 = 0 OR EXISTS (SELECT FROM register_logs WHERE name = $1))
            AND ($4::text IS NULL
                OR EXISTS (SELECT FROM leases WHERE name = $4 AND holder = $5 AND expires > now() FOR SHARE))
        ON CONFLICT (name) DO UPDATE SET lines = excluded.lines WHERE logs.lines = $2
        RETURNING 1
    )
    INSERT INTO register_lines
    SELECT $1, $2 + place, sealed FROM counted, unnest($3) WITH ORDINALITY AS added (sealed, place)
    RETURNING 1";

fn unusable(error: SqlError) -> Error {
    Error::Database(error.to_string())
}

fn query(database: &Postgres, statement: &'static str, values: Values) -> Result<Vec<Row>> {
    wait(database.query(statement, values)).map_err(unusable)
}

fn line_key(log: &str, number: i64) -> Vec<u8> {
    format!("{log}:{number}").into_bytes()
}

impl RegisterDatabase for Postgres {
    fn logs(&self, prefix: &str) -> Result<Vec<String>> {
        let statement = "SELECT name FROM register_logs WHERE name >= $1 AND name < $2 ORDER BY name";
        let rows = query(self, statement, values![prefix.to_owned(), format!("{prefix}{}", char::MAX)])?;
        Ok(rows.iter().map(|row| row.get(0)).collect())
    }

    fn read(&self, log: &str, known: u64) -> Result<Vec<Vec<u8>>> {
        let known = known.cast_signed();
        let rows = query(self, READ, values![log.to_owned(), known])?;
        // By the number that each should have, so that a missing line is noticed.
        let lines = rows.iter().zip(known + 1..);
        lines
            .map(|(row, number)| self.unseal(LINES, &line_key(log, number), row.get(1)).map_err(unusable))
            .collect()
    }

    fn append(&self, log: &str, known: u64, lines: &[&[u8]], lease: Option<&dyn Lease>) -> Result<bool> {
        let known = known.cast_signed();
        let seal = |(line, number): (&&[u8], i64)| self.cipher().seal(LINES, &line_key(log, number), line);
        let sealed: Vec<_> = lines.iter().zip(known + 1..).map(seal).collect();
        let (name, holder) = lease.map(|lease| (lease.name().to_owned(), lease.holder())).unzip();
        Ok(!query(self, APPEND, values![log.to_owned(), known, sealed, name, holder])?.is_empty())
    }

    fn key(&self, name: &str) -> Result<Option<[u8; 32]>> {
        let rows = query(self, "SELECT sealed FROM register_keys WHERE name = $1", values![name.to_owned()])?;
        let open =
            |row: &Row| self.unseal(KEYS, name.as_bytes(), row.get(0))?.try_into().map_err(|_| damaged(KEYS));
        rows.first().map(open).transpose().map_err(unusable)
    }

    fn add_key(&self, name: &str, key: [u8; 32]) -> Result<()> {
        let statement = "INSERT INTO register_keys VALUES ($1, $2) ON CONFLICT DO NOTHING";
        query(self, statement, values![name.to_owned(), self.cipher().seal(KEYS, name.as_bytes(), &key)])
            .map(drop)
    }

    fn delete_key(&self, name: &str) -> Result<()> {
        query(self, "DELETE FROM register_keys WHERE name = $1", values![name.to_owned()]).map(drop)
    }

    fn try_lease(&self, name: &str) -> Result<Option<Box<dyn Lease>>> {
        let lease = wait(SharedLease::try_take(self, name)).map_err(unusable)?;
        Ok(lease.map(|lease| Box::new(lease) as _))
    }

    fn is_leased(&self, name: &str) -> Result<bool> {
        let statement = "SELECT 1 FROM leases WHERE name = $1 AND expires > now()";
        Ok(!query(self, statement, values![name.to_owned()])?.is_empty())
    }
}

impl Lease for SharedLease {
    fn name(&self) -> &str {
        &self.name
    }

    fn holder(&self) -> i64 {
        self.holder
    }
}
