//! The logs of events in the database.
//!
//! Any gateway may add to a log. It saves a change only if the log is at the version that it loaded, so each event
//! gets one id, and ids are committed in their order.

use orderless_ledger::{BlockId, Hash, TxId, decode, encode};
use orderless_sql::SqlError;
use tokio_postgres::{Row, types::FromSql};

use super::{
    bids::Debt,
    chunk::Rows,
    excerpt::{Excerpt, Wanted, changed},
};
use crate::{
    limits::STREAM_CHUNK_BYTES,
    now,
    store::{Postgres, damaged, values},
};

const EVENTS: &str = "events";
const OWED: &str = "owed_prices";

const READ: &str = "
    SELECT id, sealed FROM (
        SELECT *, sum(length(sealed)) OVER (ORDER BY id) - length(sealed) AS before
        FROM (SELECT id, sealed FROM events WHERE ledger = $1 AND id > $2 ORDER BY id LIMIT 256) next
    ) measured
    WHERE before < $3 ORDER BY id";
/// `OFFSET 0` makes it look each transaction up by the whole of its key, whatever the planner knows of the table.
const LOAD: &str = "
    SELECT * FROM
        (SELECT version, base, last FROM event_logs WHERE ledger = $1) log,
        (SELECT array_agg(tx) AS told, array_agg(addressee) AS addressees, array_agg(counts) AS counts
            FROM unnest($2::bytea[]) AS wanted (id),
                LATERAL (SELECT * FROM told WHERE ledger = $1 AND tx = wanted.id OFFSET 0) found) told,
        (SELECT array_agg(tx) AS owed, array_agg(sealed) AS debts FROM owed_prices WHERE ledger = $1) owed,
        (SELECT array_agg(reader) AS readers, array_agg(height) AS heights, array_agg(hash) AS hashes
            FROM cursors WHERE ledger = $1 AND org = $3 AND incarnation = $4 AND reader IN ('', $5)) cursors";
const SAVE: &str = "
    WITH log AS (
        UPDATE event_logs SET version = version + 1, last = $3 WHERE ledger = $1 AND version = $2 RETURNING ledger
    ), new_events AS (
        INSERT INTO events SELECT * FROM log, unnest($4::bigint[], $5::bytea[])
    ), new_told AS (
        INSERT INTO told SELECT * FROM log, unnest($6::bytea[], $7::text[], $8::boolean[])
        ON CONFLICT (ledger, tx, addressee) DO UPDATE SET counts = excluded.counts
    ), paid AS (
        DELETE FROM owed_prices WHERE ledger = (SELECT ledger FROM log) AND tx = ANY ($9::bytea[])
    ), new_debts AS (
        INSERT INTO owed_prices SELECT * FROM log, unnest($10::bytea[], $11::bytea[])
        ON CONFLICT (ledger, tx) DO UPDATE SET sealed = excluded.sealed
    ), new_cursors AS (
        INSERT INTO cursors
        SELECT ledger, $12::integer, $13::bigint, moved.* FROM log, unnest($14::text[], $15::bigint[], $16::bytea[]) moved
        ON CONFLICT (ledger, org, incarnation, reader) DO UPDATE SET height = excluded.height, hash = excluded.hash
    )
    SELECT FROM log";

pub(super) fn seal_event(database: &Postgres, ledger: &str, id: u64, lines: &[u8]) -> Vec<u8> {
    database.cipher().seal(EVENTS, &encode(&(ledger, id)), lines)
}

pub(super) fn seal_debt(database: &Postgres, tx: TxId, debt: &Debt) -> Vec<u8> {
    database.cipher().seal(OWED, &tx.0, &encode(debt))
}

pub(super) async fn read(database: &Postgres, ledger: &str, after: u64) -> Result<Rows, SqlError> {
    let rows = database
        .query(READ, values![ledger.to_owned(), after.cast_signed(), STREAM_CHUNK_BYTES as i64])
        .await?;
    let open = |row: &Row| {
        let id = row.get::<_, i64>(0).cast_unsigned();
        Ok((id, database.unseal(EVENTS, &encode(&(ledger, id)), row.get(1))?))
    };
    rows.iter().map(open).collect()
}

/// Makes the ledger's log if there is none.
pub(super) async fn create(database: &Postgres, ledger: &str) -> Result<(), SqlError> {
    let statement = "INSERT INTO event_logs VALUES ($1, $2, $2, 0) ON CONFLICT DO NOTHING";
    database.query(statement, values![ledger.to_owned(), now().0.cast_signed()]).await.map(drop)
}

