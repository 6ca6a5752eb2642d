use orderless_sdk::testing::*;

use crate::station::*;

fn with(field: &str, value: Value) -> Value {
    let mut changed = question("mayor", "irv", &["Ann", "Bob", "Cy"]);
    changed[field] = value;
    json!({"questions": [question("first", "approval", &["A"]), changed]})
}

#[test]
fn a_flawed_draft_is_refused_by_its_field() {
    let mut motion = question("rule", "motion", &["Yes", "No"]);
    motion["motion"] = json!({"threshold": "most", "base": "voting"});
    let long_names: Vec<String> = (0..100).map(|number| format!("{number:0100}")).collect();
    let long_names: Vec<&str> = long_names.iter().map(String::as_str).collect();
    let cases = [
        (json!({"title": "two\nlines"}), "title"),
        (json!({"closes_at": "2001-01-01T00:00:00Z"}), "closes_at"),
        (json!({"opens_at": "2099-01-02T00:00:00Z", "closes_at": "2099-01-01T00:00:00Z"}), "closes_at"),
        (json!({"questions": []}), "questions"),
        (json!({"questions": [question("board", "stv", &long_names)]}), "questions"),
        (json!({"questions": [motion]}), "questions[0].motion.threshold"),
        (with("id", json!("first")), "questions[1].id"),
        (with("seats", json!(2)), "questions[1].seats"),
        (with("marks", json!(4)), "questions[1].marks"),
        (with("method", json!("motion")), "questions[1].motion"),
        (with("choices", json!([{"name": "Zo\u{eb}"}, {"name": "Zoe\u{308}"}])), "questions[1].choices[1]"),
    ];
    let mut station = Station::empty();
    for (changes, field) in cases {
        let refusal = station.call("create", json!({"draft": draft(changes)})).unwrap_err();
        assert!(
            refusal.code == "bad_draft" && refusal.message.starts_with(&format!("{field}: ")),
            "{refusal}"
        );
    }
    assert_eq!(station.network.query("elections", json!({})).unwrap()["items"], json!([]));
}

#[test]
fn a_draft_changes_until_it_opens_and_only_by_its_officers() {
    let mut station = Station::empty();
    let first = json!({"draft": draft(json!({}))});
    let second = json!({"draft": draft(json!({"title": "Town"}))});
    station.call("create", first.clone()).unwrap();
    station.call("create", first.clone()).unwrap();
    assert_eq!(station.refusal("create", second.clone()), "election_exists");
    assert_eq!(station.call_as("eve", "create", first.clone()).unwrap_err().code, "election_exists");
    assert_eq!(station.call_as("dee@org2", "revise", second.clone()).unwrap_err().code, "not_officer");

    station.call("appoint", json!({"officer": "dee@org2"})).unwrap();
    station.call_as("dee@org2", "revise", second).unwrap();
    assert_eq!(
        station.call_as("dee@org2", "dismiss", json!({"officer": CLERK})).unwrap_err().code,
        "not_creator"
    );
    assert_eq!(station.refusal("open", json!({})), "empty_roll");
    station.call("enrol", json!({"voters": [key("ann")]})).unwrap();
    station.call("open", json!({})).unwrap();
    assert_eq!(station.refusal("revise", first), "already_open");
    assert_eq!(station.query("notice", json!({}))["title"], "Town");
}
