//! Closes a market's lots, and checks them at every organisation.

use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use futures::future::try_join_all;
use orderless_market::{LEDGER, Lot};
use serde_json::json;

use super::observer::Observer;
use crate::{ask::PATIENCE, bidding::Leaders};

/// A time that is found by asking is this exact. Asking more often would cost the nodes CPU.
const POLL_INTERVAL: Duration = Duration::from_millis(20);

pub async fn lot_at(observer: &Observer, org: &str, lot: &str) -> Result<Lot> {
    observer.query(org, LEDGER, "lot", json!({"lot": lot})).await
}

/// Asks each organisation until it has got that far.
pub async fn await_all(
    observer: &Observer,
    what: &str,
    is_there: impl AsyncFn(&str) -> Result<bool>,
) -> Result<()> {
    let start = Instant::now();
    let waits = observer.names().map(async |org| {
        while !is_there(org).await? {
            ensure!(start.elapsed() < PATIENCE, "{org} still lacks {what} after {PATIENCE:?}");
            tokio::time::sleep(POLL_INTERVAL).await;
        }
        Ok(())
    });
    try_join_all(waits).await.map(drop)
}

/// Returns when every organisation has the outcome.
pub async fn close(observer: &Observer, lot: &str) -> Result<()> {
    let closing = observer.client.call(&observer.owner, LEDGER, "close", json!({"lot": lot}).into());
    closing.await.with_context(|| format!("cannot close {lot}"))?;
    let is_final = async |org: &str| Ok(lot_at(observer, org, lot).await?.r#final);
    await_all(observer, &format!("the outcome of {lot}"), is_final).await
}

/// What is wrong with the leader or winner and the price that each organisation gives.
pub async fn check(observer: &Observer, lot: &str, leaders: &Leaders) -> Result<Vec<String>> {
    let mut problems = Vec::new();
    for org in observer.names() {
        let problem = leaders.judge(&lot_at(observer, org, lot).await?);
        problems.extend(problem.map(|problem| format!("{org} {problem}")));
    }
    Ok(problems)
}
