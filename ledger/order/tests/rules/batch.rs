//! BubbleRank and CrossMerge, the two rules that order each step's fully reported calls as a batch.

use orderless_order::Rule;
use rand::RngExt;

use crate::checker::Support;
use crate::lane::{at_once, random_votes, seeds, spell, with_lies};

#[test]
fn theorem_1_the_call_that_every_honest_vote_puts_first_comes_first() {
    for (seed, mut random) in seeds(1_000) {
        let voters = random.random_range(4..=13);
        let liars = random.random_range(0..=(voters - 1) / 3);
        let mut received = random_votes(voters, &mut random);
        let favourite = received[0][0];
        for vote in &mut received {
            vote.sort_by_key(|&call| call != favourite);
        }
        let votes = with_lies(&received, liars, &mut random);
        // The theorem is BubbleRank's, but the other rules have the property too.
        for rule in Rule::ALL {
            assert_eq!(at_once(rule, &votes)[0], favourite, "{rule}, seed {seed}: {votes:?}");
        }
    }
}

#[test]
fn bubblerank_always_takes_the_call_with_the_smallest_worst_defeat() {
    for (seed, mut random) in seeds(500) {
        let votes = random_votes(random.random_range(1..=9), &mut random);
        let order = at_once(Rule::BubbleRank, &votes);
        assert_eq!(order.len(), votes[0].len());
        let support = Support::new(&votes);
        let calls = 0..order.len() as u32;
        let defeats: Vec<Vec<usize>> =
            calls.clone().map(|call| calls.clone().map(|rival| support.of(rival, call)).collect()).collect();
        for place in 0..order.len() {
            let left = &order[place..];
            let worst = |call: u32| left.iter().map(|&rival| defeats[call as usize][rival as usize]).max();
            assert_eq!(left.iter().min_by_key(|&&call| (worst(call), call)), left.first(), "seed {seed}");
        }
    }
}

#[test]
fn crossmerge_never_puts_a_call_directly_before_one_that_beats_it() {
    for (seed, mut random) in seeds(1_000) {
        let votes = random_votes(random.random_range(1..=9), &mut random);
        let order = at_once(Rule::CrossMerge, &votes);
        assert_eq!(order.len(), votes[0].len());
        let support = Support::new(&votes);
        for pair in order.windows(2) {
            assert!(2 * support.of(pair[0], pair[1]) >= votes.len(), "seed {seed}: {votes:?}");
        }
    }
}

#[test]
fn a_batch_does_not_wait_for_a_partly_reported_call() {
    for rule in [Rule::BubbleRank, Rule::CrossMerge] {
        assert_eq!(spell(rule, &["acb", "acb", "acb", "bc"], ""), "cb");
    }
}
