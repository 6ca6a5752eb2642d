//! The pool, and bringing its schema up to date.

use std::time::Duration;

use deadpool_postgres::{Client, Manager, Pool, Runtime};

use crate::{SqlError, address};

/// How long a request waits for a free connection, and for a new one.
const CONNECT_TIMEOUT: Duration = Duration::from_secs(5);
/// When a server that has vanished without closing its connections is given up.
const SILENCE_TIMEOUT: Duration = Duration::from_secs(15);
/// PostgreSQL cuts longer names short.
const MAX_NAME_BYTES: usize = 63;

/// Statements name their tables without the schema. A clone shares the pool.
#[derive(Clone)]
pub struct Database {
    pool: Pool,
    schema: String,
}

impl Database {
    /// Connects only when a connection is first needed, and again whenever one is lost.
    pub fn new(url: &str, schema: &str, max_connections: usize) -> Result<Self, SqlError> {
        Self::adjusted(url, schema, max_connections, |_| ())
    }

    /// Like [`Self::new`], with changes to what the URL says, such as a password that is kept elsewhere.
    pub fn adjusted(
        url: &str,
        schema: &str,
        max_connections: usize,
        adjust: impl FnOnce(&mut tokio_postgres::Config),
    ) -> Result<Self, SqlError> {
        check_schema_name(schema)?;
        let (mut config, tls) = address::parse(url)?;
        adjust(&mut config);
        let options = format!("{} -c search_path={schema}", config.get_options().unwrap_or_default());
        config.options(options);
        if config.get_application_name().is_none() {
            config.application_name("orderless");
        }
        config.keepalives_idle(SILENCE_TIMEOUT / 3);
        config.keepalives_interval(SILENCE_TIMEOUT / 3);
        config.tcp_user_timeout(SILENCE_TIMEOUT);
        let pool = Pool::builder(Manager::new(config, tls))
            .max_size(max_connections)
            .runtime(Runtime::Tokio1)
            .wait_timeout(Some(CONNECT_TIMEOUT))
            .create_timeout(Some(CONNECT_TIMEOUT))
            .build()
            .expect("the timeouts have a runtime");
        Ok(Self { pool, schema: schema.into() })
    }

    pub fn schema(&self) -> &str {
        &self.schema
    }

    /// It goes back to the pool when it is dropped.
    pub async fn connection(&self) -> Result<Client, SqlError> {
        Ok(self.pool.get().await?)
    }

    /// Makes the schema for `owner`, such as "a gateway", and runs the migrations that it has not had: all of them or
    /// none. Any number of programs may do so at once. A released migration is never changed or removed.
    pub async fn migrate(&self, owner: &str, migrations: &[&str]) -> Result<(), SqlError> {
        let schema = &self.schema;
        let mut connection = self.connection().await?;
        let transaction = connection.transaction().await?;
        transaction
            .execute("SELECT pg_advisory_xact_lock(hashtext('orderless'), hashtext($1))", &[schema])
            .await?;
        // IF NOT EXISTS would need the right to create schemas even where the operator has made this one.
        let found =
            transaction.query_opt("SELECT 1 FROM pg_namespace WHERE nspname::text = $1", &[schema]).await?;
        if found.is_none() {
            transaction.batch_execute(&format!("CREATE SCHEMA \"{schema}\"")).await?;
        }
        transaction.batch_execute(CREATE_MIGRATIONS).await?;
        let applied = transaction.query("SELECT owner FROM orderless_migrations", &[]).await?;
        let mut owners = applied.iter().map(|row| row.get::<_, String>(0));
        if let Some(other) = owners.find(|other| other != owner) {
            return Err(SqlError::Taken { schema: schema.clone(), owner: other });
        }
        if applied.len() > migrations.len() {
            return Err(SqlError::Newer {
                schema: schema.clone(),
                found: applied.len(),
                known: migrations.len(),
            });
        }
        for (version, migration) in (1_i32..).zip(migrations).skip(applied.len()) {
            transaction.batch_execute(migration).await?;
            let record = "INSERT INTO orderless_migrations (version, owner) VALUES ($1, $2)";
            transaction.execute(record, &[&version, &owner]).await?;
        }
        Ok(transaction.commit().await?)
    }
}

const CREATE_MIGRATIONS: &str = "
    SET LOCAL client_min_messages = warning;
    CREATE TABLE IF NOT EXISTS orderless_migrations (
        version integer PRIMARY KEY,
        owner text NOT NULL,
        applied_at timestamptz NOT NULL DEFAULT now()
    )";

/// The name goes into statements as it is, so it may hold nothing that needs escaping.
fn check_schema_name(name: &str) -> Result<(), SqlError> {
    let is_plain =
        name.bytes().all(|byte| byte.is_ascii_lowercase() || byte.is_ascii_digit() || byte == b'_');
    let starts_well = name.bytes().next().is_some_and(|first| !first.is_ascii_digit());
    if is_plain && starts_well && name.len() <= MAX_NAME_BYTES {
        Ok(())
    } else {
        Err(SqlError::SchemaName(name.into()))
    }
}
