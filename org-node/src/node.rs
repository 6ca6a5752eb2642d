//! `orderless node`, `audit` and `backup`: commands that work on one organisation's folder.

use std::{net::SocketAddr, path::PathBuf, sync::Arc};

use anyhow::Result;
use orderless_node::{Contracts, NodeConfig, shares};
use orderless_trustee::Name;
use serde_json::json;

use crate::{
    context::Context,
    logging::Logging,
    output::{explain, outline},
    signals::{Stop, input_closed},
    trustees::listed,
};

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
    /// Also serve /healthz, /readyz and /metrics here, in plain HTTP
    #[arg(long, value_name = "IP:PORT")]
    metrics_listen: Option<SocketAddr>,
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
        let mut config = self.folder.load(context)?;
        config.metrics_listen = self.metrics_listen.or(config.metrics_listen);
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
                let damaged = error.is_damage();
                let verdict =
                    if damaged { "Not valid" } else { "Not audited, so nothing is known against the store" };
                let error = error.into();
                let json = json!({"valid": false, "damaged": damaged, "org": org, "reason": explain(&error)});
                context.output.report(json, verdict)?;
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
