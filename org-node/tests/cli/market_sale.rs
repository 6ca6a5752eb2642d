//! A whole sale from a spreadsheet, and its accounts.

use std::fs;

use serde_json::json;

use crate::{
    market::{auction_house, close, lot},
    xlsx::workbook,
};

#[test]
fn a_sale_is_checked_whole_listed_once_and_accounted_for() {
    let site = auction_house();
    let list = |file: &str| {
        format!("market list {file} early_close=yes --as seller --sale Spring --prefix s- --timeout 120")
    };
    site.write("sale.csv", "Ref;Title;Starting price;Reserve\n1;=Vase;12,50;\n2;Chair;20;5\n3;Lamp;ten;\n");
    site.fails(&list("sale.csv"), &["--column lot=COLUMN"]);
    let faulty = site.fails(&list("sale.csv --column lot=Ref"), &["line 3, reserve", "line 4, start"]);
    assert_eq!(faulty["listed"], 0);

    site.write("sale.csv", "Lot;Title;Starting price;Kind\n1;=Vase;12,50;\n2;Chair;20;sealed-first\n");
    assert_eq!(site.ok(&list("sale.csv --preview"))["lots"][0]["listing"]["start"], "12.50");
    assert_eq!(site.ok("query market lots")["items"], json!([]));
    assert_eq!(site.ok(&list("sale.csv"))["listed"], 2);
    assert_eq!(lot(&site, "s-2")["stage"], "open");
    site.write(
        "more.xlsx",
        workbook(&[("Lots", "Lot|Title|Start|Kind\n2|Chair|20|sealed-first\n3|Lamp|5|english")]),
    );
    let again = site.ok(&list("more.xlsx"));
    assert_eq!([&again["listed"], &again["already_listed"]], [1, 1]);
    site.fails("market list sale.csv --as seller --ledger bank", &["no market \"bank\""]);

    site.ok("call market list lot=other start=1 --as bob");
    site.ok("call market bid lot=s-1 max=30 --as ann --certain");
    close(&site, "s-1");
    assert_eq!(site.ok("market accounts")["lots"], 4);
    assert_eq!(site.ok("market accounts --seller bob")["lots"], 1);
    assert_eq!(site.ok("market accounts --sale Spring --out accounts.csv")["lots"], 3);
    let accounts = fs::read_to_string(site.path("accounts.csv")).unwrap();
    let sold = accounts.lines().nth(1).unwrap();
    assert!(sold.contains("'=Vase") && sold.contains("sold,ann@org1,12.50"), "{accounts}");
}
