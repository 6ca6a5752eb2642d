//! Finds the elections, keys and lots that need this node, and keeps a task at work on each.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
    time::Duration,
};

use futures::{FutureExt, future::select_all};
use orderless_link::environment::{Environment, Task};
use orderless_sdk::Page;
use serde::{Serialize, de::DeserializeOwned};
use serde_json::json;
use tokio::sync::Semaphore;

use crate::{
    desk::{Desk, Subject},
    election, market,
    node::{Ledger, Node, Sort},
    vault::{Name, Vault},
};

/// The least time between two looks at the lists, however fast ballots and bids come.
const LEAST_PAUSE: Duration = Duration::from_millis(100);
/// How soon it notices a ledger that governance has added.
const MOST_PAUSE: Duration = Duration::from_secs(2);

/// Runs until it is dropped.
pub async fn run(env: Environment, node: impl Node, vault: Vault) {
    let node: Arc<dyn Node> = Arc::new(node);
    let processor = Arc::new(Semaphore::new(1));
    let mut tasks = BTreeMap::<(String, Subject), Task<()>>::new();
    // Those that ended while the node was down still have secrets to erase.
    let mut held = held_shares(&env, &vault).await;
    let mut seen = BTreeMap::new();
    loop {
        tasks.retain(|_, task| task.now_or_never().is_none());
        let ledgers = node.ledgers();
        for ledger in &ledgers {
            let shares = held.extract_if(.., |name| name.ledger == ledger.name);
            let mut subjects: Vec<Subject> =
                shares.filter_map(|name| Subject::of_share(ledger.sort, name)).collect();
            if seen.get(&ledger.name) != Some(&ledger.height)
                && let Some(wanted) = wanted_by(&*node, ledger).await
            {
                subjects.extend(wanted);
                seen.insert(ledger.name.clone(), ledger.height);
            }
            for subject in subjects {
                tasks.entry((ledger.name.clone(), subject.clone())).or_insert_with(|| {
                    let desk = Desk {
                        env: env.clone(),
                        node: node.clone(),
                        vault: vault.clone(),
                        processor: processor.clone(),
                        ledger: ledger.name.clone(),
                        subject,
                    };
                    match ledger.sort {
                        Sort::Elections => env.spawn_scoped(election::serve(desk)),
                        Sort::Market => env.spawn_scoped(market::serve(desk)),
                    }
                });
            }
        }
        env.sleep(LEAST_PAUSE).await;
        let growth = ledgers.iter().map(|ledger| node.grown(&ledger.name, ledger.height));
        select_all(growth.chain([env.sleep(MOST_PAUSE)])).await;
    }
}

async fn held_shares(env: &Environment, vault: &Vault) -> BTreeSet<Name> {
    let vault = vault.clone();
    let Ok(held) = env.spawn_blocking(move || vault.elections()).await else { return BTreeSet::new() };
    let held = held.unwrap_or_else(|cause| vec![Err(cause)]);
    let warn = |cause: &std::io::Error| tracing::warn!(%cause, "a share of a key cannot be read");
    held.into_iter().filter_map(|name| name.inspect_err(warn).ok()).collect()
}

async fn wanted_by(node: &dyn Node, ledger: &Ledger) -> Option<Vec<Subject>> {
    let name = &ledger.name;
    if ledger.sort == Sort::Elections {
        return Some(
            list(node, name, "secret_elections").await?.into_iter().map(Subject::Election).collect(),
        );
    }
    let keys = list(node, name, "keys").await?.into_iter().map(Subject::Key);
    let lots = list(node, name, "waiting_lots").await?.into_iter().map(Subject::Lot);
    Some(keys.chain(lots).collect())
}

/// All pages of a query that lists its own cursors.
async fn list<T: Serialize + DeserializeOwned>(
    node: &dyn Node,
    ledger: &str,
    function: &str,
) -> Option<Vec<T>> {
    let mut rows = Vec::new();
    let mut after = None;
    loop {
        let arguments = json!({"after": after});
        let page: Page<T, T> = node.query(ledger, function, arguments).await.ok()?.parse().ok()?;
        rows.extend(page.items);
        after = page.next;
        if after.is_none() {
            return Some(rows);
        }
    }
}
