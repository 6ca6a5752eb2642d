//! `orderless node`, `audit`, `backup` and `restore`: the commands that work on one organisation's folder.

use std::{path::PathBuf, sync::Arc, time::Duration};

use anyhow::{Context as _, Result};
use orderless_client::{Client, Identity};
use orderless_ledger::{Blob, Change, ClientId};
use orderless_link::files::read_key;
use orderless_node::{ADMIN_KEY_FILE, Contracts, ISSUER_KEY_FILE, NodeConfig, read_network, shares};
use orderless_trustee::Name;
use serde_json::json;

use crate::{
    admin::Proposal,
    context::{Context, Patience},
    logging::Logging,
    output::{explain, outline},
    signals::{Stop, input_closed},
    trustees::{self, listed},
};

/// A restore speaks through an identity made for the occasion, since the host may have no wallet.
const RESTORER_VALIDITY: Duration = Duration::from_secs(24 * 60 * 60);

/// Which organisation's folder.
#[derive(clap::Args)]
#[group(required = true, multiple = false)]
pub struct Folder {
    /// The organisation, whose folder is in --dir
    #[arg(long)]
    org: Option<String>,
    /// The organisation's node.toml, wherever it is
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
}

impl Folder {
    pub fn load(&self, context: &Context) -> Result<NodeConfig> {
        match &self.config {
            Some(path) => Ok(NodeConfig::load(path)?),
            None => context.node_config(self.org.as_deref().expect("one of the two is required")),
        }
    }
}

#[derive(clap::Args)]
pub struct Run {
    #[command(flatten)]
    folder: Folder,
    #[command(flatten)]
    logging: Logging,
    /// Also stop when standard input closes, so as not to outlive the parent process
    #[arg(long, hide = true)]
    supervised: bool,
    /// Also write what contracts log to standard output, for `orderless dev`
    #[arg(long, hide = true)]
    relay_contract_log: bool,
}

impl Run {
    pub async fn run(self, context: &Context) -> Result<()> {
        let mut stop = Stop::listen()?;
        let config = self.folder.load(context)?;
        let org = config.org.clone();
        self.logging.start_relaying(self.relay_contract_log)?;
        let shutdown = async move {
            tokio::select! {
                () = stop.requested() => {}
                () = input_closed(), if self.supervised => {}
            }
        };
        orderless_node::run(config, Arc::new(Contracts::standard()), shutdown).await?;
        context.output.report(json!({"org": org, "stopped": true}), format!("Stopped {org}"))
    }
}

#[derive(clap::Args)]
pub struct Audit {
    #[command(flatten)]
    folder: Folder,
}

impl Audit {
    pub fn run(self, context: &Context) -> Result<()> {
        let config = self.folder.load(context)?;
        let org = &config.org;
        match orderless_node::audit(&config, Arc::new(Contracts::standard())) {
            Ok(report) => {
                let report = json!(report);
                let text =
                    format!("Valid: replaying the chains of {org} gives its state\n{}", outline(&report));
                context.output.report(json!({"valid": true, "org": org, "checked": report}), text)
            }
            Err(error) => {
                let error = error.into();
                context
                    .output
                    .report(json!({"valid": false, "org": org, "reason": explain(&error)}), "Not valid")?;
                Err(error)
            }
        }
    }
}

#[derive(clap::Args)]
pub struct Backup {
    #[command(flatten)]
    folder: Folder,
    /// A new folder for the copy
    #[arg(value_name = "FOLDER")]
    to: PathBuf,
}

impl Backup {
    pub fn run(self, context: &Context) -> Result<()> {
        let config = self.folder.load(context)?;
        orderless_node::backup(&config, &self.to)?;
        let mut text = format!(
            "Backed up {} to {}. It holds no keys; keep a copy of the .key files in {} apart.",
            config.org,
            self.to.display(),
            config.folder.display()
        );
        text += "\nIt holds no shares of secret elections or sealed lots either.";
        let held: Vec<Name> = shares(&config).elections().unwrap_or_default().into_iter().flatten().collect();
        if !held.is_empty() {
            text += &format!(" Back up those of {} with `orderless shares backup`.", listed(&held));
        }
        context.output.report(
            json!({"org": config.org, "backup": self.to.to_string_lossy(), "shares_left_out": held}),
            text,
        )
    }
}

#[derive(clap::Args)]
pub struct Restore {
    #[command(flatten)]
    folder: Folder,
    /// A folder that `orderless backup` wrote
    #[arg(value_name = "FOLDER", required_unless_present = "from_peers")]
    from: Option<PathBuf>,
    /// Start empty, and fetch everything from the other organisations
    #[arg(long, conflicts_with = "from")]
    from_peers: bool,
    #[command(flatten)]
    patience: Patience,
}

impl Restore {
    pub async fn run(self, context: &Context) -> Result<()> {
        let config = self.folder.load(context)?;
        let org = &config.org;
        let from = self.from.as_deref();
        orderless_node::check_restore(&config, from)?;

        let network = read_network(&config.network)?;
        let issuer = read_key(&config.folder.join(ISSUER_KEY_FILE))?;
        let restorer =
            Identity::enrol(network.id(), &issuer, ClientId::new("restore", org)?, RESTORER_VALIDITY);
        let client = Client::new(network, &restorer, self.patience.options());
        let needs_peers =
            || format!("{org} is unchanged, since the others must first agree to its new incarnation");
        let network = client.refresh().await.with_context(needs_peers)?;
        let mut proposal = Proposal::new(&network, Change::Restore { name: org.clone() }, Blob::default())?;
        proposal.approve(&network, org, &read_key(&config.folder.join(ADMIN_KEY_FILE))?)?;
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
}

/// The keys in use that it is a trustee of, and has no share of.
async fn missing_shares(config: &NodeConfig, client: &Client, reader: &Identity) -> Result<Vec<Name>> {
    let vault = shares(config);
    let keys = trustees::keys_in_use(client, reader).await?;
    let held = keys.into_iter().filter(|key| key.trustees.contains(&config.org)).map(|key| key.name);
    Ok(held.filter(|name| !matches!(vault.load(name), Ok(Some(_)))).collect())
}
