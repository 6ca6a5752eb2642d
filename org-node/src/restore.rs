//! `orderless restore`: a new incarnation of an organisation, and the data that it starts from.

use std::path::PathBuf;

use anyhow::{Context as _, Result, ensure};
use orderless_client::{Client, Identity};
use orderless_ledger::{Blob, Change, Network, SecretKey};
use orderless_link::files::read_key;
use orderless_node::{ADMIN_KEY_FILE, NodeConfig, node_keys, shares};
use orderless_trustee::Name;
use serde_json::json;

use crate::{
    admin::Proposal,
    context::{Context, Patience, member_named},
    host,
    node::Folder,
    output::explain,
    trustees::{self, listed},
};

#[derive(clap::Args)]
pub struct Restore {
    #[command(flatten)]
    folder: Folder,
    /// A folder that `orderless backup` wrote
    #[arg(value_name = "FOLDER", required_unless_present = "from_peers")]
    from: Option<PathBuf>,
    /// Start empty, and fetch the latest checkpoint and the rest from the other organisations
    #[arg(long, conflicts_with = "from")]
    from_peers: bool,
    /// A proposal from `orderless admin propose restore`, approved elsewhere [default: approve with admin.key here]
    #[arg(long, value_name = "FILE")]
    approval: Option<PathBuf>,
    #[command(flatten)]
    patience: Patience,
}

impl Restore {
    pub async fn run(self, context: &Context) -> Result<()> {
        let config = self.folder.load(context)?;
        let org = &config.org;
        let from = self.from.as_deref();
        orderless_node::check_restore(&config, from)?;

        let approval = self.approval(&config)?;

        let needs_peers =
            || format!("{org} is unchanged, since the others must first agree to its new incarnation");
        let (client, restorer) =
            host::connect(context, &config, self.patience.options()).await.with_context(needs_peers)?;
        let proposal = approval.into_proposal(&client.network(), org)?;
        check_key(&config, &client.network())?;
        proposal.submit(&client, &restorer).await.with_context(needs_peers)?;

        let network = client.network();
        let old = orderless_node::restore(&config, from, &network)?;
        let incarnation = network.current().member_named(org).map(|member| member.incarnation);
        let mut text =
            format!("Restored {org}. Start its node, and it will fetch what it lacks from the others.");
        if let Some(old) = &old {
            text += &format!(
                "\nIts former data is in {}; delete that when you no longer need it.",
                old.display()
            );
        }
        text += "\nIts shares of secret elections and sealed lots are not restored with its data.";
        let missing = missing_shares(&config, &client, &restorer).await;
        match &missing {
            Ok(missing) if missing.is_empty() => text += " It lacks none.",
            Ok(missing) => {
                text += &format!(
                    " It lacks those of {}; put them back with `orderless shares restore`.",
                    listed(missing)
                )
            }
            Err(cause) => text += &format!(" Which it lacks is not known: {}", explain(cause)),
        }
        let old = old.as_ref().map(|old| old.to_string_lossy());
        context.output.report(json!({"org": org, "incarnation": incarnation, "former_data": old, "missing_shares": missing.ok()}), text)
    }

    fn approval(&self, config: &NodeConfig) -> Result<Approval> {
        let org = &config.org;
        if let Some(file) = &self.approval {
            let proposal = Proposal::load(file)?;
            let is_restore = matches!(proposal.change(), Change::Restore { name } if name == org);
            ensure!(is_restore, "{} is not from `orderless admin propose restore {org}`", file.display());
            return Ok(Approval::Made(Box::new(proposal)));
        }
        let key = config.folder.join(ADMIN_KEY_FILE);
        ensure!(
            key.exists(),
            "{} is not here. Where that key is kept, run `orderless admin propose restore {org}` and `orderless admin \
             approve`, and give that file with --approval",
            key.display()
        );
        Ok(Approval::Key(Box::new(read_key(&key)?)))
    }
}

/// The new incarnation could not start with a key that has been replaced, as an old copy of the folder may have.
fn check_key(config: &NodeConfig, network: &Network) -> Result<()> {
    let present = member_named(network.current(), &config.org)?.key;
    ensure!(
        node_keys(&config.folder)?.iter().any(|key| key.public() == present),
        "{} lacks the node's present key, {present}, so nothing was restored; put it back, or have it replaced with \
         `orderless admin keygen --config` and `update-org --node-key`",
        config.folder.display()
    );
    Ok(())
}

/// The consent of the organisation's administrator.
enum Approval {
    Made(Box<Proposal>),
    Key(Box<SecretKey>),
}

impl Approval {
    fn into_proposal(self, network: &Network, org: &str) -> Result<Proposal> {
        match self {
            Self::Made(proposal) => {
                // A second store in one incarnation would fork its chains.
                proposal.check_ready(network).context("each restore needs an approval of its own")?;
                Ok(*proposal)
            }
            Self::Key(key) => {
                let mut proposal =
                    Proposal::new(network, Change::Restore { name: org.into() }, Blob::default())?;
                proposal.approve(network, org, &key)?;
                Ok(proposal)
            }
        }
    }
}

/// The keys in use that it is a trustee of, and has no share of.
async fn missing_shares(config: &NodeConfig, client: &Client, reader: &Identity) -> Result<Vec<Name>> {
    let vault = shares(config);
    let keys = trustees::keys_in_use(client, reader).await?;
    let held = keys.into_iter().filter(|key| key.trustees.contains(&config.org)).map(|key| key.name);
    Ok(held.filter(|name| !matches!(vault.load(name), Ok(Some(_)))).collect())
}
