//! The wallet in the database: identities with their keys, and the clocks that their calls have used.

use std::{
    collections::{BTreeMap, HashSet},
    fmt::Display,
    sync::{Arc, Mutex},
};

use orderless_client::shared_wallet::{CLOCK_SLOTS, SharedWallet, SharedWalletError, UsedClock};
use orderless_ledger::{ClientId, Credential, Timestamp, spelling::fold};
use orderless_sql::SqlError;
use tokio::time::sleep;
use tokio_postgres::Row;

use super::{
    group::Group,
    leases::SharedLease,
    postgres::{Postgres, Values, damaged, values, wait},
};
use crate::{limits::LEASE_LIFE, lock, problem::Problem};

const TABLE: &str = "identities";

const ADD: &str = "
    INSERT INTO identities (client, org, folded, sealed)
    SELECT * FROM unnest($1::text[], $2::text[], $3::bytea[], $4::bytea[])
    ON CONFLICT DO NOTHING
    RETURNING client";
const REPLACE: &str = "
    INSERT INTO identities (client, org, folded, sealed)
    SELECT * FROM unnest($1::text[], $2::text[], $3::bytea[], $4::bytea[])
    ON CONFLICT (client) DO UPDATE SET sealed = excluded.sealed
    RETURNING client";
/// It skips from each to the next in the index.
const ORGS: &str = "
    WITH RECURSIVE orgs (org) AS (
        SELECT min(org) FROM identities
        UNION ALL
        SELECT (SELECT min(org) FROM identities WHERE org > orgs.org) FROM orgs WHERE org IS NOT NULL
    )
    SELECT org FROM orgs WHERE org IS NOT NULL";
const KEEP_CLOCKS: &str = "
    INSERT INTO clocks SELECT $1::smallint, * FROM unnest($2::text[], $3::bigint[])
    ON CONFLICT (slot, client) DO UPDATE SET clock = excluded.clock WHERE clocks.clock < excluded.clock";

type Shared<T> = Result<T, SharedWalletError>;

pub(crate) struct Wallet {
    /// Or why the settings name none that can be used. A command that needs no wallet goes on without.
    tables: Shared<Tables>,
    slot: Arc<Mutex<Option<u64>>>,
}

struct Tables {
    database: Postgres,
    clock_reads: Group<(), Shared<Vec<UsedClock>>>,
    clock_writes: Group<Vec<UsedClock>, Shared<()>>,
}

fn unusable(cause: impl Display) -> SharedWalletError {
    SharedWalletError(cause.to_string())
}

impl Wallet {
    pub fn new(database: &Postgres) -> Self {
        let slot = Arc::new(Mutex::new(None));
        let own = slot.clone();
        let clock_reads = database.group(|database, readers: Vec<()>| async move {
            Ok(vec![read_clocks(&database).await.map_err(unusable); readers.len()])
        });
        let clock_writes = database.group(move |database, writes: Vec<Vec<UsedClock>>| {
            let slot = *lock(&own);
            async move {
                let kept = keep_clocks(&database, slot, &writes).await;
                Ok(vec![kept.map_err(unusable); writes.len()])
            }
        });
        Self { tables: Ok(Tables { database: database.clone(), clock_reads, clock_writes }), slot }
    }

    pub fn unusable(cause: impl Display) -> Self {
        Self { tables: Err(unusable(cause)), slot: Arc::default() }
    }

    /// Takes a slot of clocks that no other gateway has, if there is one.
    pub async fn take_slot(&self) -> Option<SharedLease> {
        let database = &self.tables.as_ref().ok()?.database;
        for slot in 0..CLOCK_SLOTS {
            if let Some(lease) = SharedLease::try_take(database, &format!("clocks/{slot}")).await.ok()? {
                *lock(&self.slot) = Some(slot);
                return Some(lease);
            }
        }
        None
    }

    /// Takes another slot whenever the one that it has is lost.
    pub async fn keep_slot(&self, mut lease: Option<SharedLease>) -> ! {
        loop {
            match lease {
                Some(lease) => lease.lost().await,
                None => sleep(LEASE_LIFE / 10).await,
            }
            lease = self.take_slot().await;
        }
    }

    fn tables(&self) -> Shared<&Tables> {
        self.tables.as_ref().map_err(Clone::clone)
    }

    fn query(&self, statement: &'static str, values: Values) -> Shared<Vec<Row>> {
        wait(self.tables()?.database.query(statement, values)).map_err(unusable)
    }

    fn clients_from(&self, statement: &'static str, values: Values) -> Shared<Vec<ClientId>> {
        let parse = |row: &Row| row.get::<_, &str>(0).parse().map_err(|_| unusable(damaged(TABLE)));
        self.query(statement, values)?.iter().map(parse).collect()
    }

