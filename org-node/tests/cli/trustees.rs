//! Nodes as the trustees of secret elections.

use serde_json::{Value, json};

use crate::harness::{Site, files_in, wait_until};

const CLUB: &str = r#"{"election": "club", "secret": true, "early_close": true, "questions": [
    {"id": "chair", "method": "irv", "choices": ["Ann", "Bob", "Cy"]},
    {"id": "rule", "method": "motion"}]}"#;

fn stage(site: &Site) -> Value {
    site.ok("query elections notice election=club")["stage"].take()
}

fn shares_of(site: &Site, org: &str) -> usize {
    let is_share =
        |file: &&std::path::PathBuf| file.extension().is_some_and(|extension| extension == "share");
    files_in(&site.path(&format!(".orderless/{org}/data/shares"))).iter().filter(is_share).count()
}

#[test]
fn three_trustees_count_after_a_restart_and_without_the_fourth_and_erase_their_shares() {
    let mut site = Site::running("");
    site.write("club.json", CLUB);
    site.write("roll.csv", "voter\na\nb\nc\nd\n");
    site.ok("election create club.json --as admin");
    site.ok("election roll club roll.csv --as admin --links links.csv");
    site.ok("election open club --as admin");
    wait_until("the key is made", || stage(&site) == "open");
    assert_eq!(site.ok("query elections progress election=club")["threshold"], 3);

    let links = std::fs::read_to_string(site.path("links.csv")).unwrap();
    let links: Vec<&str> = links.split([',', '\n', '\r']).filter(|cell| cell.contains("/vote#")).collect();
    let votes = [
        (0, json!({"chair": ["Cy"], "rule": ["No"]})),
        (0, json!({"chair": ["Ann"], "rule": ["Yes"]})),
        (1, json!({"chair": ["Bob", "Ann"], "rule": ["Yes"]})),
        (2, json!({"chair": ["Bob"]})),
        (3, json!({"rule": ["No"]})),
    ];
    for (voter, answers) in votes {
        site.ok(&format!("election vote --link {} --answers {answers}", links[voter]));
    }
    assert_eq!(site.ok("election result club")["questions"], json!({}));
    site.kill("org1");
    site.kill("org2");
    site.start("org2");
    site.ok("call elections close election=club --as admin");
    wait_until("the result is final", || stage(&site) == "final");

    let result = site.ok("election result club");
    assert_eq!([&result["voted"], &result["figures"]["replaced"]], [4, 1]);
    assert_eq!(
        result["questions"]["chair"]["rounds"][0]["totals"],
        json!({"Ann": "1", "Bob": "2", "Cy": "0"})
    );
    let motion = &result["questions"]["rule"]["motion"];
    assert_eq!([&motion["for"], &motion["against"], &motion["abstained"]], [2, 1, 1]);
    assert_eq!(shares_of(&site, "org1"), 1);
    site.start("org1");
    wait_until("all have erased their shares", || shares_of(&site, "org1") + shares_of(&site, "org3") == 0);
}
