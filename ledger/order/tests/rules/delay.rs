//! Theorem 4.9 of Ramseyer and Goel: if every call is in all n votes within Δ of being sent, Streaming Ranked Pairs
//! emits it within (n + 1) Δ.

use orderless_order::Rule;
use rand::RngExt;
use rand::rngs::StdRng;

use crate::lane::{Lane, seeds};

const DELTA: u32 = 12;
const TICKS: u32 = 20 * DELTA;

/// Simulates a synchronous network in which a call is sent at each tick, and the rule steps at each. Returns the
/// longest wait. The stream is far longer than the bound, so its end cannot be what lets a call out.
fn longest_wait(voters: u32, mut delay: impl FnMut(u32, u32) -> u32, random: &mut StdRng) -> u32 {
    let id_of = |sent: u32| sent.wrapping_mul(0x9e37_79b1);
    let mut arrivals: Vec<Vec<(u32, u32, u32)>> = Vec::new();
    for voter in 0..voters {
        let arrive = |sent| (sent + delay(voter, sent), random.random(), id_of(sent));
        let mut vote: Vec<_> = (0..TICKS).map(arrive).collect();
        vote.sort_unstable();
        arrivals.push(vote);
    }
    let votes: Vec<Vec<u32>> =
        arrivals.iter().map(|vote| vote.iter().map(|entry| entry.2).collect()).collect();
    let mut lane = Lane::new(Rule::RankedPairs);
    let mut longest = 0;
    for now in 0..TICKS + DELTA {
        let cuts: Vec<usize> =
            arrivals.iter().map(|vote| vote.partition_point(|entry| entry.0 <= now)).collect();
        let before = lane.order.len();
        lane.step(&votes, &cuts, false);
        for &id in &lane.order[before..] {
            let sent = (0..TICKS).find(|&sent| id_of(sent) == id).unwrap();
            longest = longest.max(now - sent);
        }
    }
    assert_eq!(lane.order.len(), TICKS as usize);
    longest
}

#[test]
fn ranked_pairs_emits_within_the_papers_bound() {
    let mut worst = 0;
    for (seed, mut random) in seeds(160) {
        let voters = random.random_range(2..=9);
        let period = random.random_range(2..=DELTA / 2);
        let mut network = rand::SeedableRng::seed_from_u64(seed);
        let network: &mut StdRng = &mut network;
        let delay = |voter: u32, sent: u32| match seed % 4 {
            0 => network.random_range(0..DELTA),
            1 => network.random_range(0..2) * (DELTA - 1),
            // Each vote reverses runs of calls, at places of its own: an endless chain of cycles.
            2 => 2 * (period - 1 - (sent + voter) % period),
            // Each vote holds back its own share of the calls for as long as it may.
            _ => u32::from(sent % voters == voter) * (DELTA - 1),
        };
        let longest = longest_wait(voters, delay, &mut random);
        assert!(longest <= (voters + 1) * DELTA, "seed {seed}: {longest} ticks with {voters} voters");
        worst = worst.max(longest);
    }
    println!("the longest wait was {worst} ticks, where Δ is {DELTA}");
    assert!(worst > 2 * DELTA, "the networks make calls wait for others");
}
