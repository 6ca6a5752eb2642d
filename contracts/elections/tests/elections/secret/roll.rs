use orderless_elections::{
    RollLine,
    secret::{Census, StubLine},
};
use orderless_sdk::{Hash, Page, testing::*};

use super::hall::*;
use crate::station::{draft, key, question};

#[test]
fn weights_freeze_at_the_opening_and_never_go_with_rankings() {
    let mut hall = Hall::new(4);
    hall.create(json!({})).unwrap();
    let heavy = json!({"voter": key("ann"), "weight": 7});
    let newcomer = json!({"voters": [key("eve")], "weights": [2]});
    assert_eq!(code(hall.officer("reweigh", heavy.clone())), "weights_with_ranking");
    assert_eq!(code(hall.officer("enrol", newcomer.clone())), "weights_with_ranking");

    let summed = json!({"secret": true, "questions": [question("mayor", "plurality", &["Ann", "Bob"])]});
    hall.officer("revise", json!({"draft": draft(summed)})).unwrap();
    hall.officer("reweigh", heavy.clone()).unwrap();
    let ranked = json!({"draft": draft(json!({"secret": true}))});
    assert_eq!(code(hall.officer("revise", ranked)), "weights_with_ranking");

    hall.officer("open", json!({})).unwrap();
    hall.officer("reweigh", heavy).unwrap();
    assert_eq!(code(hall.officer("reweigh", json!({"voter": key("bob"), "weight": 2}))), "weights_frozen");
    assert_eq!(code(hall.officer("enrol", newcomer)), "weights_frozen");
    let figures = hall.officer("reissue", json!({"voter": key("ann"), "new_voter": key("eve")})).unwrap();
    assert_eq!(figures["weight"], 10);
}

#[test]
fn changes_past_the_free_ones_need_two_organisations_of_four() {
    let mut hall = Hall::keying(json!({"free_changes": 2}));
    let strike = |voter| json!({"voters": [key(voter)]});
    assert_eq!(code(hall.officer("strike", json!({"voters": VOTERS.map(key)}))), "needs_approval");
    hall.officer("strike", strike("ann")).unwrap();
    hall.officer("enrol", strike("eve")).unwrap();
    hall.officer("strike", strike("ann")).unwrap();
    let reissue = json!({"voter": key("bob"), "new_voter": key("fay")});
    for (function, arguments) in
        [("strike", strike("bob")), ("enrol", strike("gus")), ("reissue", reissue.clone())]
    {
        assert_eq!(code(hall.officer(function, arguments)), "needs_approval", "{function}");
    }

    for _ in 0..2 {
        assert_eq!(hall.node(1, "allow_changes", json!({"changes": 100})).unwrap(), 2);
    }
    assert_eq!(hall.node(4, "allow_changes", json!({"changes": 3})).unwrap(), 3);
    hall.officer("reissue", reissue).unwrap();
    assert_eq!(code(hall.officer("strike", strike("cy"))), "needs_approval");
    hall.network.remove_member(3);
    assert_eq!(hall.progress(&["changes_allowed"]), json!([2]));
}

#[test]
fn the_least_turnout_counts_only_the_opening_roll() {
    let refusal = Hall::new(4).open(json!({"secrecy": {"least_turnout": 5}})).unwrap_err();
    assert!(refusal.message.contains("only 4 are on the roll"), "{refusal}");

    let mut hall = Hall::voting(json!({"least_turnout": 2}));
    hall.officer("enrol", json!({"voters": [key("eve")]})).unwrap();
    hall.officer("reissue", json!({"voter": key("bob"), "new_voter": key("fay")})).unwrap();
    for voter in ["ann", "ann", "cy", "eve", "fay"] {
        hall.vote(voter, 0);
    }
    let suffices = |hall: &Hall| {
        let roll: Page<Hash, RollLine> = hall.query("roll", json!({}));
        let stubs: Page<Hash, StubLine> = hall.query("stubs", json!({}));
        hall.keys().has_least_turnout(Census::take(roll.items, stubs.items).opening_voters(&[]))
    };
    assert!(suffices(&hall));
    hall.officer("strike", json!({"voters": [key("cy")]})).unwrap();
    assert!(!suffices(&hall));
}

#[test]
fn no_terms_let_an_officer_strike_more_than_a_small_share_alone() {
    let refusal = Hall::new(4).open(json!({"secrecy": {"free_changes": 6}})).unwrap_err();
    assert!(
        refusal.message.starts_with("secrecy.free_changes: with 4 on the roll it is at most 5"),
        "{refusal}"
    );

    let mut hall = Hall::new(4);
    hall.create(json!({"secrecy": {"free_changes": 10}})).unwrap();
    let others: Vec<Hash> = (0..95).map(|number| key(&number.to_string())).collect();
    hall.officer("enrol", json!({"voters": others})).unwrap();
    assert_eq!(code(hall.officer("open", json!({}))), "bad_draft");
    hall.officer("enrol", json!({"voters": [key("eve")]})).unwrap();
    hall.officer("open", json!({})).unwrap();
}
