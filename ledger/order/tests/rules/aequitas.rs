//! The three examples that describe Aequitas, and what it promises on streams.

use orderless_order::{AequitasParameters, Fraction, Orderer, Received, Rule};
use rand::RngExt;

use crate::checker::Support;
use crate::lane::{Lane, random_votes, seeds, spell};

fn aequitas(numerator: u32, denominator: u32, faults: u32) -> Rule {
    let gamma = Fraction { numerator, denominator };
    Rule::Aequitas(AequitasParameters { gamma, faults, granularity_micros: 0 })
}

#[test]
fn example_1_a_complete_graph() {
    assert_eq!(spell(aequitas(2, 3, 0), &["abcde", "abced", "abcde"], ""), "abcde");
}

#[test]
fn example_2_a_tie_needs_a_common_descendant() {
    let votes = ["abced", "acbde", "baced", "abdce", "acbde"];
    assert_eq!(spell(aequitas(4, 5, 0), &votes, ""), "abc");
    assert_eq!(spell(aequitas(4, 5, 0), &votes, "de"), "abcde");
}

#[test]
fn example_3_a_cycle_is_one_batch() {
    assert_eq!(spell(aequitas(3, 5, 0), &["bcead", "bcead", "acbde", "acbde", "eabcd"], ""), "abced");
}

#[test]
fn a_tie_waits_for_later_traffic_or_the_grace_period() {
    let rule = aequitas(3, 4, 0);
    assert_eq!(spell(rule, &["ba", "ba", "ab", "ab"], ""), "");
    assert_eq!(spell(rule, &["ba", "ba", "ab", "ab"], "ab"), "ab");
    assert_eq!(spell(rule, &["bac", "bac", "abc", "abc"], ""), "abc");
}

#[test]
fn an_overdue_call_does_not_overtake_one_that_beats_it() {
    // z beats a everywhere, and m is tied with both.
    assert_eq!(spell(aequitas(3, 4, 0), &["mza", "mza", "zam", "zam"], "a"), "za");
}

#[test]
fn a_call_waits_behind_a_partly_reported_one_that_beats_it() {
    assert_eq!(spell(aequitas(3, 4, 0), &["azb", "azb", "azb", "ab"], ""), "a");
}

#[test]
fn faults_lower_the_threshold() {
    let votes = ["ba", "ba", "ba", "ab"];
    assert_eq!(spell(aequitas(1, 1, 0), &votes, ""), "");
    assert_eq!(spell(aequitas(1, 1, 1), &votes, ""), "ba");
}

#[test]
fn calls_in_one_bucket_are_tied() {
    let rule = Rule::Aequitas(AequitasParameters { granularity_micros: 10, ..Default::default() });
    let order = |times: [u64; 3]| {
        let vote = "baz".chars().zip(times).map(|(call, micros)| Received { call, micros }).collect();
        String::from_iter(Orderer::new(rule).step(&vec![vote; 3], &|_| false))
    };
    assert_eq!(order([1, 10, 25]), "abz");
    assert_eq!(order([10, 11, 25]), "baz");
}

#[test]
fn on_random_streams_an_edge_is_overruled_only_within_a_cycle() {
    for (seed, mut random) in seeds(1_500) {
        let voters = random.random_range(1..=7);
        let threshold = random.random_range(voters / 2 + 1..=voters);
        let votes = random_votes(voters, &mut random);
        let order = Lane::stream(aequitas(threshold as u32, voters as u32, 0), &votes, &mut random).order;

        let support = Support::new(&votes);
        let edges: Vec<Vec<bool>> = (order.iter())
            .map(|&one| order.iter().map(|&other| support.of(one, other) >= threshold).collect())
            .collect();
        for earlier in 0..order.len() {
            let reached = reachable(&edges, earlier);
            for later in earlier + 1..order.len() {
                assert!(!edges[later][earlier] || reached[later], "seed {seed}: {order:?} from {votes:?}");
            }
        }
    }
}

fn reachable(edges: &[Vec<bool>], start: usize) -> Vec<bool> {
    let mut reached = vec![false; edges.len()];
    let mut frontier = vec![start];
    while let Some(call) = frontier.pop() {
        for next in 0..edges.len() {
            if edges[call][next] && !std::mem::replace(&mut reached[next], true) {
                frontier.push(next);
            }
        }
    }
    reached
}
