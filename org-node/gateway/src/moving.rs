//! Moves a stopped gateway's state from its folder into an empty database.
//!
//! Until all is copied the folder is unchanged and no gateway starts on the database, so a move that broke off can
//! simply be made again.

use std::{
    fs,
    path::{Path, PathBuf},
    sync::Arc,
};

use orderless_client::Home;
use orderless_link::files::{self, FileError};
use orderless_office::register::{REGISTERS_FOLDER, copy_registers};
use orderless_sql::SqlError;
use serde::Serialize;

use crate::{
    GatewayConfig, GatewayError, STATE_FOLDER, Tokens,
    events::Events,
    gateway::lock_folder,
    idempotency::Keys,
    placement::{TOKENS_FILE, is_on_database, note_database},
    shared::open_files,
    store::{CALLS_FILE, EVENTS_FILE, Postgres, RECORDS_KEY_FILE, Records, Wallet, values, wait},
    users::Users,
};

/// Where the files that have been copied are put, within the network's folder.
const ASIDE_FOLDER: &str = "before-database";

const BEGIN: &str = "
    UPDATE setup SET is_moving = true
    WHERE is_moving OR NOT EXISTS (
        SELECT FROM identities UNION ALL SELECT FROM tokens UNION ALL SELECT FROM users UNION ALL SELECT FROM calls
        UNION ALL SELECT FROM event_logs UNION ALL SELECT FROM register_logs UNION ALL SELECT FROM records
        UNION ALL SELECT FROM leases WHERE expires > now()
    )
    RETURNING 1";
/// What an earlier try has left.
const CLEAR: &str = "
    TRUNCATE identities, clocks, tokens, users, calls, event_logs, events, told, owed_prices, cursors, register_logs,
        register_lines, register_keys, records";

/// What a move has copied.
#[derive(Debug, Default, Serialize)]
#[allow(missing_docs)]
pub struct Moved {
    pub identities: usize,
    pub tokens: usize,
    pub users: usize,
    pub idempotency_keys: usize,
    pub events: usize,
    pub registers: usize,
    pub records: usize,
}

/// Moves a folder's state into the database that the configuration names. It blocks. Returns what it has copied, unless
/// that had been done before, and where the old files now are.
pub fn move_to_database(
    dir: &Path,
    config: &GatewayConfig,
) -> Result<(Option<Moved>, PathBuf), GatewayError> {
    let home = Home::open(dir)?;
    let no_database = "there is no database to move to; add a [database] table to gateway.toml, or set \
                       ORDERLESS_GATEWAY_DATABASE_URL";
    let settings = config.database_settings()?.ok_or_else(|| GatewayError::Settings(no_database.into()))?;
    let _alone = lock_folder(dir).map_err(|error| match error {
        GatewayError::InUse(_) => GatewayError::Settings(format!(
            "a gateway is running on {}; stop it before the move",
            dir.display()
        )),
        other => other,
    })?;
    let database = Postgres::new(&settings, *home.network().id())?;
    let mut moved = None;
    if !is_on_database(dir) {
        if wait(database.query(BEGIN, values![]))?.is_empty() {
            let cause = "gateways have used it already, and two folders cannot be merged; choose another \
                         `database.schema`";
            return Err(SqlError::Unfit(cause.into()).into());
        }
        wait(database.query(CLEAR, values![]))?;
        moved = Some(copy(&home, config, &database)?);
        note_database(dir, &config.file)?;
    }
    // Files that are still in place show that this is the folder whose move broke off.
    if dir.join(STATE_FOLDER).join(CALLS_FILE).exists() {
        wait(database.query("UPDATE setup SET is_moving = false", values![]))?;
    }
    Ok((moved, put_aside(dir)?))
}

fn copy(home: &Home, config: &GatewayConfig, database: &Postgres) -> Result<Moved, GatewayError> {
    let folder = home.dir().join(STATE_FOLDER);
    let [calls, events] = open_files(&folder)?;
    Ok(Moved {
        identities: home.sharing(Arc::new(Wallet::new(database))).share_wallet()?,
        tokens: Tokens::copy(home.dir(), database)?,
        users: Users::copy(&calls, database)?,
        idempotency_keys: Keys::copy(&calls, database, config.idempotency())?,
        events: Events::copy(&events, database)?,
        registers: copy_registers(home.dir(), database).map_err(Box::new)?,
        records: Records::copy(&calls, &folder, database)?,
    })
}

fn put_aside(dir: &Path) -> Result<PathBuf, GatewayError> {
    let aside = dir.join(ASIDE_FOLDER);
    let sums = format!("{TOKENS_FILE}.sum");
    let own = [TOKENS_FILE, &sums, EVENTS_FILE, RECORDS_KEY_FILE, CALLS_FILE];
    let own = own.map(|name| Path::new(STATE_FOLDER).join(name));
    for name in [PathBuf::from(REGISTERS_FOLDER)].into_iter().chain(own) {
        let path = dir.join(&name);
        if path.exists() {
            files::create_private_dir(&aside)?;
            files::create_private_dir(&aside.join(STATE_FOLDER))?;
            fs::rename(&path, aside.join(name)).map_err(FileError::io("move", &path))?;
        }
    }
    Ok(aside)
}
