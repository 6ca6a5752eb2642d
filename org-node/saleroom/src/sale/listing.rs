//! Lists a sale's lots, many to a call. Listing the same file again adds only those that are missing.

use std::collections::HashSet;

use futures::{StreamExt, TryStreamExt, stream};
use orderless_client::Error;
use orderless_ledger::{ClientId, Json, Refusal};
use orderless_market::{Listing, Lot, limits::MAX_LOTS_PER_CALL};
use serde_json::{Value, json};
use tokio::time::{Instant, sleep};

use super::{
    fields::Field,
    file::SaleFile,
    report::{Fault, Report, ShownLot},
};
use crate::saleroom::{POLL_PAUSE, Saleroom};

/// Two seconds of a client's ration, so that the calls in flight stay far from its limit.
const MAX_CALL_BYTES: usize = 256 << 10;
const CALLS_IN_FLIGHT: usize = 4;
/// Well below the open requests that a node allows one sender.
const QUERIES_IN_FLIGHT: usize = 64;
/// More than anyone reads of a preview.
const MAX_SHOWN_LOTS: usize = 1000;

/// What became of a sale.
pub struct Listed {
    /// If it has faults, nothing was listed.
    pub report: Report,
    /// Why listing stopped part of the way. It is safe to list the same file again.
    pub failure: Option<Error>,
}

/// What the market has under a lot's name.
enum Found {
    Nothing,
    Same,
    /// With the reason why the lot cannot be listed.
    Other(String),
}

impl Saleroom<'_> {
    /// Says what [`Self::list_sale`] would do, and changes nothing.
    pub async fn preview_sale(&self, file: SaleFile) -> Result<Report, Error> {
        Ok(self.plan(file).await?.0)
    }

    /// After each call, `progress` gets how many lots are listed and how many are new.
    pub async fn list_sale(
        &self,
        file: SaleFile,
        mut progress: impl FnMut(usize, usize),
    ) -> Result<Listed, Error> {
        let (mut report, new) = self.plan(file).await?;
        if !report.faults.is_empty() {
            return Ok(Listed { report, failure: None });
        }
        let most_in_flight = calls_in_flight(&new);
        let mut waiting = in_calls(new).into_iter();
        let mut in_flight = stream::FuturesUnordered::new();
        let mut failure = None;
        loop {
            // After a failure those in flight are still awaited, so that the count is true.
            while failure.is_none()
                && in_flight.len() < most_in_flight
                && let Some(listings) = waiting.next()
            {
                in_flight.push(self.list_part(listings));
            }
            match in_flight.next().await {
                Some(Ok((count, warnings))) => {
                    report.listed += count;
                    progress(report.listed, report.new);
                    for warning in warnings {
                        if !report.notices.contains(&warning) {
                            report.notices.push(warning);
                        }
                    }
                }
                Some(Err(error)) => failure = failure.or(Some(error)),
                None => return Ok(Listed { report, failure }),
            }
        }
    }

    /// The report, and the lots that are new.
    async fn plan(&self, SaleFile { lots, mut report }: SaleFile) -> Result<(Report, Vec<Listing>), Error> {
        let (lines, listings): (Vec<usize>, Vec<Listing>) = lots.into_iter().unzip();
        let found = self.look_up(&listings).await?;
        let mut new = Vec::new();
        let mut listed_lines = HashSet::new();
        for ((line, listing), found) in lines.into_iter().zip(listings).zip(found) {
            if report.lots.len() < MAX_SHOWN_LOTS {
                let already_listed = matches!(found, Found::Same);
                report.lots.push(ShownLot { line, already_listed, listing: listing.clone() });
            }
            match found {
                Found::Nothing => new.push(listing),
                Found::Same => listed_lines.extend([line]),
                Found::Other(cause) => report.faults.push(Fault::in_cell(line, Field::Lot, cause)),
            }
        }
        // Its closing time may have passed since it was listed.
        report.faults.retain(|fault| fault.line.is_none_or(|line| !listed_lines.contains(&line)));
        report.faults.sort_by_key(|fault| (fault.line, fault.field));
        report.new = new.len();
        report.already_listed = listed_lines.len();
        Ok((report, new))
    }

    async fn look_up(&self, listings: &[Listing]) -> Result<Vec<Found>, Error> {
        let queries: Vec<_> = listings.iter().map(|listing| self.find(listing)).collect();
        stream::iter(queries).buffered(QUERIES_IN_FLIGHT).try_collect().await
    }

    async fn find(&self, listing: &Listing) -> Result<Found, Error> {
        match self.lot(&listing.lot).await {
            Ok(lot) => Ok(compare(listing, &lot, self.identity.client())),
            Err(error) if error.code() == "unknown_lot" => Ok(Found::Nothing),
            Err(error) => Err(error),
        }
    }

    /// Gives their number and the market's warnings. A call of an interrupted run may have listed some since they
    /// were looked up.
    async fn list_part(&self, mut listings: Vec<Listing>) -> Result<(usize, Vec<String>), Error> {
        let count = listings.len();
        let deadline = Instant::now() + self.patience;
        while !listings.is_empty() {
            let lots: Vec<Value> = listings.iter().map(without_nulls).collect();
            let arguments: Json = json!({"lots": lots}).into();
            match self.call("list_many", arguments.clone()).await {
                Ok(committed) => {
                    return Ok((count, self.conclude("list_many", &arguments, &committed).await?.warnings));
                }
                Err(error) if error.code() == "lot_exists" && Instant::now() < deadline => {
                    sleep(POLL_PAUSE).await
                }
                Err(error) => return Err(error),
            }
            let found = self.look_up(&listings).await?;
            let mut missing = Vec::new();
            for (listing, found) in listings.into_iter().zip(found) {
                match found {
                    Found::Nothing => missing.push(listing),
                    Found::Same => {}
                    Found::Other(cause) => return Err(Refusal::new("lot_exists", cause).into()),
                }
            }
            listings = missing;
        }
        Ok((count, Vec::new()))
    }
}

