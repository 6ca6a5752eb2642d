//! A sheet as rows of a caller and plain arguments. Nothing here knows the network.

use std::borrow::Cow;

use anyhow::{Result, bail, ensure};
use orderless_sheet::{
    Sheet, Table, Unit,
    cells::Kind,
    numbers::is_number,
    records::{Flaw, Record},
};

use super::{
    header::{Header, Wanted, is_same_name},
    values::{Format, Values},
};
use crate::output::note;

/// Twice the rows of a spreadsheet. Each is held in memory until it is sent.
const MAX_ROWS: usize = 1 << 21;
/// A spreadsheet's last row often adds up the others, under one of these labels.
const TOTALS: [&str; 5] = ["total", "totals", "grand total", "sum", "summe"];

#[derive(Debug, PartialEq)]
pub struct Row<'a> {
    /// None if one client sends all rows.
    pub caller: Option<String>,
    /// Those whose cell is not empty.
    pub arguments: Vec<(&'a str, String)>,
}

/// Each row's line, with the row or what is wrong with it. Fails if the file as a whole cannot be used.
pub fn read<'a>(
    sheet: &Sheet,
    table: &Table,
    wanted: &Wanted<'a>,
    mut values: Values,
) -> Result<Vec<(usize, Result<Row<'a>, String>)>> {
    let header = read_header(sheet, table, wanted)?;
    // Where files have been joined, the header comes again.
    let is_row = |record: &Record| !record.cells.as_ref().is_ok_and(|cells| repeats(cells, &table.names));
    // The records are read twice and not kept, since a cell takes many times the room of its text.
    let records = || table.rows.clone().filter(is_row);

    let mut last = None;
    for (count, Record { line, cells, kinds }) in records().enumerate() {
        let place = || sheet.place(line);
        ensure!(
            count < MAX_ROWS,
            "it has more rows than the limit of {MAX_ROWS}; split it before {}",
            place()
        );
        last = Some(line);
        let cells = match &cells {
            Ok(cells) => cells,
            Err(Flaw::StrayQuote | Flaw::LongCell) => continue,
            Err(flaw @ Flaw::TooWide) => bail!("{} cannot be read: {flaw}", place()),
        };
        let mut unnamed = header.unnamed.iter().take_while(|&&column| column < cells.len());
        if let Some(column) = unnamed.find(|&&column| !cells[column].is_empty()) {
            let number = column + 1;
            bail!(
                "{} has a value in column {number}, which has no name in {}; name it, or add --ignore-column {number}",
                place(),
                sheet.place(table.line)
            );
        }
        // In a row that is too long, the cells are not where the header says.
        if cells.len() <= header.names.len() {
            let written = columns_of(Format::Number, &header, wanted)
                .filter(|&column| kind(kinds, column) == Kind::Text);
            written.for_each(|column| values.notation.observe(cell(cells, column)));
        }
    }
    let read = |Record { line, cells, kinds }| {
        let row = cells.map_err(|flaw| flaw.to_string()).and_then(|cells| {
            refuse_total(&cells, &header, wanted, Some(line) == last)?;
            read_row(&cells, kinds, &header, wanted, &values)
        });
        (line, row)
    };
    Ok(records().map(read).collect())
}

fn read_header<'a>(sheet: &Sheet, table: &Table<'a>, wanted: &Wanted) -> Result<Header<'a>> {
    let place = sheet.place(table.line);
    let mut names = table.names.clone();
    // No separator can shift a workbook's cells, so those to the right of its header are in columns with no name.
    if sheet.unit() == Unit::Row {
        let widest = table.rows.clone().map(|record| record.kinds.len()).fold(names.len(), usize::max);
        names.resize(widest, Cow::Borrowed(""));
    }
    let header = wanted.assign(names, &place)?;
    // With no name to know it by, the first row of a file that has no header would be lost.
    if !wanted.fit(&table.names).has_a_name() {
        ensure!(
            !columns_of(Format::Number, &header, wanted).any(|column| is_number(&header.names[column])),
            "{place} holds values, not the names of columns; add a header above it"
        );
        note(format_args!("note: {place} is taken for the header, and is not sent"));
    }
    Ok(header)
}

fn columns_of(format: Format, header: &Header, wanted: &Wanted) -> impl Iterator<Item = usize> {
    let fitting =
        header.arguments.iter().filter(move |&&(_, index)| wanted.parameters[index].format == format);
    fitting.map(|&(column, _)| column)
}

fn cell<'a>(cells: &'a [Cow<str>], column: usize) -> &'a str {
    cells.get(column).map_or("", AsRef::as_ref)
}

fn kind(kinds: &[Kind], column: usize) -> Kind {
    kinds.get(column).copied().unwrap_or(Kind::Text)
}

fn repeats(cells: &[Cow<str>], names: &[Cow<str>]) -> bool {
    cells.len() == names.len() && cells.iter().zip(names).all(|(cell, name)| is_same_name(cell, name))
}

