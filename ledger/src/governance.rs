//! Amendments: the only way from one configuration to the next.

use std::collections::BTreeSet;

use orderless_abi::{ClientId, Hash};
use serde::{Deserialize, Serialize};

use crate::{
    Config, ConfigError, ContractSource, Epoch, LedgerConfig, Member, NetworkId, OrgId, PublicKey, SecretKey,
    Signature, encoding::Purpose,
};

/// The hash by which a configuration names a WebAssembly module.
pub fn module_hash(network: &NetworkId, module: &[u8]) -> Hash {
    Purpose::Module.hash_bytes(network, module)
}

/// One change. Organisations and ledgers are named as people name them, so that it can be read before approval.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
#[allow(missing_docs)]
pub enum Change {
    /// Adds an organisation.
    AddOrg { name: String, address: String, key: PublicKey, admin_key: PublicKey, issuer_key: PublicKey },
    /// Removes an organisation. Its clients can no longer call.
    RemoveOrg { name: String },
    /// Replaces an organisation's address or keys. A new issuer key voids its clients' certificates.
    UpdateOrg {
        name: String,
        address: Option<String>,
        key: Option<PublicKey>,
        admin_key: Option<PublicKey>,
        issuer_key: Option<PublicKey>,
    },
    /// Starts an organisation's next incarnation. It needs only its own administrator's approval.
    Restore { name: String },
    /// Changes a ledger's policy.
    SetPolicy { ledger: String, quorum: u16, allow_weak_quorum: bool },
    /// Creates a ledger.
    CreateLedger {
        name: String,
        quorum: u16,
        allow_weak_quorum: bool,
        contract: ContractSource,
        owner: ClientId,
    },
    /// Replaces a ledger's contract and keeps its state.
    Upgrade { ledger: String, contract: ContractSource },
}

impl Change {
    /// The contract that this change brings in.
    pub fn contract(&self) -> Option<&ContractSource> {
        match self {
            Self::CreateLedger { contract, .. } | Self::Upgrade { contract, .. } => Some(contract),
            _ => None,
        }
    }
}

/// An administrator's signature on an amendment.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Approval {
    /// Whose administrator.
    pub org: OrgId,
    /// Over the amendment's id.
    pub signature: Signature,
}

/// A change to one particular configuration, with the approvals gathered so far.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Amendment {
    /// The epoch that it amends, so that it cannot be replayed.
    pub epoch: Epoch,
    /// The hash of that epoch's configuration.
    pub amends: Hash,
    /// The change.
    pub change: Change,
    /// In order of organisation.
    pub approvals: Vec<Approval>,
}

/// Why an amendment does not apply.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs)]
pub enum AmendmentError {
    #[error("it amends epoch {amends}, but the network is in epoch {current}; propose the change again")]
    OtherEpoch { amends: Epoch, current: Epoch },
    #[error("it amends another network's configuration")]
    OtherConfig,
    #[error("the approval of {0} is repeated, or not signed by its administrator for this very change")]
    BadApproval(OrgId),
    #[error("it has {has} of the {needs} approvals that it needs")]
    TooFewApprovals { has: usize, needs: usize },
    #[error("a restore needs the approval of {0}'s own administrator")]
    NotOwnAdministrator(String),
    #[error("there is no organisation {name:?}; the organisations are {known}")]
    UnknownOrg { name: String, known: String },
    #[error("{0}")]
    UnknownLedger(String),
    #[error(transparent)]
    Config(#[from] ConfigError),
}

impl Amendment {
    /// A change to `config` that nobody has approved yet.
    pub fn propose(network: &NetworkId, config: &Config, change: Change) -> Self {
        let amends = Purpose::Configuration.hash(network, config);
        Self { epoch: config.epoch, amends, change, approvals: Vec::new() }
    }

    /// The hash of all but the approvals.
    pub fn id(&self, network: &NetworkId) -> Hash {
        Purpose::Amendment.hash(network, &(self.epoch, self.amends, &self.change))
    }

    /// Adds an administrator's approval, in place of any earlier one of theirs.
    pub fn approve(&mut self, network: &NetworkId, org: OrgId, admin: &SecretKey) {
        self.approvals.retain(|approval| approval.org != org);
        self.approvals.push(Approval { org, signature: admin.sign(&self.id(network)) });
        self.approvals.sort_by_key(|approval| approval.org);
    }

