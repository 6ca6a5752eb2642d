//! Crashes, damage, audits, backups and restores.

use std::{collections::BTreeSet, fs};

use serde_json::json;

use crate::harness::{Site, files_in, json_of, wait_until};

#[test]
fn what_has_a_receipt_survives_kill_9_and_reaches_a_node_that_was_down() {
    let mut site = Site::running("");
    site.open_election();
    site.converge();
    site.kill("org4");
    site.vote(0..300);
    site.ok("call voting vote --as admin election=city choice=b --receipt last.json");
    site.kill_all();

    // Each signer alone, with no peer to learn it from.
    let receipt = site.ok("receipt verify last.json");
    let signers: BTreeSet<_> =
        receipt["signers"].as_array().unwrap().iter().map(|org| org.as_str().unwrap()).collect();
    assert!(signers.len() >= 2);
    for org in signers {
        site.start(org);
        let query = format!("query voting ballot election=city --org {org} --timeout 5");
        wait_until("the node has the ballot", || json_of(&site.run(&query))["choice"] == "b");
        site.kill(org);
    }
    ["org1", "org2", "org3", "org4"].into_iter().for_each(|org| site.start(org));
    assert_eq!(site.everywhere("voting tally election=city")["counts"], json!({"a": 200, "b": 101}));
}

#[test]
fn audit_finds_altered_data_and_a_restore_cures_it() {
    let mut site = Site::running("");
    site.open_election();
    site.vote(0..60);
    site.ok("call voting vote --as admin election=city choice=a --certain --receipt old.json");
    site.converge();
    assert_eq!(site.ok("audit --org org2")["valid"], true);
    site.ok("backup --org org2 copy");
    site.fails("restore --org org2 copy", &["running"]);
    site.stop("org2");
    assert_eq!(site.ok("audit --org org2")["valid"], true);

    let mut tables = files_in(&site.path(".orderless/org2/data"));
    tables.retain(|path| path.extension().is_some_and(|extension| extension == "sst"));
    let table = tables.iter().max_by_key(|path| path.metadata().unwrap().len()).unwrap();
    let mut bytes = fs::read(table).unwrap();
    let middle = bytes.len() / 2;
    bytes[middle] ^= 1;
    fs::write(table, bytes).unwrap();
    assert_eq!(site.fails("audit --org org2", &["restore"])["valid"], false);

    site.vote(60..90);
    assert_eq!(site.ok("restore --org org2 copy --timeout 120")["incarnation"], 1);
    site.start("org2");
    site.converge();

    site.kill("org3");
    fs::remove_dir_all(site.path(".orderless/org3/data")).unwrap();
    site.ok("restore --org org3 --from-peers --timeout 120");
    site.start("org3");
    assert_eq!(site.everywhere("voting tally election=city")["counts"], json!({"a": 61, "b": 30}));
    assert!(site.converge()["orgs"].as_array().unwrap().iter().all(|org| org["forks"] == 0));
    for check in ["audit --org org2", "audit --org org3", "receipt verify old.json"] {
        assert_eq!(site.ok(check)["valid"], true);
    }
}

#[test]
fn status_names_a_node_that_is_locked_out_and_one_that_is_removed() {
    let mut site = Site::running("--orgs 3 --engine sabr");
    site.kill("org3");
    site.ok("admin apply rotate-key org3 --timeout 120");
    let network = site.path(".orderless/org3/network.json");
    fs::remove_file(site.path(".orderless/org3/node.2.key")).unwrap();
    fs::copy(site.path(".orderless/org1/network.json"), network).unwrap();
    site.start("org3");
    wait_until("status says that org3 is locked out", || {
        let org = site.ok("status")["orgs"][2].take();
        org["ready"] == false && org["trouble"].as_str().unwrap().contains("locked it out")
    });
    site.fails("status --wait 0.1", &["org3 is not ready: its peers have locked it out"]);

    site.ok("admin apply remove-org org3 --timeout 120");
    let status = site.converge();
    assert_eq!(status["removed"], json!(["org3"]));
    assert_eq!(status["orgs"][0]["ready"], true);
}
