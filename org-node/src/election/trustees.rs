//! What an organisation's operator does for a secret election.

use anyhow::{Context as _, Result};
use orderless_client::{Client, Identity};
use orderless_ledger::Credential;
use orderless_node::{node_keys, read_network};
use orderless_office::Elections;
use serde_json::json;

use crate::{
    context::{Context, Patience, member_named},
    node::Folder,
};

#[derive(clap::Args)]
pub struct AllowChanges {
    /// The election's name
    election: String,
    /// How many strikes, new links and additions to allow in all, with those already made. Many can show how someone
    /// voted, so ask the officers why
    #[arg(value_name = "N")]
    changes: u64,
    #[command(flatten)]
    folder: Folder,
    #[command(flatten)]
    patience: Patience,
}

impl AllowChanges {
    pub async fn run(self, context: &Context) -> Result<()> {
        let Self { election, changes, folder, patience } = self;
        let config = folder.load(context)?;
        let org = &config.org;
        let network = read_network(&config.network)?;
        let member = member_named(network.current(), org)?;
        let key = node_keys(&config.folder)?.into_iter().find(|key| key.public() == member.key);
        let key = key.with_context(|| {
            format!("{} does not hold the present node key of {org}", config.folder.display())
        })?;
        let node = Identity::new(network.id(), Credential::of_node(network.id(), member, key)?);
        let elections = Elections::new(&Client::new(network, &node, patience.options()), &node);

        let committed =
            elections.call("allow_changes", json!({"election": election, "changes": changes})).await?;
        let allowed: u64 = committed.result().parse()?;
        let mut text = format!(
            "{org} allows {changes}. The officers of {election:?} can now make {allowed} changes in all."
        );
        if allowed < changes {
            text += "\nMore organisations must run this before they can make more.";
        }
        context
            .output
            .report(json!({"election": election, "org": org, "changes": changes, "allowed": allowed}), text)
    }
}
