//! Clocks that are wrong.

use std::time::Duration;

use crate::world::*;

#[tokio::test]
async fn the_clock_of_an_organisation_is_known_even_if_it_denies_access() {
    let world = World::new(4, 2).await;
    let client = world.client();
    assert_eq!(client.clock_lead("org2"), None);
    let ahead = world.state().net.now + Duration::from_secs(10 * 60 * 60);
    world.state().net.now = ahead;
    world.set(1, |_, _| Reaction::Status(401));
    assert!(client.status(false).await[1].status.is_err());
    assert_eq!(client.clock_lead("org2").map(|seconds| (seconds / 3600.0).round()), Some(10.0));
}
