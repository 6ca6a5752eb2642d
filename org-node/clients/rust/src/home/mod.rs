//! A folder with a network file and a wallet.
//!
//! ```text
//! network.json              the network, up to the latest epoch met
//! wallet/identities.jsonl   certificates and keys, private
//! wallet/clock              the highest clocks that calls have used
//! wallet/seen.json          what the last processes wrote, for read-your-writes; may be deleted
//! ORG/issuer.key            an organisation's key for certifying clients, if it is kept here
//! issuer.key                the same, if this is the organisation's own folder
//! ```

mod error;
mod renewal;
mod wallet;

use std::{
    collections::{BTreeMap, HashMap},
    io,
    panic::{RefUnwindSafe, UnwindSafe},
    path::{Path, PathBuf},
    sync::{Arc, Mutex},
};

pub use error::HomeError;
use orderless_ledger::{
    Certificate, ClientId, Network, PublicKey, SecretKey,
    spelling::{meant, tidy},
};
use orderless_link::{
    checksum,
    environment::Environment,
    files::{self, Access, FileError, MAX_DOCUMENT_BYTES},
};
use serde::{Deserialize, Serialize};
use wallet::Wallet;

use crate::{
    Client, Error, Identity, Options, Validity,
    clock_file::ClockFile,
    clocks::Clocks,
    limits::{CERTIFICATE_LIFE, KEPT_MARKS, MARKS},
    lock,
    marks::Marks,
    now,
    shared_wallet::{SharedWallet, SharedWalletError},
};

const NETWORK_FILE: &str = "network.json";
const ISSUER_KEY_FILE: &str = "issuer.key";
const SEEN_FILE: &str = "seen.json";
/// The `format` of that file.
const SEEN_VERSION: u8 = 1;
/// The identity that a session prefers.
const ADMIN: &str = "admin";

/// The folder that `orderless --dir` names. Any number of threads and processes may use one at once; its methods
/// block on the disk.
#[derive(Clone)]
pub struct Home(Arc<Inner>);

// The first release's was. A shared wallet keeps its state in a database, where a panic leaves nothing half done.
impl UnwindSafe for Home {}
impl RefUnwindSafe for Home {}

struct Inner {
    dir: PathBuf,
    network: Mutex<Arc<Network>>,
    wallet: Wallet,
    clocks: Arc<Clocks>,
}

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
struct Seen {
    format: u8,
    ledgers: BTreeMap<String, Marks>,
}

impl Home {
    /// Opens a folder that has a network file.
    pub fn open(dir: impl AsRef<Path>) -> Result<Self, HomeError> {
        let dir = dir.as_ref();
        Ok(Self::with(dir, Arc::new(read_network(dir)?), None))
    }

    fn with(dir: &Path, network: Arc<Network>, shared: Option<Arc<dyn SharedWallet>>) -> Self {
        let wallet = Wallet::new(dir.join("wallet"), *network.id(), shared.clone());
        let clocks = Arc::new(Clocks::kept_in(ClockFile::new(dir.join("wallet"), shared)));
        Self(Arc::new(Inner { dir: dir.into(), network: Mutex::new(network), wallet, clocks }))
    }

    /// The same folder, whose new identities and clocks go to a shared wallet.
    #[doc(hidden)]
    pub fn sharing(&self, shared: Arc<dyn SharedWallet>) -> Self {
        Self::with(self.dir(), self.network(), Some(shared))
    }

    fn shared(&self) -> Option<&Arc<dyn SharedWallet>> {
        self.0.clocks.file.as_ref()?.shared.as_ref()
    }

    /// Gives the shared wallet the folder's clocks, and the identities that it lacks. Returns how many those were.
    #[doc(hidden)]
    pub fn share_wallet(&self) -> Result<usize, HomeError> {
        let Some(shared) = self.shared() else { return Ok(0) };
        let used = ClockFile::new(self.dir().join("wallet"), None).read();
        shared.keep_clocks(used.map_err(|error| SharedWalletError(error.to_string()))?.listed())?;
        self.0.wallet.share()
    }

