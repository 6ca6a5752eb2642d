//! Sealed lots, and the nodes as trustees of their keys.

use std::fs;

use serde_json::{Value, json};

use crate::{
    harness::{Site, files_in, wait_until},
    market::{auction_house, close, lot},
};

fn shares_of(site: &Site, org: &str) -> Value {
    site.ok(&format!("shares list --org {org}"))["items"].take()
}

/// Whether a store, a log or the wallet has an amount as text, or its cents in either order of bytes.
fn is_kept(site: &Site, cents: u64) -> bool {
    let text = format!("{}.{}", cents / 100, cents % 100);
    let forms = [text.as_bytes(), &cents.to_le_bytes()[..5], &cents.to_be_bytes()[3..]];
    let has_it =
        |bytes: Vec<u8>| forms.iter().any(|form| bytes.windows(form.len()).any(|found| found == *form));
    files_in(&site.path("")).iter().filter_map(|path| fs::read(path).ok()).any(has_it)
}

#[test]
fn three_trustees_open_bids_that_no_file_has_shown_and_all_erase_their_shares() {
    let mut site = auction_house();
    site.ok(
        "call market list lot=vase start=10 kind=sealed-second early_close=true --as seller --timeout 120",
    );
    assert_eq!(lot(&site, "vase")["stage"], "open");
    site.ok("call market list lot=control start=10 --as seller");
    site.ok("call market bid lot=control max=555444333.22 --as ann");
    site.fails("call market bid lot=vase max=9 --as ann", &["starts at 10.00"]);
    for (name, max) in [("ann", "987654321.98"), ("bob", "876543219.87"), ("zoe", "765432198.76")] {
        site.ok(&format!("call market bid lot=vase max={max} --as {name}"));
    }
    site.converge();
    assert!(is_kept(&site, 55_544_433_322), "the search misses an open bid");
    for cents in [98_765_432_198, 87_654_321_987, 76_543_219_876] {
        assert!(!is_kept(&site, cents), "{cents}");
    }
    let key = json!([{"ledger": "market", "election": "key 1"}]);
    assert_eq!(site.ok("backup --org org4 copy")["shares_left_out"], key);

    site.kill("org4");
    site.ok("call market bid lot=vase max=20 --as ann");
    assert_eq!(close(&site, "vase"), ["bob@org1", "765432198.76"]);
    assert_ne!(shares_of(&site, "org4"), json!([]));
    site.start("org4");
    wait_until("all have erased their shares", || {
        ["org1", "org2", "org3", "org4"].iter().all(|org| shares_of(&site, org) == json!([]))
    });
}

#[test]
fn a_lost_share_is_named_and_a_removal_that_makes_a_lot_void_must_say_so() {
    let mut site = auction_house();
    site.ok(
        "call market list lot=vase start=10 kind=sealed-first early_close=true --as seller --timeout 120",
    );
    site.ok("call market bid lot=vase max=20 --as ann --certain");
    let holders = site.ok("query market sealing lot=vase")["trustees"].take();
    assert_eq!(holders, json!(["org1", "org2", "org3", "org4"]));
    site.converge();

    site.ok("shares backup --org org2 shares");
    site.stop("org2");
    fs::remove_dir_all(site.path(".orderless/org2/data")).unwrap();
    let key = json!([{"ledger": "market", "election": "key 1"}]);
    assert_eq!(site.ok("restore --org org2 --from-peers --timeout 120")["missing_shares"], key);
    assert_eq!(site.ok("shares restore --org org2 shares")["restored"], key);
    site.start("org2");
    site.converge();

    site.ok("admin apply remove-org org4 --timeout 120");
    site.fails("admin apply remove-org org3", &["key 1 of ledger market", "--void-lots market"]);
    site.ok("admin apply remove-org org3 --void-lots market --timeout 120");
    let closed = site.ok("call market close lot=vase --as seller --timeout 120");
    assert_eq!(closed["result"]["outcome"]["ending"], "void");
}
