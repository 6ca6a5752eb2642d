//! One epoch's configuration: members, ledgers, and the thresholds that follow from them.

use std::{collections::BTreeSet, time::Duration};

use orderless_abi::{ClientId, Hash, LEDGERS_ORG, NameError, Refusal, check_name};
use orderless_order::{Rule, RuleError};
use serde::{Deserialize, Serialize};

use super::access::{Access, ReadPolicy};
use crate::format::{
    crypto::PublicKey,
    limits::{MAX_ACCESS_NAMES, MAX_LEDGERS, MAX_MEMBERS},
    versions::Format,
};

/// The ledger on which governance calls are made. It has a chain, but no contract or policy of its own.
pub const GOVERNANCE: &str = "governance";

/// An organisation's number. It counts from 1 and is never used again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct OrgId(pub u16);

impl std::fmt::Display for OrgId {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "organisation {}", self.0)
    }
}

/// Counts configurations from 0. Every amendment starts one.
pub type Epoch = u32;

/// What agrees on the lane's log.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum EngineKind {
    /// Tolerates floor((n-1)/3) liars.
    #[default]
    Simplex,
    /// Tolerates the crash of a minority, and no liar.
    Sabr,
}

/// An organisation, as the others know it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Member {
    /// Its number.
    pub id: OrgId,
    /// What follows the `@` in its clients' ids.
    pub name: String,
    /// `host:port`.
    pub address: String,
    /// The node's key: endorsements, headers, chunks, votes and TLS.
    pub key: PublicKey,
    /// Approves amendments and revokes clients.
    pub admin_key: PublicKey,
    /// Certifies clients.
    pub issuer_key: PublicKey,
    /// How often it has been restored.
    pub incarnation: u32,
}

/// Where a ledger's contract comes from.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum ContractSource {
    /// Compiled into the node, by name.
    Builtin(String),
    /// A deployed WebAssembly module, by [`crate::module_hash`].
    Wasm(Hash),
}

/// One application's ledger.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct LedgerConfig {
    /// Its name.
    pub name: String,
    /// The q of its policy: how many organisations must endorse, and how many receipts prove a commit.
    pub quorum: u16,
    /// Whether a quorum that f liars could form was chosen on purpose.
    pub allow_weak_quorum: bool,
    /// Its contract.
    pub contract: ContractSource,
    /// Counts the contract's upgrades from 1.
    pub contract_version: u32,
    /// A client that the contract may give special rights, such as a bank's issuer.
    pub owner: ClientId,
}

/// Everything that the validity of a transaction or a receipt depends on.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Config {
    /// The rules and built-in contracts of this epoch.
    #[serde(default = "unnamed_format")]
    pub format: Format,
    /// Tells apart networks that are otherwise the same.
    pub nonce: Hash,
    /// 0 in a new network.
    pub epoch: Epoch,
    /// Counts the changes of members, node keys, incarnations, format and retired epochs from 0. Each restarts the engine.
    pub era: u32,
    /// The lane's engine.
    pub engine: EngineKind,
    /// The lane's rule.
    pub rule: Rule,
    /// How long the lane waits for a silent organisation's vote.
    pub grace_ms: u32,
    /// How long a seal waits for a silent organisation's report.
    pub seal_grace_ms: u32,
    /// In order of id.
    pub members: Vec<Member>,
    /// Names of former members, which cannot be used again: their clients' ids would pass to a stranger.
    pub retired: Vec<String>,
    /// In order of creation.
    pub ledgers: Vec<LedgerConfig>,
    /// How many epochs, from the first, are retired. Their keys make no new transaction, and no proof.
    #[serde(default)]
    pub retired_epochs: u32,
    /// Of the ledgers for which governance has set it. The others are open.
    #[serde(default)]
    pub access: Vec<Access>,
    /// The ledgers that refuse calls and ordered calls, in the order in which they were paused.
    #[serde(default)]
    pub paused: Vec<String>,
}

/// Only the first format is not named by its configurations.
fn unnamed_format() -> Format {
    Format::FIRST
}

