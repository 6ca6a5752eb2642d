//! An election from its file to its verified export.

use std::fs;

use serde_json::{Value, json};

use crate::{
    election_export,
    harness::{Site, json_of},
};

const UNION: &str = r#"
election = "union"
title = "Congress"
early_close = true
secret = false
closes_at = "1 March 2100 6:00 PM Europe/Berlin"

[[questions]]
id = "chair"
method = "irv"
choices = ["Ann", "Bob", 'Cy "Doc" Young']

[[questions]]
id = "board"
method = "approval"
seats = 2
choices = ["Zoë", "Zoe", "Dee"]

[[questions]]
id = "rule"
method = "motion"
motion = { threshold = "2/3" }
"#;

#[test]
fn elections_go_from_their_files_to_exports_that_need_no_node() {
    let mut site = Site::running("");
    site.ok("identity new olga");
    draft(&site);
    let trackers = vote(&site);
    let result = close(&site);
    rehearse(&site);
    cancel(&site);
    site.ok("election export union union");
    site.kill_all();
    election_export::scrutinise(&site, &result, &trackers);
}

fn draft(site: &Site) {
    let utf16 = format!("\u{feff}{UNION}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    site.write("union.toml", utf16);
    let preview = site.ok("election create union.toml --preview");
    assert_eq!(preview["draft"]["closes_at"], "2100-03-01T17:00:00Z");
    assert_eq!(preview["warnings"][1]["field"], "questions[1].choices[1]");
    assert_eq!(site.fails("election show union", &["no election"])["error"]["code"], "unknown_election");
    for _ in 0..2 {
        assert_eq!(site.ok("election create union.toml --as admin")["election"], "union");
    }

    site.write("union.toml", UNION.replace("seats", "seets"));
    let refusal = site.fails("election revise union.toml --as admin", &["union.toml", "`seats`"]);
    assert_eq!(refusal["error"]["field"], "questions[1].seets");
    site.write("union.toml", UNION.replace("\"Zoe\"", "\"Eve\""));
    assert_eq!(site.fails("election revise union.toml --as olga", &[])["error"]["code"], "not_officer");
    site.ok("election officers union --appoint olga --as admin");
    let revised = site.ok("election revise union.toml --as olga");
    assert_eq!(revised["warnings"], json!([preview["warnings"][0]]));
    site.fails("election open union --as olga", &["nobody is on the roll"]);
}

fn links(site: &Site) -> Vec<String> {
    let text = fs::read_to_string(site.path("links.csv")).unwrap();
    let cells = text.split([',', '\r', '\n', '"']);
    cells.filter(|cell| cell.contains("#e=")).map(String::from).collect()
}

/// Returns the trackers of a counted, a replaced and a struck ballot.
fn vote(site: &Site) -> [String; 3] {
    site.write(
        "roll.csv",
        "email,weight\na@example.org,3\nb@example.org,1\nc@example.org,1\nd@example.org,1\n",
    );
    site.ok("election roll union roll.csv --as olga --links links.csv");
    let links = links(site);
    let line =
        |voter: usize, answers: Value| format!("election vote --link {} --answers {answers}", links[voter]);
    let cast = |voter, answers| site.ok(&line(voter, answers))["tracker"].as_str().unwrap().to_owned();
    site.fails(&line(0, json!({})), &["has not opened"]);
    assert_eq!(site.ok("election open union --as olga")["stage"], "open");

    site.fails(&line(0, json!({"chair": ["Al"]})), &["chair", "no choice \"Al\""]);
    let replaced = cast(0, json!({"chair": ["Bob"]}));
    let counted = cast(0, json!({"chair": ["Ann", "Bob"], "board": ["Dee", "Zoë"], "rule": ["Yes"]}));
    cast(1, json!({"chair": ["Bob"], "board": ["Eve", "Dee"], "rule": ["No"]}));
    let struck = cast(2, json!({"rule": ["No"]}));
    site.ok("election strike union c@example.org --as olga");
    assert_eq!(site.ok(&format!("election check union --tracker {replaced}"))["fate"], "replaced");
    assert_eq!(site.ok(&format!("election check --link {}", links[0]))["tracker"], counted);
    [counted, replaced, struck]
}

fn close(site: &Site) -> Value {
    site.fails("election extend union 1.2.2100 9:00 --as olga", &["1 February 2100", "only move later"]);
    site.ok("election extend union 2.3.2100 9:00 --as olga");
    site.converge();
    let figures = json!({"on_roll": 3, "voted": 2, "ballots": 4, "counted": 2, "replaced": 1, "struck": 1, "spoiled": 0});
    let shown = site.ok("election show union");
    assert_eq!(shown["closes_at"], "2100-03-02T08:00:00Z");
    assert_eq!(shown["turnout"]["figures"], figures);
    assert_eq!(site.ok("election result union")["final"], false);
    site.fails("election export union early", &["not final"]);

    let result = site.ok("election close union --as olga --receipt certificate.json");
    assert_eq!(result["final"], true);
    assert_eq!(result["figures"], figures);
    assert_eq!(result["questions"]["chair"]["rounds"][0]["totals"]["Ann"], "3");
    assert_eq!(result["questions"]["board"]["winners"], json!(["Dee", "Zoë"]));
    assert_eq!(result["questions"]["rule"]["motion"]["verdict"], "carried");
    assert_eq!(site.ok("election close union --as admin"), result);
    assert_eq!(site.ok("election result union"), result);
    assert_eq!(site.ok("receipt verify certificate.json")["result"], result);
    site.fails("election export union .orderless", &["holds other files"]);
    result
}

/// The ledger counts a file's ballots as `count` does, ranked or not.
fn rehearse(site: &Site) {
    let roll =
        |voters: usize| format!("voter\n{}", (0..voters).map(|one| format!("v{one}\n")).collect::<String>());
    for (method, ballots) in
        [("stv", "5 1 2 0\n3 3 2=1 0\n2 2 3 0\n1 0"), ("approval", "5 1=2 0\n3 3 0\n3 2=3 0")]
    {
        let question = json!({"id": "q", "method": method, "seats": 2, "choices": ["Cy", "Ann", "Bob"]});
        site.write(
            "trial.json",
            json!({"election": method, "secret": false, "early_close": true, "questions": [question]})
                .to_string(),
        );
        site.write("trial.blt", format!("3 2\n{ballots}\n0\n\"ANN\"\n\"Bob\"\n\"Cy\"\n"));
        site.ok("election create trial.json --as admin");
        let enrol = format!("election roll {method} roll.csv --as admin --links {method}.csv");
        let rehearse = format!("election rehearse {method} trial.blt --links {method}.csv");
        site.write("roll.csv", roll(10));
        site.ok(&enrol);
        site.ok(&format!("election open {method} --as admin"));
        site.fails(&rehearse, &["11 ballots and only 10 links"]);
        site.fails(
            &format!("election rehearse {method} trial.blt --links links.csv"),
            &["line 2", "\"union\""],
        );
        site.write("roll.csv", roll(12));
        site.ok(&enrol);
        assert_eq!(site.ok(&rehearse)["committed"], 11);

        let count = &site.ok(&format!("election close {method} --as admin"))["questions"]["q"];
        let offline = site.run(&format!("count trial.blt --method {method}"));
        let offline: Value =
            serde_json::from_str(&json_of(&offline).to_string().replace("ANN", "Ann")).unwrap();
        assert_eq!(count["winners"], offline["winners"]);
        assert_eq!(count["rounds"][0]["totals"], offline["rounds"][0]["totals"]);
        assert_eq!(count["ballots"], offline["ballots"]);
    }
}

fn cancel(site: &Site) {
    site.write("slip.json", r#"{"election": "slip", "secret": false, "questions": [{"method": "motion"}]}"#);
    site.ok("election create slip.json --as olga");
    assert_eq!(site.ok("election cancel slip --reason Mistake --as olga")["stage"], "cancelled");
    assert_eq!(site.ok("election result slip")["cancelled"], "Mistake");
    site.fails("election export slip slip", &["cancelled"]);
    let listed = site.ok("election list");
    let stages: Vec<&Value> = listed["items"].as_array().unwrap().iter().map(|one| &one["stage"]).collect();
    assert_eq!(stages, ["final", "cancelled", "final", "final"]);
}
