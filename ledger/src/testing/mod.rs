//! Organisations in memory, on the real endorse, commit, gossip, lane and seal logic.
//!
//! Nothing happens by itself: a test decides who hears what, and when the clock moves. The engine is ideal: any
//! n-f members that reach each other agree on a block. Keys come from fixed seeds, so every run is the same.

mod archive;
mod calls;
mod changes;
mod checkpoints;
mod exchange;
mod member;
mod members;
mod proofs;
mod seals;
mod workers;

use std::{collections::BTreeMap, sync::Arc, time::Duration};

pub use archive::MemoryArchive;
pub use calls::Endorsed;
pub use member::{MemberKeys, key};
use orderless_abi::{ClientId, Contract, Hash, Timestamp};
pub use proofs::made_up;
pub use workers::LastFirst;

use crate::{
    AuditError, AuditReport, Certificate, Checking, Config, ContractSource, Credential, Format, LedgerConfig,
    Network, Organisation, Runtime,
    store::MemoryStore,
    wire::{LogBlock, Request, Response, Status},
};

/// 2026-01-01 00:00 UTC.
const START: Timestamp = Timestamp(1_767_225_600_000_000);
const CERTIFICATE_LIFE: Duration = Duration::from_secs(100 * 365 * 24 * 60 * 60);
/// No test tries to predict the batch's coefficients.
const CHECKING: Checking = Checking::Batched([7; 32]);

/// Contracts by name. A module is the name of one of them, as bytes.
#[derive(Clone, Default)]
pub struct Contracts(pub BTreeMap<String, Arc<dyn Contract>>);

impl Runtime for Contracts {
    fn builtin(&self, _: Format, name: &str) -> Option<Arc<dyn Contract>> {
        self.0.get(name).cloned()
    }

    fn compile(&self, module: &[u8]) -> Result<Arc<dyn Contract>, String> {
        self.0
            .get(&*String::from_utf8_lossy(module))
            .cloned()
            .ok_or_else(|| "the module names no contract".into())
    }
}

/// A network whose members are known by their index: `org1` is 0. Its methods panic on a [`crate::Fault`].
pub struct TestNetwork {
    /// Every clock in the network.
    pub now: Timestamp,
    /// The agreed log.
    pub log: Vec<LogBlock>,
    network: Network,
    runtime: Arc<dyn Runtime>,
    members: Vec<member::TestMember>,
    last_clock: Timestamp,
}

impl TestNetwork {
    /// A ledger for each contract, of the same name, owned by `admin@org1`.
    pub fn new(orgs: usize, quorum: u16, contracts: Contracts) -> Self {
        Self::with_config(Self::genesis(orgs, quorum, contracts.0.keys()), Arc::new(contracts))
    }

    /// The configuration that [`Self::new`] uses, to be changed and given to [`Self::with_config`].
    pub fn genesis<'a>(orgs: usize, quorum: u16, ledgers: impl IntoIterator<Item = &'a String>) -> Config {
        let ledgers = ledgers.into_iter().map(|name| LedgerConfig {
            name: name.clone(),
            quorum,
            allow_weak_quorum: true,
            contract: ContractSource::Builtin(name.clone()),
            contract_version: 1,
            owner: "admin@org1".parse().expect("it is a valid id"),
        });
        let members = (0..orgs).map(|index| MemberKeys::of(index).member(index));
        Config::genesis(Hash::default(), members.collect(), ledgers.collect())
    }

    /// Starts all members of a configuration from [`Self::genesis`].
    pub fn with_config(genesis: Config, runtime: Arc<dyn Runtime>) -> Self {
        let count = genesis.members.len();
        let network = Network::new(genesis).expect("the configuration is valid");
        let mut test =
            Self { now: START, log: Vec::new(), network, runtime, members: Vec::new(), last_clock: START };
        for _ in 0..count {
            test.join();
        }
        test
    }

    /// All epochs that any member has reached.
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// The credential of `name@org`, or of `name` at `org1`. It is the same each time.
    pub fn client(&self, name: &str) -> Credential {
        let client: ClientId =
            name.parse().or_else(|_| ClientId::new(name, "org1")).expect("the name is valid");
        let index = (0..self.members.len()).find(|index| member::name(*index) == client.org());
        let index = index.expect("the client's organisation exists");
        if let Some(member) = self.network.current().member_named(client.org()).filter(|_| client.is_node()) {
            return Credential::of_node(self.network.id(), member, self.node_key(index))
                .expect("the key is sound");
        }
        let issuer = &self.keys(index).issuer;
        let (secret, life) = (key(client.as_str()), (START, START + CERTIFICATE_LIFE));
        let certificate = Certificate::issue(self.network.id(), issuer, client, secret.public(), life);
        Credential { certificate: Arc::new(certificate.expect("the key is sound")), secret }
    }

    /// A client clock higher than any before.
    pub fn tick(&mut self) -> Timestamp {
        self.last_clock = self.now.max(Timestamp(self.last_clock.0 + 1));
        self.last_clock
    }

    /// Moves the clock, and lets all that is due happen.
    pub fn advance(&mut self, by: Duration) {
        self.now = self.now + by;
        self.settle();
    }

    /// A running member.
    pub fn org(&self, index: usize) -> &Organisation {
        self.members[index].running.as_ref().expect("the member is running")
    }

    /// Sends a request to a running member.
    pub fn ask(&self, index: usize, request: Request) -> Response {
        self.org(index).answer(request, self.now, CHECKING).expect("the member has no fault")
    }

    /// A member's status, with digests.
    pub fn status(&self, index: usize) -> Status {
        match self.ask(index, Request::Status { digests: true }) {
            Response::Status(status) => status,
            other => panic!("not a status: {other:?}"),
        }
    }

    /// Whether all running members have the same digests.
    pub fn converged(&self) -> bool {
        let digests =
            |index| self.status(index).ledgers.into_iter().map(|ledger| ledger.digest).collect::<Vec<_>>();
        self.running().into_iter().map(digests).collect::<Vec<_>>().windows(2).all(|pair| pair[0] == pair[1])
    }

    /// Audits a member's store.
    pub fn audit(&self, index: usize) -> Result<AuditReport, AuditError> {
        let (store, scratch) = (self.store(index).clone(), Arc::new(MemoryStore::default()));
        crate::audit_with_archive(
            self.network.clone(),
            store,
            Some(&**self.archive(index)),
            scratch,
            self.runtime.clone(),
            [7; 32],
        )
    }
}
