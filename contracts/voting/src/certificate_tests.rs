//! What an election's result certificate says.

use std::time::Duration;

use orderless_sdk::testing::*;

use super::Voting;

const DAY: Duration = Duration::from_secs(24 * 60 * 60);

fn open(network: &mut TestNetwork, creator: &str, mut terms: Value) {
    terms["election"] = json!("city");
    terms["choices"] = json!(["b", "a \"quoted\""]);
    network.call(creator, "create", terms).unwrap();
}

fn vote(network: &mut TestNetwork, voter: &str, choice: &str) -> Endorsed {
    let ballot = network.endorse(voter, "vote", json!({"election": "city", "choice": choice})).unwrap();
    ORGS.iter().for_each(|org| network.deliver(&ballot, org).unwrap());
    ballot
}

fn close(network: &mut TestNetwork, creator: &str) {
    network.call(creator, "close", json!({"election": "city"})).unwrap();
}

#[test]
fn a_certificate_shows_who_took_the_name_its_roll_and_an_early_close() {
    let mut network = TestNetwork::new::<Voting>();
    let deadline = network.now() + 7 * DAY;
    open(&mut network, "eve@org4", json!({"roll": ["eve@org4", "al@org1"], "closes_at": deadline}));
    vote(&mut network, "eve@org4", "b");
    let closed = network.now();
    close(&mut network, "eve@org4");
    // printf 'al@org1\neve@org4\n' | sha256sum
    let roll = "4dd434964f79f5c21e875c0d325ebcb6c8b34a5ca66fde11e34c1e2db302f398";
    let expected = [
        r#""city" was created by "eve@org4"."#,
        r#"Its choices were "b", "a \"quoted\""."#,
        &format!(
            r#"Only the 2 on its roll could take part: "al@org1", "eve@org4". The roll's SHA-256 is {roll}."#
        ),
        &format!("Its deadline was {deadline}, but it was closed early, at {closed}."),
        r#""b" won."#,
    ];
    assert_eq!(network.certified("city", &[]), expected);
}

#[test]
fn nobody_wins_a_tie_or_an_election_without_ballots() {
    let mut network = TestNetwork::new::<Voting>();
    let deadline = network.now() + DAY;
    open(&mut network, "clerk", json!({"closes_at": deadline}));
    network.advance(DAY);
    let expected = [
        "It had no roll, so any client could take part, unless governance restricted who may call.",
        &format!("It ran until its deadline, {deadline}."),
        "Nobody won: no ballot counts for any choice.",
    ];
    assert_eq!(network.certified("city", &[])[2..], expected);

    let mut network = TestNetwork::new::<Voting>();
    open(&mut network, "clerk", json!({}));
    vote(&mut network, "ann", "b");
    vote(&mut network, "bob", "a \"quoted\"");
    close(&mut network, "clerk");
    assert_eq!(network.certified("city", &[])[4], r#"Nobody won: "a \"quoted\"", "b" are tied."#);
}

#[test]
fn a_certificate_tells_counted_ballots_from_replaced_and_spoiled_ones() {
    let mut network = TestNetwork::new::<Voting>();
    open(&mut network, "clerk", json!({}));
    let replaced = vote(&mut network, "ann", "b");
    let counted = vote(&mut network, "ann", "b");
    let spoiled = vote(&mut network, "bob", "b");
    network.repeat_clock();
    vote(&mut network, "bob", "a \"quoted\"");
    close(&mut network, "clerk");
    for (ballot, fate) in [(counted, "was counted"), (replaced, "was replaced"), (spoiled, "is spoiled")] {
        let sentence = network.certified("city", &[&ballot]).pop().unwrap();
        assert!(sentence.contains(fate), "{sentence}");
    }
}

#[test]
fn the_most_choices_with_the_longest_names_are_all_bound() {
    let mut network = TestNetwork::new::<Voting>();
    let choices: Vec<String> = (0..1000).map(|number| format!("{number:03}{}", "\"".repeat(125))).collect();
    network.call("clerk", "create", json!({"election": "city", "choices": choices})).unwrap();
    close(&mut network, "clerk");
    assert_eq!(network.outcome("city").unwrap()["counts"].as_object().unwrap().len(), 1000);
    assert_eq!(network.certified("city", &[])[1].split(", ").count(), 1000);
}