fn read_row<'a>(
    cells: &[Cow<str>],
    kinds: &[Kind],
    header: &Header,
    wanted: &Wanted<'a>,
    values: &Values,
) -> Result<Row<'a>, String> {
    if cells.len() > header.names.len() {
        let has = cells.len();
        let names = header.names.len();
        return Err(format!(
            "it has {has} cells, and the header {names}; put quotes around a cell that holds the separator"
        ));
    }
    let read = |column: usize, format: Format| match cell(cells, column) {
        "" => Err(format!("its {:?} is empty", header.names[column])),
        text => values.read(text, kind(kinds, column), format, &header.names[column]),
    };
    let caller = header.caller.map(|column| read(column, Format::Client)).transpose()?;
    let mut arguments = Vec::new();
    for &(column, index) in &header.arguments {
        let parameter = &wanted.parameters[index];
        if parameter.is_required || !cell(cells, column).is_empty() {
            arguments.push((parameter.name, read(column, parameter.format)?));
        }
    }
    Ok(Row { caller, arguments })
}

fn refuse_total(cells: &[Cow<str>], header: &Header, wanted: &Wanted, is_last: bool) -> Result<(), String> {
    let is_total = |text: &&str| TOTALS.iter().any(|label| is_same_name(label, text.trim_end_matches(':')));
    let client = match header.caller {
        Some(column) => Some(cell(cells, column)).filter(|text| is_last && is_total(text)),
        // The caller is always a good one, so the sum would be paid to a client called Total.
        None => columns_of(Format::Client, header, wanted).map(|column| cell(cells, column)).find(is_total),
    };
    if let Some(client) = client {
        return Err(format!(
            "it looks like a total; delete it, or write a client called {client:?} as name@org"
        ));
    }
    let first = cells.iter().map(|cell| &**cell).find(|text| !text.is_empty());
    if header.caller.is_none() && is_last && first.as_ref().is_some_and(is_total) {
        return Err("it looks like a total; delete it, or move it up if it is none".into());
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use orderless_sheet::numbers::Notation;

    use super::*;
    use crate::import::header::{Parameter, Source};

    fn rows(text: &str, wanted: &Wanted) -> Result<Vec<String>> {
        let sheet = Sheet::Text(text.into());
        let table = sheet.table(|names| wanted.fit(names))?;
        let show = |(line, row): (usize, Result<Row, String>)| match row {
            Ok(Row { caller, arguments }) => {
                let arguments = arguments.iter().map(|(name, value)| format!("{name}={value}"));
                caller.into_iter().chain(arguments).collect::<Vec<_>>().join(" ")
            }
            Err(cause) => format!("{line}: {cause}"),
        };
        let values = Values { notation: Notation::new(None), zone: None };
        Ok(read(&sheet, &table, wanted, values)?.into_iter().map(show).collect())
    }

    fn bids(text: &str, ignored: &[String]) -> Result<Vec<String>> {
        let parameters = vec![
            Parameter { name: "lot", is_required: true, format: Format::Text, source: Source::Fixed },
            Parameter {
                name: "increase",
                is_required: true,
                format: Format::Number,
                source: Source::OwnColumn,
            },
            Parameter { name: "a_note", is_required: false, format: Format::Text, source: Source::OwnColumn },
        ];
        rows(text, &Wanted { function: "bid", caller: Some("bidder"), parameters, ignored })
    }

    fn deposits(text: &str, account: &str, amount: &str, ignored: &[String]) -> Result<Vec<String>> {
        let parameters = vec![
            Parameter {
                name: "account",
                is_required: true,
                format: Format::Client,
                source: Source::mapped(account),
            },
            Parameter {
                name: "amount",
                is_required: true,
                format: Format::Number,
                source: Source::mapped(amount),
            },
        ];
        rows(text, &Wanted { function: "deposit", caller: None, parameters, ignored })
    }

    #[test]
    fn a_mapped_column_is_found_by_name_or_number_below_a_title() {
        let text = "Deposits, May\n\nNo;Holder;Paid in\n1;bob;12,50\n";
        for (account, amount) in [("holder", "Paid in"), ("2", "paid_in"), ("2", "3")] {
            assert_eq!(deposits(text, account, amount, &["no".into()]).unwrap(), ["account=bob amount=12.5"]);
        }
        assert_eq!(deposits("x,x\nbob,1", "1", "2", &[]).unwrap(), ["account=bob amount=1"]);
    }

    #[test]
    fn a_mapping_that_does_not_fit_is_refused_with_the_cure() {
        for (text, amount, expected) in [
            ("who,paid\nbob,1", "payed", "no column \"payed\"; line 1 has [\"who\", \"paid\"]"),
            ("who,paid\nbob,1", "3", "no column 3"),
            ("who,paid\nbob,1", "0", "its number from 1"),
            ("who,paid,paid\nbob,1,2", "paid", "twice"),
            ("who,paid,amount\nbob,1,2", "paid", "--ignore-column \"amount\""),
            ("who,paid,seen\nbob,1,2", "seen", "--column ARGUMENT=\"paid\""),
            ("who,seen\nbob,1", "seen", "--ignore-column leaves out"),
            ("ann,5\nbob,1", "2", "line 1 holds values"),
        ] {
            let refusal = deposits(text, "1", amount, &["seen".into()]).unwrap_err().to_string();
            assert!(refusal.contains(expected), "{refusal}");
        }
    }

    #[test]
    fn one_clients_file_does_not_send_its_totals() {
        let text = "name,who,paid\nAnn,ann,1\n,Total:,1\nTotal,oil,2\nSum,all,3";
        let rows = deposits(text, "who", "paid", &["name".into()]).unwrap();
        let starts = ["account=ann", "3: it looks like a total", "account=oil", "5: it looks like a total"];
        assert_eq!(rows.len(), starts.len());
        assert!(rows.iter().zip(starts).all(|(row, start)| row.starts_with(start)), "{rows:?}");
    }

    #[test]
    fn the_ways_people_save_a_sheet_give_the_same_rows() {
        for text in [
            "bidder,increase\nbob,12.50\nZoë,1200\n",
            "Bidder; INCREASE\r\n bob ; 12,5 \r\n;\r\n\r\nZoë;1.200",
            "sep=;\nBidder\nBids, May; all\n\nincrease;bidder;;\n12,50;bob;;\n1 200,00;Zoë;;\n",
            "\tbidder\tincrease\tA note\r\tbob\t12.5\t\r\tZoë\t1,200\r",
            "\"bidder\", \"increase\"\n\"bob\", \"12,50\"\n\u{feff}bidder,increase\nZoë,1200\n",
        ] {
            assert_eq!(bids(text, &[]).unwrap(), ["bob increase=12.5", "Zoë increase=1200"], "{text:?}");
        }
    }

    #[test]
    fn a_bad_row_is_named_by_its_line_and_spares_the_rest() {
        let rows = bids("Title\n\nbidder,increase\nann,1,50\n,2\nbob\ncat,\"1,250\"\ndan,4\nTotal,7\n", &[])
            .unwrap();
        let starts = [
            "4: it has 3 cells",
            "5: its \"bidder\"",
            "6: its \"increase\"",
            "7: \"1,250\" is ambiguous",
            "dan",
            "9: it looks",
        ];
        assert_eq!(rows.len(), starts.len());
        assert!(rows.iter().zip(starts).all(|(row, start)| row.starts_with(start)), "{rows:?}");
    }

    #[test]
    fn a_file_past_a_limit_is_refused_and_one_as_wide_as_a_spreadsheet_is_not() {
        let commas = |count| ",".repeat(count);
        let long = "x".repeat((2 << 20) + 1);
        for (text, expected) in [
            (
                format!("bidder,increase{}\nbob,1", commas(1 << 20)),
                "line 1 cannot be read: it has more columns",
            ),
            (format!("bidder,increase\n{}bob,1{}", "ann,1\n".repeat(60), commas(1 << 15)), "line 62 cannot"),
            (format!("{long}\nbob,1"), "line 1 cannot be read: it has a cell over the limit of 2 MiB"),
            (format!("bidder,increase\n{}", "a\n".repeat(MAX_ROWS + 1)), "split it before line 2097154"),
        ] {
            let refusal = bids(&text, &[]).unwrap_err().to_string();
            assert!(refusal.contains(expected), "{refusal}");
        }
        let wide = format!("bidder,increase{0}\nbob,1{0}\n{long},1", commas(18_278));
        assert_eq!(bids(&wide, &[]).unwrap(), ["bob increase=1", "3: it has a cell over the limit of 2 MiB"]);
    }

    #[test]
    fn a_header_that_does_not_fit_is_refused_with_the_cure() {
        for (text, expected) in [
            (" \n", "it is empty"),
            ("Bids\nname;increase\nbob;1", "line 2 has [\"name\", \"increase\"]"),
            ("bidder,incraese\nbob,1", "bid takes lot, increase, a_note"),
            ("bidder,increase,Increase\nbob,1,2", "twice"),
            ("bidder,lot,increase\nbob,a,1", "both a column and an argument"),
            ("bidder\nbob", "bid needs increase"),
            (",bidder,increase\n0,bob,1", "--ignore-column 1"),
        ] {
            let refusal = bids(text, &[]).unwrap_err().to_string();
            assert!(refusal.contains(expected), "{refusal}");
        }
        let ignored = ["1".into(), "seen".into()];
        assert_eq!(bids(",bidder,increase,Seen\n0,bob,1,May", &ignored).unwrap(), ["bob increase=1"]);
    }
}
