//! Each test holds the market to one of its promises in a corner.

use std::time::Duration;

use orderless_ledger::{Change, Proposal, Timestamp, seal_id, testing::Endorsed};
use orderless_market::{
    Ending, Line, Lot, Notice,
    limits::{
        MAX_BIDS_PER_PAGE, MAX_EXTENSION, MAX_LOTS_PER_PAGE, NODES_PATIENCE, SOFT_CLOSE_SECONDS, TIE_PATIENCE,
    },
};
use orderless_sdk::{Page, Refusal, Time, testing::*};

use crate::house::*;

const SECOND: Duration = Duration::from_secs(1);
const HOUR: Duration = Duration::from_secs(60 * 60);

/// It closes in ten minutes, and its last call begins in eight.
fn soft() -> House {
    let mut house = House::new(4);
    let terms = json!({"closes_at": house.after(10 * MINUTE), "soft_close_seconds": 120, "buy_now": "500"});
    house.list(terms).unwrap();
    house
}

fn endorse_at(house: &mut House, bidder: &str, bid: Value, clock: Timestamp) -> Result<Endorsed, Refusal> {
    let bidder = house.network.client(bidder);
    let proposal = Proposal { clock, ..house.network.propose(&bidder, MARKET, "bid", bid) };
    house.network.endorse(&bidder, &proposal, &[0, 1])
}

fn commit_everywhere(house: &mut House, bid: &Endorsed) {
    house.network.commit(0, bid).unwrap();
    house.network.settle();
}

/// Zoe and Ann bid the same, and these organisations hold Ann's bid first.
fn tied(orgs: usize, terms: Value, for_ann: &[usize]) -> House {
    let mut house = House::new(orgs);
    house.list(terms).unwrap();
    let endorsers: Vec<usize> = (0..orgs.div_ceil(3)).collect();
    let [zoe, ann] = ["zoe", "ann"].map(|name| {
        let bidder = house.network.client(name);
        let proposal = house.network.propose(&bidder, MARKET, "bid", json!({"lot": "vase", "max": "50"}));
        house.network.endorse(&bidder, &proposal, &endorsers).unwrap()
    });
    for org in 1..=orgs {
        for bid in if for_ann.contains(&org) { [&ann, &zoe] } else { [&zoe, &ann] } {
            house.network.commit(org - 1, bid).unwrap();
        }
    }
    house
}

fn lie_for_ann(house: &mut House, org: usize) {
    house.call(&node(org), "report_tie", json!({"bidders": ["ann@org1"]})).unwrap();
}

fn report_if_asked(house: &mut House, orgs: &[usize]) {
    for &org in orgs {
        if house.duty(org).tie.is_some() {
            house.report(org);
        }
    }
}

fn words_of(house: &House, scope: &str, bids: &[&Endorsed]) -> String {
    let ids: Vec<_> = bids.iter().map(|bid| bid.transaction.id()).collect();
    let certificate = house.network.result_certificate(MARKET, scope, &ids, &[0, 1, 2, 3]);
    certificate.examine(house.network.network()).unwrap().summary.join(" ")
}

/// Ann's maximum is 777, and Eve commits a higher bid only once it is struck.
fn struck_before_it_arrived() -> (House, Endorsed) {
    let mut house = House::selling(json!({"steps": [["0", "1"]]}));
    house.bid("ann", "777").unwrap();
    let held_back = house.endorse("eve", "1000000");
    house.call(SELLER, "strike", json!({"bidder": "eve@org1"})).unwrap();
    commit_everywhere(&mut house, &held_back);
    assert_eq!(house.lead(), "10.00 ann");
    (house, held_back)
}

#[test]
fn a_bid_that_was_struck_before_it_arrived_tells_no_maximum_in_the_history() {
    let (house, _) = struck_before_it_arrived();
    let history: Page<u32, Line> = house.ask("stranger", "history", json!({}));
    let prices: Vec<_> =
        history.items.iter().filter_map(|line| line.price).map(|price| price.to_string()).collect();
    assert!(prices.iter().all(|price| price == "10.00"), "{prices:?}");
}

#[test]
fn a_bid_that_was_struck_before_it_arrived_outbids_nobody() {
    let (house, bid) = struck_before_it_arrived();
    let notices: Vec<Notice> = house.ask("stranger", "notices", json!({"bids": [bid.transaction.id()]}));
    assert_eq!(notices, []);
}

