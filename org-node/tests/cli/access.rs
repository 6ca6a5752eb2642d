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
    assert_eq!(site.ok("ledgers")["access"][0]["auditors"], json!(["auditor@org1"]));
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
