//! The fixed batch of seeds with sales on the market. A failure prints the command that replays it.

use std::collections::BTreeSet;

use orderless_sim::{CALM_SALES, Engine, FIRST_SALE_SEED, simulate};

/// Runs the seeds, and makes sure that they are not idle: each of these kinds of event must happen in some.
fn pass(engine: Engine, seeds: impl IntoIterator<Item = u64>, kinds: &[&str]) {
    let run =
        |seed| simulate(engine, FIRST_SALE_SEED + seed, false).unwrap_or_else(|failure| panic!("{failure}"));
    let counts = seeds.into_iter().flat_map(|seed| run(seed).counts);
    let seen: BTreeSet<_> = counts.filter(|(_, count)| *count > 0).map(|(what, _)| what).collect();
    for kind in kinds {
        assert!(seen.iter().any(|what| what.starts_with(kind)), "no seed had {kind:?}, only {seen:?}");
    }
}

#[test]
fn lots_of_every_kind_settle_past_a_trustee_that_lies_or_falls_silent() {
    let kinds = [
        "lot: sold by proxy",
        "lot: sold sealed, at the first price",
        "lot: sold sealed, at the second price",
        "lot: bought",
        "lot: cancelled",
        "lot: reserve not met",
        "lot: tie with one bid first everywhere",
        "bid: late",
        "bid: struck",
        "bid: replaced",
        "bid: above its lock",
        "settlement retried by a node",
        "market's trustee: tie misreported",
        "market's trustee: false part",
        "market's trustee: bad share",
        "market's trustee: silent after keying",
    ];
    pass(Engine::Sabr, 0..CALM_SALES, &kinds);
}

#[test]
fn money_is_conserved_and_lots_settle_in_a_storm() {
    let faults = ["fault: crash", "lie: twins", "change: ledger paused"];
    let checked = ["lot: sold by proxy", "lot: sold sealed", "sums of all money checked"];
    pass(Engine::Model, [5, 11, 13], &[faults, checked].concat());
}
