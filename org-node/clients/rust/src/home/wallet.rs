//! Identities on disk: a log that only grows, with a line for each certificate. A client's last line counts.
//!
//! With a shared wallet, new lines go there instead, and the log is only read.

use std::{
    collections::{BTreeSet, HashMap, HashSet},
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
use crate::{Identity, shared_wallet::SharedWallet};

const IDENTITIES_FILE: &str = "identities.jsonl";
const LOCK_FILE: &str = "lock";
/// Identities that go to a shared wallet at a time.
const SHARED_BATCH: usize = 2000;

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
    shared: Option<Arc<dyn SharedWallet>>,
}

impl Wallet {
    pub fn new(folder: PathBuf, network: NetworkId, shared: Option<Arc<dyn SharedWallet>>) -> Self {
        Self { log: Log::new(folder.join(IDENTITIES_FILE), folder.join(LOCK_FILE)), folder, network, shared }
    }

    pub fn file(&self, name: &str) -> PathBuf {
        self.folder.join(name)
    }

    pub fn lock(&self) -> Result<Lock, HomeError> {
        create_private_dir(&self.folder)?;
        Ok(Lock::take(&self.file(LOCK_FILE))?)
    }

    pub fn clients(&self) -> Result<Vec<ClientId>, HomeError> {
        let own = self.own_clients()?;
        let Some(shared) = &self.shared else { return Ok(own) };
        Ok(joined(own, shared.clients()?))
    }

    fn own_clients(&self) -> Result<Vec<ClientId>, HomeError> {
        let index = self.log.current().map_err(explain)?;
        let mut clients: Vec<_> = index.places.iter().collect();
        clients.sort_unstable_by_key(|(_, indexed)| indexed.first_line);
        Ok(clients.into_iter().map(|(client, _)| client.clone()).collect())
    }

    /// The organisations of its clients.
    pub fn orgs(&self) -> Result<BTreeSet<String>, HomeError> {
        let mut orgs = self.log.current().map_err(explain)?.orgs.clone();
        if let Some(shared) = &self.shared {
            orgs.extend(shared.orgs()?);
        }
        Ok(orgs)
    }

    /// The clients whose ids fold as this one does.
    pub fn clients_like(&self, id: &str) -> Result<Vec<ClientId>, HomeError> {
        let folded = fold(id);
        let index = self.log.current().map_err(explain)?;
        let plain = folded.parse().ok().filter(|client: &ClientId| index.places.contains_key(client));
        let own = index.folded.get(&folded).into_iter().flatten().cloned().chain(plain).collect();
        drop(index);
        let Some(shared) = &self.shared else { return Ok(own) };
        Ok(joined(own, shared.clients_like(&folded)?))
    }

    /// The shared wallet's, unless the folder has renewed that.
    pub fn find(&self, client: &ClientId) -> Result<Option<Identity>, HomeError> {
        let own = self.find_own(client)?;
        let Some(shared) = &self.shared else { return Ok(own) };
        let Some(credential) = shared.find(client)? else { return Ok(own) };
        let renewed = own.filter(|own| {
            let own = &own.credential().certificate;
            own.key == credential.certificate.key && own.issued > credential.certificate.issued
        });
        Ok(renewed.or_else(|| Some(Identity::new(&self.network, credential))))
    }

    fn find_own(&self, client: &ClientId) -> Result<Option<Identity>, HomeError> {
        let place = self.log.current().map_err(explain)?.places.get(client).map(|indexed| indexed.latest);
        let Some(place) = place else { return Ok(None) };
        let Line { certificate, secret, .. } = self.log.fetch(place).map_err(explain)?;
        if certificate.client != *client || certificate.key != secret.public() {
            return Err(explain(self.log.flawed(place, Flaw::Damaged)));
        }
        Ok(Some(Identity::new(&self.network, Credential { certificate, secret })))
    }

    /// Adds clients that it did not have a moment ago, and returns those that another machine has added since.
    pub fn add(&self, lock: &Lock, identities: &[Identity]) -> Result<Vec<Identity>, HomeError> {
        let Some(shared) = &self.shared else { return self.append(lock, identities).map(|()| Vec::new()) };
        let mut others = Vec::new();
        for batch in batches(identities) {
            others.extend(shared.add(&batch)?);
        }
        others.iter().filter_map(|client| self.find(client).transpose()).collect()
    }

    /// Copies to the shared wallet those of the folder's clients that it lacks, and counts them.
    pub fn share(&self) -> Result<usize, HomeError> {
        let Some(shared) = &self.shared else { return Ok(0) };
        let mut count = 0;
        for clients in self.own_clients()?.chunks(SHARED_BATCH) {
            let lacking = shared.lacking(clients)?;
            let identities = lacking.iter().filter_map(|client| self.find_own(client).transpose());
            for batch in batches(&identities.collect::<Result<Vec<_>, _>>()?) {
                shared.add(&batch)?;
            }
            count += lacking.len();
        }
        Ok(count)
    }

    pub fn append(&self, lock: &Lock, identities: &[Identity]) -> Result<(), HomeError> {
        let mut identities = identities.to_vec();
        if let Some(shared) = &self.shared {
            batches(&identities).try_for_each(|batch| shared.replace(&batch))?;
            // A copy in the folder is renewed too, since commands use it as their session.
            let index = self.log.current().map_err(explain)?;
            identities.retain(|identity| index.places.contains_key(identity.client()));
        }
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

fn batches(identities: &[Identity]) -> impl Iterator<Item = Vec<Credential>> {
    identities.chunks(SHARED_BATCH).map(|batch| batch.iter().map(Identity::credential).cloned().collect())
}

/// Each client once.
fn joined(mut own: Vec<ClientId>, shared: Vec<ClientId>) -> Vec<ClientId> {
    let known: HashSet<ClientId> = own.iter().cloned().collect();
    own.extend(shared.into_iter().filter(|client| !known.contains(client)));
    own
}

fn explain(error: LogError) -> HomeError {
    match error {
        LogError::File(error) => error.into(),
        LogError::Altered(path) => HomeError::Altered(path),
        LogError::Line { path, line, flaw: Flaw::Damaged } => HomeError::Damaged { path, line },
        LogError::Line { path, flaw: Flaw::Version(format), .. } => HomeError::Format { path, format },
    }
}
