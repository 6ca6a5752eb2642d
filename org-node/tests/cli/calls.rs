//! Calls, queries and receipts.

use std::fs;

use serde_json::json;

use crate::harness::Site;

#[test]
fn an_election_ends_in_proofs_that_verify_with_every_node_stopped() {
    let mut site = Site::running("");
    site.open_election();
    site.vote(0..30);
    site.ok("identity new bob --org org3");
    site.ok("call voting vote --as bob election=city choice=a");
    let ballot = site.ok("call voting vote --as bob election=city choice=b --receipt ballot.json --certain");
    let tally = |is_final| json!({"counts": {"a": 20, "b": 11}, "spoiled": 0, "final": is_final});
    assert_eq!(site.everywhere("voting tally election=city"), tally(false));

    site.fails("call voting close --as bob election=city", &["admin@org1"]);
    assert_eq!(
        site.ok("call voting close --as admin election=city --receipt result.json")["result"],
        tally(true)
    );
    assert_eq!(site.everywhere("voting tally election=city"), tally(true));
    site.fails("call voting vote --as bob election=city choice=a", &["closed"]);
    site.ok("receipt result voting city --counted ballot.json --out counted.json");
    site.kill_all();

    assert_eq!(site.ok("receipt verify ballot.json")["tx"], ballot["tx"]);
    assert_eq!(site.ok("receipt verify result.json")["result"], tally(true));
    assert_eq!(site.ok("receipt verify counted.json")["counted"], json!([ballot["tx"]]));
    let honest = fs::read_to_string(site.path("ballot.json")).unwrap();
    site.write("forged.json", honest.replace("bob@org3", "eve@org3"));
    assert_eq!(site.fails("receipt verify forged.json", &["proves nothing"])["valid"], false);
    site.ok("init --dir other");
    site.fails("receipt verify result.json --dir other", &["not to this one"]);
}

#[test]
fn a_misspelling_lists_what_exists_and_changes_nothing() {
    let site = Site::running("--orgs 2");
    site.open_election();
    let before = site.converge()["orgs"][0]["ledgers"].clone();
    for (line, words) in [
        ("call votng vote --as admin", &["voting", "auction", "bank"][..]),
        ("call voting voet --as admin", &["create", "vote", "tally"]),
        ("call voting vote --as admin election=city choise=a", &["choise", "election, choice"]),
        ("call voting vote --as admin election=city choice=c", &["\"a\", \"b\""]),
        ("call voting vote --as admin election=ctiy choice=a", &["\"city\""]),
        ("call voting vote --as amdin election=city choice=a", &["amdin", "identity new"]),
        ("call voting tally --as admin election=city", &["orderless query"]),
        ("query voting tally election=city --org org5", &["org1, org2"]),
        ("call voting vote --as admin election=city choice=a --receipt no/such/file", &["cannot write"]),
    ] {
        site.fails(line, words);
    }
    assert_eq!(site.converge()["orgs"][0]["ledgers"], before);
}

#[test]
fn many_commands_share_one_wallet() {
    let site = Site::running("--orgs 2");
    site.ok("call auction create --as admin auction=lot");
    let enrolments = (0..8).map(|number| format!("identity new bidder{}", number % 4));
    let bids = (0..8).map(|_| "call auction bid --as bidder0 auction=lot increase=1.25".to_owned());
    for outputs in [site.race(enrolments), site.race(bids)] {
        assert!(outputs.iter().all(|output| output.status.success()), "{outputs:?}");
    }
    assert_eq!(site.ok("identity list")["identities"].as_array().unwrap().len(), 1 + 4);
    let highest = site.everywhere("auction highest auction=lot");
    assert_eq!((&highest["amount"], &highest["bidders"]), (&json!("10.00"), &json!(["bidder0@org1"])));
}
