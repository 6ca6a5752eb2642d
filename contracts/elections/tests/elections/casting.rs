use orderless_elections::Ballot;
use orderless_sdk::{Hash, serde_json, testing::*};

use crate::station::*;

#[test]
fn the_highest_clock_counts_in_whatever_order_and_however_often_ballots_are_relayed() {
    for seed in 0..4 {
        let mut station = Station::opened(json!({}), &["ann"]);
        let first = station.sign("ann", &[&[0]]);
        let second = station.sign("ann", &[&[1]]);
        station.network.partition(&["org1", "org2"]);
        let later = station.relay("gateway@org1", &second).unwrap();
        let earlier = station.relay("gateway@org3", &first).unwrap();
        station.network.heal_shuffled(seed);
        station.relay("thief@org4", &first).unwrap();
        assert_eq!([station.fate(&earlier), station.fate(&later)], ["replaced", "cast"]);

        let result = station.close();
        assert_eq!(result["questions"]["mayor"]["winners"], json!(["Bob"]));
        assert_eq!([&result["figures"]["ballots"], &result["figures"]["replaced"]], [2, 1]);
        assert_eq!([station.fate(&earlier), station.fate(&later)], ["replaced", "counted"]);
        assert_eq!(station.fate(&json!(Hash::default())), "unknown");
    }
}

#[test]
fn of_two_ballots_at_one_clock_exactly_one_counts() {
    let mut station = Station::opened(json!({}), &["ann"]);
    let ballots = [0, 1].map(|choice| station.sign_at("ann", 7, &[&[choice]]));
    let trackers = ballots.map(|ballot| station.relay("gateway", &ballot).unwrap());
    assert_eq!(station.close()["figures"]["counted"], 1);
    assert_eq!(trackers.iter().filter(|tracker| station.fate(tracker) == "counted").count(), 1);
}

#[test]
fn a_relay_can_change_nothing_of_a_ballot() {
    let mut station = Station::opened(json!({}), &["ann", "bob"]);
    let good = station.sign("ann", &[&[0, 1]]);
    let other_answers = station.sign("ann", &[&[1, 0]]).content;
    let other_election = secret("ann").sign(Hash([1; 32]), good.clock, [0; 16], &[vec![0]]);
    let forgeries = [
        Ballot { voter: key("bob"), ..good.clone() },
        Ballot { clock: good.clock + 1, ..good.clone() },
        Ballot { content: other_answers, ..good.clone() },
        Ballot { signature: good.signature[..63].into(), ..good.clone() },
        other_election,
    ];
    for forgery in &forgeries {
        assert_eq!(station.relay("gateway", forgery).unwrap_err().code, "bad_signature");
    }
    assert_eq!(station.vote("eve", &[&[0]]).unwrap_err().code, "not_on_roll");
    assert_eq!(station.close()["voted"], 0);
}

#[test]
fn a_ballot_must_fit_its_questions() {
    let questions =
        [question("mayor", "irv", &["Ann", "Bob"]), question("chair", "plurality", &["Cy", "Di"])];
    let mut station = Station::opened(json!({"questions": questions}), &["ann"]);
    let misfits: [&[&[u8]]; 5] =
        [&[&[0]], &[&[0], &[0], &[]], &[&[2], &[]], &[&[0, 0], &[]], &[&[], &[0, 1]]];
    for answers in misfits {
        assert_eq!(station.vote("ann", answers).unwrap_err().code, "bad_ballot", "{answers:?}");
    }
    station.vote("ann", &[&[1, 0], &[]]).unwrap();
    let questions = &station.close()["questions"];
    assert_eq!(
        [&questions["mayor"]["winners"], &questions["chair"]["winners"]],
        [&json!(["Bob"]), &json!([])]
    );
    assert_eq!(questions["chair"]["ballots"]["blank"], 1);
}

#[test]
fn whoever_uses_a_link_first_cannot_take_the_highest_clock() {
    let mut station = Station::opened(json!({}), &["ann"]);
    let highest = station.sign_at("ann", u64::MAX, &[&[0]]);
    assert_eq!(station.relay("thief", &highest).unwrap_err().code, "bad_ballot_clock");
}

#[test]
fn a_certificate_does_not_call_a_replaced_ballot_counted() {
    let mut station = Station::opened(json!({}), &["ann", "bob"]);
    let mut arguments = serde_json::to_value(station.sign("ann", &[&[0]])).unwrap();
    arguments["election"] = json!("city");
    let replaced = station.network.endorse("gateway", "cast", arguments).unwrap();
    ORGS.iter().for_each(|org| station.network.deliver(&replaced, org).unwrap());
    station.vote("ann", &[&[2]]).unwrap();
    station.close();
    let sentences = station.network.certified("city", &[&replaced]);
    assert!(sentences[1].starts_with("Only the 2 on its roll could take part. "), "{sentences:?}");
    assert!(sentences.contains(&r#"Its result for mayor was "Cy"."#.into()), "{sentences:?}");
    assert!(sentences.last().unwrap().ends_with(" is in the final set."), "{sentences:?}");
}

#[test]
fn a_tie_is_reported_and_broken_by_the_rule_in_the_terms() {
    for (ties, by) in [("lot", "lot"), ("listed", "order")] {
        let questions = [question("chair", "plurality", &["Cy", "Di"])];
        let mut station = Station::opened(json!({"ties": ties, "questions": questions}), &["ann", "bob"]);
        station.vote("ann", &[&[1]]).unwrap();
        station.vote("bob", &[&[0]]).unwrap();
        let result = station.close();
        let count = &result["questions"]["chair"];
        assert_eq!([&count["ties"][0]["tied"], &count["ties"][0]["by"]], [&json!(["Cy", "Di"]), &json!(by)]);
        assert_eq!(result["lot_seed"].is_string(), ties == "lot");
        assert!(ties == "lot" || count["winners"] == json!(["Cy"]));
    }
}