/// Why a configuration cannot be used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs)]
pub enum ConfigError {
    #[error("a network has 1 to {MAX_MEMBERS} organisations, not {0}")]
    MemberCount(usize),
    #[error("a network has at most {MAX_LEDGERS} ledgers")]
    LedgerCount,
    #[error("the organisations' ids must rise from 1, and skip only those of former members")]
    MemberIds,
    #[error(transparent)]
    Name(#[from] NameError),
    #[error("the name {0:?} is taken, or was a former member's; choose another")]
    NameTaken(String),
    #[error("the address {address:?} of {org} is not host:port")]
    Address { org: String, address: String },
    #[error("a key of {0} is not a sound Ed25519 key, or is another organisation's too")]
    Key(String),
    #[error(
        "the quorum of ledger {ledger} is {quorum}, but must be from 1 to {members}, the number of members"
    )]
    Quorum { ledger: String, quorum: u16, members: usize },
    #[error(
        "the quorum of ledger {ledger} is {quorum}, but the lane tolerates {faults} liars, who could then \
         forge its transactions; use at least {least}, or allow a weak quorum",
        least = faults + 1
    )]
    WeakQuorum { ledger: String, quorum: u16, faults: usize },
    #[error(transparent)]
    Rule(#[from] RuleError),
    #[error("the access of ledger {ledger:?} cannot be set: {cause}")]
    Access { ledger: String, cause: String },
    #[error("ledger {ledger:?} cannot be paused: {cause}")]
    Pause { ledger: String, cause: String },
    #[error(
        "no organisation can be named {LEDGERS_ORG:?}, since a ledger calls another as NAME@{LEDGERS_ORG}; choose \
         another name"
    )]
    ReservedName,
}

impl Config {
    /// The usual `grace_ms`: well above a wide-area round of the engine.
    pub const GRACE_MS: u32 = 2000;
    /// The usual `seal_grace_ms`: time for gossip to drain under load.
    pub const SEAL_GRACE_MS: u32 = 5000;

    /// A new network's configuration, in the latest format, with the default engine, rule and grace periods.
    pub fn genesis(nonce: Hash, members: Vec<Member>, ledgers: Vec<LedgerConfig>) -> Self {
        Self {
            format: Format::LATEST,
            nonce,
            epoch: 0,
            era: 0,
            engine: EngineKind::default(),
            rule: Rule::default(),
            grace_ms: Self::GRACE_MS,
            seal_grace_ms: Self::SEAL_GRACE_MS,
            members,
            retired: Vec::new(),
            ledgers,
            retired_epochs: 0,
            access: Vec::new(),
            paused: Vec::new(),
        }
    }

    /// The member with this id.
    pub fn member(&self, id: OrgId) -> Option<&Member> {
        self.members.binary_search_by_key(&id, |member| member.id).ok().map(|index| &self.members[index])
    }

    /// The member with this name.
    pub fn member_named(&self, name: &str) -> Option<&Member> {
        self.members.iter().find(|member| member.name == name)
    }

    /// The ledger with this name, or a refusal that lists them all.
    pub fn ledger(&self, name: &str) -> Result<&LedgerConfig, Refusal> {
        self.ledgers.iter().find(|ledger| ledger.name == name).ok_or_else(|| {
            let names: Vec<&str> = self.ledgers.iter().map(|ledger| ledger.name.as_str()).collect();
            let message = format!("there is no ledger {name:?}; the ledgers are {}", names.join(", "));
            Refusal::new(Refusal::UNKNOWN_LEDGER, message)
        })
    }

    /// A ledger's access, if governance has set it.
    pub fn access_to(&self, ledger: &str) -> Option<&Access> {
        self.access.iter().find(|access| access.ledger == ledger)
    }

    /// Whether a ledger's read policy is [`ReadPolicy::Private`].
    pub fn is_private(&self, ledger: &str) -> bool {
        self.access_to(ledger).is_some_and(|access| access.read == ReadPolicy::Private)
    }

