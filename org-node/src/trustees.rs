//! Which running secret elections depend on which organisations.

use anyhow::{Result, ensure};
use orderless_client::{Client, Identity};
use orderless_elections::secret::Progress;
use orderless_ledger::ContractSource;
use orderless_sdk::Page;
use orderless_trustee::Name;
use serde_json::{Value, json};

/// The secret elections that have opened and not ended, on every ledger of elections.
pub async fn running(client: &Client, reader: &Identity) -> Result<Vec<(Name, Progress)>> {
    let network = client.network();
    let contract = ContractSource::Builtin("elections".into());
    let mut running = Vec::new();
    for ledger in network.current().ledgers.iter().filter(|ledger| ledger.contract == contract) {
        let ask = async |function, arguments: Value| {
            client.query_agreed(reader.client(), &ledger.name, function, arguments.into()).await
        };
        let mut after: Option<String> = None;
        loop {
            let page: Page<String, String> =
                ask("secret_elections", json!({"after": after})).await?.parse()?;
            for election in page.items {
                let progress = ask("progress", json!({"election": election})).await?.parse()?;
                running.push((Name { ledger: ledger.name.clone(), election }, progress));
            }
            let Some(next) = page.next else { break };
            ensure!(after.as_ref() < Some(&next), "the list of secret elections goes round in a circle");
            after = Some(next);
        }
    }
    Ok(running)
}

/// The elections' names, for a sentence.
pub fn listed<'a>(names: impl IntoIterator<Item = &'a Name>) -> String {
    names.into_iter().map(|name| format!("{:?}", name.election)).collect::<Vec<_>>().join(", ")
}
