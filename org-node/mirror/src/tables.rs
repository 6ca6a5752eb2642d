//! The statements. Rows are keyed by id, so writing one again changes nothing.

use std::collections::{BTreeSet, HashMap};

use orderless_ledger::{BlockId, Hash, NetworkId, TxId};
use orderless_sql::{Connection, Database, GenericClient, Transaction};

use crate::{MirrorError, limits::HUNG_WRITE, rows::Rows};

const OWNER: &str = "a mirror";
const MIGRATIONS: &[&str] = &[include_str!("../migrations/1.sql")];

type Stored<T> = Result<T, MirrorError>;

/// One incarnation of one organisation's chain.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct ChainName {
    pub ledger: String,
    pub org: String,
    pub incarnation: u32,
}

/// Brings the schema up to date, and claims it for a network.
pub(crate) async fn prepare(database: &Database, network: &NetworkId) -> Stored<()> {
    let encoding: String = database.connection().await?.query_one("SHOW server_encoding", &[]).await?.get(0);
    if encoding != "UTF8" {
        return Err(MirrorError::Encoding(encoding));
    }
    database.migrate(OWNER, MIGRATIONS).await?;
    let connection = database.connection().await?;
    let own = network.to_string();
    connection.execute("INSERT INTO network (id) VALUES ($1) ON CONFLICT DO NOTHING", &[&own]).await?;
    let found: String = connection.query_one("SELECT id FROM network", &[]).await?.get(0);
    if found != own {
        return Err(MirrorError::OtherNetwork { schema: database.schema().into(), found, own });
    }
    Ok(())
}

/// Those of which a block has been mirrored.
pub(crate) async fn ledgers(connection: &Connection) -> Stored<BTreeSet<String>> {
    let rows = connection.query("SELECT name FROM ledgers", &[]).await?;
    Ok(rows.iter().map(|row| row.get(0)).collect())
}

/// The last block that has been mirrored.
pub(crate) async fn place(connection: &impl GenericClient, chain: &ChainName) -> Stored<BlockId> {
    let select = "SELECT height, hash FROM chains WHERE (ledger, org, incarnation) = ($1, $2, $3)";
    let row =
        connection.query_opt(select, &[&chain.ledger, &chain.org, &i64::from(chain.incarnation)]).await?;
    let Some(row) = row else { return Ok(BlockId::default()) };
    let hash = Hash(row.get::<_, &[u8]>(1).try_into().unwrap_or_default());
    Ok(BlockId { height: row.get::<_, i64>(0) as u64, hash })
}

/// Has a chain read from its start again.
pub(crate) async fn forget(connection: &Connection, chain: &ChainName) -> Stored<()> {
    let delete = "DELETE FROM chains WHERE (ledger, org, incarnation) = ($1, $2, $3)";
    connection.execute(delete, &[&chain.ledger, &chain.org, &i64::from(chain.incarnation)]).await?;
    Ok(())
}

/// Those of the ids that have a row, each with whether it is late.
pub(crate) async fn known(connection: &Connection, ids: &[TxId]) -> Stored<HashMap<TxId, bool>> {
    // One look-up for each: the statistics of a table that is being filled would have it scanned.
    let select = "
        SELECT place, late FROM unnest($1::text[]) WITH ORDINALITY AS asked (id, place),
        LATERAL (SELECT status = 'late' AS late FROM transactions WHERE id = asked.id LIMIT 1) AS found";
    let texts: Vec<String> = ids.iter().map(TxId::to_string).collect();
    let rows = connection.query(select, &[&texts]).await?;
    Ok(rows.iter().map(|row| (ids[row.get::<_, i64>(0) as usize - 1], row.get(1))).collect())
}

/// A scope whose committed transactions are not as many as its final set.
pub(crate) struct Mismatch {
    /// As it is stored.
    pub scope: String,
    pub size: i64,
    pub shown: i64,
}

