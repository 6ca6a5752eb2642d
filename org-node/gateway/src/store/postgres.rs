//! The PostgreSQL database that gateways share.
//!
//! Every change is one statement, so a gateway that dies or hangs holds no lock that others wait for. Statements run on
//! a thread of their own, where code that blocks can [`wait`] for them too.

use std::sync::{
    Arc, LazyLock,
    atomic::{AtomicBool, Ordering::Relaxed},
};

use orderless_ledger::NetworkId;
use orderless_sql::{Connection, Database, SqlError};
use tokio::{
    runtime::{Builder, Handle, Runtime},
    sync::OnceCell,
    time::timeout,
};
use tokio_postgres::{Row, types::ToSql};

use super::{cipher::Cipher, group::Group, settings::DatabaseSettings};
use crate::{limits::STATEMENT_TIMEOUT, problem::Problem};

/// One that has been released is never changed.
const MIGRATIONS: [&str; 1] = [include_str!("migrations/1.sql")];
/// Every statement is written for an index. A plan that was made while its table was empty would scan it instead, and
/// stay in use as the table grows.
const PLANNING: &str = "-c enable_seqscan=off -c jit=off -c plan_cache_mode=force_generic_plan";

static RUNTIME: LazyLock<Runtime> = LazyLock::new(|| {
    let mut builder = Builder::new_multi_thread();
    builder.worker_threads(1).thread_name("database").enable_all().build().expect("a thread can be started")
});

/// The values of a statement's `$1`, `$2` and so on.
pub(crate) type Values = Vec<Box<dyn ToSql + Send + Sync>>;

macro_rules! values {
    ($($value:expr),* $(,)?) => {
        vec![$(Box::new($value) as Box<dyn tokio_postgres::types::ToSql + Send + Sync>),*]
    };
}
pub(crate) use values;

/// Blocks until work that needs only the database is done.
pub(crate) fn wait<T>(work: impl Future<Output = T>) -> T {
    futures::executor::block_on(tokio::task::unconstrained(work))
}

/// Clones share the connections.
#[derive(Clone)]
pub(crate) struct Postgres(Arc<Inner>);

struct Inner {
    pool: Database,
    cipher: Arc<Cipher>,
    network: NetworkId,
    prepared: OnceCell<()>,
    /// Whether the last statement failed, so that an outage is logged once.
    is_failing: AtomicBool,
}

impl Postgres {
    /// It connects, and brings the tables up to date, when it is first used.
    pub fn new(settings: &DatabaseSettings, network: NetworkId) -> Result<Self, SqlError> {
        let pool = Database::adjusted(&settings.url, &settings.schema, settings.connections, |config| {
            config.options(format!("{PLANNING} {}", config.get_options().unwrap_or_default()));
            if let Some(password) = &settings.password {
                config.password(password);
            }
        })?;
        Ok(Self(Arc::new(Inner {
            pool,
            cipher: Arc::new(Cipher::new(&settings.key)),
            network,
            prepared: OnceCell::new(),
            is_failing: AtomicBool::new(false),
        })))
    }

    /// Uses it for the first time. It blocks.
    pub fn prepared(self) -> Result<Self, SqlError> {
        if !wait(self.query("SELECT 1 FROM setup WHERE is_moving", values![]))?.is_empty() {
            let cause =
                "a folder is being moved into it; if that broke off, run `orderless gateway move` again";
            return Err(SqlError::Unfit(cause.into()));
        }
        Ok(self)
    }

    /// Fails unless the database takes writes.
    pub async fn check(&self) -> Result<(), SqlError> {
        self.query("UPDATE setup SET is_only = true WHERE false", values![]).await.map(drop)
    }