    /// Whether a client may read a ledger's blocks, and everyone's transactions. A node holds them anyway.
    pub fn may_audit(&self, ledger: &str, client: &ClientId) -> bool {
        let is_auditor = |access: &Access| client.is_node() || access.auditors.contains(client);
        self.access_to(ledger).is_none_or(|access| access.read == ReadPolicy::Open || is_auditor(access))
    }

    /// Whether governance has paused a ledger.
    pub fn is_paused(&self, ledger: &str) -> bool {
        self.paused.iter().any(|paused| paused == ledger)
    }

    /// Refuses a call on a paused ledger, or of a function that is restricted to other clients.
    pub(crate) fn check_caller(
        &self,
        ledger: &str,
        function: &str,
        client: &ClientId,
    ) -> Result<(), Refusal> {
        if self.is_paused(ledger) {
            let message =
                format!("ledger {ledger} is paused, and takes no calls until governance resumes it");
            return Err(Refusal::new(Refusal::PAUSED, message));
        }
        if self.access_to(ledger).is_none_or(|access| access.allows_call(function, client)) {
            return Ok(());
        }
        let message =
            format!("{client} is not among the clients that may call {function} on ledger {ledger}");
        Err(Refusal::new(Refusal::RESTRICTED_FUNCTION, message))
    }

    /// Refuses a name that is neither a ledger nor the chain of governance.
    pub(crate) fn check_chain(&self, name: &str) -> Result<(), Refusal> {
        if name == GOVERNANCE { Ok(()) } else { self.ledger(name).map(drop) }
    }

    /// The names of all chains: [`GOVERNANCE`] and the ledgers.
    pub fn chains(&self) -> impl Iterator<Item = &str> {
        std::iter::once(GOVERNANCE).chain(self.ledgers.iter().map(|ledger| ledger.name.as_str()))
    }

    /// How many liars the lane tolerates: f.
    pub fn faults(&self) -> usize {
        match self.engine {
            EngineKind::Simplex => self.members.len().saturating_sub(1) / 3,
            EngineKind::Sabr => 0,
        }
    }

    /// A ledger's quorum unless another is asked for: f+1, and at least two where there are two members.
    pub fn usual_quorum(&self) -> u16 {
        (self.faults() + 1).max(2).min(self.members.len()) as u16
    }

    /// Enough organisations that one of them is sound: f+1.
    pub fn one_honest(&self) -> usize {
        self.threshold(self.faults() + 1)
    }

    /// Enough organisations to vouch for an outcome: f+1, and never one alone where there are more.
    pub fn vouchers(&self) -> usize {
        self.one_honest().max(2).min(self.members.len())
    }

    /// As many organisations as can be waited for: n-f.
    pub fn most(&self) -> usize {
        self.threshold(self.members.len() - self.faults())
    }

    /// With this many accepting receipts a transaction is certain to be in its scope's final set: 2f+1.
    pub fn certain(&self) -> usize {
        self.threshold(2 * self.faults() + 1)
    }

    /// More than half of the organisations: at least f+1, and at most n-f.
    pub(crate) fn majority(&self) -> usize {
        self.members.len() / 2 + 1
    }

    /// The crash-only engine uses a majority for every threshold.
    fn threshold(&self, byzantine: usize) -> usize {
        match self.engine {
            EngineKind::Simplex => byzantine,
            EngineKind::Sabr => self.majority(),
        }
    }

    pub(crate) fn grace(&self) -> Duration {
        Duration::from_millis(self.grace_ms.into())
    }

    pub(crate) fn seal_grace(&self) -> Duration {
        Duration::from_millis(self.seal_grace_ms.into())
    }

    /// Checks that the configuration does not contradict itself.
    pub fn check(&self) -> Result<(), ConfigError> {
        self.check_members()?;
        self.check_ledgers()?;
        self.check_access()?;
        self.check_paused()?;
        Ok(self.rule.check(self.members.len())?)
    }