/// One database transaction, beside which no other writes the same ledger. Dropping it changes nothing.
pub(crate) struct Write<'a> {
    transaction: Transaction<'a>,
    chain: &'a ChainName,
}

impl<'a> Write<'a> {
    pub async fn begin(connection: &'a mut Connection, chain: &'a ChainName) -> Stored<Self> {
        let transaction = connection.transaction().await?;
        let settings = format!(
            "SET TRANSACTION ISOLATION LEVEL READ COMMITTED;
             SET LOCAL idle_in_transaction_session_timeout = '{HUNG_WRITE}'"
        );
        transaction.batch_execute(&settings).await?;
        transaction
            .execute("INSERT INTO ledgers VALUES ($1) ON CONFLICT DO NOTHING", &[&chain.ledger])
            .await?;
        transaction.execute("SELECT FROM ledgers WHERE name = $1 FOR UPDATE", &[&chain.ledger]).await?;
        Ok(Self { transaction, chain })
    }

    pub async fn place(&self) -> Stored<BlockId> {
        place(&self.transaction, self.chain).await
    }

    /// Returns how many transactions are new.
    pub async fn insert(&self, rows: &Rows) -> Stored<u64> {
        if rows.transactions.is_empty() {
            return Ok(0);
        }
        let added = self.insert_transactions(rows).await?;
        self.insert_events(rows).await?;
        self.insert_results(rows).await?;
        self.mark_late(&rows.late).await?;
        Ok(added)
    }

    async fn insert_transactions(&self, Rows { transactions: rows, .. }: &Rows) -> Stored<u64> {
        let insert = "
            INSERT INTO transactions
                (ledger, id, kind, status, client, function, scope, arguments, result, refusal, time, version)
            SELECT $1::text, * FROM unnest(
                $2::text[], $3::text[], $4::text[], $5::text[], $6::text[], $7::text[], $8::text[]::jsonb[],
                $9::text[]::jsonb[], $10::text[], $11::timestamptz[], $12::bigint[])
            ON CONFLICT DO NOTHING";
        let added = self
            .transaction
            .execute(
                insert,
                &[
                    &self.chain.ledger,
                    &column(rows, |row| &row.id),
                    &column(rows, |row| &row.kind),
                    &column(rows, |row| &row.status),
                    &column(rows, |row| &row.client),
                    &column(rows, |row| &row.function),
                    &column(rows, |row| &row.scope),
                    &column(rows, |row| &row.arguments),
                    &column(rows, |row| &row.result),
                    &column(rows, |row| &row.refusal),
                    &column(rows, |row| &row.time),
                    &column(rows, |row| &row.version),
                ],
            )
            .await?;
        Ok(added)
    }

    async fn insert_events(&self, Rows { events: rows, .. }: &Rows) -> Stored<()> {
        let insert = "
            INSERT INTO events (ledger, tx, number, name, data, addressee, time, late)
            SELECT $1::text, * FROM unnest(
                $2::text[], $3::integer[], $4::text[], $5::text[]::jsonb[], $6::text[], $7::timestamptz[], $8::boolean[])
            ON CONFLICT DO NOTHING";
        self.transaction
            .execute(
                insert,
                &[
                    &self.chain.ledger,
                    &column(rows, |row| &row.tx),
                    &column(rows, |row| &row.number),
                    &column(rows, |row| &row.name),
                    &column(rows, |row| &row.data),
                    &column(rows, |row| &row.addressee),
                    &column(rows, |row| &row.time),
                    &column(rows, |row| &row.late),
                ],
            )
            .await?;
        Ok(())
    }

