use orderless_sdk::{serde_json, testing::*};

use crate::station::*;

#[test]
fn voting_runs_from_its_opening_time_to_a_deadline_that_can_only_move_later() {
    let mut station = Station::empty();
    let start = station.network.now();
    let times = json!({"opens_at": start + HOUR, "closes_at": start + 2 * HOUR, "early_close": false});
    station.open(times, &["ann", "bob", "cy"]);
    assert_eq!(station.stage(), "scheduled");
    assert_eq!(station.vote("ann", &[&[0]]).unwrap_err().code, "not_open");
    station.network.advance(HOUR);
    station.vote("ann", &[&[0]]).unwrap();

    assert_eq!(station.refusal("extend", json!({"closes_at": start + HOUR})), "earlier_deadline");
    for _ in 0..2 {
        station.call("extend", json!({"closes_at": start + 4 * HOUR})).unwrap();
    }
    station.network.advance(2 * HOUR);
    station.vote("bob", &[&[0]]).unwrap();
    assert_eq!(station.refusal("close", json!({})), "too_early");
    station.network.advance(HOUR);
    assert_eq!(station.stage(), "final");
    assert_eq!(station.vote("cy", &[&[1]]).unwrap_err().code, "closed");
    assert_eq!(station.refusal("extend", json!({"closes_at": start + 9 * HOUR})), "closed");
    assert_eq!(station.refusal("cancel", json!({"reason": "We lost"})), "closed");
    assert_eq!(station.close()["voted"], 2);

    let times = station.query("turnout", json!({}))["times"].clone();
    let totals: Vec<u64> =
        times.as_array().unwrap().iter().map(|point| point["voted"].as_u64().unwrap()).collect();
    assert!(totals.is_sorted() && totals[totals.len() / 2] == 1 && totals.last() == Some(&2), "{totals:?}");
}

#[test]
fn it_closes_early_once_everyone_has_voted() {
    let mut station = Station::opened(json!({"early_close": false}), &["ann", "bob"]);
    station.vote("ann", &[&[0]]).unwrap();
    station.vote("ann", &[&[1]]).unwrap();
    assert_eq!(station.refusal("close", json!({})), "too_early");
    let soon = station.network.now() + HOUR;
    assert_eq!(station.refusal("extend", json!({"closes_at": soon})), "deadline_too_soon");
    station.vote("bob", &[&[1]]).unwrap();
    assert_eq!(station.close()["final"], true);
}

#[test]
fn a_cancelled_election_has_no_count() {
    let mut station = Station::opened(json!({}), &["ann"]);
    let tracker = station.vote("ann", &[&[0]]).unwrap();
    for reason in ["A name was left out", "Another reason"] {
        station.call("cancel", json!({"reason": reason})).unwrap();
    }
    assert_eq!(station.vote("ann", &[&[0]]).unwrap_err().code, "cancelled");
    assert_eq!([station.stage(), station.fate(&tracker)], ["cancelled", "cancelled"]);
    let result = station.query("result", json!({}));
    assert_eq!([&result["cancelled"], &result["questions"]], [&json!("A name was left out"), &json!({})]);
    let sentences = station.network.certified("city", &[]);
    assert_eq!(sentences[1], "Only the 1 on its roll could take part.");
    assert_eq!(sentences.last().unwrap(), "Nobody won: it was cancelled.");
}

#[test]
fn a_ballot_that_is_held_back_past_the_close_is_late() {
    let mut station = Station::opened(json!({}), &["ann"]);
    let mut arguments = serde_json::to_value(station.sign("ann", &[&[0]])).unwrap();
    arguments["election"] = json!("city");
    let held = station.network.endorse("gateway", "cast", arguments).unwrap();
    assert_eq!(station.close()["voted"], 0);
    assert_eq!(station.network.deliver(&held, "org2").unwrap_err().code, "late");
}
