use orderless_market::Listing;
use orderless_sheet::numbers::Mark;
use serde_json::{Value, json};

use super::{
    Field, Reading, SaleFile, Zone,
    listing::{calls_in_flight, in_calls},
};

fn read(text: &str, reading: &Reading) -> Result<SaleFile, String> {
    SaleFile::read(text.as_bytes(), reading, "2030-01-01T00:00:00Z".parse().unwrap())
}

/// One field of each lot of a file that has no fault.
fn column(text: &str, reading: &Reading, field: &str) -> Value {
    let file = read(text, reading).unwrap();
    assert!(file.report.faults.is_empty(), "{:?}", file.report.faults);
    file.lots.iter().map(|(_, listing)| json!(listing)[field].clone()).collect()
}

/// Where the faults are.
fn places(text: &str, reading: &Reading) -> Vec<String> {
    let report = read(text, reading).unwrap().report;
    report.faults.iter().map(|fault| report.describe(fault).split(':').next().unwrap().into()).collect()
}

fn with_defaults(defaults: &[(Field, &str)]) -> Reading {
    Reading {
        defaults: defaults.iter().map(|(field, text)| (*field, (*text).into())).collect(),
        ..Reading::default()
    }
}

#[test]
fn a_catalogue_is_read_as_it_was_saved() {
    let text = "\u{feff}Spring sale\r\n\r\nLot no.;Title;Starting price (EUR);Reserve;Estimate\r\n\
                1;\"Vase,\nblue\";1.100,08;-;5\r\n2;Chair;12,50;€ 20;6\r\n3;Desk;1.250;2 000 EUR;7\r\n";
    let reading = Reading { prefix: "spring-".into(), ..Reading::default() };
    assert_eq!(column(text, &reading, "lot"), json!(["spring-1", "spring-2", "spring-3"]));
    assert_eq!(column(text, &reading, "title"), json!(["Vase, blue", "Chair", "Desk"]));
    assert_eq!(column(text, &reading, "start"), json!(["1100.08", "12.50", "1250.00"]));
    assert_eq!(column(text, &reading, "reserve"), json!([null, "20.00", "2000.00"]));
    assert_eq!(column(text, &reading, "currency"), json!([null, "€", "EUR"]));
    assert_eq!(read(text, &reading).unwrap().report.notices, [r#"the column "Estimate" is left out"#]);
}

#[test]
fn a_column_that_might_hold_a_term_is_not_left_out_unasked() {
    let text = "Lot,Opening bid,Confidential reserve,Type\nt1,500,900,Painting\n";
    let choosing = |columns: &[(Field, &str)]| Reading {
        columns: columns.iter().map(|(field, text)| (*field, (*text).into())).collect(),
        ..Reading::default()
    };
    let faults = |reading: &Reading| match read(text, reading) {
        Ok(file) => format!("{:?}", file.report.faults),
        Err(fault) => fault,
    };
    assert!(faults(&choosing(&[])).contains("might be kind"));
    assert!(faults(&choosing(&[(Field::Kind, "")])).contains("might be reserve"));
    assert_eq!(
        column(text, &choosing(&[(Field::Kind, ""), (Field::Reserve, "3")]), "reserve"),
        json!(["900.00"])
    );
}

#[test]
fn an_amount_that_could_be_another_is_refused() {
    let text = "lot,start\n1,\"1,250\"\n";
    assert_eq!(places(text, &Reading::default()), ["line 2, start"]);
    let reading = Reading { decimal: Some(Mark::Point), ..Reading::default() };
    assert_eq!(column(text, &reading, "start"), json!(["1250.00"]));
    let text = "lot,start\n1,$5\n2,€5\n3,12,50\n4,1E+3\n5,-4\n6,0.125\n";
    let expected = ["line 2, start", "line 4", "line 5, start", "line 6, start", "line 7, start"];
    assert_eq!(places(text, &with_defaults(&[(Field::Currency, "EUR")])), expected);
}

#[test]
fn every_fault_is_named_by_its_row_and_field() {
    let text = "lot,start,reserve,picture,closes\na,10,5,ftp://x,2020-01-01 10:00 UTC\na,ten,,,\n,1,,,1/2/2030 9:00 UTC\n";
    let expected = [
        "line 2, picture",
        "line 2, reserve",
        "line 2, closes_at",
        "line 3, start",
        "line 3, lot",
        "line 4, lot",
        "line 4, closes_at",
    ];
    assert_eq!(places(text, &Reading::default()), expected);
}

#[test]
fn a_row_of_totals_is_no_lot_and_a_title_stays_as_it_was_typed() {
    let text = "lot,title,start\n1,Doll 👨\u{200d}🔬,10\n";
    let reading = Reading { prefix: "s-".into(), ..Reading::default() };
    assert_eq!(column(text, &reading, "title"), json!(["Doll 👨\u{200d}🔬"]));
    assert_eq!(places(&format!("{text}Total:,,10\n"), &reading), ["line 3, lot"]);
}

#[test]
fn defaults_fill_empty_cells_and_closing_times_are_staggered() {
    let text = "lot,kind,closes\n1,,\n2,Sealed first,2030-03-02 09:00\n3,,\n";
    let defaults =
        [(Field::Start, "5"), (Field::ClosesAt, "1 March 2030 18:00"), (Field::SoftCloseSeconds, "60")];
    let zone = Some(Zone::named("Europe/Berlin").unwrap());
    let reading = Reading { stagger_seconds: 30, zone, ..with_defaults(&defaults) };
    let closes = json!(["2030-03-01T17:00:00Z", "2030-03-02T08:00:00Z", "2030-03-01T17:00:30Z"]);
    assert_eq!(column(text, &reading, "closes_at"), closes);
    assert_eq!(column(text, &reading, "soft_close_seconds"), json!([60, null, 60]));
    let without_zone = read(text, &with_defaults(&defaults)).err().unwrap();
    assert!(without_zone.starts_with("closes_at: ") && without_zone.contains("time zone"), "{without_zone}");
}

#[test]
fn columns_that_are_not_recognised_can_be_named() {
    let text = "Ref,Ask,Reserve\nA,7,junk\n";
    assert_eq!(places(text, &Reading::default()), ["lot", "start"]);
    let columns = [(Field::Lot, "ref"), (Field::Start, "2"), (Field::Reserve, "")];
    let reading =
        Reading { columns: columns.map(|(field, text)| (field, text.into())).into(), ..Reading::default() };
    assert_eq!(column(text, &reading, "start"), json!(["7.00"]));
    assert!(read("lot,Reserve (low),Reserve (high)\n1,2,3\n", &Reading::default()).is_err());
}

#[test]
fn calls_overlap_only_if_closing_times_keep_the_lots_in_order() {
    let in_flight = |reading: Reading| {
        let lots = read("lot,start\n1,5\n2,5\n", &reading).unwrap().lots;
        calls_in_flight(&lots.into_iter().map(|(_, listing)| listing).collect::<Vec<_>>())
    };
    let together = with_defaults(&[(Field::ClosesAt, "2030-03-01 18:00 UTC")]);
    let staggered = Reading { stagger_seconds: 1, ..together.clone() };
    assert_eq!([Reading::default(), together, staggered].map(in_flight), [1, 1, 4]);
}

#[test]
fn a_call_is_limited_by_its_lots_and_by_its_bytes() {
    let sizes = |listing: Listing| in_calls(vec![listing; 130]).iter().map(Vec::len).collect::<Vec<_>>();
    assert_eq!(sizes(Listing::default()), [80, 50]);
    assert_eq!(sizes(Listing { description: Some("x".repeat(4000)), ..Listing::default() }), [64, 64, 2]);
}
