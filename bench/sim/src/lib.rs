//! A deterministic simulator of a whole network: organisations, clients, gossip, the lane and seals.
//!
//! One seed chooses the network, its faults and its liars (`plan`), and every delay after that. Each `node` is the
//! real [`orderless_ledger::Organisation`] with the real contracts, on a simulated `clock`, `disk` and `network`.
//! The `storm` and the `liar`s disturb it while the `clients` work and write a `history`. Once the storm is over the
//! network must come to rest, and the `checks` compare what it holds with that history.
//!
//! ```
//! use orderless_sim::{Engine, simulate};
//!
//! let report = simulate(Engine::Model, 1, false)?;
//! assert!(report.counts["calls acknowledged"] > 0);
//! # Ok::<(), orderless_sim::Failure>(())
//! ```

mod checks;
mod chunk;
mod clients;
mod clock;
mod dice;
mod disk;
mod engines;
mod history;
mod liar;
mod network;
mod node;
mod plan;
mod storm;
mod world;

use std::{
    collections::BTreeMap,
    fmt,
    panic::{AssertUnwindSafe, catch_unwind},
    time::Duration,
};

use futures::executor::LocalPool;

use crate::world::World;

/// The simulated time within which a network must come to rest after its storm.
const PATIENCE: Duration = Duration::from_secs(180);

/// What agrees on the lane's log.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Engine {
    /// A model of a Byzantine engine, safe by construction, whose lying leaders delay, drop and equivocate.
    Model,
    /// The real SABR-Paxos state machine. No organisation lies.
    Sabr,
    /// The real Simplex engine, on commonware's deterministic runtime.
    #[cfg(feature = "simplex")]
    Simplex,
}

impl fmt::Display for Engine {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&format!("{self:?}").to_lowercase())
    }
}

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
        Err(checks::Violation { check: "no panic", detail: text.unwrap_or_default().into() })
    });
    ended.map_err(|checks::Violation { check, detail }| Failure { engine, seed, check, detail })
}

fn run(engine: Engine, seed: u64, trace: bool) -> checks::Checked<Report> {
    let mut tasks = LocalPool::new();
    let world = World::new(engine, seed, trace, tasks.spawner());
    world.clock.spawn(clients::script(world.clone()));
    loop {
        tasks.run_until_stalled();
        let late = world.storm_ended.get().unwrap_or_default() + PATIENCE < world.clock.now();
        if world.finished.get() || world.violation.borrow().is_some() || late || !world.clock.tick() {
            break;
        }
    }
    let verdict = world.violation.take().map_or_else(|| checks::all(&world), Err);
    world.hosts().iter().for_each(|host| host.stop());
    verdict.map(|()| world.report())
}
