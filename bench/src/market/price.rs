//! Reading a lot with few bidders and one with many. Both are in one network, and are read in turns.

use std::{cell::RefCell, time::Instant};

use anyhow::{Result, ensure};
use orderless_market::LEDGER;
use serde::de::IgnoredAny;
use serde_json::json;

use super::{
    house::{House, for_all, listing, require_none},
    options::Sizes,
};
use crate::{
    bidding::{Leaders, Turn},
    measurement::{figure, median, ratio},
    report::{Finding, Target::AtMost},
    run::{Bench, lots},
};

const FEW_BIDDERS: u64 = 10;
const QUIET_LOT: &str = "quiet";
const CROWDED_LOT: &str = "crowded";
/// A history replays every bid, so it is read less often.
const HISTORY_QUERIES: u32 = 5;

pub async fn measure(bench: &Bench, sizes: &Sizes) -> Result<Vec<Finding>> {
    let house = House::open(bench).await?;
    house.list(&[listing(QUIET_LOT), listing(CROWDED_LOT)]).await?;
    house.converge().await?;
    bench.progress.show("bidding");
    fill(&house, QUIET_LOT, FEW_BIDDERS).await?;
    fill(&house, CROWDED_LOT, sizes.crowd).await?;

    bench.progress.show("reading");
    let (quiet, crowded) = time(&house, "lot", sizes.queries).await?;
    // A history that is too long to be answered should not cost the figures of the price.
    let history = time(&house, "history", HISTORY_QUERIES).await;
    let history = history.inspect_err(|error| bench.progress.note(&format!("{error:#}")));
    let (quiet_history, crowded_history) = history.unwrap_or_default();
    house.finish().await?;

    let with_many = format!("with {}", figure(sizes.crowd as f64));
    Ok(vec![
        Finding::new(&format!("Median time of lot, with {FEW_BIDDERS} bidders"), quiet, "ms", None),
        Finding::new(&with_many, crowded, "ms", None),
        Finding::new("The second over the first", ratio(crowded, quiet), "times", AtMost(1.25)),
        Finding::new(
            &format!("Median time of history, with {FEW_BIDDERS} bidders"),
            quiet_history,
            "ms",
            None,
        ),
        Finding::new(&with_many, crowded_history, "ms", None),
    ])
}

/// Has so many new clients bid once each, and checks the lot.
async fn fill(house: &House, lot: &str, bidders: u64) -> Result<()> {
    let leaders = RefCell::new(Leaders::default());
    let bid = async |number| {
        let bidder = house.enrol(&format!("{lot}{number}"))?;
        let max = Turn { worker: 0, number }.maximum(&mut fastrand::Rng::with_seed(number));
        leaders.borrow_mut().note(bidder.client(), max);
        house.bid(&bidder, lot, max).await
    };
    for_all(0..bidders, bid).await?;
    house.converge().await?;
    let bids = lots::lot_at(house.observer(), house.first_org(), lot).await?.bids;
    ensure!(bids == bidders, "the check failed: {lot} has {bids} bids, and {bidders} were made");
    require_none(lots::check(house.observer(), lot, &leaders.into_inner()).await?)
}

/// A query's median milliseconds on the quiet lot and on the crowded one.
async fn time(house: &House, function: &str, count: u32) -> Result<(Option<f64>, Option<f64>)> {
    let ask = async |lot: &str| {
        let start = Instant::now();
        house
            .observer()
            .query::<IgnoredAny>(house.first_org(), LEDGER, function, json!({"lot": lot}))
            .await?;
        anyhow::Ok(start.elapsed().as_secs_f64() * 1e3)
    };
    let mut quiet = Vec::new();
    let mut crowded = Vec::new();
    for _ in 0..count {
        quiet.push(ask(QUIET_LOT).await?);
        crowded.push(ask(CROWDED_LOT).await?);
    }
    Ok((median(quiet), median(crowded)))
}
