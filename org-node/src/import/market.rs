//! What an import must know of a market: which rows depend on which, and what to wait for at the end.

use std::collections::{BTreeSet, HashMap};

use anyhow::{Context as _, Result};
use futures::{StreamExt, stream};
use orderless_client::Error;
use orderless_market::{Kind, Lot, Stage};
use orderless_saleroom::Saleroom;
use orderless_sdk::Money;
use serde::Deserialize;

use super::{report::Report, schedule, send::Job};

/// Queries that are asked together share a request.
const ASKED_AT_ONCE: usize = 128;

/// What matters here of a row's arguments. The contract judges a row that does not fit.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Fields {
    lot: String,
    kind: Kind,
    max: Option<Money>,
}

fn fields(job: &Job) -> Fields {
    job.arguments.parse().unwrap_or_default()
}

/// Gives bids and listings their turns. Other functions keep those of any ledger.
pub async fn arrange(saleroom: &Saleroom<'_>, function: &str, jobs: &mut [Job]) -> Result<()> {
    match function {
        "bid" => arrange_bids(saleroom, jobs).await.context("cannot read the lots, so no row was sent")?,
        "list" => arrange_listings(saleroom, jobs),
        _ => {}
    }
    Ok(())
}

/// Only rows of one name depend on each other, so a sale need not take a round of the lane for each lot.
fn arrange_listings(saleroom: &Saleroom<'_>, jobs: &mut [Job]) {
    let turns = schedule::ranks(jobs.iter().map(|job| fields(job).lot));
    let mut sellers = HashMap::new();
    for (job, turn) in jobs.iter_mut().zip(turns) {
        // With one session for all of a seller's rows, they travel together.
        let session = || saleroom.client.reader_for(&job.caller, saleroom.ledger);
        job.client = sellers.entry(job.caller.client().clone()).or_insert_with(session).clone();
        job.turn = turn;
    }
}

/// A bid waits until the equal ones before it are certain. In a last call it waits for all before it on its lot.
async fn arrange_bids(saleroom: &Saleroom<'_>, jobs: &mut [Job]) -> Result<(), Error> {
    let bids: Vec<Fields> = jobs.iter().map(fields).collect();
    let lots = look_up(saleroom, bids.iter().map(|bid| bid.lot.as_str()).collect()).await?;
    let contests = bids.iter().map(|bid| match lots.get(bid.lot.as_str()) {
        Some(lot) if lot.stage == Stage::LastCall => (&lot.lot, None),
        Some(lot) => (&lot.lot, bid.max),
        None => (&bid.lot, bid.max),
    });
    let turns = schedule::ranks(contests.clone());
    let last_turns: HashMap<_, u32> = contests.clone().zip(turns.iter().copied()).collect();
    for ((job, contest), turn) in jobs.iter_mut().zip(contests).zip(turns) {
        job.client = job.client.with_certain(turn < last_turns[&contest]);
        job.turn = turn;
    }
    Ok(())
}

/// The lots that exist, by the names that the rows give them. The saleroom learns how to bid on each, so that its rows
/// do not all ask at once.
async fn look_up<'a>(
    saleroom: &Saleroom<'_>,
    names: BTreeSet<&'a str>,
) -> Result<HashMap<&'a str, Lot>, Error> {
    let ask = async |name: &'a str| {
        saleroom.sealing(name).await?;
        Ok((name, saleroom.lot(name).await?))
    };
    let answers: Vec<Result<_, Error>> = stream::iter(names).map(ask).buffered(ASKED_AT_ONCE).collect().await;
    answers.into_iter().filter(|answer| !matches!(answer, Err(Error::Refused(_)))).collect()
}

/// Waits until the sealed lots that this run has listed take bids, or gives a warning.
pub async fn await_keys(saleroom: &Saleroom<'_>, rounds: &[Vec<Job>], report: &Report) -> Option<String> {
    let listed = rounds.iter().flatten().filter(|job| report.sent.contains(&job.line)).map(fields);
    for listing in listed.filter(|listing| listing.kind.is_sealed()) {
        if let Some(warning) = saleroom.await_bidding(&listing.lot).await {
            return Some(warning);
        }
    }
    None
}
