//! Seeds whose storm has a checkpoint.

use orderless_sim::{Engine, FIRST_CHECKPOINT_SEED, simulate};

#[test]
fn a_node_can_prune_at_and_start_from_a_checkpoint_that_fell_in_a_storm() {
    let run = |seed| {
        simulate(Engine::Model, FIRST_CHECKPOINT_SEED + seed, false)
            .unwrap_or_else(|failure| panic!("{failure}"))
    };
    let checked = (0..12)
        .map(run)
        .filter(|report| report.counts.contains_key("checkpoints pruned at and started from"));
    assert!(checked.count() >= 6);
}
