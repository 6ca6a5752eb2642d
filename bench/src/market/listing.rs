//! Listing a sale of many lots, each with a title and a short description.

use std::time::Instant;

use anyhow::{Result, ensure};
use orderless_market::{LEDGER, Listing, Lot, limits::MAX_LOTS_PER_PAGE};
use orderless_sdk::Page;
use serde_json::{Value, json};

use super::{
    house::{House, listing},
    options::Sizes,
};
use crate::{measurement::figure, report::Finding, run::Bench};

const DESCRIPTION: &str =
    "Stoneware with a green glaze, about 1920. It is 24 cm high, and has a chip on the foot.";

/// Each sale has a network of its own, so that the first does not use up the seller's ration.
pub async fn measure(bench: &Bench, sizes: &Sizes) -> Result<Vec<Finding>> {
    let mut findings = Vec::new();
    for count in [sizes.lots / 5, sizes.lots] {
        let sale = Vec::from_iter((0..count).map(|number| Listing {
            title: Some(format!("Vase number {number}")),
            description: Some(DESCRIPTION.into()),
            ..listing(&format!("lot{number}"))
        }));
        let house = House::open(bench).await?;
        // The first call also waits for the nodes to find each other.
        house.list(&[listing("first")]).await?;
        let start = Instant::now();
        house.list(&sale).await?;
        let seconds = start.elapsed().as_secs_f64();
        house.converge().await?;
        let listed = count_open_lots(&house).await?;
        ensure!(listed == count + 1, "the check failed: {listed} lots are open, of {}", count + 1);
        house.finish().await?;
        bench.launcher.finish().await;
        findings.push(Finding::new(&format!("Listing {} lots", figure(count as f64)), seconds, "s", None));
    }
    Ok(findings)
}

async fn count_open_lots(house: &House) -> Result<usize> {
    let mut count = 0;
    let mut after = None;
    loop {
        let arguments = json!({"after": after, "limit": MAX_LOTS_PER_PAGE});
        let page: Page<Value, Lot> =
            house.observer().query(house.first_org(), LEDGER, "open_lots", arguments).await?;
        count += page.items.len();
        after = page.next;
        if after.is_none() {
            return Ok(count);
        }
    }
}
