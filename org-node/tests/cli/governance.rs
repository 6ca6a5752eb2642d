//! Forming a network, and changing it.

use std::fs;

use serde_json::json;

use crate::harness::{Site, files_in};

#[test]
fn administrators_change_policies_members_and_keys_and_old_receipts_still_verify() {
    let mut site = Site::running("");
    site.open_election();
    site.vote(0..9);
    site.ok("call voting vote --as admin election=city choice=a --certain --receipt old.json");

    site.ok("admin propose set-policy voting --quorum 3 --timeout 120");
    site.ok("admin approve proposal.json --org org1");
    site.fails(
        "admin approve proposal.json --org org2 --key .orderless/org1/admin.key",
        &["not the key of org2"],
    );
    site.ok("admin approve proposal.json --org org2");
    site.fails("admin submit proposal.json", &["2 of the 3"]);
    site.ok("admin approve proposal.json --org org4");
    assert_eq!(site.ok("admin inspect proposal.json")["approved"], json!(["org1", "org2", "org4"]));
    assert_eq!(site.ok("admin submit proposal.json")["epoch"], 1);
    site.fails("admin submit proposal.json", &["applied already"]);
    site.ok("call voting vote --as admin election=city choice=b --receipt new.json");
    assert!(site.ok("receipt verify new.json")["signers"].as_array().unwrap().len() >= 3);

    site.ok("admin apply create-ledger art --contract auction --timeout 120");
    site.ok("call art create --as admin auction=vase");

    site.ok("admin revoke v1");
    site.converge();
    site.fails("call voting vote --as v1 election=city choice=b", &["revoked"]);
    site.ok("admin renew v1");
    site.ok("call voting vote --as v1 election=city choice=b");

    site.ok(&format!("consortium describe org5 --address 127.0.0.1:{}", site.port + 5));
    site.ok("admin apply add-org .orderless/org5/org.json");
    site.start("org5");
    site.converge();
    site.ok("admin apply rotate-key org1");
    site.ok("admin apply remove-org org2");
    site.kill("org2");

    // The renewed client is still one voter.
    assert_eq!(site.everywhere("voting tally election=city")["counts"], json!({"a": 5, "b": 5}));
    assert_eq!(site.ok("call voting close --as admin election=city --timeout 120")["result"]["final"], true);
    assert_eq!(site.ok("receipt verify old.json")["valid"], true);
    assert_eq!(site.ok("audit --org org5")["valid"], true);
}

#[test]
fn a_consortium_forms_and_governs_itself_with_nobody_holding_anothers_keys() {
    let (mut site, orgs) = (Site::empty(), ["acme", "bolt"]);
    for (org, port) in orgs.iter().zip(site.port + 1..) {
        site.ok(&format!("consortium describe {org} --dir {org} --address 127.0.0.1:{port}"));
    }
    let network = site.ok("consortium combine acme/acme/org.json bolt/bolt/org.json");
    let join = |org: &str, fingerprint: &str| {
        format!("consortium join network.json --dir {org} --org {org} --fingerprint {fingerprint}")
    };
    site.fails(&join("acme", &"0".repeat(64)), &["do not use this file"]);
    for org in orgs {
        site.ok(&join(org, network["fingerprint"].as_str().unwrap()));
        site.start(&format!("{org} --dir {org}"));
        let keys =
            files_in(&site.path(org)).into_iter().filter(|path| path.to_string_lossy().ends_with(".key"));
        assert_eq!(keys.count(), 3);
    }
    site.ok("status --wait 120 --dir bolt");
    site.ok("call auction create --as admin auction=lot --dir acme");
    site.ok("status --wait 120 --dir bolt");
    site.ok("call auction bid --as admin auction=lot increase=5 --dir bolt");
    site.fails("identity new mole --org acme --dir bolt", &["issuer.key"]);

    site.fails("admin apply create-ledger art --contract auction --dir bolt", &["needs 2 administrators"]);
    site.ok("admin propose create-ledger art --contract auction --dir bolt --out acme.json");
    fs::copy(site.path("acme.json"), site.path("bolt.json")).unwrap();
    orgs.iter().for_each(|org| drop(site.ok(&format!("admin approve {org}.json --org {org} --dir {org}"))));
    site.ok("admin submit acme.json bolt.json --dir acme");
    site.ok("call art create --as admin auction=vase --dir bolt");
    assert_eq!(
        site.ok("query auction highest auction=lot --org acme --dir bolt")["bidders"],
        json!(["admin@bolt"])
    );
}
