//! Bids on one hot lot, beside bids on one auction. They take turns, since a shared machine's speed drifts.

use anyhow::{Context, Result, ensure};

use super::{house::usual, options::Sizes};
use crate::{
    estimate::Estimate,
    measurement::{Speed, ratio},
    report::{Finding, Target::AtLeast},
    run::Bench,
    settings::{Settings, Workload},
};

pub async fn measure(bench: &Bench, sizes: &Sizes) -> Result<Vec<Finding>> {
    let mut auction = Vec::new();
    let mut market = Vec::new();
    for _ in 0..sizes.rounds {
        auction.push(run(bench, sizes, Workload::Auction).await?);
        market.push(run(bench, sizes, Workload::Market).await?);
    }
    let rate = |runs: &[Speed]| Estimate::of(runs, |speed| speed.tps);
    let cpu = |runs: &[Speed]| Estimate::of(runs, |speed| speed.cpu_us_per_tx);
    let rounds = Vec::from_iter(market.iter().zip(&auction));
    let share = Estimate::of(&rounds, |(market, auction)| ratio(100.0 * market.tps, auction.tps));
    let cost = Estimate::of(&rounds, |(market, auction)| ratio(market.cpu_us_per_tx, auction.cpu_us_per_tx));
    Ok(vec![
        Finding::new("Bids a second on one auction", rate(&auction), "", None),
        Finding::new("Bids a second on one lot", rate(&market), "", None),
        Finding::new("as a share of the auction's", share, "%", AtLeast(80.0)),
        Finding::new("CPU per bid on the auction, nodes and clients", cpu(&auction), "µs", None),
        Finding::new("CPU per bid on the lot", cpu(&market), "µs", None),
        Finding::new("over the auction's", cost, "times", None),
    ])
}

async fn run(bench: &Bench, sizes: &Sizes, workload: Workload) -> Result<Speed> {
    let settings = Settings {
        workload,
        objects: Some(1),
        clients: sizes.clients,
        seconds: sizes.load.as_secs_f64(),
        warm_up: sizes.warm_up.as_secs_f64(),
        ..usual()
    };
    let measurement = bench.measure(&settings).await?.measurement();
    bench.progress.note(&format!("{}: {}", workload.ledgers()[0], measurement.headline()));
    ensure!(measurement.failed + measurement.unknown == 0, "not all bids were committed:\n{measurement}");
    measurement.speed.with_context(|| format!("the check failed: {}", measurement.problems.join("; ")))
}
