//! Private ledgers, restricted functions and revocation.

use serde_json::json;

use crate::harness::Site;

#[test]
fn a_private_election_runs_and_shows_each_ballot_only_to_its_voter_and_the_auditor() {
    let site = Site::running("");
    site.ok("identity new auditor");
    site.fails("admin apply set-access voting --restrict craete=admin", &["create"]);
    site.fails("admin apply set-access voting --restrict tally=admin", &["only calls"]);
    site.fails("admin apply set-access voting --read open", &["nothing would change"]);
    site.ok("admin apply set-access voting --read private --add-auditor auditor --restrict create=admin");
    site.converge();
    assert_eq!(site.ok("ledgers")["access"][1]["auditors"], json!(["auditor@org1"]));
    site.fails(r#"call voting create --as auditor election=coup choices=["a"]"#, &["auditor@org1", "create"]);

    site.open_election();
    site.vote(0..9);
    site.ok("admin revoke v8");
    site.converge();
    site.write("again.csv", "voter,choice\nv8,a\nv7,a\n");
    let again =
        site.fails("import voting vote again.csv --as-column voter election=city", &["line 2", "revoked"]);
    assert_eq!(again["committed"], 1);
    let ballot = site.ok("call voting vote --as v1 election=city choice=b --certain")["tx"].clone();
    let ballot = ballot.as_str().unwrap();
    site.ok("call voting close --as admin election=city --timeout 120");
    site.converge();
    for asking in [
        format!("lookup voting {ballot} --receipt receipt.json"),
        format!("receipt result voting city --out result.json --counted {ballot}"),
        "query voting ballot election=city voter=v1@org1".into(),
    ] {
        site.ok(&format!("{asking} --as v1"));
        site.ok(&format!("{asking} --as auditor"));
        let refused = site.fails(&format!("{asking} --as v2"), &["private"]);
        assert_eq!(refused["error"]["code"], "private_ledger");
    }
    site.ok("receipt result voting city --out result.json --as v2");

    // Whoever that query answers can fetch the call that opened the poll, with its roll.
    let opened = site.ok(r#"call voting open --as v1 title=club choices=["a"] roll=["v3@org1"]"#);
    let poll = format!("election={}", opened["result"]["election"].as_str().unwrap());
    site.converge();
    site.fails(&format!("query voting opening {poll} --as v2"), &["private"]);
    site.ok(&format!("call voting close --as v1 {poll} --timeout 120"));
    site.converge();
    assert_eq!(site.ok("audit --org org2")["valid"], true);
}

#[test]
fn a_private_bank_spends_deposits_also_for_a_client_that_has_missed_the_amendment() {
    let site = Site::running("--orgs 2");
    site.ok("identity new bob");
    let earlier = std::fs::read(site.path(".orderless/network.json")).unwrap();
    site.ok("admin apply set-access bank --read private");
    site.ok("call bank deposit --as admin account=bob@org1 amount=10");
    site.write(".orderless/network.json", earlier);
    site.ok("call bank withdraw --as bob amount=4");
    site.write("pay.csv", "who,to,amount\nbob,admin@org1,1\n");
    assert_eq!(site.ok("import bank transfer pay.csv --as-column who")["committed"], 1);
    assert_eq!(site.ok("query bank balance --as bob")["amount"], "5.00");
}

#[test]
fn the_issuers_key_does_not_undo_a_revocation_and_the_administrator_can_let_even_admin_back_in() {
    let site = Site::running("--orgs 2");
    site.ok("admin revoke admin");
    site.ok("identity renew admin");
    site.fails("call bank deposit --as admin account=admin@org1 amount=1", &["revoked"]);
    site.ok("admin revoke bob@org1");
    site.fails("admin renew admin --key .orderless/org1/issuer.key", &["only the administrator"]);
    assert_eq!(site.ok("admin renew admin")["reinstated"], true);
    site.ok("call bank deposit --as admin account=admin@org1 amount=1");
    assert_eq!(site.ok("admin renew admin")["reinstated"], false);
}

#[test]
fn a_change_that_shuts_out_the_usual_identity_is_sent_under_another() {
    let site = Site::running("");
    let sent_as = |line: &str, sender: &str| {
        let output = site.run(line);
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success() && said.contains(&format!("sent as {sender}")), "{output:?}");
    };
    sent_as("admin revoke admin", "orderless-admin@org1");
    site.ok("admin renew admin");
    site.converge();
    sent_as("admin apply remove-org org1", "orderless-admin@org2");
}

#[test]
fn a_paused_ledger_answers_only_queries_and_a_new_owner_has_the_owners_rights() {
    let site = Site::running("--orgs 2");
    site.ok("identity new bob");
    let deposit = |caller: &str| format!("call bank deposit --as {caller} account=bob@org1 amount=5");
    site.ok(&deposit("admin"));
    site.fails("admin apply resume bank", &["bank is not paused"]);
    site.fails("admin apply pause bnak", &["there is no ledger"]);
    site.ok("admin apply pause bank");
    assert_eq!(site.converge()["paused"], json!(["bank"]));
    assert_eq!(site.ok("ledgers")["paused"], json!(["bank"]));
    for call in [&deposit("admin"), "call bank withdraw --as bob amount=1"] {
        assert_eq!(site.fails(call, &["bank is paused"])["error"]["code"], "paused");
    }
    assert_eq!(site.everywhere("bank balance --as bob")["amount"], "5.00");

    site.fails("admin apply set-owner bank admin", &["owns bank already"]);
    site.fails("admin apply set-owner bank nobody", &["nobody"]);
    site.fails("admin apply set-owner bank bob@org9", &["no organisation"]);
    let warned = site.run("admin apply set-owner bank bbo@org1");
    assert!(String::from_utf8_lossy(&warned.stderr).contains("check the name"), "{warned:?}");
    site.ok("admin apply set-owner bank bob");
    site.ok("admin apply resume bank");
    site.converge();
    site.fails(&deposit("admin"), &[]);
    site.ok(&deposit("bob"));
    assert_eq!(site.everywhere("bank balance --as bob")["amount"], "10.00");
}

#[test]
fn a_ledger_can_be_named_as_a_caller_and_no_member_can_pass_for_one() {
    let site = Site::running("--orgs 2");
    let restrict = "admin apply set-access bank --restrict";
    site.fails(&format!("{restrict} transfer=tickets@ledger"), &["there is no ledger \"tickets\""]);
    site.fails(&format!("{restrict} deposit=auction@ledger"), &["only ordered functions"]);
    site.ok(&format!("{restrict} transfer=auction@ledger --restrict transfer=admin"));
    let callers = &site.ok("ledgers")["access"][1]["restrictions"][0]["callers"];
    assert_eq!(*callers, json!(["auction@ledger", "admin@org1"]));

    site.ok(&format!("consortium describe ledger --address 127.0.0.1:{}", site.port + 5));
    let reserved = ["no organisation can be named \"ledger\""];
    site.fails("admin apply add-org .orderless/ledger/org.json", &reserved);
    site.fails("consortium combine .orderless/ledger/org.json", &reserved);
}
