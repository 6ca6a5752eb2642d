use orderless_elections::{Ballot, Circumstances, ElectionResult, RollLine, tally};
use orderless_sdk::{serde_json::from_value, testing::*};

use crate::station::*;

#[test]
fn changes_while_voting_is_open_show_in_figures_that_add_up() {
    let mut motion = question("rule", "motion", &["Yes", "No"]);
    motion["motion"] = json!({"threshold": "2/3", "base": "voting", "quorum": "50%"});
    let mut station = Station::opened(json!({"questions": [motion]}), &["ann", "bob", "cy", "di"]);
    station.vote("ann", &[&[1]]).unwrap();
    station.vote("ann", &[&[0]]).unwrap();
    let struck = station.vote("bob", &[&[1]]).unwrap();
    let lost = station.vote("cy", &[&[1]]).unwrap();
    for _ in 0..2 {
        station.call("strike", json!({"voters": [key("bob")]})).unwrap();
        station.call("reissue", json!({"voter": key("cy"), "new_voter": key("cy again")})).unwrap();
        station.call("reweigh", json!({"voter": key("ann"), "weight": 3})).unwrap();
        station.call("enrol", json!({"voters": [key("eve"), key("bob")], "weights": [2, 1]})).unwrap();
    }
    assert_eq!(station.vote("bob", &[&[0]]).unwrap_err().code, "struck");
    assert_eq!(station.vote("cy", &[&[0]]).unwrap_err().code, "reissued");
    station.vote("cy again", &[&[0]]).unwrap();
    station.vote("eve", &[&[1]]).unwrap();
    assert_eq!([station.fate(&struck), station.fate(&lost)], ["struck", "struck"]);

    let figures = json!({"on_roll": 4, "voted": 3, "ballots": 6, "counted": 3, "replaced": 1, "struck": 2, "spoiled": 0});
    let roll = json!({"voters": 4, "weight": 7, "added_late": 1, "struck": 1, "reissued": 1, "reweighed": 1});
    assert_eq!(station.query("turnout", json!({}))["figures"], figures);
    assert_eq!(station.query("election", json!({}))["roll"], roll);
    let result = station.close();
    assert_eq!([&result["figures"], &result["roll"]], [&figures, &roll]);
    let verdict = &result["questions"]["rule"]["motion"];
    assert_eq!(
        [&verdict["verdict"], &verdict["for"], &verdict["against"]],
        [&json!("carried"), &json!(4), &json!(2)]
    );
    assert_eq!(station.refusal("strike", json!({"voters": [key("ann")]})), "closed");

    let result: ElectionResult = from_value(result).unwrap();
    let lines: Vec<RollLine> = from_value(station.query("roll", json!({}))["items"].take()).unwrap();
    let ballots: Vec<Ballot> = from_value(station.query("ballots", json!({}))["items"].take()).unwrap();
    let ElectionResult { closes_at, closed_at, counted_at, .. } = result;
    let circumstances = Circumstances { ballots: 6, closes_at, closed_at, counted_at };
    let terms = station.query("notice", json!({}))["terms"].take();
    assert_eq!(tally(terms.as_str().unwrap(), lines, ballots, circumstances).unwrap(), result);
}

#[test]
fn each_organisation_keeps_its_own_part() {
    let mut station = Station::opened(json!({}), &["ann"]);
    station.call("appoint", json!({"officer": "dee@org2"})).unwrap();
    let mut refusal =
        |client, function, arguments| station.call_as(client, function, arguments).unwrap_err().code;
    assert_eq!(refusal("eve", "enrol", json!({"voters": [key("eve")]})), "not_officer");
    assert_eq!(refusal("dee@org2", "strike", json!({"voters": [key("ann")]})), "other_organisation");
    assert_eq!(refusal("dee@org2", "enrol", json!({"voters": [key("bob"), key("ann")]})), "key_taken");
    assert_eq!(refusal(CLERK, "enrol", json!({"voters": [key("bob")], "weights": [0]})), "bad_weight");
    assert_eq!(station.query("election", json!({}))["roll"]["voters"], 1);
}

#[test]
fn no_certificate_calls_a_ballot_counted_whose_whole_roll_was_struck() {
    let mut station = Station::opened(json!({}), &["ann"]);
    let mut arguments = json!(station.sign("ann", &[&[0]]));
    arguments["election"] = json!("city");
    let cast = station.network.endorse("gateway", "cast", arguments).unwrap();
    ORGS.iter().for_each(|org| station.network.deliver(&cast, org).unwrap());
    station.call("strike", json!({"voters": [key("ann")]})).unwrap();
    assert_eq!(station.close()["figures"]["counted"], 0);
    let sentences = station.network.certified("city", &[&cast]);
    assert!(sentences.last().unwrap().ends_with(" is in the final set."), "{sentences:?}");
}
