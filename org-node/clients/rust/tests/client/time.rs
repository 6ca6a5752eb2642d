//! A machine whose clock differs from the organisations', one of which lies about its own.

use std::time::{Duration, SystemTime};

use orderless_client::{Client, Identity};
use orderless_ledger::{Claim, Timestamp, wire::Request};

use crate::world::*;

const HOUR: i64 = 3_600_000_000;

async fn clock_of_bid(client: &Client, who: &Identity) -> Timestamp {
    let Claim::Committed { proposal, .. } = bid(client, who).await.unwrap().proof().claim else {
        panic!("it is no transaction")
    };
    proposal.clock
}

fn hours_ahead(time: Timestamp) -> i64 {
    let lead = time.0 as i64 - Timestamp::from(SystemTime::now()).0 as i64;
    (lead + HOUR / 2).div_euclid(HOUR)
}

fn surveyed(world: &World) -> usize {
    world.asked(|request| matches!(request, Request::Amendments { .. })).len()
}

/// Endorsers that accept any clock of these tests, and tell these times in hours from the machine's.
async fn telling(hours: [i64; 4]) -> World {
    let world = World::new(4, 2).await;
    let lead = Duration::from_secs(100 * 60 * 60);
    let ahead = world.state().net.now + lead;
    world.state().net.now = ahead;
    world.state().told = Some(hours.map(|hours| hours.saturating_mul(HOUR)).into());
    world
}

#[tokio::test]
async fn a_call_carries_the_time_that_most_organisations_tell_and_asks_only_in_doubt() {
    let cases = [
        ([0, 0, 0, 0], 0),
        ([3, 3, 3, 3], 3),
        ([-3, -3, -3, -3], -3),
        ([50, 0, 0, 0], 0),
        ([i64::MAX, 3, 3, 3], 3),
        ([i64::MIN, -3, -3, -3], -3),
        // The liar sides with the machine.
        ([0, 3, 3, 3], 3),
        ([0, -3, -3, -3], -3),
    ];
    for (hours, expected) in cases {
        let world = telling(hours).await;
        let (client, ann) = (world.client(), world.who("ann"));
        let first = clock_of_bid(&client, &ann).await;
        assert!(first < clock_of_bid(&client, &ann).await);
        assert_eq!(hours_ahead(first), expected, "{hours:?}");
        assert_eq!(hours_ahead(client.known_time()), expected, "{hours:?}");
        assert!(surveyed(&world) <= if hours[0] == hours[1] { 0 } else { 4 }, "{hours:?}");
    }
}

#[tokio::test]
async fn a_quorum_in_reach_corrects_a_clock_and_a_liar_in_it_moves_none_beyond_the_truth() {
    for (hours, expected) in [([3, 3], 3), ([-3, -3], -3), ([50, 3], 3), ([-50, 0], 0)] {
        let world = telling([hours[0], hours[1], 0, 0]).await;
        world.set(2, |_, _| Reaction::Silent);
        world.set(3, |_, _| Reaction::Silent);
        let clock = clock_of_bid(&world.client(), &world.who("ann")).await;
        assert_eq!(hours_ahead(clock), expected, "{hours:?}");
    }
}
