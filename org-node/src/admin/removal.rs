//! Keeps the removal of an organisation from ending a secret election or a sealed lot unnoticed.

use anyhow::{Context as _, Result, ensure};

use crate::{
    context::Link,
    output::note,
    trustees::{self, Key, listed},
};

#[derive(clap::Args)]
pub struct Void {
    /// Accept that removing an organisation cancels this secret election. It can be repeated
    #[arg(long = "void", value_name = "ELECTION")]
    elections: Vec<String>,
    /// Accept that removing an organisation makes sealed lots of this market void. It can be repeated
    #[arg(long = "void-lots", value_name = "LEDGER")]
    markets: Vec<String>,
}

impl Void {
    /// Refuses if too few would be left to use a key of an election or a market that it does not name.
    pub async fn check(&self, link: &Link, removed: &str) -> Result<()> {
        let network = link.client.network();
        let stays = |org: &String| org != removed && network.current().member_named(org).is_some();
        let is_lost = |Key { trustees, threshold, finished, .. }: &&Key| {
            let holders = trustees.iter().filter(|org| stays(org) || finished.contains(org));
            threshold.is_some_and(|threshold| holders.count() < threshold as usize)
        };
        let keys = trustees::keys_in_use(&link.client, &link.session).await;
        let keys = keys
            .with_context(|| format!("cannot tell which secret elections and sealed lots need {removed}"))?;
        let (of_markets, of_elections): (Vec<&Key>, Vec<&Key>) =
            keys.iter().filter(is_lost).partition(|key| key.is_of_market);

        let elections = of_elections.iter().map(|key| &key.name);
        let unnamed: Vec<_> =
            elections.clone().filter(|name| !self.elections.contains(&name.election)).collect();
        ensure!(
            unnamed.is_empty(),
            "without {removed}, too few trustees are left to decrypt the ballots of {}. Wait for the result, or have \
             each cancelled with `--void ELECTION`",
            listed(unnamed)
        );
        let market_keys = of_markets.iter().map(|key| &key.name);
        let unnamed: Vec<_> =
            market_keys.clone().filter(|name| !self.markets.contains(&name.ledger)).collect();
        ensure!(
            unnamed.is_empty(),
            "without {removed}, too few trustees are left to open the sealed bids under {}. Wait until those lots are \
             final, or have them made void with `--void-lots {}`",
            listed(unnamed.iter().copied()),
            unnamed[0].ledger
        );

        if !of_elections.is_empty() {
            note(format_args!("warning: removing {removed} cancels {}", listed(elections)));
        }
        if !of_markets.is_empty() {
            note(format_args!(
                "warning: removing {removed} makes the sealed lots under {} void",
                listed(market_keys)
            ));
        }
        Ok(())
    }
}
