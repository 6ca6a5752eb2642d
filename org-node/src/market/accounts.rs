//! `orderless market accounts`: the accountant's CSV.

use std::path::PathBuf;

use anyhow::Result;
use orderless_link::files::{self, Access};
use serde_json::json;

use super::ledger::LedgerFlag;
use crate::{
    admin::client_named,
    context::{Context, Patience},
    output::{counted, note},
};

#[derive(clap::Args)]
pub struct Accounts {
    /// Only this seller's lots, as name or name@org
    #[arg(long, value_name = "NAME")]
    seller: Option<String>,
    /// Only the lots of this sale
    #[arg(long, value_name = "NAME")]
    sale: Option<String>,
    /// Write a file that a spreadsheet opens [default: print the rows]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Ask as this client [default: admin]
    #[arg(long = "as", value_name = "NAME")]
    caller: Option<String>,
    #[command(flatten)]
    ledger: LedgerFlag,
    #[command(flatten)]
    patience: Patience,
}

impl Accounts {
    pub async fn run(self, context: &Context) -> Result<()> {
        let link = context.connect_as(self.caller.as_deref(), self.patience.options())?;
        let saleroom = self.ledger.saleroom(&link).await?;
        let seller = match &self.seller {
            Some(name) => Some(client_named(&link, name).await?),
            None => None,
        };
        let csv = saleroom.accounts(seller.as_ref(), self.sale.as_deref()).await?;
        // No cell has a line end, and only a file needs the byte-order mark.
        let lines: Vec<&str> = csv.trim_start_matches('\u{feff}').lines().collect();
        let lots = lines.len() - 1;
        if lots == 0 && (seller.is_some() || self.sale.is_some()) {
            note(format_args!("warning: no lot fits; names must be exact, capitals too"));
        }
        let Some(path) = &self.out else {
            let text = lines.join("\n");
            return context.output.report(json!({"lots": lots, "csv": text}), text);
        };
        files::replace(path, csv.as_bytes(), Access::Public)?;
        let text = format!("Wrote {} to {}", counted(lots, "lot"), path.display());
        context.output.report(json!({"lots": lots, "file": path.to_string_lossy()}), text)
    }
}