    /// Makes a folder for a network, unless it is that network's already.
    pub fn create(dir: impl AsRef<Path>, network: &Network) -> Result<Self, HomeError> {
        let (dir, path) = (dir.as_ref(), dir.as_ref().join(NETWORK_FILE));
        files::create_dir_all(dir)?;
        if !path.exists() {
            files::replace(&path, network.to_json().as_bytes(), Access::Public)?;
        }
        let home = Self::open(dir)?;
        home.save_network(network).map(|()| home)
    }

    /// The folder.
    pub fn dir(&self) -> &Path {
        &self.0.dir
    }

    /// The network, as it was read or last saved.
    pub fn network(&self) -> Arc<Network> {
        lock(&self.0.network).clone()
    }

    /// Keeps the network's later epochs. The file never goes back to an earlier one.
    pub fn save_network(&self, network: &Network) -> Result<(), HomeError> {
        let known = self.network();
        if known.id() != network.id() {
            return Err(HomeError::OtherNetwork(self.dir().into()));
        }
        if network.current().epoch <= known.current().epoch {
            return Ok(());
        }
        let _alone = self.0.wallet.lock()?;
        let mut latest = read_network(self.dir())?;
        if network.current().epoch > latest.current().epoch {
            files::replace(&self.dir().join(NETWORK_FILE), network.to_json().as_bytes(), Access::Public)?;
            latest = network.clone();
        }
        *lock(&self.0.network) = Arc::new(latest);
        Ok(())
    }

    /// A client of the network, which starts from what [`Self::remember`] has kept. Its calls supersede all earlier
    /// ones from this folder, even if the machine's clock has been set back.
    pub fn client(&self, session: &Identity, options: Options) -> Result<Client, HomeError> {
        let mut client =
            Client::on(Environment::system(), self.network(), session, options, self.0.clocks.clone());
        let home = self.clone();
        let unreadable = |error: HomeError| Error::Unavailable(error.to_string());
        client.wallet = Some(Arc::new(move |id| home.0.wallet.clients_like(id).map_err(unreadable)));
        for (name, marks) in self.seen().ledgers {
            if let Ok(ledger) = client.shared.ledger(&name) {
                lock(&ledger.marks).merge(&marks, MARKS);
            }
        }
        Ok(client)
    }

    /// Keeps the epochs that a client has met and its latest writes, so that later processes see them too.
    pub fn remember(&self, client: &Client) -> Result<(), HomeError> {
        self.save_network(&client.network())?;
        let add = |before: Seen| {
            let mut seen = Seen { format: SEEN_VERSION, ..before.clone() };
            for ledger in client.shared.ledgers() {
                let marks = lock(&ledger.marks).clone();
                seen.ledgers.entry(ledger.name.clone()).or_default().merge(&marks, KEPT_MARKS);
            }
            seen.ledgers.retain(|_, marks| *marks != Marks::default());
            (seen.ledgers != before.ledgers && before.format <= SEEN_VERSION).then_some(seen)
        };
        if add(self.seen()).is_none() {
            return Ok(());
        }
        let _alone = self.0.wallet.lock()?;
        let Some(seen) = add(self.seen()) else { return Ok(()) };
        let text = checksum::with_json_field(&serde_json::to_string(&seen).expect("it has only text keys"));
        Ok(files::replace(&self.0.wallet.file(SEEN_FILE), text.as_bytes(), Access::Private)?)
    }

    /// These are only hints, so a file that is damaged or cannot be read counts as empty.
    fn seen(&self) -> Seen {
        let text =
            files::read_to_string(&self.0.wallet.file(SEEN_FILE), MAX_DOCUMENT_BYTES).unwrap_or_default();
        serde_json::from_str(&text).ok().filter(|_| !checksum::fails_json_field(&text)).unwrap_or_default()
    }

    /// The clients in the wallet, in the order of their enrolment.
    pub fn clients(&self) -> Result<Vec<ClientId>, HomeError> {
        self.0.wallet.clients()
    }

