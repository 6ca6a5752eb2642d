//! Streaming Ranked Pairs is fair wherever the steps fall, and keeps up with an endless stream.

use std::cmp::Reverse;

use orderless_order::{Orderer, Rule};
use rand::RngExt;
use rand::seq::SliceRandom;

use crate::checker::unfair_pair;
use crate::lane::{Lane, at_once, random_votes, seeds, spell, with_lies};

const RULE: Rule = Rule::RankedPairs;

#[test]
fn honest_streams_cut_at_random_points_meet_definition_3_2() {
    for (seed, mut random) in seeds(4_000) {
        let votes = random_votes(random.random_range(1..=9), &mut random);
        let lane = Lane::stream(RULE, &votes, &mut random);
        assert_eq!(unfair_pair(&lane.order, &votes, 0), None, "seed {seed}: {votes:?}");
        assert_eq!(lane.orderer, Orderer::new(RULE), "seed {seed}: state outlived its calls");
    }
}

#[test]
fn streams_with_liars_meet_definition_3_2_on_the_true_receive_orders() {
    for (seed, mut random) in seeds(2_000) {
        let voters = random.random_range(4..=10);
        let liars = random.random_range(1..=(voters - 1) / 3);
        let received = random_votes(voters, &mut random);
        let votes = with_lies(&received, liars, &mut random);
        let order = Lane::stream(RULE, &votes, &mut random).order;
        assert_eq!(unfair_pair(&order, &votes, 0), None, "seed {seed}: {votes:?}");
        assert_eq!(unfair_pair(&order, &received, liars), None, "seed {seed}: {votes:?}");
    }
}

#[test]
fn what_was_emitted_starts_a_fair_order_however_the_votes_go_on() {
    for (seed, mut random) in seeds(1_000) {
        let mut votes = random_votes(random.random_range(3..=7), &mut random);
        let calls = votes[0].len();
        let cuts: Vec<usize> = votes.iter().map(|_| random.random_range(calls / 2..=calls)).collect();
        let mut past = Lane::new(RULE);
        past.step(&votes, &cuts, false);
        for _ in 0..4 {
            for (vote, &cut) in votes.iter_mut().zip(&cuts) {
                vote[cut..].shuffle(&mut random);
            }
            let mut future = Lane { orderer: past.orderer.clone(), order: past.order.clone() };
            future.step(&votes, &vec![calls; votes.len()], false);
            assert_eq!(future.order.len(), calls, "seed {seed}");
            assert_eq!(unfair_pair(&future.order, &votes, 0), None, "seed {seed}: {votes:?} cut at {cuts:?}");
        }
    }
}

/// The most calls that wait in a vote while vote `r` lists the calls `t` by `((t + r) div n, -t)`.
fn rotating_backlog(voters: u32, calls: u32, id: impl Fn(u32) -> u32) -> usize {
    let vote = |voter| {
        let mut sent: Vec<u32> = (0..calls + 2 * voters).collect();
        sent.sort_by_key(|&call| ((call + voter) / voters, Reverse(call)));
        sent.into_iter().map(&id).collect()
    };
    let votes: Vec<Vec<u32>> = (0..voters).map(vote).collect();
    let mut lane = Lane::new(RULE);
    let backlogs = (1..=calls as usize).map(|cut| {
        lane.step(&votes, &vec![cut; votes.len()], false);
        cut - lane.order.len()
    });
    backlogs.max().unwrap()
}

#[test]
fn rotating_votes_keep_a_bounded_backlog() {
    let ids: [fn(u32) -> u32; 3] = [|call| call, |call| !call, |call| call.wrapping_mul(0x9e37_79b9)];
    for id in ids {
        for calls in [60, 400] {
            assert_eq!(rotating_backlog(3, calls, id), 5);
            assert_eq!(rotating_backlog(5, calls, id), 11);
        }
    }
}

#[test]
fn a_cycle_is_broken_at_its_weakest_pair() {
    // b beats c 7 to 2, c beats a 6 to 3, and a beats b only 5 to 4.
    let votes = [vec!["abc"; 3], vec!["bca"; 4], vec!["cab"; 2]].concat();
    assert_eq!(spell(RULE, &votes, ""), "bca");
}

#[test]
fn an_even_split_goes_to_the_lower_id() {
    assert_eq!(spell(RULE, &["ba", "ba", "ab", "ab"], ""), "ab");
}

#[test]
fn a_liar_cannot_put_its_call_ahead_of_one_that_all_the_others_received_first() {
    for (honest, own) in [(0, 1), (1, 0)] {
        let votes = [vec![own, honest], vec![honest, own], vec![honest, own], vec![honest, own]];
        assert_eq!(at_once(RULE, &votes), [honest, own]);
        let mut lane = Lane::new(RULE);
        lane.step(&votes, &[1, 2, 2, 2], true);
        assert!(lane.order.is_empty(), "withholding the honest call must not help");
        lane.step(&votes, &[2; 4], true);
        assert_eq!(lane.order, [honest, own]);
    }
}
