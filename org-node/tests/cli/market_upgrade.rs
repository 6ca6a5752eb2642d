//! How a network gets its market, and that it is private.

use serde_json::json;

use crate::harness::Site;

#[test]
fn an_interrupted_upgrade_goes_on_to_make_the_market_private_and_leaves_a_chosen_access_alone() {
    let mut site = Site::empty();
    site.ok(&format!("consortium describe org1 --address 127.0.0.1:{}", site.port + 1));
    let private = json!([{"ledger": "market", "read": "private", "auditors": [], "restrictions": []}]);
    assert_eq!(site.ok("consortium combine .orderless/org1/org.json")["access"], private);
    site.start_in_format_1();

    for step in ["format", "elections", "market"] {
        site.ok(&format!("admin propose upgrade --out {step}.json"));
        site.ok(&format!("admin approve {step}.json --org org1"));
        site.ok(&format!("admin submit {step}.json"));
    }
    let listed = site.ok("call market list lot=vase start=10 --as admin");
    assert!(listed["warnings"].to_string().contains("market is open"), "{listed}");
    site.ok("admin apply upgrade");
    assert_eq!(site.ok("ledgers")["access"], private);

    site.ok("admin apply set-access market --read open");
    site.fails("admin apply upgrade", &["nothing to upgrade"]);
    let created = site.run("admin apply create-ledger annex --contract market");
    let said = String::from_utf8_lossy(&created.stderr);
    assert!(created.status.success() && said.contains("set-access annex --read private"), "{created:?}");
}
