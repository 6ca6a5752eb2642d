//! Identities on disk: a log that only grows, with a line for each certificate. A client's last line counts.

use std::{
    collections::{BTreeSet, HashMap},
    path::PathBuf,
    sync::Arc,
};

use orderless_ledger::{Certificate, ClientId, Credential, NetworkId, SecretKey, spelling::fold};
use orderless_link::{
    files::create_private_dir,
    log::{self, Flaw, Lock, Log, LogError, Place},
};
use serde::{Deserialize, Serialize};

use super::error::{HomeError, WALLET_VERSION};
use crate::Identity;

const IDENTITIES_FILE: &str = "identities.jsonl";
const LOCK_FILE: &str = "lock";

#[derive(Serialize, Deserialize)]
struct Line {
    format: u8,
    certificate: Arc<Certificate>,
    secret: SecretKey,
}

/// What the index needs of a line. Reading a key takes a hundred times as long.
#[derive(Deserialize)]
struct IndexEntry {
    format: u64,
    certificate: Option<Named>,
}

#[derive(Deserialize)]
struct Named {
    client: Option<ClientId>,
}

#[derive(Default)]
struct Index {
    places: HashMap<ClientId, Indexed>,
    /// By their folded ids, the clients whose own ids differ from those.
    folded: HashMap<String, Vec<ClientId>>,
    orgs: BTreeSet<String>,
}

struct Indexed {
    first_line: usize,
    latest: Place,
}

impl log::State for Index {
    type Entry = IndexEntry;

    /// A line has about 500 bytes.
    const MAX_LINE_BYTES: u64 = 16 << 10;

    fn apply(&mut self, entry: IndexEntry, place: Place) -> Result<(), Flaw> {
        if entry.format != u64::from(WALLET_VERSION) {
            return Err(Flaw::Version(entry.format));
        }
        let client = entry.certificate.and_then(|named| named.client).ok_or(Flaw::Damaged)?;
        if !self.orgs.contains(client.org()) {
            self.orgs.insert(client.org().into());
        }
        let folded = fold(client.as_str());
        if folded != client.as_str() && !self.places.contains_key(&client) {
            self.folded.entry(folded).or_default().push(client.clone());
        }
        self.places.entry(client).or_insert(Indexed { first_line: place.line, latest: place }).latest = place;
        Ok(())
    }
}

pub(super) struct Wallet {
    folder: PathBuf,
    network: NetworkId,
    log: Log<Index>,
}

impl Wallet {
    pub fn new(folder: PathBuf, network: NetworkId) -> Self {
        Self { log: Log::new(folder.join(IDENTITIES_FILE), folder.join(LOCK_FILE)), folder, network }
    }

    pub fn file(&self, name: &str) -> PathBuf {
        self.folder.join(name)
    }

    pub fn lock(&self) -> Result<Lock, HomeError> {
        create_private_dir(&self.folder)?;
        Ok(Lock::take(&self.file(LOCK_FILE))?)
    }

    pub fn clients(&self) -> Result<Vec<ClientId>, HomeError> {
        let index = self.log.current().map_err(explain)?;
        let mut clients: Vec<_> = index.places.iter().collect();
        clients.sort_unstable_by_key(|(_, indexed)| indexed.first_line);
        Ok(clients.into_iter().map(|(client, _)| client.clone()).collect())
    }

    /// The organisations of its clients.
    pub fn orgs(&self) -> Result<BTreeSet<String>, HomeError> {
        Ok(self.log.current().map_err(explain)?.orgs.clone())
    }

    /// The clients whose ids fold as this one does.
    pub fn clients_like(&self, id: &str) -> Result<Vec<ClientId>, HomeError> {
        let folded = fold(id);
        let index = self.log.current().map_err(explain)?;
        let plain = folded.parse().ok().filter(|client: &ClientId| index.places.contains_key(client));
        Ok(index.folded.get(&folded).into_iter().flatten().cloned().chain(plain).collect())
    }

    pub fn find(&self, client: &ClientId) -> Result<Option<Identity>, HomeError> {
        let place = self.log.current().map_err(explain)?.places.get(client).map(|indexed| indexed.latest);
        let Some(place) = place else { return Ok(None) };
        let Line { certificate, secret, .. } = self.log.fetch(place).map_err(explain)?;
        if certificate.client != *client || certificate.key != secret.public() {
            return Err(explain(self.log.flawed(place, Flaw::Damaged)));
        }
        Ok(Some(Identity::new(&self.network, Credential { certificate, secret })))
    }

    pub fn append(&self, lock: &Lock, identities: &[Identity]) -> Result<(), HomeError> {
        if identities.is_empty() {
            return Ok(());
        }
        let lines = identities.iter().map(|identity| {
            let Credential { certificate, secret } = identity.credential().clone();
            Line { format: WALLET_VERSION, certificate, secret }
        });
        self.log.append(lock, lines).map_err(explain)
    }
}

fn explain(error: LogError) -> HomeError {
    match error {
        LogError::File(error) => error.into(),
        LogError::Altered(path) => HomeError::Altered(path),
        LogError::Line { path, line, flaw: Flaw::Damaged } => HomeError::Damaged { path, line },
        LogError::Line { path, flaw: Flaw::Version(format), .. } => HomeError::Format { path, format },
    }
}