    /// Returns those that the statement has left out.
    fn insert(&self, statement: &'static str, credentials: &[Credential]) -> Shared<Vec<ClientId>> {
        let cipher = self.tables()?.database.cipher();
        // In one order, so that two statements cannot wait for each other.
        let sorted: BTreeMap<&ClientId, &Credential> =
            credentials.iter().map(|it| (it.client(), it)).collect();
        let columns = sorted.iter().map(|(client, credential)| {
            let json = serde_json::to_vec(credential).expect("it has only text keys");
            let sealed = cipher.seal(TABLE, client.as_str().as_bytes(), &json);
            (client.to_string(), client.org().to_owned(), fold(client.as_str()).into_bytes(), sealed)
        });
        let (clients, orgs, folded, sealed): (Vec<_>, Vec<_>, Vec<_>, Vec<_>) = columns.collect();
        let written: HashSet<_> =
            self.clients_from(statement, values![clients, orgs, folded, sealed])?.into_iter().collect();
        Ok(sorted.into_keys().filter(|client| !written.contains(client)).cloned().collect())
    }
}

impl SharedWallet for Wallet {
    fn clients(&self) -> Shared<Vec<ClientId>> {
        self.clients_from("SELECT client FROM identities ORDER BY number", values![])
    }

    fn orgs(&self) -> Shared<Vec<String>> {
        Ok(self.query(ORGS, values![])?.iter().map(|row| row.get(0)).collect())
    }

    fn clients_like(&self, folded: &str) -> Shared<Vec<ClientId>> {
        self.clients_from(
            "SELECT client FROM identities WHERE folded = $1 ORDER BY number",
            values![Vec::from(folded)],
        )
    }

    fn lacking(&self, clients: &[ClientId]) -> Shared<Vec<ClientId>> {
        let statement =
            "SELECT unnest($1::text[]) EXCEPT SELECT client FROM identities WHERE client = ANY ($1)";
        self.clients_from(statement, values![clients.iter().map(ClientId::to_string).collect::<Vec<_>>()])
    }

    fn find(&self, client: &ClientId) -> Shared<Option<Credential>> {
        let rows =
            self.query("SELECT sealed FROM identities WHERE client = $1", values![client.to_string()])?;
        let Some(row) = rows.first() else { return Ok(None) };
        let json = self.tables()?.database.unseal(TABLE, client.as_str().as_bytes(), row.get(0));
        serde_json::from_slice(&json.map_err(unusable)?).map_err(|_| unusable(damaged(TABLE)))
    }

    fn add(&self, credentials: &[Credential]) -> Shared<Vec<ClientId>> {
        self.insert(ADD, credentials)
    }

    fn replace(&self, credentials: &[Credential]) -> Shared<()> {
        self.insert(REPLACE, credentials).map(drop)
    }

    fn clocks(&self) -> Shared<Vec<UsedClock>> {
        wait(self.tables()?.clock_reads.run(())).map_err(stopped)?
    }

    fn keep_clocks(&self, used: Vec<UsedClock>) -> Shared<()> {
        wait(self.tables()?.clock_writes.run(used)).map_err(stopped)?
    }

    fn clock_slot(&self) -> Option<u64> {
        *lock(&self.slot)
    }
}

fn stopped(problem: Problem) -> SharedWalletError {
    unusable(problem.detail())
}

async fn read_clocks(database: &Postgres) -> Result<Vec<UsedClock>, SqlError> {
    let rows = database.query("SELECT client, clock FROM clocks", values![]).await?;
    let used =
        |row: &Row| (row.get::<_, &str>(0).parse().ok(), Timestamp(row.get::<_, i64>(1).cast_unsigned()));
    Ok(rows.iter().map(used).collect())
}

/// Each slot has rows of its own, so no gateway waits for another's sync. Commands share those of slot -1.
async fn keep_clocks(
    database: &Postgres,
    slot: Option<u64>,
    writes: &[Vec<UsedClock>],
) -> Result<(), SqlError> {
    let mut highest: BTreeMap<String, i64> = BTreeMap::new();
    for (client, clock) in writes.iter().flatten() {
        let kept = highest.entry(client.as_ref().map(ClientId::to_string).unwrap_or_default()).or_default();
        *kept = clock.0.cast_signed().max(*kept);
    }
    let (clients, clocks): (Vec<_>, Vec<_>) = highest.into_iter().unzip();
    let slot = slot.map_or(-1, |slot| slot as i16);
    database.query(KEEP_CLOCKS, values![slot, clients, clocks]).await.map(drop)
}
