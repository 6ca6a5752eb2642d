use std::time::Duration;

use orderless_ledger::Verdict;
use orderless_market::{Market, Position, Stage};
use orderless_sdk::{Refusal, testing::*};

use crate::house::*;

/// It closes in ten minutes, and its last call begins in eight.
fn soft() -> House {
    let mut house = House::new(4);
    house.list(json!({"closes_at": house.after(10 * MINUTE), "soft_close_seconds": 120})).unwrap();
    house
}

fn late(house: &mut House, bidder: &str, max: &str) -> Result<Value, Refusal> {
    house.call(bidder, "late_bid", json!({"max": max}))
}

#[test]
fn a_bid_in_the_last_call_is_ordered_and_moves_the_close() {
    let mut house = soft();
    house.bid("ann", "50").unwrap();
    let sniper = house.endorse("eve", "1000");
    house.wait(9 * MINUTE);
    assert_eq!(house.view().stage, Stage::LastCall);
    assert_eq!(house.network.commit(0, &sniper), Some(Verdict::Late));
    assert_eq!(code(house.bid("bob", "60")), "last_call");

    late(&mut house, "bob", "60").unwrap();
    house.wait(MINUTE + Duration::from_secs(30));
    assert_eq!((house.lead().as_str(), house.view().stage), ("51.00 bob", Stage::LastCall));
    late(&mut house, "ann", "60").unwrap();
    assert_eq!((house.lead().as_str(), house.standing("ann").position), ("60.00 bob", Position::TiedLater));
    house.wait(2 * MINUTE + Duration::from_secs(1));
    assert_eq!(house.view().winner.unwrap().name(), "bob");
    assert!(house.certified().contains("deadline before the last call moved it"));
    assert_eq!(code(late(&mut house, "ann", "70")), "closed");
}

#[test]
fn neither_a_token_bid_nor_the_leaders_own_moves_the_close() {
    let mut house = soft();
    house.bids(&[("ann", "50"), ("bob", "30")]);
    house.wait(9 * MINUTE);
    let closes_at = house.view().closes_at;
    assert_eq!(late(&mut house, "cy", "31.99").unwrap_err().message, "the bid must now be at least 32.00");
    assert_eq!(code(late(&mut house, "ann", "50")), "not_higher");
    late(&mut house, "ann", "80").unwrap();
    assert_eq!(house.view().closes_at, closes_at);
}

#[test]
fn a_late_bid_that_equals_an_earlier_maximum_loses_with_no_reports() {
    let mut house = soft();
    house.bid("zoe", "50").unwrap();
    house.wait(9 * MINUTE);
    late(&mut house, "ann", "50").unwrap();
    let lot = house.close();
    assert_eq!((house.lead().as_str(), lot.outcome.unwrap().tie), ("50.00 zoe", true));
}

#[test]
fn a_soft_lot_can_be_closed_before_its_last_call() {
    let mut house = soft();
    house.bid("ann", "50").unwrap();
    assert_eq!(house.close().winner.unwrap().name(), "ann");
    assert!(house.certified().contains("ann@org1"));
}

#[test]
fn the_contract_itself_tells_whom_a_late_bid_outbid() {
    let mut network = TestNetwork::new::<Market>();
    let closes_at = network.now() + 2 * MINUTE;
    let terms = json!({"lot": "vase", "start": "10", "closes_at": closes_at, "soft_close_seconds": 60});
    network.call(SELLER, "list", terms).unwrap();
    network.call("ann", "bid", json!({"lot": "vase", "max": "20"})).unwrap();
    network.advance(Duration::from_secs(90));
    network.call("bob", "late_bid", json!({"lot": "vase", "max": "30"})).unwrap();
    assert_eq!(network.events_to("ann", "outbid")[0]["price"], "20.50");
    assert!(network.events_to("bob", "outbid").is_empty());
    assert_eq!(network.events("extended").len(), 1);
}
