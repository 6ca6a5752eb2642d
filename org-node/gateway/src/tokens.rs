//! Bearer tokens. Only their hashes are kept, in a file that any number of processes append to under a lock.
//!
//! A reader looks at the file's length before it trusts what it has read, so a token that another process has
//! issued or revoked counts from the very next request.

use std::{
    collections::HashMap,
    fs::{self, File, OpenOptions},
    io::{self, BufRead, BufReader, Seek, SeekFrom},
    os::unix::fs::{FileExt, MetadataExt},
    path::{Path, PathBuf},
    sync::{PoisonError, RwLock, RwLockReadGuard},
    time::Duration,
};

use orderless_ledger::{ClientId, FORMAT, Hash, Timestamp};
use orderless_link::files::{self, Access, FileError};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::{
    GatewayError, STATE_FOLDER,
    limits::{DEAD_TOKEN_LINES, MAX_TOKEN_LIFETIME, TOKEN_LIFETIME},
    now,
};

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
    path: PathBuf,
    known: RwLock<Known>,
}

#[derive(Default)]
struct Known {
    /// The file and its inode. Holding it open keeps that number from passing to its successor.
    file: Option<(File, u64)>,
    /// The length of its whole lines. What follows is being written, or was cut short by a crash.
    length: u64,
    lines: usize,
    grants: HashMap<Hash, Grant>,
}

impl Tokens {
    /// A token's usual life: 30 days.
    pub const LIFETIME: Duration = TOKEN_LIFETIME;

    /// Reads the tokens in a network's folder.
    pub fn open(dir: impl AsRef<Path>) -> Result<Self, GatewayError> {
        let folder = dir.as_ref().join(STATE_FOLDER);
        files::create_private_dir(&folder)?;
        let tokens = Self { path: folder.join("tokens.jsonl"), known: RwLock::default() };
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
        let _lock = self.lock()?;
        self.append(issued.iter().map(|issued| Line::Grant(issued.grant.clone())))?;
        Ok(issued)
    }

    /// The grant of a token, unless it is unknown, expired or revoked.
    pub fn check(&self, token: &str) -> Result<Option<Grant>, GatewayError> {
        self.live(&hash(token))
    }

    pub(crate) fn still_holds(&self, grant: &Grant) -> bool {
        self.live(&grant.hash).is_ok_and(|grant| grant.is_some())
    }

    /// The tokens that work, by client and then by expiry.
    pub fn list(&self) -> Result<Vec<Grant>, GatewayError> {
        let mut grants = self.select(|_| true)?;
        grants.sort_by(|first, second| (&first.client, first.expires).cmp(&(&second.client, second.expires)));
        Ok(grants)
    }

    /// Revokes the chosen tokens, and returns their grants.
    pub fn revoke(&self, chosen: impl Fn(&Grant) -> bool) -> Result<Vec<Grant>, GatewayError> {
        let _lock = self.lock()?;
        let revoked = self.select(chosen)?;
        self.append(revoked.iter().map(|grant| Line::Revoke(grant.hash)))?;
        Ok(revoked)
    }

    fn live(&self, hash: &Hash) -> Result<Option<Grant>, GatewayError> {
        Ok(self.current()?.grants.get(hash).filter(|grant| grant.expires > now()).cloned())
    }

    fn select(&self, chosen: impl Fn(&Grant) -> bool) -> Result<Vec<Grant>, GatewayError> {
        let (known, now) = (self.current()?, now());
        Ok(known.grants.values().filter(|grant| grant.expires > now && chosen(grant)).cloned().collect())
    }

