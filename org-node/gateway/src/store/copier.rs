//! Fills a table of the database with many rows, when a folder is moved there.

use orderless_ledger::Timestamp;
use orderless_sql::SqlError;
use serde_json::Value;

use super::postgres::{Postgres, values, wait};

/// Rows go together until their JSON has this size.
const BATCH_BYTES: usize = 1 << 20;

macro_rules! copier {
    ($database:expr, $table:literal) => {
        $crate::store::Copier::new(
            $database,
            concat!(
                "INSERT INTO ",
                $table,
                " SELECT * FROM json_populate_recordset(NULL::",
                $table,
                ", $1::text::json)"
            ),
        )
    };
}
pub(crate) use copier;

/// Its methods block.
pub(crate) struct Copier<'a> {
    database: &'a Postgres,
    statement: &'static str,
    batch: Vec<String>,
    bytes: usize,
    rows: usize,
}

impl<'a> Copier<'a> {
    pub fn new(database: &'a Postgres, statement: &'static str) -> Self {
        Self { database, statement, batch: Vec::new(), bytes: 0, rows: 0 }
    }

    /// The row is an object with a field for each column.
    pub fn add(&mut self, row: Value) -> Result<(), SqlError> {
        let row = row.to_string();
        self.bytes += row.len();
        self.rows += 1;
        self.batch.push(row);
        if self.bytes >= BATCH_BYTES { self.send() } else { Ok(()) }
    }

    /// Returns the number of rows.
    pub fn finish(mut self) -> Result<usize, SqlError> {
        self.send()?;
        Ok(self.rows)
    }

    fn send(&mut self) -> Result<(), SqlError> {
        let rows = format!("[{}]", self.batch.join(","));
        self.batch.clear();
        self.bytes = 0;
        wait(self.database.query(self.statement, values![rows])).map(drop)
    }
}

/// A `bytea` as a row's field.
pub(crate) fn bytea(bytes: impl AsRef<[u8]>) -> String {
    let digits = bytes.as_ref().iter().flat_map(|byte| [byte >> 4, byte & 0xf]);
    r"\x".chars().chain(digits.filter_map(|digit| char::from_digit(digit.into(), 16))).collect()
}

/// A `timestamptz` as a row's field.
pub(crate) fn timestamptz(time: Timestamp) -> String {
    let time = i64::try_from(time.0).ok().and_then(|time| jiff::Timestamp::from_microsecond(time).ok());
    time.map_or_else(|| "infinity".into(), |time| time.to_string())
}
