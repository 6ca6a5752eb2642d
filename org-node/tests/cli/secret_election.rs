//! Secret elections of each kind on one network, as officers, voters and operators see them.

use std::{fs, process::Command};

use serde_json::{Value, json};

use crate::{
    gateway,
    harness::{BINARY, Site, wait_until},
    secret_export,
};

/// Creates the election with these weights on its roll, and returns the links.
pub fn draft(site: &Site, mut definition: Value, weights: &[u64]) -> Vec<String> {
    definition["early_close"] = json!(true);
    let election = definition["election"].as_str().unwrap();
    let rows: String =
        weights.iter().enumerate().map(|(index, weight)| format!("v{index},{weight}\n")).collect();
    site.write("election.json", definition.to_string());
    site.write("roll.csv", format!("voter,weight\n{rows}"));
    site.ok("election create election.json --as admin");
    site.ok(&format!("election roll {election} roll.csv --as admin --links {election}.csv"));
    let links = fs::read_to_string(site.path(&format!("{election}.csv"))).unwrap();
    links.split([',', '\n', '\r']).filter(|cell| cell.contains("/vote#")).map(String::from).collect()
}

pub fn vote(site: &Site, link: &str, answers: Value) -> String {
    site.ok(&format!("election vote --link {link} --answers {answers}"))["tracker"].as_str().unwrap().into()
}

fn question(id: &str, method: &str) -> Value {
    json!({"id": id, "title": format!("The {id}"), "method": method, "choices": ["Ann", "Bob", "Cy"]})
}

fn totals<'a>(result: &'a Value, id: &str) -> &'a Value {
    &result["questions"][id]["rounds"][0]["totals"]
}

#[test]
fn secret_elections_end_in_exports_that_we_and_belenios_tool_verify() {
    let mut site = Site::running("");
    weighted(&site);
    let trackers = mixed(&site);
    ranked(&site);
    over_http(&site);
    all_four_needed(&site);
    site.kill_all();
    secret_export::scrutinise(&site, &trackers);
}

fn weighted(site: &Site) {
    let questions = json!([question("chair", "plurality"), question("board", "approval"), {"id": "rule", "method": "motion"}]);
    let links = draft(site, json!({"election": "weighted", "questions": questions}), &[1, 1, 7]);
    let warnings = site.ok("election show weighted")["warnings"].take();
    assert!(warnings[0]["message"].as_str().unwrap().contains("the weights 7, 1 are so rare"), "{warnings}");
    // No point of the curve has these bytes.
    site.ok(&format!(
        "call elections enrol --as admin election=weighted voters={}",
        json!(["ff".repeat(32)])
    ));
    assert_eq!(site.ok("election open weighted --as admin")["trustees"]["threshold"], 3);
    site.write("late.csv", "voter,weight\nlate,2\n");
    site.fails("election roll weighted late.csv --as admin --preview", &["has the weight 1"]);

    let answers = json!({"chair": ["Bob"], "board": ["Ann", "Cy"], "rule": []});
    let made = site.ok(&format!("election vote --link {} --answers {answers} --audit", links[0]));
    let audit = made["audit"].as_str().unwrap();
    let tracker = made["tracker"].as_str().unwrap();
    assert_eq!(site.ok(&format!("election audit {audit} --tracker {tracker}"))["answers"], answers);
    assert_eq!(site.ok(&format!("election audit vote#e=weighted&audit={audit}"))["tracker"], tracker);
    let mut in_words = Command::new(BINARY);
    in_words.args(["election", "audit", audit]).current_dir(site.path("")).env_remove("ORDERLESS_DIR");
    let printed = String::from_utf8(in_words.output().unwrap().stdout).unwrap();
    assert!(printed.contains("The board  Ann; Cy"), "{printed}");
    site.fails(&format!("election audit {audit} --tracker {}", "0".repeat(64)), &["which is another"]);
    site.fails(&format!("election audit {}", &audit[..audit.len() - 2]), &["not a whole audit"]);
    assert_eq!(site.ok(&format!("election check weighted --tracker {tracker}"))["fate"], "unknown");

    vote(site, &links[0], answers);
    vote(site, &links[2], json!({"chair": ["Cy"], "board": ["Cy"], "rule": ["Yes"]}));
    let result = site.ok("election close weighted --as admin");
    assert_eq!(*totals(&result, "board"), json!({"Ann": "1", "Bob": "0", "Cy": "8"}));
    site.ok("election export weighted weighted");
}

