//! The `[[webhooks]]` tables of `gateway.toml`.

use std::path::PathBuf;

use orderless_ledger::abi::check_name;
use serde::Deserialize;

use crate::outbound::safe_url;

#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct WebhookSettings {
    pub name: String,
    pub url: String,
    pub secret_file: PathBuf,
    pub ledger: String,
    /// The identity whose view of the ledger is sent.
    #[serde(rename = "as")]
    pub reader: String,
    /// The names of the events that are sent, or none for all.
    #[serde(default)]
    pub events: Vec<String>,
    /// Whether it starts with the ledger's first event, and not at the present.
    #[serde(default)]
    pub history: bool,
    pub ca_file: Option<PathBuf>,
}

impl WebhookSettings {
    pub fn check_all(all: &[Self]) -> Result<(), String> {
        for (index, webhook) in all.iter().enumerate() {
            let name = &webhook.name;
            check_name(name).map_err(|cause| format!("`name` of a webhook: {cause}"))?;
            check_name(&webhook.ledger)
                .map_err(|cause| format!("`ledger` of the webhook {name}: {cause}"))?;
            safe_url(&webhook.url).map_err(|cause| format!("`url` of the webhook {name} {cause}"))?;
            if all[..index].iter().any(|earlier| earlier.name == *name) {
                return Err(format!("two webhooks have the `name` {name}; give each its own"));
            }
        }
        Ok(())
    }
}
