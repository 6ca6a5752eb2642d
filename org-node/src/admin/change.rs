//! The changes that can be asked for on the command line, and each change in plain words.

use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, ensure};
use orderless_ledger::{Change, ClientId, ContractSource, Epoch, Json, Network, PublicKey, wire::Query};
use orderless_node::{Description, NodeConfig, next_node_key, read_network};

use super::{
    access::{SetAccess, members_client},
    removal::Void,
    upgrade,
};
use crate::{
    access,
    call::contract_name,
    context::{Context, Link, member_named},
    output::note,
};

#[derive(clap::Subcommand)]
pub enum ChangeRequest {
    /// Add an organisation
    AddOrg {
        /// Its public description, from `orderless consortium describe`
        description: PathBuf,
    },
    /// Remove an organisation; its clients can no longer call, and its name is never used again
    RemoveOrg {
        /// The organisation
        org: String,
        #[command(flatten)]
        void: Void,
    },
    /// Make a new node key in an organisation's folder, and switch to it
    RotateKey {
        /// The organisation
        org: String,
        /// Its node.toml, if its folder is not in --dir. To propose needs no wallet
        #[arg(long, value_name = "FILE")]
        config: Option<PathBuf>,
    },
    /// Let an organisation start again from a backup or its peers; give the approved file to `orderless restore`
    Restore {
        /// The organisation
        org: String,
    },
    /// Replace an organisation's address, or its keys by ones from `orderless admin keygen`
    UpdateOrg {
        /// The organisation
        org: String,
        /// Its new address
        #[arg(long, value_name = "HOST:PORT")]
        address: Option<String>,
        /// The public key that its node signs with from then on
        #[arg(long, value_name = "KEY")]
        node_key: Option<PublicKey>,
        /// The public key of its new administrator
        #[arg(long, value_name = "KEY")]
        admin_key: Option<PublicKey>,
        /// Its new public key for certifying clients, which voids all their certificates
        #[arg(long, value_name = "KEY")]
        issuer_key: Option<PublicKey>,
    },
    /// Change how many organisations must endorse a ledger's calls
    SetPolicy {
        /// The ledger
        ledger: String,
        /// The new number
        #[arg(long)]
        quorum: u16,
        /// Accept a quorum that the liars tolerated by the ordered lane could form alone
        #[arg(long)]
        allow_weak_quorum: bool,
    },
    /// Create a ledger for a built-in contract
    CreateLedger {
        /// Its name
        ledger: String,
        /// The contract
        #[arg(long, value_parser = ["voting", "auction", "bank", "elections", "market"])]
        contract: String,
        /// How many organisations must endorse its calls [default: f+1, and at least 2]
        #[arg(long)]
        quorum: Option<u16>,
        /// Accept a quorum that the liars tolerated by the ordered lane could form alone
        #[arg(long)]
        allow_weak_quorum: bool,
        /// The client with special rights, such as a bank's issuer [default: the wallet's admin]
        #[arg(long, value_name = "NAME@ORG")]
        owner: Option<ClientId>,
    },
    /// Move the network to the next format and give it the new built-in ledgers, once every node runs a release that
    /// speaks it
    Upgrade,
    /// Retire past epochs, so that their keys can forge nothing; their receipts then need `orderless receipt anchor`
    RetireEpochs {
        /// The last epoch to retire [default: the one before the present]
        through: Option<Epoch>,
    },
    /// Make a ledger private or open, name its auditors, or limit who may call a function such as create
    SetAccess(SetAccess),
    /// Give a ledger another owner, who gets the special rights that its contract gives an owner
    SetOwner {
        /// The ledger
        ledger: String,
        /// Its new owner, as name or name@org
        owner: String,
    },
    /// Have a ledger refuse calls; queries, calls that are endorsed already, deadlines and seals go on
    Pause {
        /// The ledger
        ledger: String,
    },
    /// Let a paused ledger take calls again
    Resume {
        /// The ledger
        ledger: String,
    },
}

