//! The network of a release's folder goes on from where `tests/releases/history.sh` left it.

use std::fs;

use serde_json::{Value, json};

use super::{
    folder::{Folder, ORGS, assert_covers, text},
    gateway::Gateway,
};
use crate::harness::{Site, json_of, wait_until};

/// Runs a command that talks to the network, and gives it all the time that a busy machine needs.
#[track_caller]
pub fn run(site: &Site, line: &str) -> Value {
    site.ok(&format!("{line} --timeout 120"))
}

#[track_caller]
fn refused(site: &Site, line: &str, code: &str) {
    assert_eq!(site.fails(&format!("{line} --timeout 120"), &[])["error"]["code"], code, "{line}");
}

/// The lane, which had no quorum at the crash, moves again and closes the auction whose deadline has passed since.
pub fn await_the_missed_deadline(site: &Site) {
    let highest = || json_of(&site.run("query later highest auction=overnight"));
    wait_until("the auction has closed", || highest()["final"] == true);
    assert_eq!(highest()["winner"], "ann@org1");
}

/// Every organisation holds the transactions and outcomes that the release held, and answers as it did.
pub fn check_the_recorded_state(folder: &Folder) {
    let status = folder.site.converge();
    for org in status["orgs"].as_array().unwrap() {
        let ledgers = org["ledgers"].as_array().unwrap();
        for recorded in folder.expected("ledgers").as_array().unwrap() {
            let found = ledgers.iter().find(|ledger| ledger["name"] == recorded["name"]).unwrap();
            // Amendments are its calls, and a test may have made some.
            if recorded["name"] != orderless_ledger::GOVERNANCE {
                assert_covers(found, recorded, "status");
            }
        }
        folder.answers_as_recorded("queries", &format!("--org {}", text(&org["name"])));
    }
}

/// Uses everything that the release left open.
pub fn go_on(folder: &Folder) {
    let gateway = Gateway::start(folder);
    gateway.knows_its_tokens_and_users();
    gateway.counts_a_repeated_call_once();
    gateway.keeps_its_event_ids();
    resume_imports(folder);
    go_on_voting(&folder.site);
    go_on_bidding(&folder.site);
    go_on_banking(&folder.site);
    go_on_with_the_module(&folder.site);
}

fn resume_imports(folder: &Folder) {
    let site = &folder.site;
    let finished = run(site, "import voting vote ballots.csv election=city --as-column client");
    assert_eq!(finished["earlier"], 13);

    for file in ["sent.csv", "signed.csv"] {
        let report = run(site, &format!("import auction bid {file} auction=lot --as-column client"));
        assert_eq!(report["committed"], 3);
    }
    let bids = json!([
        {"bidder": "ann@org1", "amount": "22.00"},
        {"bidder": "bob@org2", "amount": "3.00"},
        {"bidder": "dan@org4", "amount": "30.00"},
        {"bidder": "pat@org1", "amount": "7.00"},
    ]);
    assert_eq!(site.everywhere("auction bids auction=lot")["items"], bids);

    let withdrawals = "import bank withdraw half.csv --as-column client --timeout 120";
    if folder.has_expired_certificates() {
        // The row that was signed fails once its certificate has expired, and the next run signs it anew.
        site.run(withdrawals);
    }
    assert_eq!(site.ok(withdrawals)["committed"], 5);
    assert_eq!(site.everywhere("bank balance account=Zoë@org2")["amount"], "69.00");
}

fn go_on_voting(site: &Site) {
    refused(site, "call voting vote --as dan election=city choice=c", "closed");
    refused(site, "call voting vote --as eve election=lunch choice=pizza", "denied");
    refused(site, "call voting vote --as dan election=budget choice=no", "not_on_roll");
    refused(site, "call voting vote --as cat election=budget choice=no", "wrong_key");
    run(site, "call voting vote --as bob election=budget choice=yes --certain");
    let budget = run(site, "call voting close --as bob election=budget");
    assert_eq!(budget["result"]["counts"], json!({"yes": 2, "no": 0}));

    // The ballots of a revoked client and of a removed organisation's client stay, and a new one replaces ann's.
    run(site, "call voting vote --as ann election=lunch choice=soup --certain --receipt new-ballot.json");
    let lunch = run(site, "call voting close --as ann election=lunch");
    assert_eq!(lunch["result"]["counts"], json!({"pizza": 1, "soup": 3}));
    let counted = "--counted new-ballot.json --counted proofs/five-members.json";
    run(site, &format!("receipt result voting lunch {counted} --out lunch.json"));
    assert_eq!(site.ok("receipt verify lunch.json")["valid"], true);

    run(site, "receipt result voting city --counted proofs/ballot.json --out city.json");
    assert_covers(
        &site.ok("receipt verify city.json")["result"],
        &json!({"counts": {"a": 6, "b": 7, "c": 0}, "spoiled": 1}),
        "receipt result",
    );

    refused(site, r#"call voting create --as ann election=city choices=["x"]"#, "election_exists");
    run(site, r#"call voting create --as ann election=new choices=["x"]"#);
    run(site, "call voting vote --as voter1 election=new choice=x");
    assert_eq!(site.everywhere("voting tally election=new")["counts"], json!({"x": 1}));
}

fn go_on_bidding(site: &Site) {
    run(site, "call auction bid --as dan auction=lamp increase=0.25 --certain");
    let lamp = run(site, "call auction close --as ann auction=lamp");
    assert_eq!(lamp["result"]["winner"], "dan@org4");
    assert_eq!(lamp["result"]["amount"], "12.75");
}

fn go_on_banking(site: &Site) {
    // This spends a deposit that the release took and no ordered call has carried yet.
    run(site, "call bank deposit --as admin account=dan@org4 amount=2");
    run(site, "call bank transfer --as dan to=bob@org2 amount=41");
    refused(site, "call bank withdraw --as dan amount=1.01", "insufficient_funds");
    assert_eq!(site.everywhere("bank balance account=bob@org2")["amount"], "45.00");
}

fn go_on_with_the_module(site: &Site) {
    run(site, "call club restock --as dan item=tea change=4");
    run(site, "call club pledge --as dan cause=door amount=2 --certain");
    refused(site, "call club rent --as dan locker=13", "taken");
    assert_eq!(run(site, "call club close --as ann cause=door")["result"], "3.00");
    assert_eq!(site.everywhere("club summary")["stock"], json!({"tea": "7"}));
}

/// Restores org2 from the release's backup, and org1, whose key was rotated, from its peers.
pub fn restore_two_members(site: &mut Site) {
    let before = site.everywhere("voting elections");
    for (org, source) in [("org2", "backup"), ("org1", "--from-peers")] {
        site.kill(org);
        fs::remove_dir_all(site.path(&format!(".orderless/{org}/data"))).unwrap();
        assert_eq!(run(site, &format!("restore --org {org} {source}"))["incarnation"], 1);
        site.start(org);
        site.converge();
    }
    assert_eq!(site.everywhere("voting elections"), before);

    // The lane has no quorum now unless both of them vote.
    site.kill("org4");
    run(site, "call bank withdraw --as ann amount=1");
    site.start("org4");
    assert_eq!(site.everywhere("bank balance account=ann@org1")["amount"], "49.25");
}

pub fn audit_every_member(site: &Site) {
    let status = site.converge();
    assert!(status["orgs"].as_array().unwrap().iter().all(|org| org["forks"] == 0), "{status}");
    for org in ORGS {
        assert_eq!(site.ok(&format!("audit --org {org}"))["valid"], true);
    }
}
