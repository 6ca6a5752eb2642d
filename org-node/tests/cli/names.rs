//! One name is one client, however it is typed and whichever way it comes in.

use std::{fs::File, process::Output};

use serde_json::json;

use crate::harness::{Site, json_of};

const COMPOSED: &str = "Zo\u{eb}";
const DECOMPOSED: &str = "Zoe\u{308}";
const VOTES: &str = "import voting vote votes.csv --as-column voter --enroll election=city";

/// What a command that succeeds says on standard error.
#[track_caller]
fn said(site: &Site, line: &str) -> String {
    let Output { status, stderr, .. } = site.run(line);
    let said = String::from_utf8(stderr).unwrap();
    assert!(status.success(), "`{line}` failed: {said}");
    said
}

#[test]
fn every_spelling_of_a_name_is_one_client_to_enrolment_a_roll_and_an_import() {
    let site = Site::running("--orgs 1");
    let roll = json!([format!("{DECOMPOSED}@org1"), format!("{COMPOSED}@org1"), "b\u{200b}ob@org1"]);
    site.ok(&format!(r#"call voting create --as admin election=city choices=["a","b"] roll={roll}"#));
    assert_eq!(site.ok("query voting election election=city")["roll_size"], 2);
    let zoe = site.ok(&format!("identity new {DECOMPOSED}"));
    assert_eq!(zoe["id"], format!("{COMPOSED}@org1"));
    for spelling in [COMPOSED, "\u{feff}Zo\u{eb}@org1\u{200e}"] {
        assert_eq!(site.ok(&format!("identity new {spelling}")), zoe);
    }
    site.ok(&format!("call voting vote --as {DECOMPOSED} election=city choice=a"));
    site.write("votes.csv", format!("voter,choice\n{DECOMPOSED},b\nbo\u{ad}b,b\n"));
    assert_eq!(site.ok(VOTES)["committed"], 2);
    assert_eq!(site.ok("query voting tally election=city")["counts"], json!({"a": 0, "b": 2}));

    assert_eq!(
        said(&site, "identity new Bob"),
        "warning: \"Bob\" is enrolled as another client than \"bob\"\n"
    );
    site.fails("call voting vote --as Bob election=city choice=a", &["not on the roll", "\"bob@org1\""]);
    assert_eq!(site.ok(&format!("admin revoke {DECOMPOSED}@org1"))["revoked"], zoe["id"]);
}

#[test]
fn a_name_that_exists_in_another_spelling_keeps_working() {
    let site = Site::running("--orgs 1");
    let old = site.ok(&format!("identity new {DECOMPOSED} --exact"));
    assert_eq!(old["id"], format!("{DECOMPOSED}@org1"));
    assert_eq!(site.ok(&format!("identity new {COMPOSED}")), old);
    for spelling in [COMPOSED, DECOMPOSED] {
        site.ok(&format!("call bank deposit --as admin account={spelling}@org1 amount=5"));
    }
    site.ok(&format!("call bank withdraw --as {COMPOSED} amount=9"));

    // Where both exist, each spelling is its own client.
    assert_ne!(site.ok(&format!("identity new {COMPOSED} --exact")), old);
    let balance = |name| site.ok(&format!("query bank balance --as {name}"))["amount"].clone();
    assert_eq!([balance(DECOMPOSED), balance(COMPOSED)], ["1.00", "0.00"]);
}

#[test]
fn a_bare_address_gets_an_organisation_or_a_message_that_says_what_to_write() {
    let site = Site::running("--orgs 1");
    assert_eq!(site.ok("identity new ann@example.com")["id"], "ann@example.com@org1");
    site.fails("call bank deposit --as admin account=ann@example.com amount=1", &["ann@example.com@org1"]);
    let create = r#"call voting create --as admin election=city choices=["a"] roll=["ann@example.com"]"#;
    site.fails(create, &["ann@example.com@org1"]);
    assert!(said(&site, "identity new bob@org9").contains("\"org9\" is no organisation"));
}

#[test]
fn an_import_refuses_spoiled_ids_and_says_which_rows_replaced_a_ballot() {
    let site = Site::running("--orgs 1");
    site.open_election();
    site.ok("call voting vote --as admin election=city choice=a");
    let text = "voter,choice\nadmin,b\nbob,a\n1.23457E+11,a\n#N/A,a\nbob,c\nbob,b\n";
    site.write("votes.csv", text);
    let words = [
        "line 4: \"1.23457E+11\"",
        "line 5: \"#N/A\"",
        "line 7 replaced the ballot that bob@org1 cast on line 3",
    ];
    let report = site.fails(VOTES, &words);
    let replacements = json!([
        {"line": 2, "voter": "admin@org1", "earlier_line": null},
        {"line": 7, "voter": "bob@org1", "earlier_line": 3},
    ]);
    assert_eq!((&report["failed"], &report["replacements"]), (&json!(3), &replacements));
    assert_eq!(site.ok("identity list")["identities"], json!(["admin@org1", "bob@org1"]));
    assert_eq!(json_of(&site.run(VOTES))["replaced"], 0);
}

#[test]
fn a_file_past_its_limit_is_refused_unread() {
    let site = Site::running("--orgs 1");
    site.write("votes.csv", format!("voter,choice{}\nbob,a\n", ",".repeat(5 << 20)));
    site.fails(VOTES, &["line 1", "32768"]);
    File::create(site.path("huge")).unwrap().set_len(1 << 30).unwrap();
    for (line, limit) in [
        ("import voting vote huge --as-column voter", "512 MiB"),
        ("order huge", "512 MiB"),
        ("receipt verify huge", "64 MiB"),
        ("admin inspect huge", "64 MiB"),
        ("admin propose add-org huge", "4 MiB"),
        ("node --config huge", "4 MiB"),
        ("gateway --config huge", "4 MiB"),
    ] {
        site.fails(line, &["huge", limit]);
    }
    File::create(site.path(".orderless/network.json")).unwrap().set_len(1 << 30).unwrap();
    site.fails("identity list", &["network.json", "64 MiB"]);
}
