//! What a scrutineer does with the exports of `secret_election`'s test, while no node runs.

use std::{fs, process::Command};

use serde_json::{Value, json};

use crate::{
    election_export::alterations,
    harness::{Site, files_in, json_of},
};

const VERIFY: &str = "election verify mixed --dir nowhere";

/// The trackers are of a counted, a replaced and a struck ballot of `mixed`.
pub fn scrutinise(site: &Site, trackers: &[String; 3]) {
    for (tracker, fate) in trackers.iter().zip(["counted", "unknown", "struck"]) {
        assert_eq!(site.ok(&format!("{VERIFY} --tracker {tracker}"))["tracker"]["fate"], fate);
    }
    for election in ["weighted", "mixed", "ranked", "few"] {
        site.ok(&format!("election verify {election}"));
        assert_eq!(belenios_tool(site, election), Ok(()), "{election}");
    }
    both_refuse_an_altered_archive(site);
    no_file_can_be_altered(site);
    no_field_can_be_altered(site);
    site.ok(VERIFY);
}

fn belenios_tool(site: &Site, folder: &str) -> Result<(), String> {
    let output =
        Command::new("belenios-tool").args(["election", "verify"]).current_dir(site.path(folder)).output();
    let output = output.expect("belenios-tool should be on the path, where scripts/test puts it");
    output.status.success().then_some(()).ok_or_else(|| String::from_utf8_lossy(&output.stderr).into())
}

fn both_refuse_an_altered_archive(site: &Site) {
    for election in ["weighted", "ranked"] {
        let name = format!("{election}/{election}.bel");
        let mut bytes = fs::read(site.path(&name)).unwrap();
        let start = bytes.windows(10).position(|window| window == br#"{"result":"#).unwrap();
        *bytes[start..].iter_mut().find(|byte| byte.is_ascii_digit()).unwrap() ^= 1;
        site.write(&name, bytes);
        assert!(belenios_tool(site, election).is_err(), "{election}");
        site.fails(&format!("election verify {election}"), &[".bel"]);
    }
}

#[track_caller]
fn refused_with(site: &Site, name: &str, altered: impl AsRef<[u8]>) {
    let path = format!("mixed/{name}");
    let original = fs::read(site.path(&path)).unwrap();
    site.write(&path, &altered);
    let output = site.run(VERIFY);
    assert_eq!(
        output.status.code(),
        Some(1),
        "{name} passed as {}",
        String::from_utf8_lossy(altered.as_ref())
    );
    assert_eq!(json_of(&output)["valid"], false);
    site.write(&path, original);
}

fn no_file_can_be_altered(site: &Site) {
    for path in files_in(&site.path("mixed")) {
        let name = path.file_name().unwrap().to_str().unwrap();
        let bytes = fs::read(&path).unwrap();
        refused_with(site, name, &bytes[..bytes.len() / 2]);
        refused_with(site, name, [&bytes[..], b"0"].concat());
        // Each point and scalar has 32 bytes. The first file of a kind stands for the others.
        let step = match name {
            "shuffle-1.bin" | "decryption-1.bin" => 32,
            "keying.bin" | "mixed.bel" => bytes.len() / 16,
            _ => bytes.len(),
        };
        for position in (0..bytes.len()).step_by(step) {
            let mut altered = bytes.clone();
            altered[position] ^= 1;
            refused_with(site, name, altered);
        }
        fs::remove_file(&path).unwrap();
        site.fails(VERIFY, &[name, "missing"]);
        fs::write(&path, bytes).unwrap();
    }
}

fn no_field_can_be_altered(site: &Site) {
    let text_of = |name: &str| fs::read_to_string(site.path("mixed").join(name)).unwrap();
    for name in ["terms-certificate.json", "authors.json"] {
        for altered in alterations(&serde_json::from_str(&text_of(name)).unwrap()) {
            refused_with(site, name, altered.to_string());
        }
    }
    for name in ["terms-certificate.json", "keying.bin", "shuffle-1.bin", "decryption-1.bin"] {
        refused_with(site, name, fs::read(site.path("ranked").join(name)).unwrap());
    }
    let mut authors: Value = serde_json::from_str(&text_of("authors.json")).unwrap();
    authors["shuffles"][1] = json!(authors["shuffles"][0]);
    refused_with(site, "authors.json", authors.to_string());

    let ballots = text_of("ballots.jsonl");
    let (first, rest) = ballots.split_once('\n').unwrap();
    refused_with(site, "ballots.jsonl", rest);
    refused_with(site, "ballots.jsonl", format!("{first}\n{ballots}"));
    for altered in alterations(&serde_json::from_str(first).unwrap()) {
        let ballot: orderless_elections::Ballot = serde_json::from_value(altered).unwrap();
        refused_with(site, "ballots.jsonl", format!("{}\n{rest}", serde_json::to_string(&ballot).unwrap()));
    }
}
