use std::time::Duration;

use orderless_elections::{ElectionResult, Notice, limits::STALLED_AFTER};
use orderless_ledger::seal_id;
use orderless_sdk::testing::*;

use super::hall::*;

fn closed() -> Hall {
    let mut hall = Hall::voting(json!({}));
    hall.vote("ann", 0);
    hall.officer("close", json!({})).unwrap();
    hall
}

fn result(election: &str, voted: u64) -> Value {
    let result = ElectionResult { election: election.into(), r#final: true, voted, ..Default::default() };
    json!({"result": json!(result).to_string()})
}

/// What the certificate of the result says.
fn certified(hall: &Hall) -> Value {
    let scope = hall.query::<Notice>("notice", json!({})).result_scope;
    let id = seal_id(hall.network.network().id(), "elections", &scope);
    hall.network.outcome(0, "elections", id).unwrap().result.unwrap().parse().unwrap()
}

#[track_caller]
fn assert_cancelled(hall: &mut Hall, reason: &str) {
    assert_eq!(hall.stage(), "cancelled");
    let result = certified(hall);
    assert_eq!(result, hall.query::<Value>("result", json!({})));
    assert_eq!([&result["final"], &result["questions"]], [&json!(true), &json!({})]);
    assert!(result["cancelled"].as_str().unwrap().contains(reason), "{result}");
    assert_eq!(hall.progress(&["step", "waiting_for"]), json!(["done", []]));
    assert_eq!(code(hall.decrypt(1)), "cancelled");
}

#[test]
fn a_count_takes_a_threshold_of_distinct_shuffles_and_two_who_attest_the_same() {
    let mut hall = Hall::voting(json!({}));
    let offer = |position| json!({"position": position, "pieces": []});
    assert_eq!(code(hall.node(1, "offer_shuffle", offer(0))), "out_of_turn");
    assert_eq!(code(hall.node(1, "attest", result("city", 1))), "out_of_turn");
    hall.officer("close", json!({})).unwrap();

    hall.node(4, "offer_shuffle", offer(0)).unwrap();
    hall.node(4, "approve_shuffle", json!({"position": 0, "author": "org4"})).unwrap();
    assert_eq!(code(hall.node(4, "offer_shuffle", offer(0))), "out_of_turn");
    hall.shuffle(&[1, 2]);
    assert_eq!(code(hall.node(1, "offer_shuffle", offer(2))), "out_of_turn");
    assert_eq!(code(hall.node(3, "offer_shuffle", offer(1))), "out_of_turn");
    assert_eq!(
        code(hall.node(3, "approve_shuffle", json!({"position": 0, "author": "org4"}))),
        "out_of_turn"
    );
    assert_eq!(code(hall.decrypt(1)), "out_of_turn");
    hall.shuffle(&[3]);
    assert_eq!(hall.progress(&["step", "shuffled"]), json!(["decrypt", ["org1", "org2", "org3"]]));
    hall.decrypt(1).unwrap();

    // A trustee's first word stands.
    for (org, voted) in [(4, 9), (4, 9), (1, 1), (4, 1), (1, 9)] {
        hall.node(org, "attest", result("city", voted)).unwrap();
        assert_eq!(hall.stage(), "closed");
    }
    hall.node(2, "attest", result("city", 1)).unwrap();
    assert_eq!(hall.stage(), "final");
    assert_eq!(certified(&hall)["voted"], 1);
    assert_eq!(code(hall.node(3, "attest", result("city", 9))), "closed");
    assert_eq!(code(hall.cancel()), "closed");
}

#[test]
fn it_can_be_cancelled_at_every_stage_before_its_close() {
    let mut hall = Hall::new(4);
    hall.create(json!({})).unwrap();
    hall.cancel().unwrap();
    assert_eq!(certified(&hall)["cancelled"], "A mistake");

    hall.election = "keying";
    hall.open(json!({})).unwrap();
    hall.steps(1, &ALL);
    hall.cancel().unwrap();
    assert_eq!(code(hall.send(1, hall.message(1))), "cancelled");
    assert_cancelled(&mut hall, "A mistake");

    hall.election = "voting";
    hall.open(json!({})).unwrap();
    hall.make_key(&ALL);
    let ballot = hall.vote("ann", 0);
    for _ in 0..2 {
        hall.cancel().unwrap();
    }
    assert_cancelled(&mut hall, "A mistake");
    assert_eq!(hall.fate(&ballot), "cancelled");
    assert!(hall.duties().counting.is_none());
}

#[test]
fn a_count_can_be_cancelled_once_it_has_stood_still_for_a_week() {
    let mut hall = closed();
    assert_eq!(code(hall.cancel()), "closed");
    let nearly = STALLED_AFTER - Duration::from_secs(60);
    hall.network.advance(nearly);
    hall.shuffle(&[1, 2, 3]);
    hall.decrypt(1).unwrap();
    hall.decrypt(2).unwrap();
    hall.network.advance(nearly);
    assert_eq!(code(hall.cancel()), "closed");
    hall.network.advance(Duration::from_secs(60));
    hall.cancel().unwrap();
    assert_cancelled(&mut hall, "A mistake");
}

#[test]
fn a_false_decryption_does_not_keep_a_dead_count_from_being_cancelled() {
    let mut hall = closed();
    hall.shuffle(&[1, 2, 3]);
    hall.network.advance(2 * STALLED_AFTER);
    for org in [1, 2, 4] {
        hall.decrypt(org).unwrap();
    }
    assert_eq!(code(hall.cancel()), "closed");
    hall.network.advance(STALLED_AFTER);
    hall.cancel().unwrap();
    assert_cancelled(&mut hall, "A mistake");
}

#[test]
fn removals_that_leave_too_few_holders_void_the_election() {
    let mut voting = Hall::voting(json!({}));
    voting.vote("ann", 0);
    for mut hall in [voting, closed()] {
        hall.network.remove_member(3);
        assert!(!hall.duties().is_overdue);
        hall.node(1, "hurry", json!({})).unwrap();
        assert_ne!(hall.stage(), "cancelled");
        hall.network.remove_member(2);
        assert!(hall.duties().is_overdue);
        hall.node(1, "hurry", json!({})).unwrap();
        assert_cancelled(&mut hall, "Too few");
    }
}

#[test]
fn one_that_has_decrypted_can_leave() {
    let mut hall = closed();
    hall.shuffle(&[1, 2, 3]);
    hall.decrypt(3).unwrap();
    hall.network.remove_member(3);
    hall.network.remove_member(2);
    hall.node(1, "hurry", json!({})).unwrap();
    assert_eq!(hall.stage(), "closed");
}
