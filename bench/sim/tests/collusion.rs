//! The fixed batch of seeds in which three of four organisations collude. A failure prints the command that replays it.

use std::collections::BTreeMap;

use orderless_sim::{Engine, FIRST_COLLUSION_SEED, simulate};

#[test]
fn a_poll_that_opened_without_the_lane_is_safe_at_four_of_four_with_three_liars() {
    let mut totals = BTreeMap::<_, u64>::new();
    for seed in (FIRST_COLLUSION_SEED..).take(8) {
        let report = simulate(Engine::Model, seed, false).unwrap_or_else(|failure| panic!("{failure}"));
        report.counts.into_iter().for_each(|(what, count)| *totals.entry(what).or_default() += count);
    }
    for kind in
        ["voters counted", "a ballot from off the roll", "terms replaced", "terms removed", "asks openly"]
    {
        assert!(totals.get(&*format!("collusion: {kind}")) > Some(&0), "no seed had {kind:?}: {totals:?}");
    }
}
