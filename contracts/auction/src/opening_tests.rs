//! Auctions that open with no coordination.

use orderless_sdk::testing::*;

use super::Auction;

#[test]
fn an_auction_opens_in_a_partition_and_is_named_and_closed_after_it() {
    let mut network = TestNetwork::new::<Auction>();
    network.partition(&["org1", "org2"]);
    let terms = json!({"title": "A lamp", "reserve": "12"});
    let id = network.call("seller@org3", "open", terms.clone()).unwrap()["auction"].clone();
    let bid = json!({"auction": id, "increase": "10"});
    network.call("bob@org4", "bid", bid.clone()).unwrap();
    assert_eq!(network.call("ann@org1", "bid", bid).unwrap_err().code, "not_published");
    assert_eq!(network.query_as("bob@org4", "highest", json!({"auction": id})).unwrap()["amount"], "10.00");

    network.heal();
    let name = json!({"auction": id, "name": "lamp"});
    assert_eq!(network.call("ann", "name", name.clone()).unwrap_err().code, "not_creator");
    assert_eq!(network.call("ann", "create", json!({"auction": id})).unwrap_err().code, "bad_name");
    network.call("seller@org3", "name", name).unwrap();
    network.call("bob@org4", "bid_total", json!({"auction": "lamp", "total": "15"})).unwrap();
    let lamp = json!({"auction": "lamp"});
    assert_eq!(network.query("auction", lamp.clone()).unwrap()["bidders"], 1);
    network.call("seller@org3", "close", lamp.clone()).unwrap();

    let sold = json!({"amount": "15.00", "bidders": ["bob@org4"], "final": true, "winner": "bob@org4"});
    assert_eq!(network.query("highest", lamp).unwrap(), sold);
    let id = id.as_str().unwrap();
    assert_eq!(network.outcome(id).unwrap(), sold);
    assert!(network.certified(id, &[]).contains(&r#"Its title was "A lamp"."#.into()));
    assert_eq!(network.call("seller@org3", "open", terms).unwrap_err().code, "already_closed");
    assert_eq!(network.query("opened", json!({})).unwrap()["items"][0]["title"], "A lamp");
}
