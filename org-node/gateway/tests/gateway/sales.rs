//! A sale's spreadsheet going in, and the accounts coming out.

use std::io::{Cursor, Write};

use orderless_gateway::Role;
use serde_json::{Value, json};

use crate::harness::{World, text};

fn counts(report: &Value) -> [u64; 3] {
    ["new", "already_listed", "listed"].map(|count| report[count].as_u64().unwrap())
}

/// One lot, in cells that are numbers.
fn workbook() -> Vec<u8> {
    let cell = |at: &str, text: &str| format!(r#"<c r="{at}" t="inlineStr"><is><t>{text}</t></is></c>"#);
    let header = cell("A1", "Lot no.") + &cell("B1", "Starting price");
    let row = r#"<c r="A2"><v>7</v></c><c r="B2"><v>1100.08</v></c>"#;
    let sheet = format!(
        r#"<worksheet><sheetData><row r="1">{header}</row><row r="2">{row}</row></sheetData></worksheet>"#
    );
    let kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let link = |kind: &str, target: &str| {
        format!(
            r#"<Relationships><Relationship Id="r1" Type="{kinds}/{kind}" Target="{target}"/></Relationships>"#
        )
    };
    let book = format!(
        r#"<workbook xmlns:r="{kinds}"><sheets><sheet name="Lots" sheetId="1" r:id="r1"/></sheets></workbook>"#
    );
    let parts = [
        ("_rels/.rels", link("officeDocument", "xl/workbook.xml")),
        ("xl/workbook.xml", book),
        ("xl/_rels/workbook.xml.rels", link("worksheet", "worksheets/sheet1.xml")),
        ("xl/worksheets/sheet1.xml", sheet),
    ];
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, part) in parts {
        zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(part.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

#[tokio::test]
async fn a_sale_is_listed_whole_and_once_and_comes_back_as_accounts() {
    let world = World::start(1, "timeout_seconds = 100").await;
    let [seller, ann] = ["seller", "ann"].map(|name| world.token(name, Role::User));
    let post = |token, query: &str, file: Vec<u8>| {
        world.request("POST", &format!("/v1/markets/market/sales?{query}"), token).body(file).send()
    };
    let file = |lots: usize, more: &str| {
        let rows: String = (2..=lots).map(|number| format!("{number};Chair;12,50;\n")).collect();
        format!("Lot no.;Title;Starting price;Reserve\n1;=1+1, \"rare\";€ 20;25\n{rows}{more}").into_bytes()
    };
    let spring = "sale=Spring&prefix=s-&currency=EUR&early_close=true";
    let preview = format!("{spring}&preview=true");

    let faulty = file(300, "301;Desk;10;5\n");
    let fault = post(&seller, &preview, faulty.clone()).await.ok()["faults"][0].clone();
    assert_eq!((&fault["line"], &fault["field"]), (&json!(302), &json!("reserve")));
    let refused = post(&seller, spring, faulty).await.problem(400, "bad_sale");
    assert!(text(&refused["detail"]).contains("line 302, reserve: "));
    assert_eq!(counts(&post(&seller, &preview, file(300, "")).await.ok()), [300, 0, 0]);
    assert_eq!(world.query(&seller, "market/lots").await["items"], json!([]));

    // As after an interruption, with the first run's calls still on their way.
    assert_eq!(counts(&post(&seller, spring, file(20, "")).await.ok()), [20, 0, 20]);
    let (one, other) =
        tokio::join!(post(&seller, spring, file(200, "")), post(&seller, spring, file(300, "")));
    assert_eq!([&one.ok()["rows"], &other.ok()["rows"]], [200, 300]);
    assert_eq!(counts(&post(&seller, spring, file(300, "")).await.ok()), [0, 300, 0]);

    let clash = post(&seller, "prefix=s-", file(301, "")).await.problem(400, "bad_sale");
    assert!(text(&clash["detail"]).contains("with another sale"));
    let clash = post(&ann, spring, file(1, "")).await.problem(400, "bad_sale");
    assert!(text(&clash["detail"]).contains("seller@org1 has listed"));
    post(&ann, "closes_at=soon", file(1, "")).await.problem(400, "bad_request");
    let report = post(&ann, "columns=%7B%22start%22:%222%22%7D", workbook()).await.ok();
    assert_eq!((&report["listed"], &report["lots"][0]["listing"]["start"]), (&json!(1), &json!("1100.08")));

    world.commit(&ann, "market/bid", json!({"lot": "s-1", "max": "30"})).await;
    let closed = world.commit(&seller, "market/close", json!({"lot": "s-1"})).await;
    let accounts =
        async |query: &str| world.get(&ann, &format!("/v1/markets/market/accounts?{query}")).await.text;
    let csv = accounts("seller=seller@org1&sale=Spring").await;
    let rows: Vec<&str> = csv.lines().collect();
    assert_eq!(rows.len(), 301);
    assert!(
        rows[1].starts_with(r#"Spring,s-1,"'=1+1, ""rare""",seller@org1,sold,ann@org1,25.00,EUR,20"#),
        "{}",
        rows[1]
    );
    assert!(
        rows[1].ends_with(&format!(",{},,s-1", text(&closed["result"]["outcome"]["time"]))),
        "{}",
        rows[1]
    );
    assert_eq!(rows[2], "Spring,s-2,Chair,seller@org1,undecided,,,EUR,,,,");
    assert!((1..=300).all(|number| rows[number].starts_with(&format!("Spring,s-{number},"))), "{csv}");

    let tomorrow = "prefix=t-&closes_at=tomorrow+18:00&zone=UTC&stagger_seconds=1";
    assert_eq!(counts(&post(&seller, tomorrow, file(260, "")).await.ok()), [260, 0, 260]);
    assert!(accounts("").await.lines().nth(260).unwrap().starts_with(",t-260,"));
    assert_eq!(accounts("").await.lines().count(), 562);
    assert_eq!(accounts("seller=ann@org1").await.lines().count(), 2);
    world.get(&ann, "/v1/markets/bank/accounts").await.problem(404, "not_found");
    world.stop().await;
}
