//! The `[database]` table of `gateway.toml`, and the variables of the environment that win over it.

use std::{
    env, fmt,
    path::{Path, PathBuf},
};

use orderless_ledger::Hash;
use orderless_link::files;
use serde::Deserialize;

use crate::{GatewayError, limits::DATABASE_CONNECTIONS};

const URL_VARIABLE: &str = "ORDERLESS_GATEWAY_DATABASE_URL";
const PASSWORD_VARIABLE: &str = "ORDERLESS_GATEWAY_DATABASE_PASSWORD";
const KEY_VARIABLE: &str = "ORDERLESS_GATEWAY_DATABASE_KEY";
const USUAL_SCHEMA: &str = "orderless_gateway";
const MAX_SECRET_BYTES: u64 = 4096;

/// The table as it is written.
#[derive(Clone, Default, PartialEq, Eq, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub(crate) struct DatabaseTable {
    url: Option<String>,
    password_file: Option<PathBuf>,
    key_file: Option<PathBuf>,
    schema: Option<String>,
    connections: Option<u32>,
}

/// The URL may hold a password.
impl fmt::Debug for DatabaseTable {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("DatabaseTable").finish_non_exhaustive()
    }
}

/// All that it takes to use a database.
pub(crate) struct DatabaseSettings {
    pub url: String,
    pub password: Option<String>,
    pub key: [u8; 32],
    pub schema: String,
    pub connections: usize,
}

impl DatabaseSettings {
    /// None if neither the table nor the environment names a database. `file` is that of the table.
    pub fn of(table: Option<&DatabaseTable>, file: &Path) -> Result<Option<Self>, GatewayError> {
        let url = variable(URL_VARIABLE);
        if table.is_none() && url.is_none() {
            return Ok(None);
        }
        let table = table.cloned().unwrap_or_default();
        let invalid = |cause: String| GatewayError::invalid(file, cause);
        let url = url.or(table.url);
        let url = url.ok_or_else(|| invalid(format!("[database] needs `url`, or set {URL_VARIABLE}")))?;
        let connections = table.connections.unwrap_or(DATABASE_CONNECTIONS);
        if !(1..=1000).contains(&connections) {
            return Err(invalid(format!(
                "`database.connections` is {connections}; choose a number from 1 to 1000"
            )));
        }
        let password = secret(PASSWORD_VARIABLE, file, "password_file", table.password_file)?;
        let key = secret(KEY_VARIABLE, file, "key_file", table.key_file)?;
        Ok(Some(Self {
            url,
            password: password.map(|password| password.text),
            key: parse_key(key)?,
            schema: table.schema.unwrap_or_else(|| USUAL_SCHEMA.into()),
            connections: connections as usize,
        }))
    }
}

struct Secret {
    text: String,
    /// The variable or the file.
    source: String,
}

fn variable(name: &str) -> Option<String> {
    let value = env::var_os(name).filter(|value| !value.is_empty())?;
    Some(value.to_string_lossy().trim_end_matches(['\r', '\n']).into())
}

/// From a variable, or else from the file at `path`, which the `setting` of the `config` file gives.
fn secret(
    name: &str,
    config: &Path,
    setting: &str,
    path: Option<PathBuf>,
) -> Result<Option<Secret>, GatewayError> {
    if let Some(text) = variable(name) {
        return Ok(Some(Secret { text, source: name.into() }));
    }
    let Some(path) = path else { return Ok(None) };
    let file = config.with_file_name("").join(path);
    // The path is not quoted, since the secret itself may have been written there.
    let text = files::read_to_string(&file, MAX_SECRET_BYTES).map_err(|cause| {
        let cure = "give its path, from the folder of this file";
        GatewayError::invalid(
            config,
            format!("the file of `database.{setting}` cannot be read: {cause}; {cure}"),
        )
    })?;
    let text = text.trim_start_matches('\u{feff}').trim();
    if text.is_empty() || text.contains(['\r', '\n', '\0']) {
        return Err(GatewayError::invalid(&file, "it must hold one line of UTF-8, and nothing else"));
    }
    Ok(Some(Secret { text: text.into(), source: file.display().to_string() }))
}

fn parse_key(key: Option<Secret>) -> Result<[u8; 32], GatewayError> {
    let Some(Secret { text, source }) = key else {
        return Err(GatewayError::Settings(format!(
            "a database needs the key that encrypts what is in it: make one with `openssl rand -hex 32`, and name its \
             file as `database.key_file`, or put it in {KEY_VARIABLE}"
        )));
    };
    let key = text.trim().to_ascii_lowercase().parse::<Hash>().map_err(|_| {
        GatewayError::Settings(format!(
            "{source}: a database's key is 64 hexadecimal digits, such as `openssl rand -hex 32` prints"
        ))
    })?;
    Ok(key.0)
}