    /// Where the work on a database runs.
    pub fn runtime() -> &'static Handle {
        RUNTIME.handle()
    }

    /// Runs a statement to its end, even if the caller leaves. One that fails as unavailable may have been committed.
    pub async fn query(&self, statement: &'static str, values: Values) -> Result<Vec<Row>, SqlError> {
        let inner = self.0.clone();
        let run = RUNTIME.spawn(async move {
            inner.prepared.get_or_try_init(|| inner.prepare()).await?;
            let rows = inner.query(statement, &values).await;
            inner.report(rows.as_ref().err());
            rows
        });
        run.await.unwrap_or_else(|cause| Err(SqlError::Refused(cause.to_string())))
    }

    /// A group whose rounds are statements.
    pub fn group<I, O, F>(&self, work: impl Fn(Self, Vec<I>) -> F + Send + 'static) -> Group<I, O>
    where
        I: Send + 'static,
        O: Send + 'static,
        F: Future<Output = Result<Vec<O>, Problem>> + Send,
    {
        let database = self.clone();
        Group::start_on(Self::runtime(), move |items| work(database.clone(), items))
    }

    pub fn cipher(&self) -> &Arc<Cipher> {
        &self.0.cipher
    }

    /// The value of a `sealed` column.
    pub fn unseal(&self, table: &str, key: &[u8], sealed: &[u8]) -> Result<Vec<u8>, SqlError> {
        self.0.cipher.open(table, key, sealed).ok_or_else(|| damaged(table))
    }
}

/// For a row that no gateway can have written.
pub(crate) fn damaged(table: &str) -> SqlError {
    let error =
        SqlError::Unfit(format!("a row of `{table}` is damaged or was edited; restore it from a backup"));
    tracing::error!(cause = %error, "the gateway cannot use its database");
    error
}

impl Inner {
    async fn query(&self, statement: &'static str, values: &Values) -> Result<Vec<Row>, SqlError> {
        let connection = self.pool.connection().await?;
        let values: Vec<&(dyn ToSql + Sync)> = values.iter().map(|value| &**value as _).collect();
        let run = async { connection.query(&connection.prepare_cached(statement).await?, &values).await };
        let result = timeout(STATEMENT_TIMEOUT, run).await;
        let silent = || SqlError::Unavailable(format!("no answer within {} s", STATEMENT_TIMEOUT.as_secs()));
        let rows = result.map_err(|_| silent()).and_then(|rows| Ok(rows?));
        // It may hang, or lead to a server that is no longer the primary.
        if rows.as_ref().is_err_and(SqlError::may_pass) {
            drop(Connection::take(connection));
        }
        rows
    }

    fn report(&self, failure: Option<&SqlError>) {
        let was_failing = self.is_failing.swap(failure.is_some(), Relaxed);
        match failure {
            Some(cause) if !was_failing => tracing::error!(%cause, "the gateway cannot use its database"),
            None if was_failing => tracing::info!("the database answers again"),
            _ => {}
        }
    }

    /// Makes or updates the tables, and refuses a database that is another network's or has another key.
    async fn prepare(&self) -> Result<(), SqlError> {
        let refuse = |cause: &str| Err(SqlError::Unfit(cause.into()));
        let ask = "SELECT current_setting('server_encoding'), current_setting('synchronous_commit')";
        let server = self.query(ask, &values![]).await?.remove(0);
        if server.get::<_, &str>(0) != "UTF8" {
            return refuse("its encoding is not UTF8; create it with ENCODING 'UTF8'");
        }
        if server.get::<_, &str>(1) == "off" {
            return refuse(
                "`synchronous_commit` is off, so a crash could make a call count twice; turn it on",
            );
        }
        self.pool.migrate("a gateway", &MIGRATIONS).await?;
        let network = self.network.0.to_vec();
        let key_digest = self.cipher.digest(b"setup").to_vec();
        let claim = "INSERT INTO setup (network, key_digest) VALUES ($1, $2) ON CONFLICT DO NOTHING";
        self.query(claim, &values![network.clone(), key_digest.clone()]).await?;
        let setup = self.query("SELECT network, key_digest FROM setup", &values![]).await?.remove(0);
        if setup.get::<_, &[u8]>(0) != network {
            return refuse("it belongs to the gateways of another network; choose another `database.schema`");
        }
        if setup.get::<_, &[u8]>(1) != key_digest {
            return refuse(
                "it is encrypted with another key; give every gateway the key that the first one had",
            );
        }
        Ok(())
    }
}