fn compare(listing: &Listing, lot: &Lot, seller: &ClientId) -> Found {
    let name = &lot.lot;
    let cure = "give it another name, or put a prefix before the names of this sale";
    if lot.seller != *seller {
        return Found::Other(format!("{} has listed a lot {name:?} already; {cure}", lot.seller));
    }
    let may_have_moved = lot.soft_close_seconds.is_some() && lot.bids > 0;
    let is_same_close = |time| time == lot.closes_at || (may_have_moved && time < lot.closes_at);
    // A lot that names no steps or closing time leaves them to the market.
    let terms = [
        (Field::Sale, listing.sale == lot.sale),
        (Field::Title, *listing.title.as_ref().unwrap_or(name) == lot.title),
        (Field::Description, listing.description == lot.description),
        (Field::Picture, listing.picture == lot.picture),
        (Field::Kind, listing.kind.unwrap_or_default() == lot.kind),
        (Field::Currency, listing.currency == lot.currency),
        (Field::Start, listing.start == lot.start),
        (Field::Reserve, listing.reserve == lot.reserve),
        (Field::BuyNow, listing.buy_now == lot.buy_now),
        (Field::Steps, listing.steps.is_none() || listing.steps == lot.steps),
        (Field::OpensAt, listing.opens_at == lot.opens_at),
        (Field::ClosesAt, listing.closes_at.is_none_or(is_same_close)),
        (Field::SoftCloseSeconds, listing.soft_close_seconds == lot.soft_close_seconds),
        (Field::EarlyClose, listing.early_close.unwrap_or(false) == lot.early_close),
        (Field::Settle, listing.settle.unwrap_or(false) == lot.settle),
    ];
    match terms.into_iter().find(|(_, is_same)| !is_same) {
        Some((field, _)) => {
            Found::Other(format!("you have listed {name:?} already, with another {field}; {cure}"))
        }
        None => Found::Same,
    }
}

/// The lane may run calls that are in flight together in any order, and a catalogue shows lots that close together in
/// the order of listing. So those are listed one call after another.
pub(super) fn calls_in_flight(listings: &[Listing]) -> usize {
    let closing_times: HashSet<_> = listings.iter().filter_map(|listing| listing.closes_at).collect();
    if closing_times.len() == listings.len() { CALLS_IN_FLIGHT } else { 1 }
}

/// In their order, as many to a call as fit.
pub(super) fn in_calls(listings: Vec<Listing>) -> Vec<Vec<Listing>> {
    let mut calls: Vec<Vec<Listing>> = Vec::new();
    let mut bytes = 0;
    for listing in listings {
        let size = without_nulls(&listing).to_string().len();
        bytes += size;
        match calls.last_mut() {
            Some(call) if call.len() < MAX_LOTS_PER_CALL && bytes <= MAX_CALL_BYTES => call.push(listing),
            _ => {
                calls.push(vec![listing]);
                bytes = size;
            }
        }
    }
    calls
}

/// A call is charged by its bytes.
fn without_nulls(listing: &Listing) -> Value {
    let mut value = json!(listing);
    if let Value::Object(fields) = &mut value {
        fields.retain(|_, field| !field.is_null());
    }
    value
}
