//! Finds the elections that need this trustee, and keeps a task at work on each.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
    time::Duration,
};

use futures::{FutureExt, future::select_all};
use orderless_link::environment::{Environment, Task};
use orderless_sdk::Page;
use serde_json::json;
use tokio::sync::Semaphore;

use crate::{
    desk::Desk,
    election,
    node::Node,
    vault::{Name, Vault},
};

/// The least time between two looks at the list of elections, however fast ballots come.
const LEAST_PAUSE: Duration = Duration::from_millis(100);
/// How soon it notices a ledger that governance has added.
const MOST_PAUSE: Duration = Duration::from_secs(2);

/// Runs until it is dropped.
pub async fn run(env: Environment, node: impl Node, vault: Vault) {
    let node: Arc<dyn Node> = Arc::new(node);
    let processor = Arc::new(Semaphore::new(1));
    let mut tasks = BTreeMap::<Name, Task<()>>::new();
    // Those that ended while the node was down still have secrets to erase.
    let mut wanted = held_elections(&env, &vault).await;
    let mut seen = BTreeMap::new();
    loop {
        let ledgers = node.ledgers();
        for (ledger, height) in &ledgers {
            if seen.get(ledger) != Some(height)
                && let Some(names) = secret_elections(&*node, ledger).await
            {
                wanted.extend(names);
                seen.insert(ledger.clone(), *height);
            }
        }
        tasks.retain(|_, task| task.now_or_never().is_none());
        for name in std::mem::take(&mut wanted) {
            tasks.entry(name.clone()).or_insert_with(|| {
                let desk = Desk {
                    env: env.clone(),
                    node: node.clone(),
                    vault: vault.clone(),
                    processor: processor.clone(),
                    name,
                };
                env.spawn_scoped(election::serve(desk))
            });
        }
        env.sleep(LEAST_PAUSE).await;
        let growth = ledgers.iter().map(|(ledger, height)| node.grown(ledger, *height));
        select_all(growth.chain([env.sleep(MOST_PAUSE)])).await;
    }
}

async fn held_elections(env: &Environment, vault: &Vault) -> BTreeSet<Name> {
    let vault = vault.clone();
    let Ok(held) = env.spawn_blocking(move || vault.elections()).await else { return BTreeSet::new() };
    let held = held.unwrap_or_else(|cause| vec![Err(cause)]);
    let warn = |cause: &std::io::Error| tracing::warn!(%cause, "a share of an election's key cannot be read");
    held.into_iter().filter_map(|name| name.inspect_err(warn).ok()).collect()
}

async fn secret_elections(node: &dyn Node, ledger: &str) -> Option<Vec<Name>> {
    let mut names = Vec::new();
    let mut after = None;
    loop {
        let answer = node.query(ledger, "secret_elections", json!({"after": after})).await;
        let page: Page<String, String> = answer.ok()?.parse().ok()?;
        names.extend(page.items.into_iter().map(|election| Name { ledger: ledger.into(), election }));
        after = page.next;
        if after.is_none() {
            return Some(names);
        }
    }
}