impl ChangeRequest {
    pub async fn resolve(self, context: &Context, link: &Link) -> Result<Change> {
        let network = link.client.network();
        let config = network.current();
        Ok(match self {
            Self::AddOrg { description } => Description::load(&description)?.into_change(),
            Self::RemoveOrg { org, void } => {
                void.check(link, &org).await?;
                Change::RemoveOrg { name: org }
            }
            Self::RotateKey { org, config: file } => {
                member_named(config, &org)?;
                rotate_key(&node_of(context, &org, file.as_deref())?, &network)?
            }
            Self::Restore { org } => Change::Restore { name: org },
            Self::UpdateOrg { org, address, node_key, admin_key, issuer_key } => {
                let changes = address.is_some() || node_key.or(admin_key).or(issuer_key).is_some();
                ensure!(changes, "nothing would change; give --address, --node-key, --admin-key or --issuer-key");
                Change::UpdateOrg { name: org, address, key: node_key, admin_key, issuer_key }
            }
            Self::SetPolicy { ledger, quorum, allow_weak_quorum } => {
                Change::SetPolicy { ledger, quorum, allow_weak_quorum }
            }
            Self::CreateLedger { ledger, contract, quorum, allow_weak_quorum, owner } => {
                let owner = match owner {
                    Some(owner) => link.home.resolve(owner.as_str())?,
                    None => link.home.session()?.client().clone(),
                };
                member_named(config, owner.org())?;
                if contract == orderless_market::LEDGER {
                    note(format_args!(
                        "warning: a new ledger is open, so every client could read maxima and reserves; before any \
                         lot is listed, make it private with the change `set-access {ledger} --read private`"
                    ));
                }
                let (quorum, contract) =
                    (quorum.unwrap_or(config.usual_quorum()), ContractSource::Builtin(contract));
                Change::CreateLedger { name: ledger, quorum, allow_weak_quorum, contract, owner }
            }
            Self::Upgrade => upgrade::next_step(config).with_context(|| {
                let format = config.format;
                format!("the network is of {format} already, the latest that this release speaks; there is nothing to upgrade")
            })?,
            Self::RetireEpochs { through } => {
                Change::RetireEpochs { through: through.unwrap_or(config.epoch.saturating_sub(1)) }
            }
            Self::SetAccess(changes) => Change::SetAccess(changes.resolve(link).await?),
            Self::SetOwner { ledger, owner } => {
                let present = &config.ledger(&ledger)?.owner;
                let owner = members_client(link, &owner).await?;
                ensure!(owner != *present, "nothing would change; {owner} owns {ledger} already");
                warn_if_unseen(link, &ledger, &owner).await?;
                Change::SetOwner { ledger, owner }
            }
            Self::Pause { ledger } => Change::Pause { ledger },
            Self::Resume { ledger } => Change::Resume { ledger },
        })
    }
}

/// The configuration of an organisation's node: the one in a file, or else in the folder.
pub fn node_of(context: &Context, org: &str, file: Option<&Path>) -> Result<NodeConfig> {
    let Some(file) = file else { return context.node_config(org) };
    let node = NodeConfig::load(file)?;
    ensure!(node.org == org, "{} is the configuration of {}, not of {org}", file.display(), node.org);
    Ok(node)
}

/// Makes a key in the node's folder, and the change that switches to it.
pub fn rotate_key(node: &NodeConfig, network: &Network) -> Result<Change> {
    let is_ours = read_network(&node.network)?.id() == network.id();
    ensure!(is_ours, "the node in {} belongs to another network", node.folder.display());
    let key = Some(next_node_key(node)?);
    Ok(Change::UpdateOrg { name: node.org.clone(), address: None, key, admin_key: None, issuer_key: None })
}

/// The owner may keep its own key and have made no call yet, so a slip of the name gets only a warning.
async fn warn_if_unseen(link: &Link, ledger: &str, client: &ClientId) -> Result<()> {
    if link.home.find(client)?.is_some() {
        return Ok(());
    }
    let asked = Json::of(&[client])?;
    let known = link.client.query(link.session.client(), ledger, Query::CLIENTS, asked).await;
    let alike = known.ok().and_then(|known| known.parse::<Vec<Vec<ClientId>>>().ok()).unwrap_or_default();
    if !alike.concat().contains(client) {
        note(format_args!(
            "warning: {client} is not in this wallet and is not known to have made a call; check the name"
        ));
    }
    Ok(())
}

/// Leaves out nothing that an administrator would be signing.
pub fn describe(change: &Change) -> String {
    let policy = |quorum: &u16, weak: &bool| {
        format!("a quorum of {quorum}{}", if *weak { ", even if liars could form it" } else { "" })
    };
    match change {
        Change::AddOrg { name, address, key, admin_key, issuer_key } => format!(
            "add {name} at {address}, with node key {key}, administrator's key {admin_key} and issuer key {issuer_key}"
        ),
        Change::RemoveOrg { name } => format!("remove {name}"),
        Change::UpdateOrg { name, address, key, admin_key, issuer_key } => {
            let parts = [
                address.as_ref().map(|address| format!("the address {address}")),
                key.map(|key| format!("the node key {key}")),
                admin_key.map(|key| format!("the administrator's key {key}")),
                issuer_key.map(|key| format!("the issuer key {key}, which voids its clients' certificates")),
            ];
            format!("give {name} {}", parts.into_iter().flatten().collect::<Vec<_>>().join(" and "))
        }
        Change::Restore { name } => format!("start a new incarnation of {name}"),
        Change::SetPolicy { ledger, quorum, allow_weak_quorum } => {
            format!("give ledger {ledger} {}", policy(quorum, allow_weak_quorum))
        }
        Change::CreateLedger { name, quorum, allow_weak_quorum, contract, owner } => format!(
            "create ledger {name} for {}, owned by {owner}, with {}",
            contract_name(contract),
            policy(quorum, allow_weak_quorum)
        ),
        Change::Upgrade { ledger, contract } => {
            format!("upgrade ledger {ledger} to {}", contract_name(contract))
        }
        Change::UpgradeFormat { format } => {
            format!("move the network to {format}, with that format's rules and built-in contracts")
        }
        Change::RetireEpochs { through } => format!(
            "retire epoch {through} and all before it, so that their calls which are not yet committed are late, and \
             their receipts need anchors"
        ),
        Change::SetAccess(set) => format!("make ledger {} {}", set.ledger, access::describe(set)),
        Change::SetOwner { ledger, owner } => format!("make {owner} the owner of ledger {ledger}"),
        Change::Pause { ledger } => {
            format!("pause ledger {ledger}, so that it refuses calls until it is resumed")
        }
        Change::Resume { ledger } => format!("resume ledger {ledger}, so that it takes calls again"),
    }
}