    async fn insert_results(&self, Rows { results: rows, .. }: &Rows) -> Stored<()> {
        if rows.is_empty() {
            return Ok(());
        }
        let insert = "
            INSERT INTO results (ledger, scope, tx, result, refusal, terms, transactions, time)
            SELECT seal.ledger, seal.scope, seal.id, seal.result, seal.refusal, sealed.terms, sealed.size, seal.time
            FROM unnest($1::text[], $2::text[]::jsonb[], $3::bigint[]) AS sealed (tx, terms, size)
            JOIN transactions AS seal ON seal.id = sealed.tx
            ON CONFLICT DO NOTHING";
        let ids = column(rows, |row| &row.tx);
        let terms = column(rows, |row| &row.terms);
        let sizes = column(rows, |row| &row.transactions);
        self.transaction.execute(insert, &[&ids, &terms, &sizes]).await?;
        Ok(())
    }

    pub async fn mark_late(&self, ids: &[String]) -> Stored<()> {
        if ids.is_empty() {
            return Ok(());
        }
        let update = "UPDATE transactions SET status = 'late' WHERE id = ANY($1) AND status = 'committed'";
        self.transaction.execute(update, &[&ids]).await?;
        self.transaction
            .execute("UPDATE events SET late = true WHERE tx = ANY($1) AND NOT late", &[&ids])
            .await?;
        Ok(())
    }

    /// Among those of these scopes that have a result.
    pub async fn mismatches(&self, scopes: &[&String]) -> Stored<Vec<Mismatch>> {
        if scopes.is_empty() {
            return Ok(Vec::new());
        }
        let select = "
            SELECT scope, results.transactions, (
                SELECT count(*) FROM transactions AS t
                WHERE t.ledger = results.ledger AND t.scope = results.scope AND t.status = 'committed')
            FROM results WHERE ledger = $1 AND scope = ANY($2)";
        let rows = self.transaction.query(select, &[&self.chain.ledger, &scopes]).await?;
        let counted =
            rows.iter().map(|row| Mismatch { scope: row.get(0), size: row.get(1), shown: row.get(2) });
        Ok(counted.filter(|scope| scope.size != scope.shown).collect())
    }

    pub async fn committed_in(&self, scope: &str) -> Stored<Vec<TxId>> {
        let select = "SELECT id FROM transactions WHERE ledger = $1 AND scope = $2 AND status = 'committed'";
        let rows = self.transaction.query(select, &[&self.chain.ledger, &scope]).await?;
        Ok(rows.iter().filter_map(|row| row.get::<_, &str>(0).parse().ok()).collect())
    }

    /// Records that the chain's history up to this height was not read.
    pub async fn note_gap(&self, height: u64) -> Stored<()> {
        let insert = "
            INSERT INTO gaps (ledger, org, incarnation, resumed_after) VALUES ($1, $2, $3, $4) ON CONFLICT DO NOTHING";
        let ChainName { ledger, org, incarnation } = self.chain;
        self.transaction.execute(insert, &[ledger, org, &i64::from(*incarnation), &(height as i64)]).await?;
        Ok(())
    }

    pub async fn has_gap(&self) -> Stored<bool> {
        let select = "SELECT EXISTS (SELECT FROM gaps WHERE ledger = $1)";
        Ok(self.transaction.query_one(select, &[&self.chain.ledger]).await?.get(0))
    }

    /// Moves the chain's place, unless another mirror has moved it further.
    pub async fn commit(self, end: BlockId) -> Stored<()> {
        let upsert = "
            INSERT INTO chains (ledger, org, incarnation, height, hash) VALUES ($1, $2, $3, $4, $5)
            ON CONFLICT (ledger, org, incarnation)
            DO UPDATE SET height = $4, hash = $5, read_at = now() WHERE chains.height < $4";
        let ChainName { ledger, org, incarnation } = self.chain;
        let incarnation = i64::from(*incarnation);
        let height = end.height as i64;
        self.transaction
            .execute(upsert, &[ledger, org, &incarnation, &height, &end.hash.0.as_slice()])
            .await?;
        Ok(self.transaction.commit().await?)
    }
}

fn column<R, T>(rows: &[R], field: impl Fn(&R) -> &T) -> Vec<&T> {
    rows.iter().map(field).collect()
}
