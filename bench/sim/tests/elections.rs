//! The fixed batch of seeds with elections. A failure prints the command that replays it.

use std::collections::BTreeSet;

use orderless_sim::{ELECTION_ROUND, Engine, FIRST_ELECTION_SEED, Report, simulate};

fn run(engine: Engine, seed: u64) -> Report {
    simulate(engine, FIRST_ELECTION_SEED + seed, false).unwrap_or_else(|failure| panic!("{failure}"))
}

/// What has happened in these seeds.
fn events(engine: Engine, seeds: impl Iterator<Item = u64>) -> BTreeSet<&'static str> {
    let counts = seeds.flat_map(|seed| run(engine, seed).counts);
    counts.filter(|(_, count)| *count > 0).map(|(what, _)| what).collect()
}

fn count(events: &BTreeSet<&str>, kind: &str) -> u64 {
    events.iter().filter(|what| what.starts_with(kind)).count() as u64
}

#[test]
fn elections_finish_past_a_trustee_that_lies_or_falls_silent_at_each_step() {
    let events = events(Engine::Sabr, 0..ELECTION_ROUND);
    assert_eq!(count(&events, "trustee:"), ELECTION_ROUND, "one never got to misbehave: {events:?}");
    assert_eq!(count(&events, "election: counted"), 3, "{events:?}");
    for kind in ["election: withheld", "election: vote changed", "election: voter struck"] {
        assert_eq!(count(&events, kind), 1, "no seed had {kind:?}, only {events:?}");
    }
}

#[test]
fn elections_finish_in_a_storm() {
    let events = events(Engine::Model, [31, 34].into_iter());
    for kind in ["election: counted in secret", "fault: crash", "lie: twins", "change: restored"] {
        assert!(count(&events, kind) > 0, "no seed had {kind:?}, only {events:?}");
    }
}

#[test]
fn a_seed_with_elections_replays_exactly() {
    let last = ELECTION_ROUND - 1;
    assert_eq!(run(Engine::Sabr, last), run(Engine::Sabr, last));
}
