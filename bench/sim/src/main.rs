//! Runs a range of seeds, and adds up what happened in them.

use std::{collections::BTreeMap, process::ExitCode};

use clap::Parser;
use orderless_sim::{Engine, simulate};

/// Simulates Orderless networks under faults and liars, and checks every promise.
#[derive(Parser)]
struct Options {
    /// The first seed.
    #[arg(default_value_t = 0)]
    seed: u64,
    /// How many seeds to run.
    #[arg(long, default_value_t = 1)]
    count: u64,
    /// What agrees on the lane's log.
    #[arg(long, value_enum, default_value_t = Engine::Model)]
    engine: Engine,
    /// Stop after this many seeds have failed.
    #[arg(long, default_value_t = 1)]
    failures: u64,
    /// Print each event to standard error.
    #[arg(long)]
    trace: bool,
}

fn main() -> ExitCode {
    let Options { seed, count, engine, failures, trace } = Options::parse();
    let mut totals = BTreeMap::<_, u64>::new();
    let mut passed = 0;
    let mut failed = 0;
    for seed in (seed..=u64::MAX).take(count as usize) {
        match simulate(engine, seed, trace) {
            Ok(report) => {
                passed += 1;
                report.counts.into_iter().for_each(|(what, count)| *totals.entry(what).or_default() += count);
            }
            Err(failure) => {
                eprintln!("{failure}");
                failed += 1;
                if failed >= failures {
                    break;
                }
            }
        }
    }
    totals.iter().for_each(|(what, count)| println!("{count:>10}  {what}"));
    println!("{passed} seeds passed and {failed} failed on the engine `{engine}`");
    if failed == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