    /// A client's latest identity, if it is in the wallet.
    pub fn find(&self, client: &ClientId) -> Result<Option<Identity>, HomeError> {
        self.0.wallet.find(client)
    }

    /// The client that `name@org` means: the wallet's of that name, whatever its spelling, or else the name's tidy form.
    pub fn resolve(&self, id: &str) -> Result<ClientId, HomeError> {
        match self.spelt_like(id)? {
            Some(client) => Ok(client),
            None => Ok(tidy(id).parse()?),
        }
    }

    fn spelt_like(&self, id: &str) -> Result<Option<ClientId>, HomeError> {
        Ok(meant(id, &self.0.wallet.clients_like(id)?, ClientId::as_str).cloned())
    }

    /// The wallet's client of this name, whatever its spelling, at each organisation that has or had one.
    pub fn clients_named(&self, name: &str) -> Result<Vec<ClientId>, HomeError> {
        let mut clients = Vec::new();
        for org in self.0.wallet.orgs()? {
            clients.extend(self.spelt_like(&format!("{name}@{org}"))?);
        }
        if clients.iter().any(|client| client.name() == name) {
            clients.retain(|client| client.name() == name);
        }
        Ok(clients)
    }

    /// Another client in the wallet whose name differs from this one's only as a slip would, such as in case.
    pub fn lookalike(&self, client: &ClientId) -> Result<Option<ClientId>, HomeError> {
        Ok(self.0.wallet.clients_like(client.as_str())?.into_iter().find(|other| other != client))
    }

    /// The identity written `name@org`, or `name` if only one organisation has enrolled that here.
    pub fn identity(&self, name: &str) -> Result<Identity, HomeError> {
        if let Some(identity) = self.spelt_like(name)?.map(|client| self.find(&client)).transpose()?.flatten()
        {
            return Ok(identity);
        }
        let unknown = || HomeError::unknown_identity(name, &self.clients().unwrap_or_default());
        match self.clients_named(name)?.as_slice() {
            [] => Err(unknown()),
            [client] => self.find(client)?.ok_or_else(unknown),
            several => Err(HomeError::Ambiguous { name: name.into(), clients: error::list(several) }),
        }
    }

    /// An identity to authenticate as: an `admin`, or else the first, whose certificate is good.
    pub fn session(&self) -> Result<Identity, HomeError> {
        // So that a command that names nobody works while a shared wallet is out of reach.
        if self.shared().is_some()
            && let Ok(own) = Self::with(self.dir(), self.network(), None).session()
        {
            return Ok(own);
        }
        let network = self.network();
        let mut clients = self.clients()?;
        clients.sort_by_key(|client| client.name() != ADMIN);
        for client in &clients {
            let is_good = |identity: &Identity| Validity::of(identity, &network) == Validity::Valid;
            if let Some(identity) = self.find(client)?.filter(is_good) {
                return Ok(identity);
            }
        }
        Err(HomeError::NoSession(self.dir().into()))
    }

    /// One identity for each name, at an organisation whose issuer key is here. Those that are in the wallet stay
    /// as they are, and the others are added with one sync. Names are read as by [`Self::resolve`].
    pub fn enrol(
        &self,
        org: &str,
        names: impl IntoIterator<Item: AsRef<str>>,
    ) -> Result<Vec<Identity>, HomeError> {
        self.issuer_key_of(org)?;
        let clients = names.into_iter().map(|name| self.resolve(&format!("{}@{org}", name.as_ref())));
        self.enrol_exactly(org, clients.collect::<Result<Vec<_>, _>>()?.iter().map(ClientId::name))
    }

