//! What a scrutineer does with the export of `election`'s test, in the folder `union`, while no node runs.

use std::fs;

use serde_json::{Value, json};

use crate::harness::{Site, files_in, json_of};

const VERIFY: &str = "election verify union --dir nowhere";

/// The trackers are of a counted, a replaced and a struck ballot.
pub fn scrutinise(site: &Site, result: &Value, trackers: &[String; 3]) {
    for (tracker, fate) in trackers.iter().zip(["counted", "unknown", "struck"]) {
        let verified = site.ok(&format!("{VERIFY} --tracker {tracker}"));
        assert_eq!(verified["valid"], true);
        assert_eq!(verified["result"], *result);
        assert_eq!(verified["tracker"]["fate"], fate);
    }
    for (number, id, method) in [(1, "chair", "irv"), (2, "board", "approval"), (3, "rule", "motion")] {
        let count = site.ok(&format!("count union/question-{number}.blt --method {method}"));
        assert_eq!(count["winners"], result["questions"][id]["winners"]);
        assert_eq!(count["ballots"], result["questions"][id]["ballots"]);
    }
    only_a_known_network_is_trusted(site);
    every_file_is_needed_as_it_is(site);
    no_field_can_be_altered(site);
    site.ok(VERIFY);
}

#[test]
fn what_is_no_export_gets_no_verdict() {
    let site = Site::empty();
    site.write("union.zip", "PK");
    for (path, cause) in [("union.zip", "unpack"), ("union", "does not exist"), (".", "holds no export")] {
        let answer = site.fails(&format!("election verify {path}"), &["nothing was checked", cause]);
        assert_eq!(answer.get("valid"), None);
    }
}

fn only_a_known_network_is_trusted(site: &Site) {
    let alone = site.ok(VERIFY);
    assert_eq!(alone["network"]["trusted"], false);
    assert!(alone["warnings"].to_string().contains("anyone can make one up"));
    assert_eq!(site.ok("election verify union")["network"]["trusted"], true);
    site.ok("init --dir other");
    for flag in ["--dir other", "--network other/network.json"] {
        assert_eq!(site.fails(&format!("election verify union {flag}"), &["of the network"])["valid"], false);
    }
    refused_with(
        site,
        "network.json",
        fs::read_to_string(site.path("other/network.json")).unwrap(),
        "network",
    );
}

fn text_of(site: &Site, name: &str) -> String {
    fs::read_to_string(site.path("union").join(name)).unwrap()
}

#[track_caller]
fn refused_with(site: &Site, name: &str, altered: String, cause: &str) {
    let original = text_of(site, name);
    assert_ne!(altered, original);
    let path = format!("union/{name}");
    site.write(&path, &altered);
    let output = site.run(VERIFY);
    assert_eq!(output.status.code(), Some(1), "{name} passed as {altered}");
    let verdict = json_of(&output);
    assert_eq!(verdict["valid"], false);
    assert!(verdict["reason"].as_str().unwrap().contains(cause), "{name}: {verdict}");
    site.write(&path, original);
}

fn every_file_is_needed_as_it_is(site: &Site) {
    for path in files_in(&site.path("union")) {
        let name = path.file_name().unwrap().to_str().unwrap();
        let text = text_of(site, name);
        assert!(!text.contains("example.org"), "{name} has an address");
        refused_with(site, name, text.chars().take(text.chars().count() / 2).collect(), name);
        fs::remove_file(&path).unwrap();
        assert_eq!(site.fails(VERIFY, &[name, "missing"])["valid"], false);
        fs::write(&path, text).unwrap();
    }
    for name in ["roll.jsonl", "ballots.jsonl", "question-1.blt"] {
        let text = text_of(site, name);
        let lines: Vec<&str> = text.split_inclusive('\n').collect();
        let [head, one, other, rest @ ..] = &lines[..] else { panic!("{name} is too short") };
        for start in [vec![*head, other], vec![head, one, one, other], vec![head, other, one]] {
            refused_with(site, name, start.concat() + &rest.concat(), name);
        }
    }
    site.write("union/question-4.blt", text_of(site, "question-1.blt"));
    site.fails(VERIFY, &["question-4.blt", "no such question"]);
    fs::remove_file(site.path("union/question-4.blt")).unwrap();
}

fn no_field_can_be_altered(site: &Site) {
    for name in
        ["export.json", "network.json", "certificate.json", "terms.json", "roll.jsonl", "ballots.jsonl"]
    {
        let text = text_of(site, name);
        let end = if name.ends_with(".jsonl") { text.find('\n').unwrap() } else { text.len() };
        let value: Value = serde_json::from_str(&text[..end]).unwrap();
        // A network file that is another's is sound in itself, and it is the certificate that does not fit it.
        let cause = if name == "network.json" { ".json" } else { name };
        for altered in alterations(&value) {
            refused_with(site, name, format!("{altered}{}", &text[end..]), cause);
        }
    }
    let certificate = text_of(site, "certificate.json");
    refused_with(site, "certificate.json", certificate.replace("Ann", "Bob"), "certificate.json");
}

/// The value with each kind of field changed in turn. A list's first item stands for the others.
pub fn alterations(value: &Value) -> Vec<Value> {
    let within = |key: &dyn Fn(&mut Value) -> &mut Value| -> Vec<Value> {
        let put = |altered| {
            let mut whole = value.clone();
            *key(&mut whole) = altered;
            whole
        };
        alterations(key(&mut value.clone())).into_iter().map(put).collect()
    };
    match value {
        Value::Object(fields) => fields.keys().flat_map(|name| within(&|whole| &mut whole[name])).collect(),
        Value::Array(items) if items.is_empty() => vec![json!([0])],
        Value::Array(_) => within(&|whole| &mut whole[0]),
        Value::String(text) => {
            let first = if text.starts_with('a') { "b" } else { "a" };
            vec![json!(first.to_owned() + &text.chars().skip(1).collect::<String>())]
        }
        Value::Number(number) => vec![json!(number.as_u64().unwrap() + 1)],
        Value::Bool(flag) => vec![json!(!flag)],
        Value::Null => vec![json!(1)],
    }
}
