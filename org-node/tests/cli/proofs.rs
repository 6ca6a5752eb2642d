//! What `orderless receipt` says of a result, and across changes of the network.

use std::fs;

use serde_json::json;

use crate::harness::Site;

#[test]
fn a_certificate_shows_its_terms_and_a_replaced_ballot_and_outlives_a_change_of_keys() {
    let site = Site::running("");
    fs::copy(site.path(".orderless/network.json"), site.path("first.json")).unwrap();
    site.open_election();
    let yes = site.ok("call voting vote --as admin election=city choice=a --certain --receipt yes.json");
    let no = site.ok("call voting vote --as admin election=city choice=b --certain");
    site.ok("admin apply rotate-key org1 --timeout 120");
    site.ok("call voting close --as admin election=city --timeout 120");

    let counted = format!("--counted yes.json --counted {}", no["tx"].as_str().unwrap());
    let shown = site.ok(&format!("receipt result voting city {counted} --out result.json --timeout 120"));
    assert_eq!((&shown["counted"], &shown["replaced"]), (&json!([no["tx"]]), &json!([yes["tx"]])));
    assert_eq!((&shown["terms"]["creator"], &shown["warnings"]), (&json!("admin@org1"), &json!([])));
    let summary = shown["summary"].to_string();
    for words in ["was created by", "any client could take part", "had no deadline", " won.", "was replaced"]
    {
        assert!(summary.contains(words), "{summary}");
    }

    site.converge();
    site.ok("receipt anchor result.json --timeout 120");
    let anchored = site.ok("receipt anchor yes.json --out anchored.json --timeout 120");
    assert_eq!((&anchored["tx"], &anchored["epoch"]), (&yes["tx"], &json!(1)));
    assert_eq!(site.ok("receipt verify anchored.json --network first.json")["epoch"], 0);

    site.fails("admin apply retire-epochs 1", &["it has not ended"]);
    site.ok("admin apply retire-epochs --timeout 120");
    site.fails("receipt verify yes.json", &["epoch 0, which is retired", "receipt anchor"]);
    assert_eq!(site.ok("receipt verify anchored.json")["valid"], true);
    assert_eq!(site.ok("receipt verify result.json")["replaced"], shown["replaced"]);
    site.ok(&format!("lookup voting {} --receipt again.json --timeout 120", yes["tx"].as_str().unwrap()));
    assert_eq!(site.ok("receipt verify again.json")["epoch"], 2);
}