    /// The next configuration, if the approvals suffice.
    pub fn apply(&self, network: &NetworkId, config: &Config) -> Result<Config, AmendmentError> {
        let next = self.preview(network, config)?;
        let approvers = self.approvers(network, config)?;
        if let Change::Restore { name } = &self.change {
            let own = config.member_named(name).is_some_and(|member| approvers.contains(&member.id));
            return if own { Ok(next) } else { Err(AmendmentError::NotOwnAdministrator(name.clone())) };
        }
        if approvers.len() < config.most() {
            return Err(AmendmentError::TooFewApprovals { has: approvers.len(), needs: config.most() });
        }
        Ok(next)
    }

    /// The organisations that have approved. Any bad approval is an error.
    pub fn approvers(&self, network: &NetworkId, config: &Config) -> Result<BTreeSet<OrgId>, AmendmentError> {
        let id = self.id(network);
        let mut approvers = BTreeSet::new();
        for Approval { org, signature } in &self.approvals {
            let signed = config.member(*org).is_some_and(|member| member.admin_key.verifies(&id, signature));
            if !signed || !approvers.insert(*org) {
                return Err(AmendmentError::BadApproval(*org));
            }
        }
        Ok(approvers)
    }

    /// The configuration that would follow, whatever the approvals.
    pub fn preview(&self, network: &NetworkId, config: &Config) -> Result<Config, AmendmentError> {
        if self.epoch != config.epoch {
            return Err(AmendmentError::OtherEpoch { amends: self.epoch, current: config.epoch });
        }
        if self.amends != Purpose::Configuration.hash(network, config) {
            return Err(AmendmentError::OtherConfig);
        }
        let mut next = config.clone();
        change(&mut next, self.change.clone())?;
        next.epoch += 1;
        let seats = |config: &Config| -> Vec<_> {
            config.members.iter().map(|member| (member.id, member.key, member.incarnation)).collect()
        };
        next.era += u32::from(seats(&next) != seats(config));
        next.check()?;
        Ok(next)
    }
}

fn change(config: &mut Config, change: Change) -> Result<(), AmendmentError> {
    match change {
        Change::AddOrg { name, address, key, admin_key, issuer_key } => {
            let id = u16::try_from(config.members.len() + config.retired.len() + 1);
            let id = OrgId(id.map_err(|_| ConfigError::MemberIds)?);
            config.members.push(Member { id, name, address, key, admin_key, issuer_key, incarnation: 0 });
        }
        Change::RemoveOrg { name } => {
            member(config, &name)?;
            config.members.retain(|member| member.name != name);
            config.retired.push(name);
        }
        Change::UpdateOrg { name, address, key, admin_key, issuer_key } => {
            let member = member(config, &name)?;
            member.address = address.unwrap_or_else(|| member.address.clone());
            member.key = key.unwrap_or(member.key);
            member.admin_key = admin_key.unwrap_or(member.admin_key);
            member.issuer_key = issuer_key.unwrap_or(member.issuer_key);
        }
        Change::Restore { name } => member(config, &name)?.incarnation += 1,
        Change::SetPolicy { ledger: name, quorum, allow_weak_quorum } => {
            let ledger = ledger(config, &name)?;
            (ledger.quorum, ledger.allow_weak_quorum) = (quorum, allow_weak_quorum);
        }
        Change::CreateLedger { name, quorum, allow_weak_quorum, contract, owner } => {
            let ledger =
                LedgerConfig { name, quorum, allow_weak_quorum, contract, contract_version: 1, owner };
            config.ledgers.push(ledger);
        }
        Change::Upgrade { ledger: name, contract } => {
            let ledger = ledger(config, &name)?;
            ledger.contract = contract;
            ledger.contract_version += 1;
        }
    }
    Ok(())
}

fn member<'a>(config: &'a mut Config, name: &str) -> Result<&'a mut Member, AmendmentError> {
    let known = config.members.iter().map(|member| member.name.as_str()).collect::<Vec<_>>().join(", ");
    let member = config.members.iter_mut().find(|member| member.name == name);
    member.ok_or(AmendmentError::UnknownOrg { name: name.into(), known })
}

fn ledger<'a>(config: &'a mut Config, name: &str) -> Result<&'a mut LedgerConfig, AmendmentError> {
    config.ledger(name).map_err(|refusal| AmendmentError::UnknownLedger(refusal.message))?;
    Ok(config.ledgers.iter_mut().find(|ledger| ledger.name == name).expect("it was just found"))
}
