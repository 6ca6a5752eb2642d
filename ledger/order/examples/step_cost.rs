//! Times one step of each rule on a backlog, from nearly equal votes to hostile ones.
//!
//! `cargo run --release -p orderless-order --example step_cost [ORGANISATIONS]`

use std::hint::black_box;
use std::time::{Duration, Instant};

use orderless_order::{Orderer, Received, Rule};
use rand::rngs::StdRng;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

/// The quickest of this many runs is reported, since other work on the machine can only add time.
const RUNS: usize = 15;

/// Rearranges the calls, given in the order sent, into one organisation's vote.
type Shape = fn(calls: &mut Vec<usize>, voter: usize, voters: usize, random: &mut StdRng);

const SHAPES: [(&str, Shape); 9] = [
    ("equal", |_, _, _, _| {}),
    ("jitter of 10 places", |calls, _, _, random| jitter(calls, 10, random)),
    ("jitter of 100 places", |calls, _, _, random| jitter(calls, 100, random)),
    ("batches of 100 swapped", |calls, _, _, random| {
        let mut batches: Vec<usize> = (0..calls.len().div_ceil(100)).collect();
        jitter(&mut batches, 4, random);
        calls.sort_by_key(|call| batches.iter().position(|&batch| batch == call / 100));
    }),
    ("one vote reversed", |calls, voter, _, random| match voter {
        0 => calls.reverse(),
        _ => jitter(calls, 10, random),
    }),
    ("half reversed", |calls, voter, _, _| {
        if voter % 2 == 0 {
            calls.reverse();
        }
    }),
    ("one long cycle", |calls, voter, voters, _| {
        let shift = voter * calls.len() / voters;
        calls.rotate_left(shift);
    }),
    ("shuffled", |calls, _, _, random| calls.shuffle(random)),
    ("shuffled, one call withheld", |calls, voter, _, random| {
        calls.shuffle(random);
        calls.retain(|&call| call != 0);
        if voter > 0 {
            calls.insert(calls.len() * 9 / 10, 0);
        }
    }),
];

fn jitter(calls: &mut [usize], places: usize, random: &mut StdRng) {
    calls.sort_by_cached_key(|call| call + random.random_range(0..places));
}

fn main() -> Result<(), std::num::ParseIntError> {
    let voters = std::env::args().nth(1).map_or(Ok(4), |number| number.parse())?;
    println!("Microseconds for each call, {voters} organisations\n");
    println!("| Votes | Calls | {} |", Rule::ALL.map(|rule| rule.to_string()).join(" | "));
    println!("| --- | --- |{}", " --- |".repeat(Rule::ALL.len()));
    for (name, shape) in SHAPES {
        for calls in [200, 2_048] {
            let votes = votes(shape, calls, voters);
            let cost = |rule| format!("{:.1}", time_step(rule, &votes).as_secs_f64() * 1e6 / calls as f64);
            println!("| {name} | {calls} | {} |", Rule::ALL.map(cost).join(" | "));
        }
    }
    Ok(())
}

fn votes(shape: Shape, calls: usize, voters: usize) -> Vec<Vec<Received<[u8; 32]>>> {
    let mut random = StdRng::seed_from_u64(1);
    let ids: Vec<[u8; 32]> = (0..calls).map(|_| random.random()).collect();
    let vote = |voter| {
        let mut order = (0..calls).collect();
        shape(&mut order, voter, voters, &mut random);
        order.into_iter().map(|call| Received { call: ids[call], micros: 0 }).collect()
    };
    (0..voters).map(vote).collect()
}

fn time_step(rule: Rule, votes: &[Vec<Received<[u8; 32]>>]) -> Duration {
    let run = |_| {
        let start = Instant::now();
        black_box(Orderer::new(rule).step(votes, &|_| true));
        start.elapsed()
    };
    (0..RUNS).map(run).min().unwrap_or_default()
}
