use orderless_market::{
    Ending, Position, Stage,
    limits::{ENVELOPES_PER_PILE, LAST_CHANCE, NODES_PATIENCE},
};
use orderless_sdk::testing::*;

use crate::house::*;

fn keyed(terms: Value) -> House {
    let mut house = House::selling(terms);
    house.make_key(1);
    house
}

#[test]
fn the_highest_of_the_latest_bids_wins_at_the_first_or_the_second_price() {
    for (terms, lead) in [
        (json!({"kind": "sealed-first"}), "70.00 bob"),
        (json!({"kind": "sealed-second"}), "30.00 bob"),
        (json!({"kind": "sealed-second", "reserve": "45"}), "45.00 bob"),
    ] {
        let mut house = keyed(terms);
        house.sealed_bids(&[("ann", "90"), ("bob", "70"), ("ann", "30")]);
        let lot = house.close();
        assert_eq!((lot.stage, lot.price, lot.leader), (Stage::Closing, None, None));
        assert_eq!(house.duty(1).pile.unwrap().envelopes.len(), 2);
        house.open(&[4, 2]);
        assert_eq!(house.standing("bob").max, None);
        house.open(&[1]);
        assert_eq!(house.lead(), lead);
        assert!(house.certified().contains("bob@org1") && house.key_duty(1).is_spent);
        house.network.audit(2).unwrap();
    }
}

#[test]
fn an_envelope_is_good_for_its_own_lot_and_bidder_only() {
    let mut house = House::selling(json!({"kind": "sealed-first"}));
    house.list(json!({"lot": "clock", "kind": "sealed-first"})).unwrap();
    assert_eq!(
        (house.view().stage, code(house.call("ann", "bid", json!({"sealed": "00"})))),
        (Stage::Keying, "keying".into())
    );
    house.make_key(1);
    let sealed = house.envelope("ann", "50");
    assert_eq!(code(house.call("eve", "bid", json!({"sealed": sealed}))), "bad_envelope");
    assert_eq!(code(house.call("ann", "bid", json!({"lot": "clock", "sealed": sealed}))), "bad_envelope");
    assert_eq!(code(house.bid("ann", "50")), "not_sealed");
    house.call("ann", "bid", json!({"sealed": sealed})).unwrap();
}

#[test]
fn a_shared_key_is_spent_after_its_last_lot_and_a_later_lot_gets_another() {
    let mut house = House::selling(json!({"kind": "sealed-first"}));
    house.list(json!({"lot": "clock", "kind": "sealed-first"})).unwrap();
    house.make_key(1);
    assert!(!house.key_duty(2).is_spent && house.key_duty(2).keying.is_none());
    house.list(json!({"lot": "urn", "kind": "sealed-first"})).unwrap();
    assert!(house.key_duty(2).keying.is_some());
    assert_eq!(house.close().outcome.unwrap().ending, Ending::NoBids);
    assert!(!house.key_duty(1).is_spent);
    house.call(SELLER, "cancel", json!({"lot": "clock"})).unwrap();
    assert!(house.key_duty(1).is_spent);
}

#[test]
fn no_part_is_taken_before_the_seal_or_that_is_false_or_anothers() {
    let mut house = keyed(json!({"kind": "sealed-first"}));
    house.sealed_bids(&[("ann", "50")]);
    assert_eq!(house.duty(1).pile, None);
    assert_eq!(code(house.call(&node(1), "open_bids", json!({"part": "00"}))), "out_of_turn");
    house.close();
    let part = house.part(1);
    assert_eq!(code(house.call("ann", "open_bids", part.clone())), "not_node");
    let mut forged = house.part(3)["part"].as_str().unwrap().to_string();
    forged.replace_range(4..68, &part["part"].as_str().unwrap()[4..68]);
    let second_try = house.part(3);
    assert_eq!(house.call(&node(2), "open_bids", part.clone()).unwrap(), "it is another trustee's");
    assert_eq!(house.call(&node(3), "open_bids", json!({"part": forged})).unwrap(), "its proofs do not hold");
    assert_eq!(code(house.call(&node(3), "open_bids", second_try)), "out_of_turn");
    house.open(&[1, 4]);
    assert_eq!(code(house.call(&node(1), "open_bids", part)), "out_of_turn");
    assert!(!house.view().r#final);
}

#[test]
fn a_bid_above_its_lock_is_void_and_sets_no_price() {
    let mut house = keyed(json!({"kind": "sealed-second", "settle": true}));
    for bidder in ["ann", "bob", "cy"] {
        house.fund(bidder, "100");
    }
    house.sealed_bids(&[("ann", "100.01"), ("bob", "100"), ("cy", "20")]);
    house.close();
    house.open(&[1, 2, 3]);
    assert_eq!((house.lead().as_str(), house.standing("ann").position), ("20.00 bob", Position::Void));
    assert_eq!(["ann", "bob", SELLER].map(|name| house.balance(name)), ["1000.00", "980.00", "20.00"]);
}

#[test]
fn several_piles_are_opened_and_a_tie_goes_to_the_earlier_of_the_bids_that_count() {
    let mut house = keyed(json!({"kind": "sealed-second"}));
    house.sealed_bids(&[("ann", "50"), ("zoe", "50"), ("ann", "50")]);
    for number in 0..ENVELOPES_PER_PILE {
        house.sealed_bids(&[(&format!("b{number}"), "20")]);
    }
    house.close();
    house.open(&[1, 2, 3, 2, 3, 4]);
    [1, 2, 3].into_iter().for_each(|org| house.report(org));
    assert_eq!(house.lead(), "50.00 zoe");
}

#[test]
fn bids_that_cannot_be_opened_make_the_lot_void_and_free_its_money() {
    let mut house = keyed(json!({"kind": "sealed-first", "settle": true}));
    house.fund("ann", "100");
    house.sealed_bids(&[("ann", "50")]);
    house.close();
    house.open(&[1, 2]);
    assert_eq!(code(house.call("ann", "settle", json!({}))), "undecided");
    house.wait(NODES_PATIENCE + MINUTE);
    house.call("ann", "settle", json!({})).unwrap();
    assert_eq!(code(house.call("ann", "settle", json!({}))), "undecided");
    house.wait(LAST_CHANCE + MINUTE);
    assert!(house.duty(1).settle);
    house.call("ann", "settle", json!({})).unwrap();
    assert_eq!(
        (house.view().outcome.unwrap().ending, house.balance("ann")),
        (Ending::Void, "1000.00".into())
    );
    assert!(house.certified().contains("it is void"));
}