#[test]
fn a_purchase_in_the_last_call_has_a_certificate_that_proves_it() {
    let mut house = soft();
    house.wait(9 * MINUTE);
    house.call("bob", "buy", json!({"amount": "500"})).unwrap();
    assert!(house.certified().contains(r#""bob@org1" won"#), "{}", house.certified());
}

#[test]
fn a_cancellation_in_the_last_call_has_a_certificate_that_proves_it() {
    let mut house = soft();
    house.wait(9 * MINUTE);
    house.call(SELLER, "cancel", json!({})).unwrap();
    assert!(house.certified().contains("the seller cancelled it"), "{}", house.certified());
}

#[test]
fn no_certificate_says_that_a_lot_ran_until_a_deadline_that_has_not_come() {
    let mut house = soft();
    house.wait(9 * MINUTE);
    let words = words_of(&house, "vase", &[]);
    assert!(!words.contains(&format!("ran until its deadline, {}", house.view().closes_at)), "{words}");
}

#[test]
fn no_certificate_says_that_a_struck_bid_was_counted() {
    let mut house = House::selling(json!({}));
    let struck = house.endorse("bob", "1000");
    commit_everywhere(&mut house, &struck);
    house.call(SELLER, "strike", json!({"bidder": "bob@org1"})).unwrap();
    house.close();
    let words = words_of(&house, "vase", &[&struck]);
    assert!(!words.contains("was counted"), "{words}");
}

#[test]
fn a_sealed_bid_does_not_take_the_place_of_an_earlier_one_with_the_same_clock() {
    let mut house = House::selling(json!({"kind": "sealed-first"}));
    house.make_key(1);
    let clock = house.network.tick();
    let eves = |house: &mut House, max| {
        let bid = json!({"lot": "vase", "sealed": house.envelope("eve", max)});
        endorse_at(house, "eve", bid, clock).unwrap()
    };
    let token = eves(&mut house, "10");
    commit_everywhere(&mut house, &token);
    house.wait(HOUR);
    house.sealed_bids(&[("ann", "50")]);
    house.wait(HOUR);
    // Of two with one clock, the higher id counts.
    let real = std::iter::repeat_with(|| eves(&mut house, "50"))
        .find(|bid| bid.transaction.id() > token.transaction.id())
        .unwrap();
    commit_everywhere(&mut house, &real);
    house.close();
    house.open(&[1, 2, 3]);
    report_if_asked(&mut house, &[1, 2, 3, 4]);
    assert_eq!(house.lead(), "50.00 ann");
}

#[test]
fn a_clock_that_is_ahead_gets_no_bid_in_before_the_opening() {
    let mut house = House::new(4);
    house.list(json!({"opens_at": house.after(4 * MINUTE)})).unwrap();
    let ahead = house.network.now + 4 * MINUTE;
    if let Ok(early) = endorse_at(&mut house, "eve", json!({"lot": "vase", "max": "50"}), ahead) {
        commit_everywhere(&mut house, &early);
    }
    house.wait(4 * MINUTE);
    house.bid("ann", "50").unwrap();
    assert_eq!(house.view().leader.unwrap().name(), "ann");
}

#[test]
fn two_liars_of_seven_do_not_win_a_tie_that_has_waited() {
    let mut house = tied(7, json!({}), &[]);
    house.close();
    lie_for_ann(&mut house, 6);
    lie_for_ann(&mut house, 7);
    house.wait(TIE_PATIENCE);
    report_if_asked(&mut house, &[1, 2, 3, 4, 5]);
    assert_eq!(house.lead(), "50.00 zoe");
}

#[test]
fn all_organisations_name_the_same_leader_of_a_final_lot() {
    let mut house = tied(4, json!({"reserve": "100"}), &[4]);
    assert!(house.close().r#final);
    let leader_at = |org| house.ask_at::<Lot>(org, "bob", "lot", json!({"lot": "vase"})).leader;
    assert_eq!(leader_at(1), leader_at(4));
}

#[test]
fn a_bidder_cannot_make_a_lot_void_that_the_trustees_had_no_chance_to_open() {
    let mut house = House::new(4);
    house.list(json!({"kind": "sealed-first", "closes_at": house.after(HOUR)})).unwrap();
    house.make_key(1);
    house.sealed_bids(&[("ann", "50"), ("eve", "20")]);
    house.network.enact(Change::Pause { ledger: MARKET.into() });
    house.wait(HOUR);
    house.wait(NODES_PATIENCE + MINUTE);
    house.network.enact(Change::Resume { ledger: MARKET.into() });
    let settled = house.call("eve", "settle", json!({}));
    assert_ne!(house.view().outcome.map(|outcome| outcome.ending), Some(Ending::Void), "{settled:?}");
}

#[test]
fn a_bid_that_enters_while_the_seal_waits_leaves_time_to_answer() {
    let seconds = *SOFT_CLOSE_SECONDS.start();
    let window = seconds * SECOND;
    let mut house = House::new(4);
    house.list(json!({"closes_at": house.after(10 * MINUTE), "soft_close_seconds": seconds})).unwrap();
    house.bid("ann", "50").unwrap();
    let sniper = house.endorse("eve", "1000");
    house.network.partition(&[&[3]]);
    house.wait(10 * MINUTE - window);
    house.wait(Duration::from_millis(4900));
    house.network.commit(3, &sniper).unwrap();
    assert_eq!(house.lead(), "10.00 ann");
    house.network.heal();
    house.network.settle();
    let lot = house.view();
    let has_time = lot.closes_at >= house.after(window / 2 - SECOND / 10);
    assert!(house.lead() == "10.00 ann" || has_time, "{} at {}, of {}", house.lead(), lot.now, lot.closes_at);
}

#[test]
fn a_strike_in_the_last_call_leaves_time_to_bid_again() {
    let mut house = soft();
    house.bids(&[("ann", "400"), ("friend", "20")]);
    house.wait(10 * MINUTE - SECOND);
    house.call(SELLER, "strike", json!({"bidder": "ann@org1"})).unwrap();
    house.wait(2 * SECOND);
    assert!(!house.view().r#final, "it went for {}", house.lead());
}

#[test]
fn late_bids_keep_no_money_locked_for_ever() {
    let mut house = House::new(1);
    let terms = json!({
        "closes_at": house.after(25 * HOUR),
        "soft_close_seconds": SOFT_CLOSE_SECONDS.end(),
        "steps": [["0", "0.01"]],
        "settle": true,
    });
    house.list(terms).unwrap();
    house.fund("ann", "1000");
    house.fund("eve", "30");
    house.bid("ann", "1000").unwrap();
    let end = house.after(MAX_EXTENSION + 48 * HOUR);
    while house.after(Duration::ZERO) < end {
        house.wait(23 * HOUR);
        if let Some(least) = house.view().least_bid {
            house.call("eve", "late_bid", json!({"max": least})).unwrap();
        }
    }
    assert!(house.view().r#final, "it is still open, at {}", house.lead());
}

#[test]
fn no_event_tells_everyone_of_a_tie_while_bidding_goes_on() {
    let told = |anns_maximum| {
        let mut house = soft();
        house.bids(&[("zoe", "50"), ("ann", anns_maximum)]);
        house.network.stop(3);
        house.wait(8 * MINUTE);
        house.call("cy", "late_bid", json!({"max": "10"})).unwrap();
        let seal = seal_id(house.network.network().id(), MARKET, "vase");
        house.network.outcome(0, MARKET, seal).unwrap().events.remove(0)
    };
    assert_eq!(told("50").name, "price");
    assert_eq!(told("50"), told("49.50"));
}

#[test]
fn a_full_page_of_the_longest_lots_fits_an_answer() {
    let mut house = House::new(1);
    let seller = "\"".repeat(128);
    for number in 0..MAX_LOTS_PER_PAGE {
        let lot = format!("{number:03}{}", "\"".repeat(125));
        let listing = json!({
            "lot": lot,
            "start": "10",
            "title": "🏺".repeat(200),
            "sale": "\"".repeat(128),
            "picture": format!("https://{}", "\"".repeat(992)),
        });
        house.call(&seller, "list", listing).unwrap();
        house.call(&seller, "cancel", json!({"lot": lot, "reason": "🏺".repeat(300)})).unwrap();
    }
    let asker = house.network.client("ann");
    let page = house.network.query(0, &asker, (MARKET, "lots"), json!({"limit": MAX_LOTS_PER_PAGE}));
    assert_eq!(page.err(), None);
}

/// One bidder's bids of ever more cents.
fn flood(house: &mut House, bidder: &str, lot: &str, count: u32) {
    let bidder = house.network.client(bidder);
    for cents in 1000..1000 + count {
        let max = format!("{}.{:02}", cents / 100, cents % 100);
        house.network.call(0, &bidder, (MARKET, "bid"), json!({"lot": lot, "max": max})).unwrap();
    }
}

#[test]
#[ignore = "it makes 20,000 bids"]
fn a_page_of_the_catalogue_ends_once_its_lots_have_had_many_bids() {
    let mut house = House::new(1);
    house.list(json!({"lot": "flooded"})).unwrap();
    house.list(json!({})).unwrap();
    flood(&mut house, "eve", "flooded", MAX_BIDS_PER_PAGE as u32);
    let page: Page<(Time, u64), Lot> = house.ask_at(1, "ann", "open_lots", json!({}));
    assert_eq!((page.items.len(), page.next.is_some()), (1, true));
}

#[test]
#[ignore = "it makes 210,000 bids"]
fn one_bidders_flood_stops_neither_the_history_nor_a_tie() {
    let mut house = House::new(1);
    house.list(json!({})).unwrap();
    flood(&mut house, &"e".repeat(128), "vase", 210_000);
    house.bids(&[("zoe", "5000"), ("ann", "5000")]);
    house.close();
    let refusals = ["history", "duty"].map(|function| {
        let asker = house.network.client(&node(1));
        house.network.query(0, &asker, (MARKET, function), json!({"lot": "vase"})).err()
    });
    assert_eq!(refusals, [None, None]);
}