    /// Refuses a name that no new member can take. One that took it in format 1 keeps it.
    pub(crate) fn check_new_member(&self, name: &str) -> Result<(), ConfigError> {
        if self.format != Format::FIRST && name == LEDGERS_ORG {
            return Err(ConfigError::ReservedName);
        }
        Ok(())
    }

    fn check_members(&self) -> Result<(), ConfigError> {
        if !(1..=MAX_MEMBERS).contains(&self.members.len()) {
            return Err(ConfigError::MemberCount(self.members.len()));
        }
        let ids = 1..=self.members.len() + self.retired.len();
        if !self.members.is_sorted_by(|first, second| first.id < second.id)
            || !self.members.iter().all(|member| ids.contains(&member.id.0.into()))
        {
            return Err(ConfigError::MemberIds);
        }
        let mut names: BTreeSet<&str> = self.retired.iter().map(String::as_str).collect();
        let mut keys = BTreeSet::new();
        for member in &self.members {
            check_name(&member.name)?;
            if !names.insert(&member.name) {
                return Err(ConfigError::NameTaken(member.name.clone()));
            }
            if !is_address(&member.address) {
                return Err(ConfigError::Address {
                    org: member.name.clone(),
                    address: member.address.clone(),
                });
            }
            let own = BTreeSet::from([member.key, member.admin_key, member.issuer_key]);
            if !own.into_iter().all(|key| key.is_sound() && keys.insert(key)) {
                return Err(ConfigError::Key(member.name.clone()));
            }
        }
        Ok(())
    }

    fn check_ledgers(&self) -> Result<(), ConfigError> {
        if self.ledgers.len() > MAX_LEDGERS {
            return Err(ConfigError::LedgerCount);
        }
        let members = self.members.len();
        let faults = self.faults();
        let mut names = BTreeSet::from([GOVERNANCE]);
        for LedgerConfig { name, quorum, allow_weak_quorum, .. } in &self.ledgers {
            check_name(name)?;
            if !names.insert(name) {
                return Err(ConfigError::NameTaken(name.clone()));
            }
            if !(1..=members).contains(&usize::from(*quorum)) {
                return Err(ConfigError::Quorum { ledger: name.clone(), quorum: *quorum, members });
            }
            if usize::from(*quorum) <= faults && !allow_weak_quorum {
                return Err(ConfigError::WeakQuorum { ledger: name.clone(), quorum: *quorum, faults });
            }
        }
        Ok(())
    }

    fn check_access(&self) -> Result<(), ConfigError> {
        let mut ledgers = BTreeSet::new();
        for access in &self.access {
            let refuse = |cause: String| Err(ConfigError::Access { ledger: access.ledger.clone(), cause });
            if self.format == Format::FIRST {
                return refuse("the network is of format 1; upgrade it first".into());
            }
            if let Err(unknown) = self.ledger(&access.ledger) {
                return refuse(unknown.message);
            }
            if !ledgers.insert(&access.ledger) {
                return refuse("it is given twice".into());
            }
            if access.clients().count() + access.restrictions.len() > MAX_ACCESS_NAMES {
                return refuse(format!("it names more than {MAX_ACCESS_NAMES} clients and functions"));
            }
        }
        Ok(())
    }

    fn check_paused(&self) -> Result<(), ConfigError> {
        let mut ledgers = BTreeSet::new();
        for ledger in &self.paused {
            let refuse = |cause: String| Err(ConfigError::Pause { ledger: ledger.clone(), cause });
            if self.format == Format::FIRST {
                return refuse("the network is of format 1; upgrade it first".into());
            }
            if let Err(unknown) = self.ledger(ledger) {
                return refuse(unknown.message);
            }
            if !ledgers.insert(ledger) {
                return refuse("it is paused already".into());
            }
        }
        Ok(())
    }
}

fn is_address(address: &str) -> bool {
    let allowed = |byte: u8| byte.is_ascii_alphanumeric() || b".-_:[]".contains(&byte);
    address.rsplit_once(':').is_some_and(|(host, port)| {
        (1..=255).contains(&host.len()) && host.bytes().all(allowed) && port.parse::<u16>().is_ok()
    })
}
