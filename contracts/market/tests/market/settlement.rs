use orderless_ledger::Change;
use orderless_market::Settlement;
use orderless_sdk::testing::*;

use crate::house::*;

fn contested(mut terms: Value) -> House {
    terms["settle"] = json!(true);
    let mut house = House::selling(terms);
    house.fund("ann", "100");
    house.fund("bob", "60");
    house.bids(&[("ann", "100"), ("bob", "50")]);
    house
}

fn balances(house: &House) -> [String; 3] {
    ["ann", "bob", SELLER].map(|name| house.balance(name))
}

#[test]
fn the_close_pays_the_seller_and_frees_the_rest() {
    let mut house = contested(json!({}));
    assert_eq!(balances(&house), ["900.00", "940.00", "0.00"]);
    assert_eq!(house.close().settlement, Some(Settlement::Done));
    assert_eq!(balances(&house), ["949.00", "1000.00", "51.00"]);
    house.call("bob", "settle", json!({})).unwrap();
    assert_eq!(house.balance(SELLER), "51.00");
    assert_eq!(code(house.call("bob", "lock", json!({"amount": "1"}))), "closed");
    house.network.audit(0).unwrap();
}

#[test]
fn a_bid_needs_a_lock_for_its_own_lot() {
    let mut house = contested(json!({}));
    assert_eq!(code(house.bid("bob", "60.01")), "not_covered");
    assert_eq!(code(house.bid("pauper", "1000000000")), "not_covered");
    assert_eq!(code(house.call("pauper", "lock", json!({"amount": "1"}))), "insufficient_funds");
    assert_eq!(house.call("bob", "lock", json!({"amount": "10"})).unwrap(), "70.00");
    for _ in 0..2 {
        assert_eq!(house.call("bob", "lock", json!({"amount": "80", "in_all": true})).unwrap(), "80.00");
    }
    let release = json!({"ledger": MARKET, "hold": "vase"});
    assert_eq!(code(house.call_on("bob", (BANK, "release"), release)), "still_held");
    house.lot = "clock";
    house.list(json!({"settle": true})).unwrap();
    assert_eq!(code(house.bid("bob", "10")), "not_covered");
}

#[test]
fn nothing_stays_locked_when_a_lot_is_cancelled_or_unsold() {
    let mut cancelled = contested(json!({}));
    cancelled.call(SELLER, "cancel", json!({"reason": "It broke"})).unwrap();
    assert!(cancelled.certified().contains("the seller cancelled it"));
    let mut unsold = contested(json!({"reserve": "500"}));
    unsold.close();
    for house in [cancelled, unsold] {
        assert_eq!(balances(&house), ["1000.00", "1000.00", "0.00"]);
    }
}

#[test]
fn buying_now_locks_what_is_missing_and_pays_at_once() {
    let mut house = contested(json!({"buy_now": "200"}));
    assert_eq!(code(house.call("pauper", "buy", json!({"amount": "200"}))), "insufficient_funds");
    house.call("bob", "buy", json!({"amount": "200"})).unwrap();
    assert_eq!(balances(&house), ["1000.00", "800.00", "200.00"]);
}

#[test]
fn a_paused_bank_does_neither_and_later_does_both() {
    let mut house = contested(json!({}));
    house.network.enact(Change::Pause { ledger: BANK.into() });
    let lot = house.close();
    assert_eq!((lot.winner.unwrap().name(), lot.settlement), ("ann", Some(Settlement::Pending)));
    assert_eq!(balances(&house), ["900.00", "940.00", "0.00"]);
    assert!(house.duty(1).settle);
    assert_eq!(code(house.call(&node(1), "settle", json!({}))), "paused");
    house.network.enact(Change::Resume { ledger: BANK.into() });
    house.call(&node(1), "settle", json!({})).unwrap();
    assert_eq!(balances(&house), ["949.00", "1000.00", "51.00"]);
    assert!(house.duty(1).is_over);
}

#[test]
fn a_seller_whose_organisation_has_left_keeps_no_money_locked() {
    let mut house = House::new(5);
    let terms = json!({"start": "10", "settle": true, "closes_at": house.after(MINUTE)});
    house.call("seller@org5", "list", terms).unwrap();
    house.fund("ann", "100");
    house.bid("ann", "100").unwrap();
    house.network.remove_member(4);
    house.wait(MINUTE);
    assert_eq!((house.view().settlement, house.balance("ann")), (Some(Settlement::Unpaid), "1000.00".into()));
}

#[test]
fn more_locks_than_one_step_frees_are_freed_by_the_next_and_the_seller_is_paid_once() {
    let mut house = House::new(1);
    house.list(json!({"settle": true})).unwrap();
    for number in 0..1001 {
        house.fund(&format!("b{number:04}"), "20");
    }
    house.bid("b1000", "20").unwrap();
    assert_eq!(house.close().settlement, Some(Settlement::Pending));
    house.call(&node(1), "settle", json!({})).unwrap();
    assert_eq!(house.view().settlement, Some(Settlement::Done));
    assert_eq!(
        ["b0000", "b0999", "b1000", SELLER].map(|name| house.balance(name)),
        ["1000.00", "1000.00", "990.00", "10.00"]
    );
}
