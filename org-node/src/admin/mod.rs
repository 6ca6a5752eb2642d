//! `orderless admin`: changes to the network, which the organisations' administrators sign, and revocation.

mod access;
mod change;
mod consequences;
mod interface;
mod proposal;
mod removal;
mod review;
mod revocation;
mod upgrade;

use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use orderless_client::Options;
use orderless_ledger::{Blob, Change, ClientId, Format, Network, SecretKey};
use orderless_link::files::{generate_key, read_key, write_key};
use orderless_node::{
    ADMIN_KEY_FILE, DESCRIPTION_FILE, NETWORK_FILE, NodeConfig, next_node_key, read_network,
};
use serde_json::{Value, json};

pub use self::{
    access::client_named,
    interface::InterfaceChanges,
    proposal::Proposal,
    review::{BAD_CONTRACT, Review},
};
use self::{change::ChangeRequest, review::OFFLINE_PATIENCE};
use crate::{
    consortium,
    context::{Context, Link, Patience, member_named},
    host,
    output::note,
};

#[derive(clap::Subcommand)]
pub enum Admin {
    /// Write a change to a file, for the administrators to approve
    Propose {
        #[command(subcommand)]
        change: ChangeRequest,
        /// Where to write the proposal
        #[arg(long, global = true, value_name = "FILE", default_value = "proposal.json")]
        out: PathBuf,
        #[command(flatten)]
        patience: Patience,
    },
    /// Show what a proposal would change, and who has approved it
    Inspect {
        /// The proposal
        file: PathBuf,
        #[command(flatten)]
        newer: NewerNetwork,
    },
    /// Sign a proposal as one organisation's administrator
    Approve {
        /// The proposal, to which the approval is added
        file: PathBuf,
        /// The approving organisation
        #[arg(long)]
        org: String,
        /// Its administrator's key [default: admin.key in its folder]
        #[arg(long, value_name = "FILE")]
        key: Option<PathBuf>,
        #[command(flatten)]
        newer: NewerNetwork,
    },
    /// Send an approved proposal to the network
    Submit {
        /// The proposal; the approvals in several copies are put together
        #[arg(required = true)]
        files: Vec<PathBuf>,
        #[command(flatten)]
        void: removal::Void,
        #[command(flatten)]
        patience: Patience,
    },
    /// Propose, approve and submit at once, where enough administrators' keys are in the folder
    Apply {
        #[command(subcommand)]
        change: ChangeRequest,
        #[command(flatten)]
        patience: Patience,
    },
    /// Withdraw a client's certificates; its own organisation decides this alone
    Revoke(revocation::Target),
    /// Give a client a new certificate, and lift its revocation if it has one
    Renew(revocation::Target),
    /// Make a private key file, and print its public key for `update-org`
    Keygen {
        /// The new file
        #[arg(required_unless_present = "config")]
        file: Option<PathBuf>,
        /// Make the next key of the node with this node.toml instead, for `update-org --node-key`
        #[arg(long, value_name = "FILE", conflicts_with = "file")]
        config: Option<PathBuf>,
    },
}

#[derive(clap::Args)]
pub struct NewerNetwork {
    /// A newer file of the same network, for a machine that cannot ask the organisations. It replaces the folder's
    #[arg(long, value_name = "FILE")]
    network: Option<PathBuf>,
}

impl NewerNetwork {
    /// The folder's network. Only if the proposal is newer must the nodes be asked, so keys can stay offline.
    async fn for_proposal(&self, context: &Context, proposal: &Proposal) -> Result<Network> {
        let home = context.home()?;
        if let Some(file) = &self.network {
            home.save_network(&read_network(file)?)?;
        }
        let known = home.network();
        if !proposal.is_ahead_of(&known) {
            return Ok(Network::clone(&known));
        }
        let mut cause = String::new();
        if home.session().is_ok() {
            match context.connect_to_govern(Options::default()).await {
                Ok(link) => return Ok(Network::clone(&link.client.network())),
                Err(error) => cause = format!(" ({error})"),
            }
        }
        bail!(
            "the proposal amends epoch {}, but {} ends at epoch {}, and the organisations cannot be asked from \
             here{cause}. Bring the proposer's {NETWORK_FILE}, and give it with --network",
            proposal.epoch(),
            context.dir.join(NETWORK_FILE).display(),
            known.current().epoch
        )
    }
}

