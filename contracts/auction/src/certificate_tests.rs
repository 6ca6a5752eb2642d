//! What an auction's result certificate says.

use orderless_sdk::testing::*;

use super::Auction;

/// Holds an auction, and returns what its certificate says after its creator, its roll and its close.
fn hold(network: &mut TestNetwork, terms: Value, bids: &[(&str, &str)]) -> Vec<String> {
    network.call("seller", "create", terms).unwrap();
    for (bidder, increase) in bids {
        network.call(bidder, "bid", json!({"auction": "lot", "increase": increase})).unwrap();
    }
    network.call("seller", "close", json!({"auction": "lot"})).unwrap();
    let mut sentences = network.certified("lot", &[]);
    assert_eq!(sentences[0], r#""lot" was created by "seller@org1"."#);
    sentences.split_off(3)
}

#[test]
fn a_certificate_names_the_winner_or_says_why_nobody_won() {
    let certified =
        |bids| hold(&mut TestNetwork::new::<Auction>(), json!({"auction": "lot", "reserve": "5"}), bids);
    let reserve = r#"Its reserve was "5.00"."#;
    assert_eq!(certified(&[]), [reserve, "Nobody won: nobody bid."]);
    assert_eq!(certified(&[("ann", "4.99")]), [reserve, "Nobody won: the highest bid is below the reserve."]);
    assert_eq!(certified(&[("ann", "2"), ("ann", "3")]), [reserve, r#""ann@org1" won."#]);
}

#[test]
fn thousands_of_tied_bidders_with_long_names_do_not_void_an_auction() {
    let mut network = TestNetwork::new::<Auction>();
    network.hold_gossip();
    let names: Vec<String> =
        (0..4090).map(|number| format!("{number:04}{}@org1", "\"".repeat(124))).collect();
    let bids: Vec<(&str, &str)> = names.iter().map(|name| (name.as_str(), "100")).collect();
    let sentences = hold(&mut network, json!({"auction": "lot"}), &bids);
    assert_eq!(sentences[0], r#"Its number of tied bidders was "4090"."#);
    let outcome = network.outcome("lot").unwrap();
    assert_eq!((&outcome["winner"], &outcome["amount"]), (&json!(names[0]), &json!("100.00")));
    assert_eq!(network.query("highest", json!({"auction": "lot"})).unwrap(), outcome);
}
