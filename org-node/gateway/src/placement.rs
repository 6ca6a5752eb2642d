//! Whether a folder's gateway keeps its state there or in a database. Commands must look where the gateway does.
//!
//! A folder that is on a database has a note of that. So settings that go missing cannot make a gateway start empty, nor
//! a command revoke a token where no gateway looks.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use orderless_client::Home;
use orderless_link::files::{self, Access, FileError, MAX_SETTINGS_BYTES};
use orderless_office::register::{REGISTERS_FOLDER, Registers};

use crate::{
    GatewayConfig, GatewayError, STATE_FOLDER,
    config::CONFIG_FILE,
    store::{CALLS_FILE, DatabaseSettings, Postgres, Wallet},
};

/// It holds the path of the configuration that named the database.
const NOTE_FILE: &str = "on-database";
pub(crate) const TOKENS_FILE: &str = "tokens.jsonl";

fn note_path(dir: &Path) -> PathBuf {
    dir.join(STATE_FOLDER).join(NOTE_FILE)
}

pub(crate) fn is_on_database(dir: &Path) -> bool {
    note_path(dir).exists()
}

/// `config` is the file that names the database, or would if the environment did not.
pub(crate) fn note_database(dir: &Path, config: &Path) -> Result<(), GatewayError> {
    let file = std::path::absolute(config).map_err(FileError::io("find", config))?;
    files::create_private_dir(&dir.join(STATE_FOLDER))?;
    Ok(files::replace(&note_path(dir), format!("{}\n", file.display()).as_bytes(), Access::Private)?)
}

/// Whether the folder has state that a gateway on a database would not see.
fn awaits_move(dir: &Path) -> bool {
    let folder = dir.join(STATE_FOLDER);
    let state = [folder.join(CALLS_FILE), folder.join(TOKENS_FILE), dir.join(REGISTERS_FOLDER)];
    !is_on_database(dir) && state.iter().any(|path| path.exists())
}

/// The database of a gateway with this configuration, if it has one. Nothing is asked of it yet.
pub(crate) fn database_of(home: &Home, config: &GatewayConfig) -> Result<Option<Postgres>, GatewayError> {
    let settings = config.database_settings()?;
    check(home.dir(), settings.is_some())?;
    Ok(settings.map(|settings| Postgres::new(&settings, *home.network().id())).transpose()?)
}

fn check(dir: &Path, has_database: bool) -> Result<(), GatewayError> {
    let shown = dir.display();
    if has_database && awaits_move(dir) {
        return Err(GatewayError::Settings(format!(
            "a database is set, but {shown} has tokens, keys or registers of its own; stop its gateway, and take them \
             there with `orderless gateway move`"
        )));
    }
    if !has_database && is_on_database(dir) {
        return Err(GatewayError::Settings(format!(
            "the gateway of {shown} keeps its state in a database, and none is set here; give this command the same \
             [database] table or ORDERLESS_GATEWAY_DATABASE_ variables. To start afresh without one, delete {}",
            note_path(dir).display()
        )));
    }
    Ok(())
}

/// For a command: the settings in the environment or the folder's configuration, or else in the one that the folder's
/// gateway was started with. A fault elsewhere in that file does not stop it.
pub(crate) fn settings_for(dir: &Path) -> Result<Option<DatabaseSettings>, GatewayError> {
    let noted = files::read_to_string(&note_path(dir), MAX_SETTINGS_BYTES).ok();
    let noted = noted.map(|file| PathBuf::from(file.trim_end_matches('\n')));
    let own = dir.join(CONFIG_FILE);
    let names_database = |file: &PathBuf| {
        let text = files::read(file, MAX_SETTINGS_BYTES).unwrap_or_default();
        String::from_utf8_lossy(&text).lines().any(|line| {
            line.trim_start_matches(['\u{feff}', ' ', '\t', '[', '"', '\'']).starts_with("database")
        })
    };
    let config = noted.into_iter().chain([own]).find(names_database).map(GatewayConfig::read);
    let settings = config.transpose()?.unwrap_or_default().database_settings()?;
    check(dir, settings.is_some())?;
    Ok(settings)
}

pub(crate) fn database_for(home: &Home) -> Result<Option<Postgres>, GatewayError> {
    let settings = settings_for(home.dir())?;
    Ok(settings.map(|settings| Postgres::new(&settings, *home.network().id())).transpose()?)
}

/// Opens a folder for a command, with the wallet that its gateway uses. A database is asked only once an identity or a
/// clock is needed, and only then does a fault in its settings count.
pub fn open_home(dir: impl AsRef<Path>) -> Result<Home, GatewayError> {
    let home = Home::open(dir)?;
    if awaits_move(home.dir()) {
        return Ok(home);
    }
    Ok(match database_for(&home) {
        Ok(None) => home,
        Ok(Some(database)) => home.sharing(Arc::new(Wallet::new(&database))),
        Err(cause) => home.sharing(Arc::new(Wallet::unusable(cause))),
    })
}

/// Where a folder's gateway keeps the registers of elections.
pub fn registers_of(home: &Home) -> Result<Registers, GatewayError> {
    Ok(registers_in(home, database_for(home)?.as_ref()))
}

pub(crate) fn registers_in(home: &Home, database: Option<&Postgres>) -> Registers {
    match database {
        Some(database) => Registers::Database(Arc::new(database.clone())),
        None => Registers::Folder(home.dir().into()),
    }
}