impl Admin {
    pub async fn run(self, context: &Context) -> Result<()> {
        match self {
            Self::Propose { change, out, patience } => propose(context, change, &out, &patience).await,
            Self::Inspect { file, newer } => {
                let proposal = Proposal::load(&file)?;
                let network = newer.for_proposal(context, &proposal).await?;
                let review = proposal.review(context, &network, OFFLINE_PATIENCE).await?;
                let (json, text) = proposal.describe(&network, review.as_ref())?;
                context.output.report(json, text)
            }
            Self::Approve { file, org, key, newer } => approve(context, &file, &org, key, &newer).await,
            Self::Submit { files, void, patience } => {
                let mut proposal = Proposal::load(&files[0])?;
                files[1..].iter().try_for_each(|file| proposal.add_approvals_in(file))?;
                let link = context.connect_to_govern(patience.options()).await?;
                let network = link.client.network();
                // Organisations of format 1 would take a contract that misreads the state.
                if network.current().format == Format::FIRST
                    && let Some(review) =
                        proposal.review(context, &network, patience.options().timeout).await?
                {
                    review.check()?;
                }
                if let Change::RemoveOrg { name } = proposal.change() {
                    void.check(&link, name).await?;
                }
                submit(context, &link, &proposal).await
            }
            Self::Apply { change, patience } => apply(context, change, &patience).await,
            Self::Revoke(target) => target.revoke(context).await,
            Self::Renew(target) => target.renew(context).await,
            Self::Keygen { file, config } => keygen(context, file, config),
        }
    }
}

fn keygen(context: &Context, file: Option<PathBuf>, config: Option<PathBuf>) -> Result<()> {
    let (key, place) = match file {
        Some(file) => {
            let key = generate_key();
            write_key(&file, &key)?;
            (key.public(), file)
        }
        None => {
            let node = NodeConfig::load(config.expect("one of the two is required"))?;
            (next_node_key(&node)?, node.folder)
        }
    };
    let text = format!("Wrote a private key to {}. Its public key is {key}", place.display());
    context.output.report(json!({"key": key}), text)
}

async fn propose(context: &Context, request: ChangeRequest, out: &Path, patience: &Patience) -> Result<()> {
    // Before a key is made for it.
    check_is_new(out)?;
    let has_wallet = || context.home().is_ok_and(|home| home.session().is_ok());
    if let ChangeRequest::RotateKey { org, config } = &request
        && (config.is_some() || !has_wallet())
    {
        let node = change::node_of(context, org, config.as_deref())?;
        let (client, _) = host::connect(context, &node, patience.options()).await?;
        let network = client.network();
        let proposal = Proposal::new(&network, change::rotate_key(&node, &network)?, Blob::default())?;
        return publish(context, &network, &proposal, None, out);
    }
    let link = context.connect_to_govern(patience.options()).await?;
    let network = link.client.network();
    let proposal = Proposal::new(&network, request.resolve(context, &link).await?, Blob::default())?;
    upgrade::check_nodes(&link.client, proposal.change()).await?;
    let review = proposal.review(context, &network, patience.options().timeout).await?;
    publish(context, &network, &proposal, review.as_ref(), out)
}

fn check_is_new(proposal: &Path) -> Result<()> {
    let file = proposal.display();
    ensure!(
        !proposal.exists(),
        "{file} exists already and may hold approvals; delete it, or name another file"
    );
    Ok(())
}

/// Writes a new proposal to a file, and says what comes next.
pub fn publish(
    context: &Context,
    network: &Network,
    proposal: &Proposal,
    review: Option<&Review>,
    path: &Path,
) -> Result<()> {
    let file = path.display();
    check_is_new(path)?;
    proposal.save(path)?;
    let (json, text) = proposal.describe(network, review)?;
    let next = match proposal.change() {
        Change::Restore { name } => format!(
            "Its administrator runs `orderless admin approve {file} --org {name}`. On its node's host, give the file \
             to `orderless restore --approval`."
        ),
        _ => format!(
            "Each administrator runs `orderless admin approve {file} --org NAME`, then anyone runs \
             `orderless admin submit {file}`."
        ),
    };
    context.output.report(json, format!("{text}\n\n{next}"))
}

/// Approves a proposal with every administrator's key in the folder. `cure` says how else to get it approved.
pub fn approve_here(context: &Context, link: &Link, mut proposal: Proposal, cure: &str) -> Result<Proposal> {
    let network = link.client.network();
    for (org, key) in keys_here(context, &network, cure)? {
        proposal.approve(&network, &org, &key)?;
    }
    Ok(proposal)
}

/// The administrators' keys in the folder, if they suffice for a change.
fn keys_here(context: &Context, network: &Network, cure: &str) -> Result<Vec<(String, SecretKey)>> {
    let config = network.current();
    let mut keys = Vec::new();
    for member in context.members_with(config, ADMIN_KEY_FILE) {
        let key = read_key(&context.org_file(&member.name, ADMIN_KEY_FILE))?;
        if key.public() == member.admin_key {
            keys.push((member.name.clone(), key));
        }
    }
    ensure!(
        keys.len() >= config.most(),
        "this change needs {} administrators, and {} holds the keys of {}; {cure}",
        config.most(),
        context.dir.display(),
        keys.len()
    );
    Ok(keys)
}