    fn current(&self) -> Result<RwLockReadGuard<'_, Known>, GatewayError> {
        let read = || self.known.read().unwrap_or_else(PoisonError::into_inner);
        let (found, known) = (self.inspect()?, read());
        if known.file.as_ref().map(|(_, inode)| (*inode, known.length)) == found {
            return Ok(known);
        }
        drop(known);
        self.catch_up(&mut self.known.write().unwrap_or_else(PoisonError::into_inner))?;
        Ok(read())
    }

    /// The file's inode and length, if there is a file.
    fn inspect(&self) -> Result<Option<(u64, u64)>, FileError> {
        match fs::metadata(&self.path) {
            Ok(metadata) => Ok(Some((metadata.ino(), metadata.len()))),
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => Ok(None),
            Err(cause) => Err(FileError::io("read", &self.path)(cause)),
        }
    }

    fn catch_up(&self, known: &mut Known) -> Result<(), GatewayError> {
        let failed = || FileError::io("read", &self.path);
        let Some((inode, length)) = self.inspect()? else {
            *known = Known::default();
            return Ok(());
        };
        if known.file.as_ref().is_none_or(|(_, own)| *own != inode) || length < known.length {
            let file = File::open(&self.path).map_err(failed())?;
            files::check_private(&self.path, &file)?;
            let inode = file.metadata().map_err(failed())?.ino();
            *known = Known { file: Some((file, inode)), ..Known::default() };
        }
        let Some((file, _)) = &known.file else { return Ok(()) };
        let (mut reader, mut line, now) = (BufReader::new(file), Vec::new(), now());
        reader.seek(SeekFrom::Start(known.length)).map_err(failed())?;
        while reader.read_until(b'\n', &mut line).map_err(failed())? > 0 && line.ends_with(b"\n") {
            match serde_json::from_slice(&line) {
                Ok(Line::Format(format)) if format != u64::from(FORMAT) => {
                    return Err(FileError::Format { path: self.path.clone(), format }.into());
                }
                Ok(Line::Grant(grant)) if grant.expires > now => drop(known.grants.insert(grant.hash, grant)),
                Ok(Line::Revoke(hash)) => drop(known.grants.remove(&hash)),
                Ok(_) => {}
                // It may have been a revocation, so nothing here can be trusted.
                Err(_) => {
                    let number = known.lines + 1;
                    let cause = format!("line {number} is damaged; remove the file and issue new tokens");
                    return Err(GatewayError::invalid(&self.path, cause));
                }
            }
            (known.length, known.lines) = (known.length + line.len() as u64, known.lines + 1);
            line.clear();
        }
        Ok(())
    }

    fn lock(&self) -> Result<File, FileError> {
        let path = self.path.with_extension("lock");
        File::create(&path).and_then(|file| file.lock().map(|()| file)).map_err(FileError::io("lock", &path))
    }

    /// The caller holds the lock.
    fn append(&self, lines: impl Iterator<Item = Line>) -> Result<(), GatewayError> {
        let known = self.current()?;
        // A grant that expires after it was read stays in memory until the file is rewritten.
        let now = now();
        let live = known.grants.values().filter(|grant| grant.expires > now);
        if known.lines == 0 || known.lines > 2 * live.clone().count() + DEAD_TOKEN_LINES {
            let live = live.cloned().map(Line::Grant);
            let bytes = text([Line::Format(FORMAT.into())].into_iter().chain(live).chain(lines));
            drop(known);
            return Ok(files::replace(&self.path, &bytes, Access::Private)?);
        }
        let length = known.length;
        drop(known);
        let written = OpenOptions::new().write(true).open(&self.path).and_then(|file| {
            file.set_len(length)?;
            file.write_all_at(&text(lines), length)?;
            file.sync_data()
        });
        Ok(written.map_err(FileError::io("write", &self.path))?)
    }
}

/// A token has 256 random bits, so a plain hash cannot be searched.
fn hash(token: &str) -> Hash {
    Hash(Sha256::digest(token).into())
}

fn text(lines: impl Iterator<Item = Line>) -> Vec<u8> {
    let mut bytes = Vec::new();
    for line in lines {
        serde_json::to_writer(&mut bytes, &line).expect("a line has only text keys");
        bytes.push(b'\n');
    }
    bytes
}
