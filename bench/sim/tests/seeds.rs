//! The fixed batch of seeds. A failure prints the command that replays it.

use std::{collections::BTreeSet, ops::Range, process::Command};

use orderless_sim::{Engine, Report, simulate};

fn run(engine: Engine, seed: u64) -> Report {
    simulate(engine, seed, false).unwrap_or_else(|failure| panic!("{failure}"))
}

/// Runs the seeds, and makes sure that they are not idle: each of these kinds of event must happen in some.
fn pass(engine: Engine, seeds: Range<u64>, kinds: &[&str]) {
    let counts = seeds.flat_map(|seed| run(engine, seed).counts);
    let seen: BTreeSet<_> = counts.filter(|(_, count)| *count > 0).map(|(what, _)| what).collect();
    for kind in kinds {
        assert!(seen.iter().any(|what| what.starts_with(kind)), "no seed had {kind:?}, only {seen:?}");
    }
}

const FAULTS: &[&str] = &[
    "change: epochs retired",
    "change: ledger made private",
    "ballots shown as replaced",
    "lie: result certificate forged",
    "client: votes again",
    "fault: clock jumps",
    "fault: message",
    "fault: crash",
    "fault: one-way",
    "change: format upgraded",
    "client",
    "forgery",
    "tickets sold",
    "seals",
    "catch-up",
    "gossip: pushes",
    "gossip: slots",
    "calls reported late",
];

#[test]
fn every_promise_holds_under_faults_liars_and_a_byzantine_leader() {
    let lies = [
        "lie: leader equivocates",
        "lie: twins",
        "lie: chain forked",
        "lie: invalid",
        "lie: withheld",
        "lie: set withheld",
        "lie: false report",
        "lie: made-up set",
        "seal: pages",
        "lie: relay withholds",
        "lie: invalid transaction pushed",
        "lie: false fingerprints",
        "lie: false slots",
        "greed",
    ];
    pass(Engine::Model, 0..64, &[FAULTS, &lies].concat());
}

#[test]
fn every_promise_holds_on_sabr_paxos() {
    pass(Engine::Sabr, 0..32, FAULTS);
}

#[cfg(feature = "simplex")]
#[test]
fn every_promise_holds_on_simplex() {
    pass(Engine::Simplex, 0..4, &["fault", "seals"]);
}

#[test]
fn a_seed_replays_exactly() {
    for &engine in <Engine as clap::ValueEnum>::value_variants() {
        assert_eq!(run(engine, 1), run(engine, 1), "on {engine}");
    }
    assert_ne!(run(Engine::Model, 1).fingerprint, run(Engine::Model, 2).fingerprint);
}

/// Two processes differ in their hash maps' order, their addresses, their clocks and tokio's own chance.
#[test]
fn two_processes_print_the_same_trace() {
    let trace = || {
        let output =
            Command::new(env!("CARGO_BIN_EXE_orderless-sim")).args(["--trace", "--count", "12"]).output();
        String::from_utf8(output.unwrap().stderr).unwrap()
    };
    let first = trace();
    let second = trace();
    assert_eq!(first.matches("the storm is over").count(), 12);
    assert_eq!(first.lines().zip(second.lines()).find(|(first, second)| first != second), None);
    assert_eq!(first.len(), second.len());
}

#[test]
fn the_command_in_a_failure_replays_its_seed() {
    let failure =
        orderless_sim::Failure { engine: Engine::Sabr, seed: 7, check: "any", detail: String::new() };
    let text = failure.to_string();
    let (_, arguments) = text.split_once("cargo run -p orderless-sim -- ").unwrap();
    let replay =
        || Command::new(env!("CARGO_BIN_EXE_orderless-sim")).args(arguments.split(' ')).output().unwrap();
    let first = replay();
    assert!(
        String::from_utf8_lossy(&first.stdout)
            .ends_with("1 seeds passed and 0 failed on the engine `sabr`\n")
    );
    assert!(String::from_utf8_lossy(&first.stderr).contains("the storm is over"));
    assert_eq!(first, replay());
}
