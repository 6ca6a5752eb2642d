//! One organisation: every decision that a node makes, with no I/O but its store.
//!
//! All methods block, and may be called from any thread. Writes take turns; reads never wait for them.

mod answer;
mod attach;
mod audit;
mod batch;
mod certificates;
mod commit;
mod endorse;
mod execute;
mod explore;
mod gossip;
mod govern;
mod host;
mod inbox;
mod open;
mod records;
mod seal;

use std::{
    collections::HashMap,
    sync::{Arc, Mutex},
};

pub use audit::{AuditError, AuditReport, audit};
pub use commit::{Origin, Submission};
pub use execute::{Need, Progress};
pub use gossip::{GossipError, Source, Stretch};
pub use inbox::Seat;
use orderless_abi::{ClientId, Contract, Hash, Timestamp};

use crate::{
    Config, ContractSource, Epoch, GOVERNANCE, Network, NetworkId, OrgId, SecretKey,
    encoding::FORMAT,
    keys::Table,
    store::{Records, Store, StoreError, View},
    sync::{Recent, lock},
    verify::CheckedCertificate,
};

/// Where contracts come from. It must answer alike at all organisations.
pub trait Runtime: Send + Sync {
    /// The contract that is compiled in under this name.
    fn builtin(&self, name: &str) -> Option<Arc<dyn Contract>>;

    /// Checks and loads a WebAssembly module, or says what is wrong with it.
    fn compile(&self, module: &[u8]) -> Result<Arc<dyn Contract>, String>;
}

/// What an [`Organisation`] is opened from.
pub struct Setup {
    /// The network. The store remembers the amendments that the lane has run, so this may be older.
    pub network: Network,
    /// Which member this is.
    pub org: OrgId,
    /// Its node keys, old and new. It signs with the one that the configuration names.
    pub keys: Vec<SecretKey>,
    /// Its store, which may be empty.
    pub store: Arc<dyn Store>,
    /// Its contracts.
    pub runtime: Arc<dyn Runtime>,
}

/// Why an organisation cannot go on. No request causes one.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs)]
pub enum Fault {
    #[error(transparent)]
    Store(#[from] StoreError),
    #[error("an earlier write failed, so nothing more is written until the store is opened again")]
    Halted,
    #[error("the data is of format {0}, and this release reads format {FORMAT}; upgrade Orderless")]
    Format(u8),
    #[error("the data belongs to {org} of network {network}; point this node at its own data folder")]
    OtherOwner { network: NetworkId, org: OrgId },
    #[error("the network file gives {0} none of the node keys that it has; check its key file")]
    NoKey(OrgId),
    #[error("the network file amends epoch {0} otherwise than the lane did; use a member's network file")]
    RivalAmendment(Epoch),
    #[error("cannot load a contract that the network uses: {0}")]
    Contract(String),
}

/// The protocol state of one member.
pub struct Organisation {
    id: OrgId,
    incarnation: u32,
    network_id: NetworkId,
    store: Arc<dyn Store>,
    runtime: Arc<dyn Runtime>,
    keys: Mutex<Vec<SecretKey>>,
    standing: Mutex<Arc<Standing>>,
    contracts: Mutex<HashMap<ContractSource, Arc<dyn Contract>>>,
    certificates: Mutex<Recent<Hash, Arc<CheckedCertificate>>>,
    /// Transactions recently committed, each with its ledger.
    recent: Mutex<Recent<Hash, Arc<str>>>,
    heights: Mutex<HashMap<String, u64>>,
    /// Each ledger's digest, with the height that it was taken at.
    digests: Mutex<HashMap<String, (u64, Hash)>>,
    /// Locks are taken in this order: `executing`, `writer`, `inbox`, and then any one of those above.
    executing: Mutex<()>,
    writer: Mutex<batch::Writer>,
    inbox: Mutex<inbox::Inbox>,
}

/// What governance has decided so far.
#[derive(Clone)]
struct Standing {
    network: Arc<Network>,
    /// The epoch that the lane has reached. A new member's network file is ahead of it.
    config: Arc<Config>,
    revoked: Arc<HashMap<ClientId, Timestamp>>,
    /// The latest epoch that names this incarnation and one of its keys, and that key.
    signer: (Epoch, SecretKey),
}

impl Organisation {
    /// Which member this is.
    pub fn id(&self) -> OrgId {
        self.id
    }

    /// The incarnation that its store belongs to.
    pub fn incarnation(&self) -> u32 {
        self.incarnation
    }

    /// All epochs that it knows.
    pub fn network(&self) -> Arc<Network> {
        self.standing().network.clone()
    }

    /// The configuration that its lane has reached.
    pub fn config(&self) -> Arc<Config> {
        self.standing().config.clone()
    }

    /// The node key that it signs with.
    pub fn key(&self) -> SecretKey {
        self.standing().signer.1.clone()
    }

    /// Takes another node key, to sign with once the configuration names it.
    pub fn add_key(&self, key: SecretKey) {
        let _executing = lock(&self.executing);
        lock(&self.keys).push(key);
        self.set_standing(Standing::clone(&self.standing()));
    }

    /// The height of each of its chains that is not empty.
    pub fn heights(&self) -> Vec<(String, u64)> {
        let mut heights: Vec<_> = lock(&self.heights).clone().into_iter().collect();
        heights.sort_unstable();
        heights
    }

    fn standing(&self) -> Arc<Standing> {
        lock(&self.standing).clone()
    }

    fn set_standing(&self, mut standing: Standing) {
        let signer = open::signer(&standing.network, self.id, self.incarnation, &lock(&self.keys));
        standing.signer = signer.unwrap_or(standing.signer);
        *lock(&self.standing) = Arc::new(standing);
    }

    /// The key that `config` names for this incarnation, if it has it. Without one it neither endorses nor votes.
    fn key_in(&self, config: &Config) -> Option<SecretKey> {
        open::key_in(config, self.id, self.incarnation, &lock(&self.keys))
    }

    /// Whether its lane has reached its own admission. Until then it takes scopes for open that were sealed long
    /// ago, so its receipts would mislead.
    fn has_joined(&self) -> bool {
        let config = self.config();
        match config.member(self.id) {
            Some(member) => member.incarnation >= self.incarnation,
            None => usize::from(self.id.0) <= config.members.len() + config.retired.len(),
        }
    }

    fn contract(&self, view: &dyn View, source: &ContractSource) -> Result<Arc<dyn Contract>, Fault> {
        if let Some(contract) = lock(&self.contracts).get(source) {
            return Ok(contract.clone());
        }
        let contract = match source {
            ContractSource::Builtin(name) => self.builtin(name),
            ContractSource::Wasm(hash) => match view.load::<crate::Blob>(&Table::Modules.key().hash(hash))? {
                Some(module) => self.runtime.compile(&module),
                None => Err(format!("module {hash} was never deployed")),
            },
        };
        let contract = contract.map_err(Fault::Contract)?;
        lock(&self.contracts).insert(source.clone(), contract.clone());
        Ok(contract)
    }

    fn builtin(&self, name: &str) -> Result<Arc<dyn Contract>, String> {
        self.runtime.builtin(name).ok_or_else(|| format!("this release has no built-in contract {name:?}"))
    }
}

/// Refuses a name that is neither a ledger nor the chain of governance.
fn check_chain(config: &Config, name: &str) -> Result<(), orderless_abi::Refusal> {
    if name == GOVERNANCE { Ok(()) } else { config.ledger(name).map(drop) }
}
