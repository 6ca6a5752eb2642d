//! The ordered lane when organisations are down.

use serde_json::json;

use crate::harness::{Site, json_of, wait_until};

#[test]
fn without_a_quorum_an_ordered_call_times_out_and_can_be_looked_up_while_votes_go_on() {
    let mut site = Site::running("");
    site.open_election();
    site.converge();
    assert_eq!(site.ok("status")["wrong_clocks"], json!([]));
    site.kill("org3");
    site.kill("org4");
    let words = ["quorum", "may still run", "orderless lookup auction"];
    let failure = site.fails("call auction create --as admin auction=lot --timeout 5", &words);
    let lookup = format!("lookup auction {}", failure["tx"].as_str().unwrap());
    assert_eq!(site.ok(&lookup)["status"], "pending");
    site.vote(0..9);

    site.start("org3");
    site.start("org4");
    wait_until("the call has run", || json_of(&site.run(&lookup))["status"] == "executed");
    site.ok(&format!("{lookup} --receipt created.json"));
    assert_eq!(site.ok("receipt verify created.json")["arguments"]["auction"], "lot");
    assert_eq!(site.everywhere("voting tally election=city")["counts"], json!({"a": 6, "b": 3}));
}

#[test]
fn sabr_with_one_of_three_dead_never_overdraws_and_closes_an_election() {
    let mut site = Site::running("--engine sabr --orgs 3");
    site.open_election();
    site.kill("org1");
    site.ok("identity new bob");
    site.ok("call bank deposit --as admin account=bob@org1 amount=100");
    let outputs = site.race([50, 60].map(|amount| format!("call bank withdraw --as bob amount={amount}")));
    let left = match [0, 1]
        .map(|index| json_of(&outputs[index])["error"]["code"].clone())
        .map(|code| code == "insufficient_funds")
    {
        [false, true] => "50.00",
        [true, false] => "40.00",
        _ => panic!("exactly one should be refused: {outputs:?}"),
    };
    assert_eq!(site.ok("query bank balance account=bob@org1")["amount"], left);

    site.vote(0..9);
    let closed = site.ok("call voting close --as admin election=city --receipt result.json --timeout 120");
    assert_eq!(closed["result"], json!({"counts": {"a": 6, "b": 3}, "spoiled": 0, "final": true}));
    assert_eq!(site.ok("receipt verify result.json")["valid"], true);
}