    /// Like [`Self::enrol`], with each name spelt as it is given: for one that a roll or an account has already.
    pub fn enrol_exactly(
        &self,
        org: &str,
        names: impl IntoIterator<Item: AsRef<str>>,
    ) -> Result<Vec<Identity>, HomeError> {
        self.issuer_key_of(org)?;
        let clients = names.into_iter().map(|name| ClientId::new(name.as_ref(), org));
        let clients = clients.collect::<Result<Vec<_>, _>>()?;
        let (network, alone) = (self.network(), self.0.wallet.lock()?);
        let (mut all, mut fresh, mut issuer) = (HashMap::new(), Vec::new(), None);
        for client in &clients {
            if all.contains_key(client) {
                continue;
            }
            let identity = match self.find(client)? {
                Some(identity) => identity,
                None => {
                    let issuer = match &issuer {
                        Some(issuer) => issuer,
                        None => issuer.insert(self.issuer(org)?),
                    };
                    fresh.push(Identity::enrol(network.id(), issuer, client.clone(), CERTIFICATE_LIFE));
                    fresh[fresh.len() - 1].clone()
                }
            };
            all.insert(client, identity);
        }
        for first in self.0.wallet.add(&alone, &fresh)? {
            if let Some(identity) = all.get_mut(first.client()) {
                *identity = first;
            }
        }
        Ok(clients.iter().map(|client| all[client].clone()).collect())
    }

    /// Gives a client in the wallet a new certificate for the same key.
    pub fn renew(&self, client: &ClientId) -> Result<Identity, HomeError> {
        Ok(self.renew_all(std::slice::from_ref(client))?.remove(0))
    }

    /// An identity with a new key that is kept nowhere, for a program's own session. The wallet is not changed.
    pub fn temporary(&self, client: ClientId) -> Result<Identity, HomeError> {
        Ok(Identity::enrol(self.network().id(), &self.issuer(client.org())?, client, CERTIFICATE_LIFE))
    }

    /// Certifies a key that stays with its user, for exactly this id; see [`Self::resolve`]. The wallet is not changed.
    pub fn certify(&self, client: ClientId, key: PublicKey) -> Result<Certificate, HomeError> {
        let (issuer, life) = (self.issuer(client.org())?, (now(), now() + CERTIFICATE_LIFE));
        Ok(Certificate::issue(self.network().id(), &issuer, client, key, life)?)
    }

    fn issuer_key_of(&self, org: &str) -> Result<PublicKey, HomeError> {
        let network = self.network();
        network.current().member_named(org).map(|member| member.issuer_key).ok_or_else(|| {
            let names: Vec<&str> = network.current().members.iter().map(|member| &*member.name).collect();
            HomeError::UnknownOrg { name: org.into(), known: names.join(", ") }
        })
    }

    fn issuer_file(&self, org: &str) -> PathBuf {
        let usual = self.dir().join(org).join(ISSUER_KEY_FILE);
        let own = self.dir().join(ISSUER_KEY_FILE);
        if usual.exists() || !own.exists() {
            return usual;
        }
        // Nothing in its name says whose it is.
        let network = self.network();
        let members = network.current().members.iter();
        let others: Vec<_> =
            members.filter(|member| member.name != org).map(|member| member.issuer_key).collect();
        if files::read_key(&own).is_ok_and(|key| others.contains(&key.public())) { usual } else { own }
    }

    fn issuer(&self, org: &str) -> Result<SecretKey, HomeError> {
        let (public, path) = (self.issuer_key_of(org)?, self.issuer_file(org));
        if !path.exists() {
            return Err(HomeError::NoIssuer { org: org.into(), path });
        }
        let key = files::read_key(&path)?;
        if key.public() == public { Ok(key) } else { Err(HomeError::WrongIssuer { org: org.into(), path }) }
    }
}

impl std::fmt::Debug for Home {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "Home({})", self.dir().display())
    }
}

fn read_network(dir: &Path) -> Result<Network, HomeError> {
    let path = dir.join(NETWORK_FILE);
    match files::read_to_string(&path, MAX_DOCUMENT_BYTES) {
        Ok(text) => {
            Network::from_json(&text).map_err(|cause| HomeError::Network { path, cause: cause.into() })
        }
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => Err(HomeError::NoNetwork(dir.into())),
        Err(cause) => Err(FileError::io("read", &path)(cause).into()),
    }
}
