//! A deterministic simulator of a whole network: organisations, clients, gossip, the lane and seals.
//!
//! One seed chooses the network, its faults and its liars (`plan`), and every delay and race after that. Each `node`
//! is the real [`orderless_service::Service`], and each of the `clients` the real [`orderless_client::Client`], on a
//! simulated `machine` with its `clock`, `disk` and `network`. The `storm` and the `liar`s disturb them while the
//! clients work and a `history` is kept. Once the storm is over the network must come to rest, and the `checks`
//! compare what it holds with that history. Seeds from [`FIRST_ELECTION_SEED`] on hold elections (`polls`), and those
//! from [`FIRST_SALE_SEED`] on a `sale` of lots. Their nodes also run the real `trustee`. From
//! [`FIRST_COLLUSION_SEED`] on, three of four organisations lie.
//!
//! ```
//! use orderless_sim::{Engine, simulate};
//!
//! let report = simulate(Engine::Model, 1, false)?;
//! assert!(report.counts["calls acknowledged"] > 0);
//! # Ok::<(), orderless_sim::Failure>(())
//! ```

mod bulk;
mod checks;
mod chunk;
mod clients;
mod clock;
mod cluster;
mod contracts;
mod dice;
mod disk;
mod engines;
mod executor;
mod history;
mod host;
mod lane;
mod liar;
mod links;
mod machine;
mod network;
mod node;
mod plan;
mod polls;
mod sale;
mod script;
mod storm;
mod trustee;
mod violation;
mod world;

use std::{
    collections::BTreeMap,
    panic::{AssertUnwindSafe, catch_unwind},
    time::Duration,
};

use crate::{
    cluster::Cluster,
    violation::{Checked, Violation},
    world::World,
};
pub use crate::{
    plan::{Engine, FIRST_CHECKPOINT_SEED, FIRST_COLLUSION_SEED},
    polls::{ELECTION_ROUND, FIRST_ELECTION_SEED},
    sale::{CALM_SALES, FIRST_SALE_SEED},
};

/// The simulated time within which a network must come to rest after its storm.
const PATIENCE: Duration = Duration::from_secs(180);
/// An election or a sealed lot takes a dozen ordered calls in a row and three seals, and a liar can delay each.
const PATIENCE_WITH_TRUSTEES: Duration = Duration::from_secs(400);

/// What happened in a run that passed every check.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Report {
    /// How often each fault struck, and each thing of note happened.
    pub counts: BTreeMap<&'static str, u64>,
    /// A hash of the time and content of every answer to a request. It is the same in every run of a seed.
    pub fingerprint: orderless_ledger::Hash,
}

/// A promise that a run broke.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "seed {seed} fails the check `{check}`: {detail}\n\
     replay it with: cargo run -p orderless-sim -- --engine {engine} --trace {seed}"
)]
pub struct Failure {
    /// The engine of the run.
    pub engine: Engine,
    /// Its seed.
    pub seed: u64,
    /// The name of the check.
    pub check: &'static str,
    /// What was found.
    pub detail: String,
}

/// Runs one seed. With `trace`, it prints each event to standard error.
pub fn simulate(engine: Engine, seed: u64, trace: bool) -> Result<Report, Failure> {
    let ended = catch_unwind(AssertUnwindSafe(|| run(engine, seed, trace))).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
        Err(Violation { check: "no panic", detail: text.unwrap_or_default().into() })
    });
    ended.map_err(|Violation { check, detail }| Failure { engine, seed, check, detail })
}

fn run(engine: Engine, seed: u64, trace: bool) -> Checked<Report> {
    let world = World::new(engine, seed, trace);
    let cluster = Cluster::new(&world);
    world.executor.spawn(script::run(cluster.clone()));
    let patience = if world.plan.has_trustees() { PATIENCE_WITH_TRUSTEES } else { PATIENCE };
    loop {
        world.executor.run_until_stalled(&world.dice);
        let late = world.storm_ended.get().unwrap_or_default() + patience < world.clock.now();
        if world.finished.get() || world.violation.borrow().is_some() || late || !world.clock.tick() {
            break;
        }
    }
    let verdict = world.violation.take().map_or_else(|| checks::all(&cluster), Err);
    cluster.hosts().iter().for_each(|host| cluster.stop(host));
    world.executor.clear();
    verdict.map(|()| Report { counts: world.counts(), fingerprint: world.fingerprint() })
}
