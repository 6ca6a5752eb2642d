//! Lots, locks and bids from files.

use serde_json::json;

use crate::{
    harness::wait_until,
    market::{auction_house, close, list_in_last_call, lot},
};

const TIED_LOTS: usize = 4;

#[test]
fn the_earlier_row_wins_each_tie_on_plain_and_sealed_lots_and_in_a_last_call() {
    let site = auction_house();
    let plain: Vec<String> = (0..TIED_LOTS).map(|number| format!("lot-{number}")).collect();
    let rows: String = plain.iter().map(|name| format!("{name},10,,\n")).collect();
    site.write("lots.csv", format!("lot,start,kind,settle\n{rows}sealed,10,sealed-second,yes\nlot-0,99,,\n"));
    let listed =
        site.fails("import market list lots.csv --as seller early_close=true --timeout 120", &["lot-0"]);
    assert_eq!(
        json!([listed["committed"], listed["errors"][0]["code"]]),
        json!([TIED_LOTS + 1, "lot_exists"])
    );
    assert_eq!(lot(&site, "lot-0")["start"], "10.00");
    assert_eq!(lot(&site, "sealed")["stage"], "open");
    list_in_last_call(&site, "late");
    wait_until("the unordered bids are sealed", || {
        site.run("receipt result market late --out late.json").status.success()
    });

    site.write("money.csv", "account,amount\nzoe@org1,100\nbob@org1,100\nann@org1,100\n");
    site.ok("import bank deposit money.csv --as admin");
    site.write("locks.csv", "bidder,amount\nzoe,50\nbob,50\nann,50\n");
    let locked = site.ok("import market lock locks.csv --as-column bidder lot=sealed");
    assert!(locked["warnings"].to_string().contains("bank is open"), "{locked}");

    let tied: Vec<&str> = plain.iter().map(String::as_str).chain(["sealed"]).collect();
    let ties: String =
        tied.iter().map(|name| format!("zoe,{name},40\nbob,{name},40.00\nann,{name},40\n")).collect();
    site.write(
        "bids.csv",
        format!("bidder,lot,max\n{ties}zoe,late,20\nbob,late,30\nann,late,40\nann,none,40\n"),
    );
    let import = "import market bid bids.csv --as-column bidder --timeout 120";
    let bids = site.fails(import, &["there is no lot \"none\""]);
    assert_eq!([&bids["committed"], &bids["failed"]], [3 * tied.len() + 3, 1]);
    assert_eq!(site.fails(import, &[])["earlier"], bids["committed"]);
    for name in tied {
        assert_eq!(close(&site, name), ["zoe@org1", "40.00"], "{name}");
    }
    assert_eq!(close(&site, "late"), ["ann@org1", "31.00"]);
}