/// The organisation, the incarnation and the reader, as their columns have them.
fn source_of(wanted: &Wanted) -> (i32, i64, String) {
    let source = wanted.source.as_ref();
    source
        .map_or((-1, -1, String::new()), |it| (it.org.0.into(), it.incarnation.into(), it.reader.to_string()))
}

/// An aggregate of no rows is null.
fn list<'a, T: FromSql<'a>>(row: &'a Row, column: &str) -> Vec<T> {
    row.get::<_, Option<Vec<T>>>(column).unwrap_or_default()
}

fn hash(table: &str, bytes: &[u8]) -> Result<Hash, SqlError> {
    bytes.try_into().map(Hash).map_err(|_| damaged(table))
}

/// With the log's version. None if the ledger has no log.
pub(super) async fn load(
    database: &Postgres,
    ledger: &str,
    wanted: &Wanted,
) -> Result<Option<(i64, Excerpt)>, SqlError> {
    let transactions: Vec<_> = wanted.transactions.iter().map(|tx| tx.0.to_vec()).collect();
    let (org, incarnation, reader) = source_of(wanted);
    let rows =
        database.query(LOAD, values![ledger.to_owned(), transactions, org, incarnation, reader]).await?;
    let Some(row) = rows.first() else { return Ok(None) };
    let number = |column: &str| row.get::<_, i64>(column).cast_unsigned();
    let mut excerpt = Excerpt { base: number("base"), last: number("last"), ..Excerpt::default() };
    let told = list(row, "told").into_iter().zip(list(row, "addressees")).zip(list(row, "counts"));
    for ((tx, addressee), counts) in told {
        excerpt.told.0.insert((hash("told", tx)?, addressee), counts);
    }
    for (tx, sealed) in list(row, "owed").into_iter().zip(list(row, "debts")) {
        let debt = decode("debt", &database.unseal(OWED, tx, sealed)?).map_err(|_| damaged(OWED))?;
        excerpt.owed.insert(hash(OWED, tx)?, debt);
    }
    let cursors =
        list::<&str>(row, "readers").into_iter().zip(list::<i64>(row, "heights")).zip(list(row, "hashes"));
    for ((reader, height), bytes) in cursors {
        let cursor = if reader.is_empty() { &mut excerpt.cursors.common } else { &mut excerpt.cursors.own };
        *cursor = BlockId { height: height.cast_unsigned(), hash: hash("cursors", bytes)? };
    }
    Ok(Some((row.get("version"), excerpt)))
}

/// Says whether the log was still at this version.
pub(super) async fn save(
    database: &Postgres,
    ledger: &str,
    wanted: &Wanted,
    (version, before): (i64, &Excerpt),
    after: &Excerpt,
) -> Result<bool, SqlError> {
    let events =
        after.new_events().map(|(id, lines)| (id.cast_signed(), seal_event(database, ledger, id, lines)));
    let (ids, events): (Vec<_>, Vec<_>) = events.unzip();
    let told =
        changed(&before.told.0, &after.told.0).map(|((tx, to), &counts)| (tx.0.to_vec(), to.clone(), counts));
    let (told, addressees, counts): (Vec<_>, Vec<_>, Vec<_>) = told.collect();
    let paid: Vec<_> = after.paid(before).map(|tx| tx.0.to_vec()).collect();
    let owed =
        changed(&before.owed, &after.owed).map(|(&tx, debt)| (tx.0.to_vec(), seal_debt(database, tx, debt)));
    let (owed, debts): (Vec<_>, Vec<_>) = owed.unzip();
    let (org, incarnation, reader) = source_of(wanted);
    let cursors = [
        (String::new(), before.cursors.common, after.cursors.common),
        (reader, before.cursors.own, after.cursors.own),
    ];
    let moved = cursors.into_iter().filter(|(_, before, after)| before != after);
    let moved = moved.map(|(reader, _, block)| (reader, block.height.cast_signed(), block.hash.0.to_vec()));
    let (readers, heights, hashes): (Vec<_>, Vec<_>, Vec<_>) = moved.collect();
    let last = after.end().cast_signed();
    let values = values![
        ledger.to_owned(),
        version,
        last,
        ids,
        events,
        told,
        addressees,
        counts,
        paid,
        owed,
        debts,
        org,
        incarnation,
        readers,
        heights,
        hashes,
    ];
    Ok(!database.query(SAVE, values).await?.is_empty())
}
