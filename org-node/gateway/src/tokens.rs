//! Bearer tokens. Only their hashes are kept, in a log that any number of processes share.
//!
//! A token that another process has issued or revoked counts from the very next request.

use std::{
    collections::HashMap,
    path::{Path, PathBuf},
    time::{Duration, Instant},
};

use orderless_ledger::{ClientId, Hash, Timestamp};
use orderless_link::{
    files::{self, UnknownVersion},
    log::{self, Current, Flaw, Lock, Log, LogError, Place},
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::{
    GatewayError, STATE_FOLDER,
    limits::{DEAD_TOKEN_LINES, MAX_TOKEN_LIFETIME, TOKEN_LIFETIME},
    now,
};

/// The `format` in the file's first line.
const TOKENS_VERSION: u8 = 1;
/// Lets people and secret scanners recognise a token.
const PREFIX: &str = "orderless_";

/// What a token may do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Role {
    /// It calls and reads as its identity.
    User,
    /// It also enrols users in its identity's organisation, and issues and revokes their tokens.
    Application,
}

/// All that is kept of a token.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Grant {
    hash: Hash,
    /// The identity that it acts as.
    pub client: ClientId,
    /// What it may do.
    pub role: Role,
    /// When it stops working.
    pub expires: Timestamp,
}

impl Grant {
    /// A name for the token that is no secret.
    pub fn id(&self) -> String {
        format!("{:.12}", self.hash)
    }

    /// Whether this is the grant of that token.
    pub fn is_for(&self, token: &str) -> bool {
        self.hash == hash(token)
    }
}

/// A new token. It cannot be shown again.
#[derive(Clone)]
pub struct Issued {
    /// What follows `Bearer ` in an `Authorization` header.
    pub token: String,
    /// What is kept of it.
    pub grant: Grant,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Line {
    Format(u64),
    Grant(Grant),
    Revoke(Hash),
}

/// The tokens of the gateway that runs, or will run, on a folder.
///
/// ```
/// use orderless_gateway::{Role, Tokens};
///
/// let dir = tempfile::tempdir()?;
/// let tokens = Tokens::open(&dir)?;
/// let issued = tokens.issue(&["bob@org1".parse()?], Role::User, Tokens::LIFETIME)?.remove(0);
/// assert_eq!(tokens.check(&issued.token)?, Some(issued.grant));
/// tokens.revoke(|grant| grant.client.name() == "bob")?;
/// assert_eq!(tokens.check(&issued.token)?, None);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Tokens {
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

impl Tokens {
    /// A token's usual life: 30 days.
    pub const LIFETIME: Duration = TOKEN_LIFETIME;

    /// Reads the tokens in a network's folder.
    pub fn open(dir: impl AsRef<Path>) -> Result<Self, GatewayError> {
        let folder = dir.as_ref().join(STATE_FOLDER);
        files::create_private_dir(&folder)?;
        let lock_path = folder.join("tokens.lock");
        let tokens = Self { log: Log::new(folder.join("tokens.jsonl"), lock_path.clone()), lock_path };
        drop(tokens.current()?);
        Ok(tokens)
    }

    /// Issues one token for each client, with one sync for all. The gateway needs their keys in its wallet.
    pub fn issue(
        &self,
        clients: &[ClientId],
        role: Role,
        lifetime: Duration,
    ) -> Result<Vec<Issued>, GatewayError> {
        self.issue_each(clients.iter().map(|client| (client.clone(), lifetime)), role)
    }

    pub(crate) fn issue_each(
        &self,
        wanted: impl Iterator<Item = (ClientId, Duration)>,
        role: Role,
    ) -> Result<Vec<Issued>, GatewayError> {
        let issued = wanted.map(|(client, lifetime)| {
            if !(Duration::from_secs(1)..=MAX_TOKEN_LIFETIME).contains(&lifetime) {
                return Err(GatewayError::Lifetime);
            }
            let token = format!("{PREFIX}{}", Hash(rand::random()));
            Ok(Issued { grant: Grant { hash: hash(&token), client, role, expires: now() + lifetime }, token })
        });
        let issued = issued.collect::<Result<Vec<_>, _>>()?;
        let lock = Lock::take(&self.lock_path)?;
        self.append(&lock, issued.iter().map(|issued| Line::Grant(issued.grant.clone())))?;
        Ok(issued)
    }

    /// The grant of a token, unless it is unknown, expired or revoked.
    pub fn check(&self, token: &str) -> Result<Option<Grant>, GatewayError> {
        self.check_at(token, Instant::now())
    }

    /// The same for a request that has waited since it `arrived`, and need not see later changes.
    pub(crate) fn check_at(&self, token: &str, arrived: Instant) -> Result<Option<Grant>, GatewayError> {
        self.live(&hash(token), arrived)
    }

    pub(crate) fn still_holds(&self, grant: &Grant) -> bool {
        self.live(&grant.hash, Instant::now()).is_ok_and(|grant| grant.is_some())
    }

    /// The tokens that work, by client and then by expiry.
    pub fn list(&self) -> Result<Vec<Grant>, GatewayError> {
        let mut grants = self.select(|_| true)?;
        grants.sort_by(|first, second| (&first.client, first.expires).cmp(&(&second.client, second.expires)));
        Ok(grants)
    }

    /// Revokes the chosen tokens, and returns their grants.
    pub fn revoke(&self, chosen: impl Fn(&Grant) -> bool) -> Result<Vec<Grant>, GatewayError> {
        let lock = Lock::take(&self.lock_path)?;
        let revoked = self.select(chosen)?;
        self.append(&lock, revoked.iter().map(|grant| Line::Revoke(grant.hash)))?;
        Ok(revoked)
    }

    fn live(&self, hash: &Hash, moment: Instant) -> Result<Option<Grant>, GatewayError> {
        let known = self.log.current_at(moment).map_err(explain)?;
        Ok(known.grants.get(hash).filter(|grant| grant.expires > now()).cloned())
    }

    fn select(&self, chosen: impl Fn(&Grant) -> bool) -> Result<Vec<Grant>, GatewayError> {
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

/// A token has 256 random bits, so a plain hash cannot be searched.
fn hash(token: &str) -> Hash {
    Hash(Sha256::digest(token).into())
}
