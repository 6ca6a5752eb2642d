//! Which keys of secret elections and of sealed lots depend on which organisations.

use anyhow::{Result, ensure};
use orderless_client::{Client, Identity};
use orderless_elections::secret::Progress;
use orderless_ledger::ContractSource;
use orderless_market::KeyDuty;
use orderless_saleroom::is_market;
use orderless_sdk::{Page, Time};
use orderless_trustee::Name;
use serde::{Serialize, de::DeserializeOwned};
use serde_json::{Value, json};

/// A key that a secret election or a sealed lot still needs.
pub struct Key {
    pub name: Name,
    pub is_of_market: bool,
    pub trustees: Vec<String>,
    /// How many of them it takes, once it is made.
    pub threshold: Option<u32>,
    /// The trustees whose part is done.
    pub finished: Vec<String>,
}

/// Those of every ledger of elections, and of every market.
pub async fn keys_in_use(client: &Client, reader: &Identity) -> Result<Vec<Key>> {
    let network = client.network();
    let elections = ContractSource::Builtin(orderless_office::LEDGER.into());
    let mut keys = Vec::new();
    for ledger in &network.current().ledgers {
        let queries = Queries { client, reader, ledger: &ledger.name };
        if ledger.contract == elections {
            keys.extend(queries.election_keys().await?);
        } else if is_market(network.current(), &ledger.name) {
            keys.extend(queries.market_keys().await?);
        }
    }
    Ok(keys)
}

/// The secret elections of a ledger that are being counted, or its lots that are not yet decided and settled although
/// their bids were sealed before a time.
pub async fn undecided(
    client: &Client,
    reader: &Identity,
    ledger: &str,
    before: Time,
) -> Result<Vec<String>> {
    let network = client.network();
    let queries = Queries { client, reader, ledger };
    if is_market(network.current(), ledger) {
        return queries.all_with("unfinished_lots", json!({"before": before})).await;
    }
    let mut closed = Vec::new();
    if network.current().ledger(ledger)?.contract == ContractSource::Builtin(orderless_office::LEDGER.into())
    {
        for election in queries.all::<String>("secret_elections").await? {
            let notice: Value = queries.ask("notice", json!({"election": election})).await?;
            closed.extend((notice["stage"] == "closed").then_some(election));
        }
    }
    Ok(closed)
}

struct Queries<'a> {
    client: &'a Client,
    reader: &'a Identity,
    ledger: &'a str,
}

impl Queries<'_> {
    async fn election_keys(&self) -> Result<Vec<Key>> {
        let mut keys = Vec::new();
        for election in self.all::<String>("secret_elections").await? {
            let Progress { trustees, threshold, decrypted, .. } =
                self.ask("progress", json!({"election": election})).await?;
            let name = Name { ledger: self.ledger.into(), election };
            keys.push(Key { name, is_of_market: false, trustees, threshold, finished: decrypted });
        }
        Ok(keys)
    }

    async fn market_keys(&self) -> Result<Vec<Key>> {
        let mut keys = Vec::new();
        for number in self.all::<u64>("keys").await? {
            let KeyDuty { holders, threshold, .. } = self.ask("key_duty", json!({"key": number})).await?;
            keys.push(Key {
                name: Name::of_market_key(self.ledger, number),
                is_of_market: true,
                threshold: (!holders.is_empty()).then_some(threshold),
                trustees: holders,
                finished: Vec::new(),
            });
        }
        Ok(keys)
    }

    async fn ask<T: DeserializeOwned>(&self, function: &str, arguments: Value) -> Result<T> {
        let answer = self.client.query_agreed(self.reader.client(), self.ledger, function, arguments.into());
        Ok(answer.await?.parse()?)
    }

    /// The items of all pages.
    async fn all<T: Ord + Serialize + DeserializeOwned>(&self, function: &str) -> Result<Vec<T>> {
        self.all_with(function, json!({})).await
    }

    async fn all_with<T: Ord + Serialize + DeserializeOwned>(
        &self,
        function: &str,
        mut arguments: Value,
    ) -> Result<Vec<T>> {
        let mut items = Vec::new();
        let mut after: Option<T> = None;
        loop {
            arguments["after"] = json!(after);
            let page: Page<T, T> = self.ask(function, arguments.clone()).await?;
            items.extend(page.items);
            let Some(next) = page.next else { return Ok(items) };
            ensure!(after.as_ref() < Some(&next), "the pages of {function} go round in a circle");
            after = Some(next);
        }
    }
}

/// An election's name or a market's key, for a sentence.
pub fn named(name: &Name) -> String {
    match name.market_key() {
        Some(number) => format!("key {number} of ledger {}", name.ledger),
        None => format!("{:?}", name.election),
    }
}

pub fn listed<'a>(names: impl IntoIterator<Item = &'a Name>) -> String {
    names.into_iter().map(named).collect::<Vec<_>>().join(", ")
}
