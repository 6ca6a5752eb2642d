//! `orderless admin`: changes to the network, which the organisations' administrators sign, and revocation.

mod access;
mod change;
mod interface;
mod proposal;
mod removal;
mod review;
mod revocation;
mod upgrade;

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use orderless_client::Options;
use orderless_ledger::{Blob, Change, ClientId, Format, Network};
use orderless_link::files::{generate_key, read_key, write_key};
use orderless_node::{ADMIN_KEY_FILE, DESCRIPTION_FILE};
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
        file: PathBuf,
    },
}

impl Admin {
    pub async fn run(self, context: &Context) -> Result<()> {
        match self {
            Self::Propose { change, out, patience } => {
                let link = context.connect_to_govern(patience.options()).await?;
                let network = link.client.network();
                let proposal =
                    Proposal::new(&network, change.resolve(context, &link).await?, Blob::default())?;
                upgrade::check_nodes(&link.client, proposal.change()).await?;
                let review = proposal.review(context, &network, patience.options().timeout).await?;
                publish(context, &network, &proposal, review.as_ref(), &out)
            }
            Self::Inspect { file } => {
                let proposal = Proposal::load(&file)?;
                let network = network_for(context, &proposal).await?;
                let review = proposal.review(context, &network, OFFLINE_PATIENCE).await?;
                let (json, text) = proposal.describe(&network, review.as_ref())?;
                context.output.report(json, text)
            }
            Self::Approve { file, org, key } => approve(context, &file, &org, key).await,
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
            Self::Keygen { file } => {
                let key = generate_key();
                write_key(&file, &key)?;
                let text =
                    format!("Wrote a private key to {}. Its public key is {}", file.display(), key.public());
                context.output.report(json!({"key": key.public()}), text)
            }
        }
    }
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
    ensure!(!path.exists(), "{file} exists already and may hold approvals; delete it, or name another file");
    proposal.save(path)?;
    let (json, text) = proposal.describe(network, review)?;
    let next = format!(
        "Each administrator runs `orderless admin approve {file} --org NAME`, then anyone runs \
         `orderless admin submit {file}`."
    );
    context.output.report(json, format!("{text}\n\n{next}"))
}

/// Approves a proposal with every administrator's key in the folder. `cure` says how else to get it approved.
pub fn approve_here(context: &Context, link: &Link, mut proposal: Proposal, cure: &str) -> Result<Proposal> {
    let network = link.client.network();
    let config = network.current();
    let mut approvals = 0;
    for member in context.members_with(config, ADMIN_KEY_FILE) {
        let key = read_key(&context.org_file(&member.name, ADMIN_KEY_FILE))?;
        if key.public() == member.admin_key {
            proposal.approve(&network, &member.name, &key)?;
            approvals += 1;
        }
    }
    ensure!(
        approvals >= config.most(),
        "this change needs {} administrators, and {} holds the keys of {approvals}; {cure}",
        config.most(),
        context.dir.display()
    );
    Ok(proposal)
}

/// The folder's network. Only if the proposal is newer must the nodes be asked, so keys can stay offline.
async fn network_for(context: &Context, proposal: &Proposal) -> Result<Network> {
    let mut network = context.home()?.network();
    if proposal.is_ahead_of(&network) {
        network = context.connect_to_govern(Options::default()).await?.client.network();
    }
    Ok(Network::clone(&network))
}

async fn approve(context: &Context, file: &Path, org: &str, key: Option<PathBuf>) -> Result<()> {
    let shown = Proposal::load(file)?;
    let network = network_for(context, &shown).await?;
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
    let take_step = async |change| {
        let proposal = Proposal::new(&link.client.network(), change, Blob::default())?;
        let cure =
            "write it to a file as a proposal, and have them approve that (see `orderless admin --help`)";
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
    upgrade::check_nodes(&link.client, proposal.change()).await?;
    let is_removed =
        |sender: &ClientId| matches!(proposal.change(), Change::RemoveOrg { name } if name == sender.org());
    let stand_in = link.outlasting(is_removed).await?;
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
            let file = context.dir.join(orderless_node::NETWORK_FILE);
            format!("\nSend {} to {name}, which runs `orderless consortium join` with it.", file.display())
        };
    }
    Ok((json!({"tx": id, "epoch": epoch, "change": proposal.change()}), text))
}
