//! What holds for every rule: the same order everywhere, and no panic on votes that break the contract.

use orderless_order::{Orderer, Rule};
use rand::RngExt;
use rand::seq::SliceRandom;

use crate::lane::{Lane, at_once, random_votes, seeds, spell, untimed};

#[test]
fn every_rule_emits_every_call_once_and_keeps_an_order_that_all_share() {
    for (seed, mut random) in seeds(200) {
        let votes = random_votes(random.random_range(1..=7), &mut random);
        for rule in Rule::ALL {
            let mut order = Lane::stream(rule, &votes, &mut random).order;
            order.sort_unstable();
            assert!(order.into_iter().eq(0..votes[0].len() as u32), "{rule}, seed {seed}");
            let shared = vec![votes[0].clone(); votes.len()];
            assert_eq!(Lane::stream(rule, &shared, &mut random).order, votes[0], "{rule}, seed {seed}");
        }
    }
}

#[test]
fn no_organisation_counts_for_more_than_another() {
    for (seed, mut random) in seeds(300) {
        let votes = random_votes(random.random_range(2..=7), &mut random);
        let mut renumbered = votes.clone();
        renumbered.shuffle(&mut random);
        for rule in Rule::ALL {
            assert_eq!(at_once(rule, &votes), at_once(rule, &renumbered), "{rule}, seed {seed}");
        }
    }
}

#[test]
fn empty_votes_emit_nothing_and_a_repeat_keeps_its_first_place() {
    for rule in Rule::ALL {
        assert_eq!(spell(rule, &[], ""), "");
        assert_eq!(spell(rule, &["ab", "ab", ""], "ab"), "");
        assert_eq!(spell(rule, &["bab", "baab", "ab"], ""), "ba");
    }
}

#[test]
fn votes_that_are_rewritten_between_steps_still_yield_only_fully_reported_calls() {
    for (seed, mut random) in seeds(100) {
        for rule in Rule::ALL {
            let mut orderer = Orderer::new(rule);
            for _ in 0..20 {
                let votes: Vec<Vec<u8>> = (0..random.random_range(0..6))
                    .map(|_| (0..random.random_range(0..30)).map(|_| random.random_range(0..8)).collect())
                    .collect();
                for call in orderer.step(&untimed(&votes), &|call| call % 2 == 0) {
                    assert!(votes.iter().all(|vote| vote.contains(&call)), "{rule}, seed {seed}");
                }
            }
        }
    }
}

#[test]
fn stored_pairs_that_form_a_cycle_or_name_no_call_do_not_stop_the_order() {
    let stored = r#"{"rule": "ranked-pairs", "calls": [0, 1], "decided": [[0, 1], [1, 0], [1, 1], [7, 0]]}"#;
    let mut orderer: Orderer<u32> = serde_json::from_str(stored).unwrap();
    assert_eq!(orderer.step(&untimed(&[vec![0, 1], vec![1, 0]]), &|_| false), [0, 1]);
}
