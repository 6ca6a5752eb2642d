//! The three examples that describe Aequitas, and what it promises on streams.

use orderless_order::{AequitasParameters, Fraction, Orderer, Received, Rule};
use rand::RngExt;

use crate::checker::Support;
use crate::lane::{Lane, random_votes, seeds, spell, untimed};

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

#[test]
fn a_decided_call_goes_out_ahead_of_an_undecided_one() {
    let rule = Rule::Aequitas(AequitasParameters::default());
    let votes = ["145362", "321546"];
    assert_eq!(spell(rule, &votes, ""), "3");
    assert_eq!(spell(rule, &votes, "123456"), "314526");

    let votes = untimed(&votes.map(|vote| vote.chars().collect()));
    let in_format1 =
        |overdue: bool| String::from_iter(Orderer::new(rule).step_in_format1(&votes, &|_| overdue));
    assert_eq!(in_format1(false), "");
    assert_eq!(in_format1(true), "134526");
}

/// The outline, line by line, but that a tie between cycles is broken by the lowest id of each.
fn outline(votes: &[Vec<u32>], calls: usize, threshold: usize) -> Vec<u32> {
    let place = |vote: &Vec<u32>, call: usize| vote.iter().position(|&other| other as usize == call);
    let support = |one, other| {
        let is_before =
            |vote| place(vote, one).is_some_and(|own| place(vote, other).is_none_or(|its| own < its));
        votes.iter().filter(|&vote| is_before(vote)).count()
    };
    let seen: Vec<usize> =
        (0..calls).filter(|&call| votes.iter().any(|vote| place(vote, call).is_some())).collect();
    let mut edges = vec![vec![false; calls]; calls];
    for &one in &seen {
        for &other in &seen {
            edges[one][other] = one == other || support(one, other) >= threshold;
        }
    }
    let below: Vec<Vec<bool>> = (0..calls).map(|call| reachable(&edges, call)).collect();
    let rank = |call: usize| {
        let lowest = (0..calls).find(|&other| below[call][other] && below[other][call]);
        (calls - below[call].iter().filter(|&&reached| reached).count(), lowest, call)
    };
    for &one in &seen {
        for &other in &seen {
            let share = (0..calls).any(|call| below[one][call] && below[other][call]);
            edges[one][other] |= share && !edges[other][one] && rank(one) < rank(other);
        }
    }
    let is_partial = |call: usize| votes.iter().any(|vote| place(vote, call).is_none());
    let is_held = |call: usize| seen.iter().any(|&other| is_partial(other) && reachable(&edges, other)[call]);
    let is_connected = |call: usize| seen.iter().all(|&other| edges[call][other] || edges[other][call]);
    let mut output: Vec<usize> =
        seen.iter().copied().filter(|&call| is_connected(call) && !is_held(call)).collect();
    output.sort_by_key(|&call| rank(call));
    output.into_iter().map(|call| call as u32).collect()
}

#[test]
fn on_partial_votes_it_emits_what_the_outline_does() {
    let mut emitted = 0;
    for (seed, mut random) in seeds(1_500) {
        let voters = random.random_range(1..=6);
        let threshold = random.random_range(voters / 2 + 1..=voters);
        let mut votes = random_votes(voters, &mut random);
        let calls = votes[0].len();
        if calls > 16 {
            continue;
        }
        for vote in &mut votes {
            vote.truncate(calls - random.random_range(0..=2));
        }
        let rule = aequitas(threshold as u32, voters as u32, 0);
        let order = Orderer::new(rule).step(&untimed(&votes), &|_| false);
        assert_eq!(order, outline(&votes, calls, threshold), "seed {seed}: {votes:?}");
        emitted += order.len();
    }
    assert!(emitted > 3_000, "{emitted}");
}
