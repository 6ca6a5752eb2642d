//! Checkpoints, pruning and the archive.

use std::{
    fs,
    io::{BufRead, BufReader},
    process::{Command, Stdio},
};

use serde_json::json;

use crate::{
    gateway,
    harness::{Running, Site, json_of, wait_until},
};

const ORGS: [&str; 4] = ["org1", "org2", "org3", "org4"];
const COUNTED: &str = "receipt result voting city --counted ballot.json --out counted.json --timeout 120";

#[test]
fn a_pruned_network_keeps_its_proofs_and_takes_in_members_from_its_checkpoint() {
    let mut site = Site::running("");
    site.fails("prune --org org1", &["no checkpoint"]);
    let enrolment = hold_elections(&site);
    site.converge();
    site.kill("org4");
    site.ok("call bank deposit --as admin account=admin@org1 amount=1 --timeout 120");
    archive_by_file(&site);
    prune(&mut site);

    assert_eq!(site.ok("receipt verify result.json")["valid"], true);
    site.fails(&format!("lookup elections {enrolment}"), &["archived"]);
    read_with_and_without_the_archive(&site);
    follow_events(&site);
    take_in_members(&mut site);
}

/// Returns the id of an ordered call.
fn hold_elections(site: &Site) -> String {
    site.open_election();
    site.vote(0..90);
    site.ok("call voting vote --as admin election=city choice=b --certain --receipt ballot.json");
    site.ok("call voting close --as admin election=city --timeout 120");
    site.ok("receipt result voting city --out result.json --timeout 120");

    let question = json!({"id": "chair", "method": "plurality", "choices": ["Ann", "Bob"]});
    let draft = json!({"election": "union", "secret": false, "early_close": true, "questions": [question]});
    site.write("union.json", draft.to_string());
    site.write(
        "roll.csv",
        format!("email\n{}", (0..80).map(|n| format!("m{n}@example.org\n")).collect::<String>()),
    );
    site.write("union.blt", "2 1\n50 1 0\n20 2 0\n0\n\"Ann\"\n\"Bob\"\n\"Union\"\n");
    site.ok("election create union.json --as admin");
    site.ok("election roll union roll.csv --as admin --links links.csv --timeout 120");
    let opened = site.ok("call elections open --as admin election=union --timeout 120");
    site.ok("election rehearse union union.blt --links links.csv --timeout 120");
    site.ok("election close union --as admin --timeout 120");

    site.ok("call bank deposit --as admin account=admin@org1 amount=9 --timeout 120");
    site.ok("call bank withdraw --as admin amount=4 --timeout 120");
    opened["tx"].as_str().unwrap().into()
}

/// As administrators do who hold only their own keys.
fn archive_by_file(site: &Site) {
    for org in &ORGS[1..] {
        fs::rename(site.path(&format!(".orderless/{org}/admin.key")), site.path(&format!("{org}.key")))
            .unwrap();
    }
    let make = "checkpoint make --archive voting --archive elections --older-than 0";
    site.fails("checkpoint make --archive votes", &["no ledger \"votes\""]);
    site.fails(make, &["1 of the 3", "--out"]);
    site.ok(&format!("{make} --out order.json"));
    site.fails(
        "checkpoint approve order.json --org org2 --key org3.key",
        &["not the administrator's key of org2"],
    );
    site.fails("checkpoint submit union.json", &["not an order"]);
    for org in ["org2", "org3"] {
        site.ok(&format!("checkpoint approve order.json --org {org} --key {org}.key"));
    }
    let made = site.ok("checkpoint submit order.json --timeout 120");
    assert_eq!(made["certified"]["signers"], json!(["org1", "org2", "org3"]));
    site.fails("checkpoint submit order.json --timeout 120", &["propose it again"]);
    for org in &ORGS[1..] {
        fs::rename(site.path(&format!("{org}.key")), site.path(&format!(".orderless/{org}/admin.key")))
            .unwrap();
    }
}

fn prune(site: &mut Site) {
    site.fails("prune --org org4", &["start it"]);
    site.fails("prune --org org1", &["org4 may not have reached checkpoint 1", "--leave-behind"]);
    site.write(".orderless/org1/data/archive", "in the way");
    site.fails("prune --org org1 --leave-behind", &["nothing was dropped"]);
    fs::remove_file(site.path(".orderless/org1/data/archive")).unwrap();
    for org in &ORGS[..3] {
        assert_eq!(site.ok(&format!("prune --org {org} --leave-behind"))["scopes"], 2);
    }
    assert_eq!(site.ok("prune --org org1 --leave-behind")["part"], json!(null));
    site.kill("org1");
    site.start("org1");
    wait_until("org1 is back", || json_of(&site.run("checkpoint status"))["orgs"][0]["pruned"] == 1);
}

