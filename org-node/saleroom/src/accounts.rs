//! The accountant's CSV: a row for each lot, in the order of closing and then of listing.

use orderless_client::Error;
use orderless_ledger::ClientId;
use orderless_market::{Lot, limits::MAX_LOTS_PER_PAGE};
use orderless_sdk::Page;
use orderless_sheet::csv::cell;
use serde::Serialize;
use serde_json::json;

use crate::saleroom::Saleroom;

/// Without the byte-order mark, Excel misreads accents and currency signs.
const HEADER: &str = "\u{feff}sale,lot,title,seller,outcome,winner,price,currency,closed_at,decided_at,settlement,certificate\r\n";

impl Saleroom<'_> {
    /// All lots, or those of one seller or sale, by one organisation's word.
    pub async fn accounts(&self, seller: Option<&ClientId>, sale: Option<&str>) -> Result<String, Error> {
        let mut lots = Vec::new();
        let mut after = None;
        loop {
            let arguments =
                json!({"seller": seller, "sale": sale, "after": after, "limit": MAX_LOTS_PER_PAGE});
            let page: Page<u64, Lot> = self.query("lots", arguments).await?;
            lots.extend(page.items.iter().map(|lot| (lot.closes_at, row(lot))));
            after = page.next;
            if after.is_none() {
                break;
            }
        }
        lots.reverse();
        lots.sort_by_key(|(closes_at, _)| *closes_at);
        Ok([HEADER].into_iter().chain(lots.iter().map(|(_, row)| row.as_str())).collect())
    }
}

/// A lot with no outcome has no price here, so that a column's sum counts only what was sold.
fn row(lot: &Lot) -> String {
    let outcome = lot.outcome.as_ref();
    let closed_at = outcome.map(|outcome| lot.closed_at.unwrap_or(lot.closes_at).min(outcome.time));
    let texts = [
        text(&lot.sale),
        text(&lot.lot),
        text(&lot.title),
        text(&lot.seller),
        outcome.map_or_else(|| "undecided".into(), |outcome| text(&outcome.ending)),
        text(&lot.winner),
        text(&outcome.and_then(|outcome| outcome.price)),
        text(&lot.currency),
        text(&closed_at),
        text(&outcome.map(|outcome| outcome.time)),
        text(&lot.settlement),
        text(&outcome.map(|outcome| &outcome.certificate)),
    ];
    texts.map(|text| cell(&text)).join(",") + "\r\n"
}

/// As in the market's JSON, and empty for null.
fn text(value: &impl Serialize) -> String {
    json!(value).as_str().unwrap_or_default().into()
}
