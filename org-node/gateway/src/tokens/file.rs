//! Tokens in a log in the gateway's folder, which any number of processes share. Its methods block.

use std::{
    collections::HashMap,
    path::{Path, PathBuf},
    time::Instant,
};

use orderless_ledger::Hash;
use orderless_link::{
    files::{self, UnknownVersion},
    log::{self, Current, Flaw, Lock, Log, LogError, Place},
};
use serde::{Deserialize, Serialize};

use super::grant::Grant;
use crate::{GatewayError, STATE_FOLDER, limits::DEAD_TOKEN_LINES, now, placement::TOKENS_FILE};

/// The `format` in the file's first line.
const TOKENS_VERSION: u8 = 1;

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Line {
    Format(u64),
    Grant(Grant),
    Revoke(Hash),
}

pub(super) struct TokenFile {
    log: Log<Known>,
    lock_path: PathBuf,
}

#[derive(Default)]
struct Known {
    grants: HashMap<Hash, Grant>,
}

impl log::State for Known {
    type Entry = Line;

    /// However much a crash leaves of a large batch, nobody was given those tokens.
    const MAX_LINE_BYTES: u64 = u64::MAX;

    fn apply(&mut self, line: Line, _: Place) -> Result<(), Flaw> {
        match line {
            Line::Format(format) if format != u64::from(TOKENS_VERSION) => return Err(Flaw::Version(format)),
            Line::Grant(grant) if grant.expires > now() => drop(self.grants.insert(grant.hash, grant)),
            Line::Revoke(hash) => drop(self.grants.remove(&hash)),
            Line::Format(_) | Line::Grant(_) => {}
        }
        Ok(())
    }
}

impl TokenFile {
    pub fn open(dir: &Path) -> Result<Self, GatewayError> {
        let folder = dir.join(STATE_FOLDER);
        files::create_private_dir(&folder)?;
        let lock_path = folder.join("tokens.lock");
        let tokens = Self { log: Log::new(folder.join(TOKENS_FILE), lock_path.clone()), lock_path };
        drop(tokens.current()?);
        Ok(tokens)
    }

    pub fn add(&self, grants: Vec<Grant>) -> Result<(), GatewayError> {
        self.append(&Lock::take(&self.lock_path)?, grants.into_iter().map(Line::Grant))
    }

    pub fn revoke(&self, chosen: impl Fn(&Grant) -> bool) -> Result<Vec<Grant>, GatewayError> {
        let lock = Lock::take(&self.lock_path)?;
        let revoked = self.select(chosen)?;
        self.append(&lock, revoked.iter().map(|grant| Line::Revoke(grant.hash)))?;
        Ok(revoked)
    }

    pub fn live(&self, hash: &Hash, moment: Instant) -> Result<Option<Grant>, GatewayError> {
        let known = self.log.current_at(moment).map_err(explain)?;
        Ok(known.grants.get(hash).filter(|grant| grant.expires > now()).cloned())
    }

    pub fn select(&self, chosen: impl Fn(&Grant) -> bool) -> Result<Vec<Grant>, GatewayError> {
        let known = self.current()?;
        let now = now();
        Ok(known.grants.values().filter(|grant| grant.expires > now && chosen(grant)).cloned().collect())
    }

    fn current(&self) -> Result<Current<'_, Known>, GatewayError> {
        self.log.current().map_err(explain)
    }

    fn append(&self, lock: &Lock, lines: impl Iterator<Item = Line>) -> Result<(), GatewayError> {
        let known = self.current()?;
        // A grant that expires after it was read stays in memory until the file is rewritten.
        let now = now();
        let live = known.grants.values().filter(|grant| grant.expires > now);
        if (1..=2 * live.clone().count() + DEAD_TOKEN_LINES).contains(&known.lines()) {
            drop(known);
            return self.log.append(lock, lines).map_err(explain);
        }
        let mut kept = vec![Line::Format(TOKENS_VERSION.into())];
        kept.extend(live.cloned().map(Line::Grant));
        drop(known);
        self.log.rewrite(lock, kept.into_iter().chain(lines)).map_err(explain)
    }
}

fn explain(error: LogError) -> GatewayError {
    match error {
        LogError::File(error) => error.into(),
        LogError::Line { path, flaw: Flaw::Version(found), .. } => {
            GatewayError::invalid(&path, UnknownVersion { found, known: TOKENS_VERSION })
        }
        // It may have been a revocation, so nothing in the file can be trusted.
        LogError::Line { path, line, flaw: Flaw::Damaged } => GatewayError::invalid(
            &path,
            format!("line {line} is damaged; remove the file and issue new tokens"),
        ),
        LogError::Altered(path) => GatewayError::invalid(
            &path,
            "it is damaged or was edited: it does not match its checksum. Remove the file and issue new tokens",
        ),
    }
}