fn read_with_and_without_the_archive(site: &Site) {
    let archives =
        ORGS[..3].iter().map(|org| (site.path(&format!(".orderless/{org}/data/archive")), site.path(org)));
    archives.clone().for_each(|(archive, away)| fs::rename(archive, away).unwrap());
    site.fails(COUNTED, &["is archived", "not at hand"]);
    site.fails("query voting ballot election=city --as admin", &["is archived"]);
    assert_eq!(site.fails("audit --org org1", &["org1-checkpoint-1-", "put that back"])["damaged"], false);
    assert_eq!(site.ok("query voting tally election=city")["counts"], json!({"a": 60, "b": 31}));
    assert_eq!(site.ok("query voting elections")["items"][0]["voters"], 91);
    site.ok("receipt result voting city --out again.json --timeout 120");
    assert_eq!(site.ok("election show union")["turnout"]["figures"]["voted"], 70);
    site.ok("election result union");
    assert_eq!(site.ok("query elections elections")["items"][0]["on_roll"], 80);

    let mut archives = archives;
    let (archive, away) = archives.next().unwrap();
    fs::rename(away, archive).unwrap();
    assert_eq!(site.ok(COUNTED)["counted"], json!([site.ok("receipt verify ballot.json")["tx"]]));
    assert_eq!(site.ok("query voting ballot election=city --as admin --org org1")["choice"], "b");
    assert!(site.ok("audit --org org1")["checked"]["transactions"].as_u64().unwrap() > 160);
    site.ok("election export union export --timeout 120");
    site.ok("election verify export");
    archives.for_each(|(archive, away)| fs::rename(away, archive).unwrap());
}

/// A new gateway cannot read any chain from its start.
fn follow_events(site: &Site) {
    let created = site.ok(r#"call voting create --as admin election=town choices=["a","b"] --timeout 120"#);
    let token = gateway::token(site, "admin");
    let _gateway = gateway::start(site);
    let mut curl = Command::new("curl");
    curl.args(["--noproxy", "*", "--silent", "--no-buffer", "--max-time", "120"]);
    curl.arg("--header").arg(format!("Authorization: Bearer {token}"));
    curl.arg(format!("http://127.0.0.1:{}/v1/ledgers/voting/events?after=0", site.port));
    let mut stream = Running(curl.stdout(Stdio::piped()).spawn().unwrap());
    let mut lines = BufReader::new(stream.0.stdout.take().unwrap()).lines();
    assert!(lines.any(|line| line.unwrap().contains(created["tx"].as_str().unwrap())));
}

fn take_in_members(site: &mut Site) {
    // In a new era no engine can bring org4 up to date.
    site.ok("admin apply rotate-key org2 --timeout 120");
    site.ok("checkpoint make --timeout 120");
    ORGS[..3].iter().for_each(|org| drop(site.ok(&format!("prune --org {org} --leave-behind"))));
    site.start("org4");
    wait_until("org4 says that it is left behind", || {
        let trouble = json_of(&site.run("status"))["orgs"][3]["trouble"].to_string();
        trouble.contains("restore --from-peers")
    });
    site.kill("org4");
    site.ok("restore --org org4 --from-peers --timeout 120");
    site.start("org4");
    site.converge();

    site.ok(&format!("consortium describe org5 --address 127.0.0.1:{}", site.port + 5));
    site.ok("admin apply add-org .orderless/org5/org.json --timeout 120");
    ORGS[1..].iter().for_each(|org| site.kill(org));
    site.start("org5");
    wait_until("org5 says that one peer's word is not enough", || {
        fs::read_to_string(site.path("org5.log")).unwrap().contains("waits for its peers")
    });
    ORGS[1..].iter().for_each(|org| site.start(org));
    site.converge();
    site.ok("call bank withdraw --as admin amount=6 --timeout 120");
    assert_eq!(site.everywhere("voting tally election=city")["counts"], json!({"a": 60, "b": 31}));
    assert_eq!(site.ok("audit --org org5")["checked"]["from_checkpoint"], 2);
    assert_eq!(site.ok("audit --org org2")["valid"], true);
}
