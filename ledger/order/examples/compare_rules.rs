//! Compares the four rules on one simulated stream as its arrival jitter grows.
//!
//! `cargo run --release -p orderless-order --example compare_rules`

use std::time::Instant;

use orderless_order::study::{Comparison, Scenario, compare};

const JITTERS_MICROS: [u32; 4] = [1_000, 5_000, 20_000, 100_000];

fn main() {
    println!("| Jitter, ms | Rule | Cost, µs a call | Mean delay, ms | Longest, ms | Reversed | Overruled |");
    println!("|{}", " --- |".repeat(7));
    let start = Instant::now();
    for row in compare(Scenario::default(), &JITTERS_MICROS, &|| start.elapsed()) {
        let Comparison { rule, jitter_micros, cost_nanos_per_call, outcome } = row;
        println!(
            "| {} | {rule} | {:.1} | {} | {} | {} | {} |",
            jitter_micros / 1_000,
            cost_nanos_per_call as f64 / 1e3,
            outcome.mean_delay_micros / 1_000,
            outcome.longest_delay_micros / 1_000,
            outcome.reversed_pairs,
            outcome.overruled_pairs,
        );
    }
}
