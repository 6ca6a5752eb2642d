//! Which market a command is about.

use anyhow::{Context as _, Result};
use orderless_saleroom::Saleroom;

use crate::context::Link;

#[derive(clap::Args)]
pub struct LedgerFlag {
    /// The market's ledger
    #[arg(long, default_value = orderless_market::LEDGER)]
    ledger: String,
}

impl LedgerFlag {
    pub async fn saleroom<'a>(&'a self, link: &'a Link) -> Result<Saleroom<'a>> {
        let ledger = &self.ledger;
        link.client.refresh().await?;
        link.saleroom(ledger).with_context(|| {
            format!(
                "the network has no market {ledger:?}; `orderless ledgers` lists its ledgers, and `orderless admin \
                 apply upgrade` gives an older network its market"
            )
        })
    }
}
