//! The files of `orderless import`, from bytes to rows. The readers of rows are private, so their source is included.

#![no_main]
#![allow(dead_code)]

#[path = "../../../org-node/src/import/header.rs"]
mod header;
#[path = "../../../org-node/src/import/ids.rs"]
mod ids;
#[path = "../../../org-node/src/import/rows.rs"]
mod rows;
#[path = "../../../org-node/src/import/values.rs"]
mod values;

/// The readers' notes would flood the fuzzer's log.
mod output {
    pub fn note(_: impl std::fmt::Display) {}
}

use orderless_fuzz::seed;
use orderless_sheet::{Options, Parsed, Sheet, numbers::Notation, text};

use crate::{
    header::{Parameter, Source, Wanted},
    values::{Format, Values},
};

const SEEDS: [&[u8]; 5] = [
    b"who,to,bid\n007,1.2E+11,1\n7,0042@org1,2\nwho,to,bid\n12.0,bob,3",
    b"who,lot,bid\r\nann,\"a \"\"b\"\"\n\",\"$1,234.50\"\r\n\r\nTotal,,9",
    b"Title\n Who ; Bid ; Lot ;\nZo\xeb; 1.234,5 \x80;x",
    b"\xff\xfew\0h\0o\0\t\0b\0i\0d\0\n\0a\0\t\x001\0",
    "\u{feff}who|bid|note\nann|\u{2212}1\u{202f}000|\u{200b}".as_bytes(),
];

libfuzzer_sys::fuzz_target!(init: seed("sheet", SEEDS), |bytes: &[u8]| {
    let Ok(Parsed { sheet, .. }) = Sheet::parse(bytes, &Options::default()) else { return };
    check(&sheet, Some("who"), Source::OwnColumn);
    check(&sheet, None, Source::Numbered(1));
});

fn check(sheet: &Sheet, caller: Option<&str>, payee: Source) {
    let parameters = vec![
        Parameter { name: "lot", is_required: false, format: Format::Text, source: Source::OwnColumn },
        Parameter { name: "bid", is_required: true, format: Format::Number, source: Source::OwnColumn },
        Parameter { name: "to", is_required: false, format: Format::Client, source: payee },
    ];
    let wanted = Wanted { function: "bid", caller, parameters, ignored: &["note".into()] };
    let Ok(table) = sheet.table(|names| wanted.fit(names)) else { return };
    let values = Values { notation: Notation::new(None), zone: None };
    let Ok(rows) = rows::read(sheet, &table, &wanted, values) else { return };
    let lines: Vec<usize> = rows.iter().map(|(line, _)| *line).collect();
    assert!(lines.is_sorted_by(|earlier, later| earlier < later), "two rows share a line");
    if let Sheet::Text(text) = sheet {
        assert!(lines.iter().all(|line| (2..=text::line_ends(text.as_bytes()) + 1).contains(line)));
    }
}
