//! Elections that open with no coordination.

use orderless_sdk::testing::*;

use super::Voting;

fn open(network: &mut TestNetwork, client: &str, terms: Value) -> Result<String, Refusal> {
    let mut arguments = json!({"title": "Lunch", "choices": ["soup", "caf\u{e9}"]});
    arguments.as_object_mut().unwrap().extend(terms.as_object().unwrap().clone());
    Ok(network.call(client, "open", arguments)?["election"].as_str().unwrap().to_owned())
}

fn vote(network: &mut TestNetwork, voter: &str, election: &str, choice: &str) -> Result<Value, Refusal> {
    network.call(voter, "vote", json!({"election": election, "choice": choice}))
}

#[test]
fn each_side_of_a_partition_opens_and_votes_and_the_same_terms_are_one_election() {
    let mut network = TestNetwork::new::<Voting>();
    network.partition(&["org1", "org2"]);
    let west = open(&mut network, "clerk@org1", json!({})).unwrap();
    let east = open(&mut network, "clerk@org3", json!({})).unwrap();
    assert_ne!(west, east, "the creator is part of the id");
    assert_eq!(open(&mut network, "clerk@org1", json!({})).unwrap(), west);
    vote(&mut network, "ann@org2", &west, "soup").unwrap();
    vote(&mut network, "bob@org4", &east, "cafe\u{301}").unwrap();
    assert_eq!(vote(&mut network, "bob@org4", &west, "soup").unwrap_err().code, "not_published");

    network.heal();
    vote(&mut network, "bob@org4", &west, "soup").unwrap();
    assert_eq!(network.query("tally", json!({"election": east})).unwrap()["counts"]["caf\u{e9}"], 1);
    let listed = network.query("opened", json!({"limit": 1})).unwrap();
    assert_eq!(listed["items"][0]["election"], *west.as_str().min(&east));
    let rest = network.query("opened", json!({"after": listed["next"]})).unwrap();
    assert_eq!(rest["items"].as_array().unwrap().len(), 1);

    let close = json!({"election": west});
    assert_eq!(network.call("clerk@org3", "close", close.clone()).unwrap_err().code, "not_creator");
    network.call("clerk@org1", "close", close).unwrap();
    assert_eq!(network.outcome(&west).unwrap()["counts"], json!({"soup": 2, "caf\u{e9}": 0}));
    assert!(network.certified(&west, &[]).contains(&r#"Its title was "Lunch"."#.into()));
    assert_eq!(vote(&mut network, "cy", &west, "soup").unwrap_err().code, "closed");
    assert_eq!(open(&mut network, "clerk@org1", json!({})).unwrap_err().code, "already_closed");
}

#[test]
fn the_published_roll_and_choices_bind_every_ballot() {
    let mut network = TestNetwork::new::<Voting>();
    let keys = json!({"bob@org1": network.key_of("cy"), "ann@org1": network.key_of("ann")});
    let roll = json!({"roll": ["ann@org1", "bob@org1", "Dee@org1"], "keys": keys});
    let id = open(&mut network, "clerk", roll).unwrap();
    vote(&mut network, "ann", &id, "soup").unwrap();
    for (voter, choice, code) in
        [("ann", "stew", "unknown_choice"), ("bob", "soup", "wrong_key"), ("cy", "soup", "not_on_roll")]
    {
        assert_eq!(vote(&mut network, voter, &id, choice).unwrap_err().code, code);
    }
    assert!(vote(&mut network, "dee", &id, "soup").unwrap_err().message.contains("Dee@org1"));
    let shouted = format!("id-{}", id["id-".len()..].to_uppercase());
    assert_eq!(vote(&mut network, "ann", &shouted, "soup").unwrap_err().code, "unknown_election");

    let long: Vec<_> = (0..1001).map(|voter| format!("voter{voter}@org1")).collect();
    for (terms, code) in [
        (json!({"roll": long}), "long_roll"),
        (json!({"roll": ["ann@nowhere"]}), "unknown_org"),
        (json!({"choices": []}), "bad_choices"),
        (json!({"title": ""}), "bad_name"),
    ] {
        assert_eq!(open(&mut network, "clerk", terms).unwrap_err().code, code);
    }
}

#[test]
fn a_name_is_unique_and_leads_to_the_same_ballots() {
    let mut network = TestNetwork::new::<Voting>();
    let id = open(&mut network, "clerk", json!({})).unwrap();
    let create = |name: &str| json!({"election": name, "choices": ["x"]});
    let name = |name: &str| json!({"election": id, "name": name});
    network.call("clerk", "create", create("taken")).unwrap();
    assert_eq!(network.call("clerk", "name", name("taken")).unwrap_err().code, "election_exists");
    assert_eq!(network.call("ann", "name", name("lunch")).unwrap_err().code, "not_creator");
    assert_eq!(network.call("ann", "create", create(&id)).unwrap_err().code, "bad_name");
    network.call("clerk", "name", name("lunch")).unwrap();
    assert_eq!(network.call("ann", "create", create("lunch")).unwrap_err().code, "election_exists");

    vote(&mut network, "ann", &id, "caf\u{e9}").unwrap();
    vote(&mut network, "ann", "lunch", "soup").unwrap();
    let lunch = json!({"election": "lunch"});
    assert_eq!(network.query("election", lunch.clone()).unwrap()["voters"], 1);
    assert_eq!(network.query_as("ann", "ballot", lunch.clone()).unwrap()["choice"], "soup");
    network.call("clerk", "close", lunch.clone()).unwrap();
    let result = json!({"counts": {"soup": 1, "caf\u{e9}": 0}, "spoiled": 0, "final": true});
    assert_eq!(network.query("tally", lunch).unwrap(), result);
    assert_eq!(network.outcome(&id).unwrap(), result);
}
