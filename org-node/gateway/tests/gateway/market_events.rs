//! The market's events, through a gateway that is no auditor.

use orderless_gateway::Role;
use serde_json::json;
use tokio::time::timeout;

use crate::{
    harness::{DEADLINE, World, text},
    subscriber::Subscriber,
};

const VASE: &str = "/v1/ledgers/market/events?lot=vase";

/// The next events, each as its name and its price.
async fn next(subscriber: &mut Subscriber, count: usize) -> Vec<String> {
    let mut events = Vec::new();
    while events.len() < count {
        let event = timeout(DEADLINE, subscriber.next()).await.unwrap().unwrap();
        let name = text(&event["name"]);
        events.push(match event["data"]["price"].as_str() {
            Some(price) => {
                text(&event["data"]["time"]).parse::<jiff::Timestamp>().unwrap();
                format!("{name} {price}")
            }
            None => name.into(),
        });
    }
    events
}

async fn bid(world: &World, token: &str, lot: &str, max: &str) {
    world.commit(token, "market/bid?certain=true", json!({"lot": lot, "max": max})).await;
}

#[tokio::test]
async fn prices_follow_bids_once_across_a_restart_and_a_lost_organisation() {
    let mut world = World::start(4, "timeout_seconds = 100").await;
    let [seller, ann, bob] = ["seller", "ann", "bob"].map(|name| world.token(name, Role::User));
    let lots = ["vase", "desk", "lamp"].map(|lot| json!({"lot": lot, "start": "10", "early_close": true}));
    world.commit(&seller, "market/list_many", json!({"lots": lots})).await;
    let mut anns = Subscriber::to(VASE, &world, &ann, "0").await;
    bid(&world, &ann, "vase", "12").await;
    assert_eq!(next(&mut anns, 3).await, ["listed", "bid", "price 10.00"]);
    bid(&world, &bob, "desk", "15").await;
    bid(&world, &bob, "vase", "25").await;
    assert_eq!(next(&mut anns, 2).await, ["bid", "price 12.50"]);

    world.restart_gateway("timeout_seconds = 100").await;
    bid(&world, &ann, "vase", "20").await;
    let mut anns = Subscriber::to(VASE, &world, &ann, &anns.last_id).await;
    assert_eq!(next(&mut anns, 4).await, ["outbid 12.50", "bid", "price 20.50", "outbid 20.50"]);

    world.stop_node(1).await;
    bid(&world, &ann, "vase", "40").await;
    assert_eq!(next(&mut anns, 2).await, ["bid", "price 26.00"]);
    world.commit(&seller, "market/close", json!({"lot": "vase"})).await;
    let mut ending = next(&mut anns, 2).await;
    ending.sort();
    assert_eq!(ending, ["sold 26.00", "won 26.00"]);

    // The last event shows that nothing else was waiting for bob.
    world.commit(&seller, "market/cancel", json!({"lot": "lamp"})).await;
    let mut bobs = Subscriber::to(&format!("{VASE}&lot=lamp"), &world, &bob, "0").await;
    let prices = ["bid", "price 10.00", "bid", "price 12.50", "bid", "price 20.50", "bid", "price 26.00"];
    let expected = [&["listed", "listed"], &prices[..], &["outbid 26.00", "sold 26.00", "unsold"]].concat();
    assert_eq!(next(&mut bobs, expected.len()).await, expected);

    // A strike is followed by the price that it leaves.
    bid(&world, &ann, "desk", "7000000").await;
    let mut desk = Subscriber::to("/v1/ledgers/market/events?lot=desk", &world, &seller, "0").await;
    assert_eq!(next(&mut desk, 5).await, ["listed", "bid", "price 10.00", "bid", "price 15.50"]);
    world.commit(&seller, "market/strike", json!({"lot": "desk", "bidder": "ann@org1"})).await;
    assert_eq!(next(&mut desk, 2).await, ["struck", "price 10.00"]);
    world.get(&bob, "/v1/ledgers/market/events?lots=vase").await.problem(400, "bad_request");
    world.stop().await;
}
