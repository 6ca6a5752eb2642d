//! `orderless market`: a sale's lots going in as a spreadsheet, and the accounts coming out as one.

mod accounts;
mod ledger;
mod sale;

use anyhow::Result;

use crate::context::Context;

#[derive(clap::Subcommand)]
pub enum Market {
    /// List the lots of a CSV file or an xlsx workbook; running it again lists only those that are missing
    List(Box<sale::List>),
    /// Write each lot's outcome, winner and price as CSV
    Accounts(accounts::Accounts),
}

impl Market {
    pub async fn run(self, context: &Context) -> Result<()> {
        match self {
            Self::List(command) => command.run(context).await,
            Self::Accounts(command) => command.run(context).await,
        }
    }
}
