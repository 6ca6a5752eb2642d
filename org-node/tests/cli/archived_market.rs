//! A market and a mirror on a network that archives, prunes and restores members from its checkpoint.

use orderless_sql::testing::Server;
use serde_json::{Value, json};

use crate::{
    harness::{Site, wait_until},
    market::{auction_house, close, list_in_last_call},
};

const ARCHIVE: &str = "checkpoint make --archive market --older-than 0 --timeout 120";

#[test]
fn archiving_waits_for_lots_and_neither_listings_nor_a_mirror_hide_what_it_took() {
    let mut site = auction_house();
    let server = Server::start();
    let mirror =
        |schema: &str| format!("mirror --database {} --once --ledger bank --schema {schema}", server.url());
    site.ok("call bank deposit account=admin@org1 amount=9 --as admin --timeout 120");
    site.ok("call bank withdraw amount=4 --as admin --timeout 120");
    hold_sales(&site);
    assert_eq!(own_lots(&site, "ann", "org1"), [["jug", "lost"], ["vase", "lost"]]);
    archive_after_a_last_call(&site);

    for org in ["org3", "org4"] {
        site.kill(org);
        site.ok(&format!("restore --org {org} --from-peers --timeout 120"));
        site.start(org);
        site.converge();
    }
    for org in ["org1", "org4"] {
        check_listings(&site, org);
    }
    site.fails("query market standing lot=vase --as ann --org org4", &["archived"]);

    site.ok("call bank deposit account=admin@org1 amount=1 --as admin --timeout 120");
    site.converge();
    assert_eq!(site.ok(&mirror("early"))["added"], 3);
    for org in ["org1", "org2"] {
        site.ok(&format!("prune --org {org} --leave-behind"));
    }
    site.fails(&mirror("late"), &["the blocks that the mirror needs next"]);
    site.ok("call bank deposit account=admin@org1 amount=2 --as admin --timeout 120");
    site.converge();
    assert_eq!(site.ok(&mirror("early"))["added"], 1);

    // It gets the three deposits, which newcomers hold too, and not the withdrawal. From then on it needs no flag.
    assert_eq!(site.ok(&format!("{} --skip-archived", mirror("late")))["added"], 3);
    site.ok("call bank deposit account=admin@org1 amount=3 --as admin --timeout 120");
    site.converge();
    assert_eq!(site.ok(&mirror("late"))["added"], 1);
}

/// Each lot has more bids than a summary keeps. The vase is sold, and the jug is cancelled.
fn hold_sales(site: &Site) {
    for lot in ["vase", "jug"] {
        site.ok(&format!("call market list lot={lot} start=10 reserve=20 early_close=true --as seller"));
        for round in 1..=8 {
            let bid = |n| format!("call market bid lot={lot} max={round}{n} --as ann --timeout 120");
            assert!(site.race((0..8).map(bid)).iter().all(|bid| bid.status.success()));
        }
        site.ok(&format!("call market bid lot={lot} max=500 --as bob --timeout 120"));
    }
    site.converge();
    assert_eq!(close(site, "vase")[0], "bob@org1");
    site.ok("call market cancel lot=jug --as seller --timeout 120");
    site.converge();
}

fn archive_after_a_last_call(site: &Site) {
    list_in_last_call(site, "clock");
    wait_until("the bids from before the last call are sealed", || {
        site.run("receipt result market clock --out clock.json").status.success()
    });
    site.fails(ARCHIVE, &["[\"clock\"]", "decided and settled"]);
    site.fails("call market shelve before=2020-01-01T00:00:00Z --as ann", &["owner"]);
    site.fails("call market shelve before=2999-01-01T00:00:00Z --as admin", &["future"]);
    close(site, "clock");
    site.ok("call market list lot=rug start=10 --as seller");
    site.ok("call market bid lot=rug max=15 --as ann --timeout 120");
    site.converge();
    site.ok(ARCHIVE);
}

fn check_listings(site: &Site, org: &str) {
    let lots = site.ok(&format!("query market lots --as zoe --org {org}"));
    let row =
        |lot: &Value| json!(["lot", "archived", "bids", "price", "reserve_status"].map(|field| &lot[field]));
    assert_eq!(
        lots["items"].as_array().unwrap().iter().map(row).collect::<Vec<_>>(),
        [
            json!(["rug", false, 1, "10.00", "none"]),
            json!(["clock", true, 0, "10.00", "none"]),
            json!(["jug", true, 65, null, "unknown"]),
            json!(["vase", true, 65, "88.00", "met"]),
        ]
    );
    assert_eq!(own_lots(site, "ann", org), [["rug", "leading"]]);
    assert_eq!(own_lots(site, "bob", org), [["vase", "won"]]);
    assert!(own_lots(site, "zoe", org).is_empty());
}

fn own_lots(site: &Site, name: &str, org: &str) -> Vec<[Value; 2]> {
    let page = site.ok(&format!("query market my_bids --as {name} --org {org}"));
    let row = |standing: &Value| [standing["lot"]["lot"].clone(), standing["position"].clone()];
    page["items"].as_array().unwrap().iter().map(row).collect()
}
