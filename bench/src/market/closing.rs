//! The two endings that need the nodes' help: opening sealed bids, and ordering a tie.

use std::time::Instant;

use anyhow::Result;
use orderless_market::{Kind, LEDGER, Listing, Sealing, Stage};
use serde_json::json;

use super::{
    house::{House, for_all, listing, require_none},
    options::Sizes,
};
use crate::{
    bidding::{Leaders, START, units},
    estimate::Estimate,
    measurement::figure,
    report::Finding,
    run::{Bench, lots},
};

pub async fn measure(bench: &Bench, sizes: &Sizes) -> Result<Vec<Finding>> {
    let house = House::open(bench).await?;
    bench.progress.show("ties");
    let mut ties = Vec::new();
    for round in 0..sizes.rounds {
        ties.push(tie(&house, &format!("tie{round}")).await?);
    }
    bench.progress.show("sealed bids");
    let sealed = sealed(&house, "sealed", sizes.sealed_bids).await?;
    house.finish().await?;
    let bids = figure(sizes.sealed_bids as f64);
    Ok(vec![
        Finding::new(&format!("From close to outcome everywhere, {bids} sealed bids"), sealed, "s", None),
        Finding::new("The same for a tie, median", Estimate::of(&ties, |seconds| *seconds), "s", None),
    ])
}

/// The earlier bidder must win, though the other's name sorts first.
async fn tie(house: &House, lot: &str) -> Result<f64> {
    house.list(&[listing(lot)]).await?;
    let max = units(100);
    let mut leaders = Leaders::default();
    for name in ["zoe", "ann"] {
        house.converge().await?;
        let bidder = house.enrol(&format!("{name}-{lot}"))?;
        house.bid(&bidder, lot, max).await?;
        leaders.note(bidder.client(), max);
    }
    time_close(house, lot, &leaders).await
}

async fn sealed(house: &House, lot: &str, bids: u64) -> Result<f64> {
    let observer = house.observer();
    house.list(&[Listing { kind: Some(Kind::SealedSecond), ..listing(lot) }]).await?;
    house.converge().await?;
    let is_open = async |org: &str| Ok(lots::lot_at(observer, org, lot).await?.stage == Stage::Open);
    lots::await_all(observer, "the key for sealed bids", is_open).await?;
    let sealing: Sealing = observer.query(house.first_org(), LEDGER, "sealing", json!({"lot": lot})).await?;

    let mut leaders = Leaders::default();
    let mut envelopes = Vec::new();
    for number in 0..bids {
        let bidder = house.enrol(&format!("bidder{number}"))?;
        let max = START + units(number);
        leaders.note(bidder.client(), max);
        envelopes.push((sealing.seal(bidder.client(), max, &mut rand::rng())?, bidder));
    }
    let hand_in = async |(sealed, bidder)| {
        house.call(&bidder, LEDGER, "bid", json!({"lot": lot, "sealed": sealed})).await
    };
    for_all(envelopes, hand_in).await?;
    time_close(house, lot, &leaders).await
}

/// The seconds until every organisation has the outcome, which must be the right one.
async fn time_close(house: &House, lot: &str, leaders: &Leaders) -> Result<f64> {
    house.converge().await?;
    let start = Instant::now();
    lots::close(house.observer(), lot).await?;
    let seconds = start.elapsed().as_secs_f64();
    require_none(lots::check(house.observer(), lot, leaders).await?)?;
    Ok(seconds)
}
