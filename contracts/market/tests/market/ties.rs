use orderless_market::{Lot, Position, Stage, limits::TIE_PATIENCE};
use orderless_sdk::testing::*;

use crate::house::*;

/// Zoe and Ann bid the same. Ann's clock and name come first, and these organisations hold her bid first.
fn tied(orgs: usize, for_ann: &[usize]) -> House {
    let mut house = House::new(orgs);
    house.list(json!({})).unwrap();
    let ann = house.endorse("ann", "50");
    let zoe = house.endorse("zoe", "50");
    for org in 1..=orgs {
        for bid in if for_ann.contains(&org) { [&ann, &zoe] } else { [&zoe, &ann] } {
            house.network.commit(org - 1, bid).unwrap();
        }
    }
    house
}

#[test]
fn the_bid_that_most_organisations_held_first_wins_whatever_the_names_and_clocks() {
    let mut house = tied(4, &[4]);
    let leader_at = |org| house.ask_at::<Lot>(org, "bob", "lot", json!({"lot": "vase"})).leader.unwrap();
    assert_eq!((leader_at(1).name(), leader_at(4).name()), ("zoe", "ann"));
    assert_eq!(
        ["zoe", "ann"].map(|who| house.standing(who).position),
        [Position::TiedFirst, Position::TiedLater]
    );
    assert_eq!(house.close().stage, Stage::Closing);
    house.report(4);
    house.report(1);
    assert!(!house.view().r#final && house.duty(1).tie.is_none());
    house.report(2);
    assert_eq!(house.lead(), "50.00 zoe");
    assert_eq!(["zoe", "ann"].map(|who| house.standing(who).position), [Position::Won, Position::LostTie]);
    assert!(house.certified().contains("the earlier of the equal bids") && house.duty(3).is_over);
    house.network.audit(3).unwrap();
}

#[test]
fn a_report_comes_from_a_node_once_and_names_only_the_tied() {
    let mut house = tied(4, &[]);
    house.bid("bob", "20").unwrap();
    let report = |house: &mut House, who: &str, bidders: &[&str]| {
        house.call(who, "report_tie", json!({"bidders": bidders}))
    };
    assert_eq!(code(report(&mut house, &node(4), &["ann@org1"])), "out_of_turn");
    house.close();
    assert_eq!(code(report(&mut house, "ann", &["ann@org1"])), "not_node");
    for bidders in [&[][..], &["bob@org1"], &["ann@org1", "ann@org1"]] {
        assert_eq!(code(report(&mut house, &node(4), bidders)), "bad_report");
    }
    for _ in 0..3 {
        report(&mut house, &node(4), &["ann@org1"]).unwrap();
    }
    house.report(1);
    house.report(2);
    assert_eq!(house.lead(), "50.00 zoe");
}

#[test]
fn a_majority_decides_once_the_rest_have_been_waited_for() {
    let mut house = tied(3, &[]);
    house.close();
    house.report(1);
    house.report(2);
    assert!(house.duty(1).tie.is_none());
    house.wait(TIE_PATIENCE);
    house.report(1);
    assert!(house.view().r#final);
}

#[test]
fn the_first_of_very_many_equal_bids_wins() {
    let mut house = House::selling(json!({}));
    for number in (10..50).rev() {
        house.bid(&format!("b{number}"), "50").unwrap();
    }
    assert_eq!(house.lead(), "50.00 b49");
    house.close();
    [1, 2, 3].into_iter().for_each(|org| house.report(org));
    assert_eq!(house.view().winner.unwrap().name(), "b49");
}