/// Returns the trackers of a counted, a replaced and a struck ballot.
fn mixed(site: &Site) -> [String; 3] {
    let questions = json!([question("chair", "irv"), {"id": "rule", "method": "motion"}]);
    let definition = json!({"election": "mixed", "secrecy": {"free_changes": 0}, "questions": questions});
    let links = draft(site, definition, &[1; 4]);
    site.fails("election roll mixed late.csv --as admin --preview", &["ranked question cannot have weights"]);
    site.ok("election open mixed --as admin");
    let replaced = vote(site, &links[0], json!({"chair": ["Cy"]}));
    let counted = vote(site, &links[0], json!({"chair": ["Ann", "Bob"], "rule": ["Yes"]}));
    vote(site, &links[1], json!({"chair": ["Ann"], "rule": ["No"]}));
    vote(site, &links[2], json!({"rule": ["Yes"]}));
    let struck = vote(site, &links[3], json!({"chair": ["Cy"]}));

    site.fails("election strike mixed v3 --as admin", &["allow-changes"]);
    site.fails("election add mixed v4 --as admin", &["would come to 1", "allow-changes"]);
    assert_eq!(site.ok("election allow-changes mixed 1 --org org1")["allowed"], 0);
    assert_eq!(site.ok("election allow-changes mixed 1 --org org3")["allowed"], 1);
    assert_eq!(site.ok("election strike mixed v3 --as admin")["changed"], true);
    let result = site.ok("election close mixed --as admin");
    assert_eq!(*totals(&result, "chair"), json!({"Ann": "2", "Bob": "0", "Cy": "0"}));
    site.ok("election export mixed mixed");
    [counted, replaced, struck]
}

fn ranked(site: &Site) {
    draft(site, json!({"election": "ranked", "questions": [question("q", "stv")]}), &[1; 6]);
    site.ok("election open ranked --as admin");
    site.write("ballots.blt", "3 1\n3 2 1 0\n2 3 2 0\n1 1 0\n0\n\"Ann\"\n\"Bob\"\n\"Cy\"\n\"Trial\"\n");
    assert_eq!(
        site.ok("election rehearse ranked ballots.blt --links ranked.csv --prepare-first")["committed"],
        6
    );
    let result = site.ok("election close ranked --as admin");
    site.ok("election export ranked ranked");
    assert_eq!(
        site.ok("count ranked/question-1.blt --method stv")["rounds"],
        result["questions"]["q"]["rounds"]
    );
}

/// Too few vote in this one.
fn over_http(site: &Site) {
    let definition =
        json!({"election": "few", "secrecy": {"least_turnout": 2}, "questions": [question("q", "irv")]});
    let links = draft(site, definition, &[1; 2]);
    let token = gateway::token(site, "admin");
    let _gateway = gateway::start(site);
    let ask = |target| gateway::send(site.port, target, (&token, "unused"), "").unwrap();
    assert_eq!(ask("GET /v1/elections/few/warnings"), json!({"warnings": []}));
    assert_eq!(ask("POST /v1/elections/few/open")["stage"], "open");
    assert_eq!(ask("GET /v1/elections/few/progress")["step"], "hold");
    assert_eq!(ask("GET /v1/public/elections/few/evidence")["code"], "not_final");
    let tracker = vote(site, &links[0], json!({"q": ["Ann"]}));
    assert_eq!(ask("POST /v1/elections/few/close")["withheld"], true);
    site.ok("election export few few");
    assert_eq!(site.ok(&format!("election verify few --tracker {tracker}"))["tracker"]["fate"], "withheld");

    let evidence = ask("GET /v1/public/elections/mixed/evidence");
    let sizes =
        ["roll", "ballots", "shuffles", "decryptions"].map(|list| evidence[list].as_array().unwrap().len());
    assert_eq!(sizes, [4, 4, 3, 3]);
}

fn all_four_needed(site: &Site) {
    let definition =
        json!({"election": "strict", "secrecy": {"threshold": 4}, "questions": [question("q", "plurality")]});
    let links = draft(site, definition, &[1]);
    site.ok("election open strict --as admin");
    vote(site, &links[0], json!({"q": ["Cy"]}));
    site.fails("admin propose remove-org org4", &["too few trustees", "\"strict\""]);
    site.ok("admin propose remove-org org4 --void strict");
    site.fails("admin submit proposal.json", &["--void"]);

    assert!(site.ok("backup --org org4 data-copy")["shares_left_out"].to_string().contains("strict"));
    site.ok("shares backup --org org4 copy-4");
    site.ok("shares backup --org org1 copy-1");
    fs::remove_dir_all(site.path(".orderless/org4/data/shares")).unwrap();
    let opened = || {
        let items = site.ok("shares list --org org1")["items"].take();
        items.as_array().unwrap().iter().find(|item| item["election"] == "strict").unwrap()["opened"].clone()
    };
    site.ok("call elections close election=strict --as admin");
    wait_until("three have decrypted", || {
        site.ok("election show strict")["progress"]["waiting_for"] == json!(["org4"])
    });
    site.fails("election close strict --as admin --timeout 3", &["Waiting for org4", "again"]);
    site.fails("checkpoint make --archive elections", &["must first be decided", "strict"]);
    site.ok("shares restore --org org1 copy-1");
    assert!(opened().is_string());
    site.ok("shares restore --org org4 copy-4");
    assert_eq!(site.ok("election close strict --as admin")["questions"]["q"]["winners"], json!(["Cy"]));
}
