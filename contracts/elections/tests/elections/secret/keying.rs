use std::time::Duration;

use orderless_sdk::{Time, testing::*};

use super::hall::*;
use crate::station::HOUR;

const WHERE: &[&str] = &["attempt", "step", "waiting_for"];
const WHO: &[&str] = &["trustees", "threshold"];

fn left_out(hall: &Hall) -> Value {
    hall.progress(&["left_out"])[0].take()
}

#[test]
fn the_threshold_leaves_room_for_the_faulty_and_is_never_one() {
    for (orgs, wanted, threshold, vouchers) in
        [(2, None, 2, 2), (3, Some(2), 2, 2), (4, None, 3, 2), (4, Some(4), 4, 2), (7, None, 5, 3)]
    {
        let mut hall = Hall::new(orgs);
        hall.open(json!({"secrecy": {"threshold": wanted}})).unwrap();
        assert_eq!(hall.stage(), "keying");
        hall.make_key(&(1..=orgs).collect::<Vec<_>>());
        let keys = hall.keys();
        let holders = keys.holders();
        assert_eq!((holders.orgs.len(), holders.threshold, holders.vouchers), (orgs, threshold, vouchers));
    }
    assert_eq!(code(Hall::new(1).open(json!({}))), "lone_organisation");
    for threshold in [1, 5] {
        let refusal = Hall::new(4).open(json!({"secrecy": {"threshold": threshold}})).unwrap_err();
        assert!(refusal.message.contains("from 2 to 4"), "{refusal}");
    }
}

#[test]
fn joining_waits_its_time_for_all_and_then_for_all_but_the_faulty() {
    let mut hall = Hall::keying(json!({}));
    hall.steps(1, &[1, 2]);
    hall.hurry_after(PATIENCE);
    assert_eq!(hall.progress(WHERE), json!([1, "join", ["org3", "org4"]]));
    hall.steps(1, &[3]);
    hall.hurry_after(PATIENCE - Duration::from_secs(1));
    assert_eq!(hall.progress(WHERE), json!([1, "join", ["org4"]]));
    assert!(!hall.duties().is_overdue);

    let too_late = hall.message(4);
    hall.hurry_after(Duration::from_secs(1));
    assert_eq!(code(hall.send(4, too_late)), "bad_key_message");
    hall.steps(3, &[1, 2, 3]);
    assert_eq!(hall.progress(WHO), json!([["org1", "org2", "org3"], 2]));

    hall.officer("close", json!({})).unwrap();
    assert_eq!(code(hall.node(4, "put_piece", json!({"piece": "00"}))), "not_trustee");
    assert_eq!(code(hall.node(4, "offer_shuffle", json!({"position": 0, "pieces": []}))), "not_trustee");
    assert_eq!(code(hall.node(4, "attest", json!({"result": ""}))), "not_trustee");
}

#[test]
fn one_that_falls_silent_is_left_out_unless_it_is_needed() {
    let mut hall = Hall::keying(json!({}));
    hall.steps(1, &ALL);
    hall.steps(1, &[1, 2, 3]);
    let stale = hall.message(4);
    hall.hurry_after(PATIENCE);
    assert_eq!(left_out(&hall), json!([{"org": "org4", "reason": "silent"}]));
    assert_eq!(code(hall.send(4, hall.message(4))), "not_trustee");

    // The second attempt waits twice as long, and cannot spare both.
    hall.steps(2, &[1, 2, 3]);
    hall.steps(1, &[1, 2]);
    hall.hurry_after(PATIENCE);
    assert_eq!(hall.progress(WHERE), json!([2, "reveal", ["org3"]]));
    hall.hurry_after(PATIENCE);
    assert_eq!(hall.progress(WHERE), json!([3, "join", ["org1", "org2", "org4"]]));
    assert_eq!(code(hall.send(4, stale)), "bad_key_message");

    // If the one that was taken back stays away, the other gets its chance.
    hall.steps(1, &[1, 2]);
    hall.hurry_after(3 * PATIENCE);
    assert_eq!(left_out(&hall), json!([]));
    hall.steps(1, &[3]);
    hall.hurry_after(3 * PATIENCE);
    hall.steps(3, &[1, 2, 3]);
    assert_eq!(hall.progress(WHO), json!([["org1", "org2", "org3"], 2]));
}

#[test]
fn a_dealer_of_a_bad_share_is_left_out_for_good() {
    let mut hall = Hall::keying(json!({}));
    hall.steps(2, &ALL);
    let mut reveal = hall.message(2);
    *reveal.last_mut().unwrap() ^= 1;
    hall.send(2, reveal).unwrap();
    hall.steps(1, &[1, 3, 4]);
    hall.steps(1, &[4]);
    let liar = json!([{"org": "org2", "reason": "lied"}]);
    assert_eq!(left_out(&hall), liar);

    hall.hurry_after(2 * PATIENCE);
    assert_eq!(left_out(&hall), liar);
    assert_eq!(code(hall.send(2, hall.message(2))), "not_trustee");
    hall.make_key(&[1, 3, 4]);
}

#[test]
fn a_threshold_that_the_terms_ask_for_is_never_lowered() {
    let mut hall = Hall::keying(json!({"threshold": 4}));
    hall.steps(1, &[1, 2, 3]);
    hall.hurry_after(PATIENCE);
    assert_eq!(hall.progress(WHERE), json!([1, "join", ["org4"]]));
    hall.steps(1, &[4]);
    hall.steps(1, &[1, 2, 3]);
    hall.hurry_after(PATIENCE);
    assert_eq!(hall.progress(WHERE), json!([2, "join", ["org1", "org2", "org3", "org4"]]));
}

#[test]
fn only_a_node_acts_as_a_trustee_and_only_in_its_own_name() {
    let mut hall = Hall::new(4);
    hall.create(json!({})).unwrap();
    assert_eq!(code(hall.node(1, "hurry", json!({}))), "not_secret");
    hall.officer("open", json!({})).unwrap();
    for (function, arguments) in [
        ("make_key", json!({"message": "00"})),
        ("hurry", json!({})),
        ("allow_changes", json!({"changes": 9})),
        ("put_piece", json!({"piece": "00"})),
        ("offer_shuffle", json!({"position": 0, "pieces": []})),
        ("approve_shuffle", json!({"position": 0, "author": "org1"})),
        ("offer_decryption", json!({"pieces": []})),
        ("attest", json!({"result": ""})),
    ] {
        assert_eq!(code(hall.officer(function, arguments)), "not_node", "{function}");
    }
    assert_eq!(code(hall.call("node@org1", "hurry", json!({}))), "not_node");
    assert_eq!(code(hall.send(2, hall.message(1))), "bad_key_message");
    assert_eq!(code(hall.send(2, Vec::new())), "bad_key_message");
    assert_eq!(hall.progress(WHO), json!([[], null]));
}

#[test]
fn a_deadline_can_move_later_while_the_key_is_made() {
    let mut hall = Hall::new(4);
    let start = Time::from(hall.network.now);
    hall.open(json!({"closes_at": start + HOUR})).unwrap();
    hall.network.advance(2 * HOUR);
    hall.officer("extend", json!({"closes_at": start + 3 * HOUR})).unwrap();
    hall.network.advance(2 * HOUR);
    hall.officer("extend", json!({"closes_at": start + 5 * HOUR})).unwrap();
    hall.make_key(&ALL);
    hall.vote("ann", 0);
    hall.network.advance(2 * HOUR);
    assert!(hall.duties().counting.is_some());
}