async fn approve(
    context: &Context,
    file: &Path,
    org: &str,
    key: Option<PathBuf>,
    newer: &NewerNetwork,
) -> Result<()> {
    let shown = Proposal::load(file)?;
    let network = newer.for_proposal(context, &shown).await?;
    member_named(network.current(), org)?;
    let key = read_key(&key.unwrap_or_else(|| context.org_file(org, ADMIN_KEY_FILE)))?;
    let review = shown.review(context, &network, OFFLINE_PATIENCE).await?;
    // Read again after the waiting, so that an approval which was added meanwhile is kept.
    let mut proposal = Proposal::load(file)?;
    ensure!(
        proposal.change() == shown.change(),
        "{} has just been replaced; inspect it again",
        file.display()
    );
    proposal.approve(&network, org, &key)?;
    let (json, text) = proposal.describe(&network, review.as_ref())?;
    proposal.save(file)?;
    context.output.report(json, format!("Approved as {org}\n\n{text}"))
}

/// An upgrade takes all its steps.
async fn apply(context: &Context, request: ChangeRequest, patience: &Patience) -> Result<()> {
    let link = context.connect_to_govern(patience.options()).await?;
    let is_upgrade = matches!(request, ChangeRequest::Upgrade);
    let cure = "write it to a file as a proposal, and have them approve that (see `orderless admin --help`)";
    if matches!(request, ChangeRequest::RotateKey { .. }) {
        // Before a key is made for it.
        keys_here(context, &link.client.network(), cure)?;
    }
    let take_step = async |change| {
        let proposal = Proposal::new(&link.client.network(), change, Blob::default())?;
        enact(context, &link, &approve_here(context, &link, proposal, cure)?).await
    };
    let (mut json, mut text) = take_step(request.resolve(context, &link).await?).await?;
    while is_upgrade && let Some(change) = upgrade::next_step(link.client.network().current()) {
        let (step, said) = take_step(change).await?;
        json["epoch"] = step["epoch"].clone();
        text = format!("{text}\n{said}");
    }
    context.output.report(json, text)
}

async fn submit(context: &Context, link: &Link, proposal: &Proposal) -> Result<()> {
    let next_step = || upgrade::next_step(link.client.network().current());
    let is_upgrade = next_step().as_ref() == Some(proposal.change());
    let (json, mut text) = enact(context, link, proposal).await?;
    if is_upgrade && next_step().is_some() {
        text += "\nThe upgrade has further steps. Propose `upgrade` again until nothing is left to upgrade.";
    }
    context.output.report(json, text)
}

/// Submits an approved proposal, and returns what to report.
async fn enact(context: &Context, link: &Link, proposal: &Proposal) -> Result<(Value, String)> {
    ensure!(
        !matches!(proposal.change(), Change::Restore { .. }),
        "a restore is sent from its node's host, where it also prepares the data; give the approved proposal to \
         `orderless restore --approval`"
    );
    upgrade::check_nodes(&link.client, proposal.change()).await?;
    let warnings = consequences::of(proposal.change(), link.client.network().current());
    let is_shut_out = |sender: &ClientId| match proposal.change() {
        Change::RemoveOrg { name } | Change::UpdateOrg { name, issuer_key: Some(_), .. } => {
            name == sender.org()
        }
        _ => false,
    };
    let stand_in = link.outlasting(is_shut_out).await?;
    let link = stand_in.as_ref().unwrap_or(link);
    let id = proposal.submit(&link.client, &link.session).await?;
    let network = link.client.network();
    let epoch = network.current().epoch;
    let mut text = format!("Done: {}. The network is in epoch {epoch}.", change::describe(proposal.change()));
    if let Change::AddOrg { name, .. } = proposal.change() {
        text += &if context.org_file(name, DESCRIPTION_FILE).exists() {
            consortium::join(context, &network, name)?;
            format!("\nStart it with `orderless node --org {name}`.")
        } else {
            let file = context.dir.join(NETWORK_FILE);
            format!("\nSend {} to {name}, which runs `orderless consortium join` with it.", file.display())
        };
    }
    let mut json = json!({"tx": id, "epoch": epoch, "change": proposal.change()});
    for warning in &warnings {
        note(format_args!("warning: {warning}"));
    }
    if !warnings.is_empty() {
        json["warnings"] = json!(warnings);
    }
    Ok((json, text))
}
