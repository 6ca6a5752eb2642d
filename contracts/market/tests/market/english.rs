use orderless_market::{Ending, Line, LineKind, Market, Notice, Position, Reserve, Stage, Standing};
use orderless_sdk::{Page, testing::*};

use crate::house::*;

#[test]
fn the_price_is_the_second_maximum_plus_its_step_and_at_most_the_first() {
    let mut house = House::selling(json!({"steps": [["0", "1"], ["100", "5"]]}));
    assert_eq!(house.lead(), "10.00 nobody");
    for (bidder, max, lead) in [
        ("ann", "50", "10.00 ann"),
        ("ann", "99.99", "10.00 ann"),
        ("bob", "20", "21.00 ann"),
        ("cy", "200", "100.99 cy"),
        ("bob", "100", "105.00 cy"),
        ("ann", "198", "200.00 cy"),
        ("cy", "300", "203.00 cy"),
    ] {
        house.bid(bidder, max).unwrap();
        assert_eq!(house.lead(), lead, "after {bidder} bid {max}");
    }
    let lot = house.close();
    assert_eq!((lot.r#final, lot.winner.unwrap().name(), lot.bids), (true, "cy", 7));
    assert!(house.certified().contains(r#"Its price was "203.00"."#), "{}", house.certified());
    assert_eq!(code(house.bid("bob", "400")), "closed");
    assert_eq!(
        ["cy", "ann", "dee"].map(|who| house.standing(who).position),
        [Position::Won, Position::Lost, Position::NoBid]
    );
    house.network.audit(0).unwrap();
}

#[test]
fn a_maximum_never_falls() {
    let mut house = House::selling(json!({}));
    house.bids(&[("ann", "50"), ("ann", "20"), ("bob", "30")]);
    assert_eq!(house.lead(), "31.00 ann");
    assert_eq!(house.standing("ann").max.unwrap().to_string(), "50.00");
}

#[test]
fn a_reserve_lifts_the_price_once_it_is_met_and_otherwise_stops_the_sale() {
    let mut house = House::selling(json!({"reserve": "100"}));
    house.bids(&[("ann", "99"), ("bob", "20")]);
    assert_eq!((house.lead().as_str(), house.view().reserve_status), ("20.50 ann", Reserve::NotMet));
    house.bid("ann", "150").unwrap();
    assert_eq!((house.lead().as_str(), house.view().reserve_status), ("100.00 ann", Reserve::Met));

    house.lot = "clock";
    house.list(json!({"reserve": "100"})).unwrap();
    house.bids(&[("ann", "99"), ("bob", "99")]);
    let lot = house.close();
    assert_eq!((lot.outcome.unwrap().ending, lot.winner), (Ending::ReserveNotMet, None));
}

#[test]
fn bids_outside_the_terms_are_refused() {
    let mut house = House::new(4);
    house.list(json!({"buy_now": "100", "opens_at": house.after(MINUTE)})).unwrap();
    assert_eq!((code(house.bid("ann", "20")).as_str(), house.view().stage), ("not_open", Stage::Scheduled));
    house.wait(MINUTE);
    assert_eq!(code(house.bid(SELLER, "20")), "own_lot");
    assert_eq!(code(house.bid("ann", "9.99")), "below_start");
    assert_eq!(code(house.bid("ann", "100")), "above_buy_now");
    assert_eq!(code(house.call("ann", "bid", json!({}))), "bad_arguments");
    assert_eq!(code(house.call("ann", "bid", json!({"lot": "urn", "max": "20"}))), "unknown_lot");
    assert_eq!(code(house.call("ann", "late_bid", json!({"max": "20"}))), "not_last_call");
    assert_eq!(code(house.call("ann", "lock", json!({"amount": "20"}))), "no_settlement");
    house.bid("ann", "10").unwrap();
}

#[test]
fn only_the_seller_closes_and_early_only_if_the_terms_say_so() {
    let mut house = House::new(4);
    house.list(json!({"early_close": false, "closes_at": house.after(MINUTE)})).unwrap();
    house.bid("ann", "20").unwrap();
    assert_eq!(code(house.call("ann", "close", json!({}))), "not_seller");
    assert_eq!(code(house.call(SELLER, "close", json!({}))), "no_early_close");
    house.wait(MINUTE);
    assert_eq!(house.view().winner.unwrap().name(), "ann");
    assert_eq!(code(house.call(SELLER, "cancel", json!({}))), "closed");
    assert_eq!(code(house.call(SELLER, "strike", json!({"bidder": "ann@org1"}))), "closed");
    assert_eq!(house.close().closed_at, None);
}

#[test]
fn the_first_to_buy_now_gets_the_lot() {
    let mut house = House::selling(json!({"buy_now": "100"}));
    house.bid("ann", "99").unwrap();
    assert_eq!(code(house.call("bob", "buy", json!({"amount": "99"}))), "wrong_price");
    assert_eq!(code(house.call(SELLER, "buy", json!({"amount": "100"}))), "own_lot");
    house.call("bob", "buy", json!({"amount": "100"})).unwrap();
    assert_eq!(code(house.call("cy", "buy", json!({"amount": "100"}))), "closed");
    assert_eq!((house.lead().as_str(), house.view().outcome.unwrap().ending), ("100.00 bob", Ending::Bought));
    assert!(house.certified().contains("bob@org1"));
}

#[test]
fn a_strike_voids_a_bidders_bids_so_far_and_the_record_shows_it() {
    let mut house = House::selling(json!({}));
    house.bids(&[("ann", "50"), ("bob", "1000000000")]);
    let held_back = house.endorse("bob", "2000000000");
    assert_eq!(code(house.call("ann", "strike", json!({"bidder": "bob@org1"}))), "not_seller");
    house.call(SELLER, "strike", json!({"bidder": "bob@org1", "reason": "A typing error"})).unwrap();
    house.network.commit(0, &held_back).unwrap();
    assert_eq!((house.lead().as_str(), house.standing("bob").position), ("10.00 ann", Position::Struck));
    house.bid("bob", "30").unwrap();
    assert_eq!(house.standing("bob").max.unwrap().to_string(), "30.00");

    let history: Page<u32, Line> = house.ask("stranger", "history", json!({}));
    let line = |line: &Line| {
        (
            line.kind,
            line.bidder.name().to_string(),
            line.price.map(|price| price.to_string()).unwrap_or_default(),
            line.struck,
        )
    };
    let expected = [
        (LineKind::Bid, "ann", "10.00", false),
        (LineKind::Bid, "bob", "", true),
        (LineKind::Bid, "bob", "", true),
        (LineKind::Strike, "bob", "10.00", false),
        (LineKind::Bid, "bob", "31.00", false),
    ];
    let expected = expected.map(|(kind, bidder, price, struck)| (kind, bidder.into(), price.into(), struck));
    assert_eq!(history.items.iter().map(line).collect::<Vec<_>>(), expected);
    house.close();
    assert_eq!(house.lead(), "31.00 ann");
    assert!(house.certified().contains("of the bids by bob@org1"));
}

#[test]
fn a_strike_hides_no_other_bidder_from_the_history() {
    let mut house = House::selling(json!({}));
    house.bids(&[("friend", "11"), ("ann", "20"), ("cy", "30")]);
    house.call(SELLER, "strike", json!({"bidder": "friend@org1"})).unwrap();
    let history: Page<u32, Line> = house.ask("stranger", "history", json!({}));
    let lines: Vec<_> = history.items.iter().map(|line| (line.bidder.name(), line.price.is_some())).collect();
    assert_eq!(lines, [("friend", false), ("ann", false), ("cy", false), ("friend", true)]);
}

#[test]
fn notices_name_whom_each_bid_left_behind() {
    let mut house = House::selling(json!({}));
    let bids =
        [("ann", "20"), ("bob", "50"), ("cy", "30"), ("bob", "60"), ("dee", "11")].map(|(bidder, max)| {
            let bid = house.endorse(bidder, max);
            house.network.commit(0, &bid).unwrap();
            bid.transaction.id()
        });
    let notices: Vec<Notice> = house.ask("stranger", "notices", json!({"bids": bids[1..]}));
    let told = notices
        .iter()
        .map(|notice| (notice.tx, notice.outbid.as_ref().unwrap().name(), notice.price.to_string()));
    assert_eq!(told.collect::<Vec<_>>(), [(bids[1], "ann", "20.50".into()), (bids[2], "cy", "31.00".into())]);
}

#[test]
fn my_bids_lists_only_the_callers_lots_with_receipts_in_the_history() {
    let mut house = House::selling(json!({}));
    let bid = house.endorse("ann", "20");
    house.network.commit(0, &bid).unwrap();
    house.list(json!({"lot": "clock"})).unwrap();
    let mine: Page<u64, Standing> = house.ask_at(1, "ann", "my_bids", json!({}));
    let mine: Vec<_> =
        mine.items.iter().map(|standing| (standing.lot.lot.as_str(), standing.position)).collect();
    assert_eq!(mine, [("vase", Position::Leading)]);
    let history: Page<u32, Line> = house.ask("ann", "history", json!({}));
    assert_eq!(history.items[0].tx, Some(bid.transaction.id()));
}

#[test]
fn a_leader_who_has_raised_thousands_of_times_hides_no_rival() {
    let mut house = House::new(1);
    house.list(json!({})).unwrap();
    house.bid("bob", "20").unwrap();
    let ann = house.network.client("ann");
    for max in 100..4300 {
        house.network.call(0, &ann, (MARKET, "bid"), json!({"lot": "vase", "max": max})).unwrap();
    }
    assert_eq!(house.lead(), "20.50 ann");
    assert_eq!(house.close().price.unwrap().to_string(), "20.50");
}

#[test]
fn a_sale_is_told_to_all_and_to_its_winner() {
    let mut network = TestNetwork::new::<Market>();
    network.call(SELLER, "list", json!({"lot": "vase", "start": "10", "early_close": true})).unwrap();
    network.call("ann", "bid", json!({"lot": "vase", "max": "20"})).unwrap();
    network.call(SELLER, "close", json!({"lot": "vase"})).unwrap();
    let time = &network.outcome("vase").unwrap()["outcome"]["time"];
    assert_eq!(
        network.events("sold"),
        [json!({"lot": "vase", "winner": "ann@org1", "price": "10.00", "time": time})]
    );
    assert_eq!(network.events_to("ann", "won"), [json!({"lot": "vase", "price": "10.00", "time": time})]);
}
