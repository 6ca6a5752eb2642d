use std::time::Duration;

use orderless_sdk::testing::*;

use super::Auction;

fn lot() -> Value {
    json!({"auction": "lot"})
}

fn auction(terms: Value) -> TestNetwork {
    let mut network = TestNetwork::new::<Auction>();
    network.call("seller", "create", terms).unwrap();
    network
}

fn bid(network: &mut TestNetwork, bidder: &str, increase: &str) -> Result<Value, Refusal> {
    network.call(bidder, "bid", json!({"auction": "lot", "increase": increase}))
}

#[test]
fn increases_add_up_exactly_across_a_partition_and_ties_are_all_shown() {
    let mut network = auction(lot());
    assert_eq!(
        network.query("highest", lot()).unwrap(),
        json!({"amount": "0.00", "bidders": [], "final": false})
    );
    network.partition(&["org1", "org2"]);
    for (bidder, increase) in
        [("bob@org1", "0.1"), ("bob@org1", "0.2"), ("ann@org3", "0.30"), ("cy@org4", "0.29")]
    {
        bid(&mut network, bidder, increase).unwrap();
    }
    network.heal_shuffled(2);
    let tied = json!({"amount": "0.30", "bidders": ["ann@org3", "bob@org1"], "final": false});
    assert_eq!(network.query("highest", lot()).unwrap(), tied);

    assert_eq!(network.call("bob", "close", lot()).unwrap_err().code, "not_creator");
    network.call("seller", "close", lot()).unwrap();
    let won =
        json!({"amount": "0.30", "bidders": ["ann@org3", "bob@org1"], "final": true, "winner": "ann@org3"});
    assert_eq!(network.query("highest", lot()).unwrap(), won);
    assert_eq!(network.outcome("lot"), Some(won));
}

#[test]
fn a_bid_sent_twice_counts_once_and_two_equal_bids_count_twice() {
    let mut network = auction(lot());
    let once = network.endorse("bob", "bid", json!({"auction": "lot", "increase": 5})).unwrap();
    for org in ["org1", "org1", "org4"] {
        network.deliver(&once, org).unwrap();
    }
    bid(&mut network, "bob", "5").unwrap();
    assert_eq!(network.query_as("bob", "standing", lot()).unwrap()["amount"], "10.00");
}

fn total(amount: &str) -> Value {
    json!({"auction": "lot", "total": amount})
}

fn assert_everywhere(network: &TestNetwork, amount: &str, bidders: &[&str]) {
    for org in ORGS {
        let highest = network.query_as(&format!("anyone@{org}"), "highest", lot()).unwrap();
        assert_eq!((&highest["amount"], &highest["bidders"]), (&json!(amount), &json!(bidders)), "{org}");
    }
}

#[test]
fn a_total_counts_once_from_two_devices_and_a_lower_one_changes_nothing() {
    let mut network = auction(lot());
    let slow = network.endorse("bob", "bid_total", total("100")).unwrap();
    network.call("bob", "bid_total", total("100")).unwrap();
    network.deliver(&slow, "org3").unwrap();
    network.heal();
    assert_everywhere(&network, "100.00", &["bob@org1"]);
    for (bidder, amount) in [("bob", "120"), ("bob", "110"), ("ann", "120")] {
        network.call(bidder, "bid_total", total(amount)).unwrap();
    }
    assert_everywhere(&network, "120.00", &["ann@org1", "bob@org1"]);
    assert_eq!(network.call("bob", "bid_total", total("0")).unwrap_err().code, "zero_total");
}

#[test]
fn totals_and_increases_count_in_the_order_in_which_they_were_made_however_they_arrive() {
    for seed in 0..8 {
        let mut network = auction(lot());
        network.hold_gossip();
        let increase = |amount| json!({"auction": "lot", "increase": amount});
        let calls = [("bid", increase("50")), ("bid_total", total("100")), ("bid", increase("5"))];
        for ((function, arguments), org) in calls.into_iter().zip(ORGS) {
            let call = network.endorse("bob", function, arguments).unwrap();
            network.deliver(&call, org).unwrap();
        }
        network.heal_shuffled(seed);
        assert_everywhere(&network, "105.00", &["bob@org1"]);
        network.call("seller", "close", lot()).unwrap();
        assert_eq!(network.outcome("lot").unwrap()["amount"], "105.00");
    }
}

#[test]
fn the_reserve_must_be_met_by_the_deadline() {
    for (increase, winner) in [("99.99", Value::Null), ("100", json!("bob@org1"))] {
        let mut network = TestNetwork::new::<Auction>();
        let day = Duration::from_secs(86_400);
        let terms = json!({"auction": "lot", "reserve": "100", "closes_at": network.now() + day});
        network.call("seller", "create", terms).unwrap();
        bid(&mut network, "bob", increase).unwrap();
        network.advance(day);
        assert_eq!(bid(&mut network, "bob", "1").unwrap_err().code, "closed");
        assert_eq!(network.outcome("lot").unwrap()["winner"], winner);
        assert_eq!(network.events("decided")[0]["winner"], winner);
    }
}

#[test]
fn a_bid_only_grows_and_its_sum_can_pass_64_bits() {
    let mut network = auction(lot());
    let most = "184467440737095516.15";
    for (increase, code) in
        [("0", "zero_increase"), ("-1", "bad_arguments"), ("184467440737095516.16", "too_large")]
    {
        assert_eq!(bid(&mut network, "bob", increase).unwrap_err().code, code);
    }
    bid(&mut network, "bob", most).unwrap();
    bid(&mut network, "bob", most).unwrap();
    assert_eq!(network.query("highest", lot()).unwrap()["amount"], "368934881474191032.30");
}

#[test]
fn listings_come_in_pages_and_a_misspelling_lists_what_exists() {
    let mut network = auction(lot());
    for bidder in ["cy", "ann", "bob"] {
        bid(&mut network, bidder, "1").unwrap();
    }
    let first = network.query("bids", json!({"auction": "lot", "limit": 2})).unwrap();
    bid(&mut network, "abe", "2").unwrap();
    let second = network.query("bids", json!({"auction": "lot", "after": first["next"]})).unwrap();
    assert_eq!(second, json!({"items": [{"bidder": "cy@org1", "amount": "1.00"}], "next": null}));

    let listed = &network.query("auctions", json!({})).unwrap()["items"][0];
    assert_eq!((&listed["amount"], &listed["bidders"]), (&json!("2.00"), &json!(4)));
    let refusal = network.call("bob", "bid", json!({"auction": "lo", "increase": 1})).unwrap_err();
    assert_eq!(refusal.message, r#"there is no auction "lo"; the auctions are: "lot""#);
    assert_eq!(network.call("bob", "create", lot()).unwrap_err().code, "auction_exists");
}

#[test]
fn no_merge_hides_a_higher_bid() {
    Checker::new::<Auction>()
        .setup(|network| drop(network.call(OWNER, "create", lot()).unwrap()))
        .invariant("the highest bid is the greatest of the bids", |view| {
            let bids = view.query("bids", lot());
            let amounts = bids["items"].as_array().unwrap().iter().map(|bid| number(&bid["amount"]));
            amounts.fold(0.0, f64::max) == number(&view.query("highest", lot())["amount"])
        })
        .histories(20)
        .check();
}
