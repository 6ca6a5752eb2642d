//! `orderless import` of xlsx workbooks.

use serde_json::Value;

use crate::{harness::Site, import::counts, xlsx::workbook};

fn amount_of(site: &Site, bidder: &str) -> Value {
    let bids = site.ok("query auction bids auction=lot");
    let bid = bids["items"].as_array().unwrap().iter().find(|bid| bid["bidder"] == format!("{bidder}@org1"));
    bid.unwrap_or_else(|| panic!("{bidder} is not in {bids}"))["amount"].clone()
}

fn bids(file: &str) -> String {
    format!("import auction bid {file} --as-column bidder --enroll auction=lot")
}

fn auction() -> Site {
    let site = Site::running("--orgs 1");
    site.ok("call auction create --as admin auction=lot");
    site
}

#[test]
fn typed_cells_give_the_same_calls_as_their_csv() {
    let site = auction();
    let rows = "Bids of May|date:46143\n\nBidder|Increase\n\
        1.23456789012345E+14|0.30000000000000004\npadded:42|formula:9.9999999999994316E-2\n\
        text:007|1234,5\nann|1.2E3";
    site.write("saved.xlsx", workbook(&[("Notes", "Ask Ann"), ("May", rows)]));
    assert_eq!(counts(&site.ok(&format!("{} --decimal comma", bids("saved.xlsx")))), [4, 0, 0]);
    site.write("other.csv", "bidder;increase\n123456789012345;0,30\n00042;0,10\n007;1.234,50\nann;1200\n");
    assert_eq!(counts(&site.ok(&bids("other.csv"))), [4, 0, 4]);
    for (bidder, amount) in
        [("123456789012345", "0.30"), ("00042", "0.10"), ("007", "1234.50"), ("ann", "1200.00")]
    {
        assert_eq!(amount_of(&site, bidder), amount);
    }
}

#[test]
fn a_bad_cell_is_named_by_its_row_and_spares_the_rest() {
    let site = auction();
    let rows = "Title\n\nbidder|increase\nann|date:46143\nbob|formula:\ncat|error:#DIV/0!\n\
        1.23456789012345E+17|1\n\ndan|1.125\neve|2||late\nTotal|formula:3";
    site.write("bids.xlsx", workbook(&[("May", rows)]));
    site.fails(&bids("bids.xlsx"), &["row 10 has a value in column 4", "--ignore-column 4"]);
    let words = [
        "row 4: its \"increase\" is the date or time 2026-05-01",
        "row 5: its \"increase\" is a formula with no saved value",
        "row 6: its \"increase\" is the spreadsheet's error #DIV/0!",
        "row 7: its \"bidder\" is 123456789012345000, which has more digits",
        "row 9: ",
        "row 11: it looks like a total",
    ];
    let report = site.fails(&format!("{} --ignore-column 4 --decimal comma", bids("bids.xlsx")), &words);
    assert_eq!(counts(&report), [1, 6, 0]);
    assert_eq!(report["errors"][0]["line"], 4);
}

#[test]
fn a_csv_file_that_is_corrected_and_saved_as_a_workbook_is_continued() {
    let site = auction();
    site.write("bids.csv", "bidder,increase\nann,5\nbob,ten\n");
    assert_eq!(counts(&site.fails(&bids("bids.csv"), &["line 3"])), [1, 1, 0]);
    site.write("bids.xlsx", workbook(&[("bids", "bidder|increase\nann|5\nbob|10")]));
    assert_eq!(counts(&site.ok(&bids("bids.xlsx"))), [2, 0, 1]);
    assert_eq!(amount_of(&site, "ann"), "5.00");
}

#[test]
fn each_sheet_is_an_import_of_its_own() {
    let site = auction();
    let may = "bidder|increase\nann|5";
    let june = "bidder|increase\nann|5\nbob|1";
    site.write("bids.xlsx", workbook(&[("May", may), ("June", june)]));
    site.fails(&bids("bids.xlsx"), &["\"May\", \"June\"", "--sheet"]);
    assert_eq!(counts(&site.ok(&bids("bids.xlsx --sheet may"))), [1, 0, 0]);
    assert_eq!(counts(&site.ok(&bids("bids.xlsx --sheet June"))), [2, 0, 0]);
    site.write("bids.xlsx", workbook(&[("May", &format!("{may}\ncat|2")), ("June", june)]));
    assert_eq!(counts(&site.ok(&bids("bids.xlsx --sheet May"))), [2, 0, 1]);
    assert_eq!(amount_of(&site, "ann"), "10.00");
}

#[test]
fn a_date_cell_is_a_time_only_in_a_named_zone() {
    let site = Site::running("--orgs 1");
    let rows = "Auction|Closes at\ndate:46143|date:73051.75\nrug|date:73051\nvase|2100-01-01 18:00 UTC";
    site.write("lots.xlsx", workbook(&[("Lots", rows)]));
    let create = "import auction create lots.xlsx --as admin";
    assert_eq!(counts(&site.fails(create, &["row 2", "2100-01-01 18:00:00", "--zone"])), [1, 2, 0]);
    assert_eq!(site.run(&format!("{create} --zone Mars")).status.code(), Some(2));
    assert_eq!(counts(&site.ok(&format!("{create} --zone -05:00"))), [3, 0, 1]);
    for (lot, time) in [("2026-05-01", "23:00"), ("rug", "05:00"), ("vase", "18:00")] {
        let auction = site.ok(&format!("query auction auction auction={lot}"));
        assert_eq!(auction["closes_at"], format!("2100-01-01T{time}:00Z"));
    }
    site.write("summer.xlsx", workbook(&[("Lots", "Auction|Closes at\nfan|date:73232.75")]));
    site.ok("import auction create summer.xlsx --as admin --zone europe/berlin");
    assert_eq!(site.ok("query auction auction auction=fan")["closes_at"], "2100-07-01T16:00:00Z");
}
