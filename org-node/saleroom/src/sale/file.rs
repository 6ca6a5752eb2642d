//! A sale's file, from its bytes to its lots.

use std::{borrow::Cow, collections::HashMap};

use orderless_market::Listing;
use orderless_sdk::Time;
use orderless_sheet::{Sheet, Table, Unit, cells::Kind as CellKind, numbers::Notation, records::Record};

use super::{
    cells,
    columns::{self, Positions},
    fields::Field,
    reading::Reading,
    report::{Column, Fault, Report},
    row::{AMOUNTS, Row, RowReader},
};

/// Several days of a large house's selling. Each is looked up before any is listed.
pub const MAX_LOTS: usize = 10_000;
/// More than a catalogue has. Each is described in the report.
const MAX_COLUMNS: usize = 1024;

/// A file as it was read.
pub struct SaleFile {
    /// Each with its line or row.
    pub(super) lots: Vec<(usize, Listing)>,
    pub(super) report: Report,
}

impl SaleFile {
    /// The error says why the file or a default cannot be read at all. Other faults go to the report.
    pub fn read(bytes: &[u8], reading: &Reading, now: Time) -> Result<Self, String> {
        let parsed = Sheet::parse(bytes, &reading.sheet).map_err(|cause| cause.to_string())?;
        let unit = parsed.sheet.unit();
        let mut file =
            Self { lots: Vec::new(), report: Report { unit: unit.to_string(), ..Report::default() } };
        if parsed.assumed_western {
            let notice =
                "the file is not UTF-8, so it is read as Windows-1252; check the accents in its titles";
            file.report.notices.push(notice.into());
        }
        if let Sheet::Workbook(worksheets) = &parsed.sheet {
            file.report.sheets = worksheets.iter().map(|worksheet| worksheet.name.clone()).collect();
        }
        let table = match columns::find_table(&parsed.sheet, &reading.columns) {
            Err(_) if file.report.sheets.len() > 1 => {
                let message = format!("it has the sheets {:?}; say which to read", file.report.sheets);
                file.report.faults.push(Fault { line: None, field: None, message });
                return Ok(file);
            }
            table => table?,
        };
        if table.names.len() > MAX_COLUMNS {
            return Err(format!("it has more columns than a sale's limit of {MAX_COLUMNS}"));
        }
        let (positions, notices) = columns::positions(&table.names, &reading.columns)?;
        file.report.notices.extend(notices);
        file.describe(&table, &positions);
        let notation = notation_of(&table, &positions, reading);
        let reader = RowReader { reading, positions: &positions, notation, now, staggered: 0 };
        reader.check_defaults()?;
        for field in [Field::Lot, Field::Start] {
            if !positions.contains_key(&field) && !reading.defaults.contains_key(&field) {
                let message = format!("say which column has it; {}", columns::describe(&table.names));
                file.report.faults.push(Fault { line: None, field: Some(field), message });
            }
        }
        if file.report.faults.is_empty() {
            file.read_rows(&table, unit, reader)?;
        }
        Ok(file)
    }

    fn describe(&mut self, table: &Table, positions: &Positions) {
        let first = table.rows.clone().next().and_then(|record| record.cells.ok()).unwrap_or_default();
        let column = |(position, heading): (usize, &Cow<str>)| Column {
            number: position + 1,
            header: cells::shortened(heading),
            example: first.get(position).map(|cell| cells::shortened(cell)).unwrap_or_default(),
            fields: positions.iter().filter(|(_, at)| **at == position).map(|(field, _)| *field).collect(),
        };
        self.report.sheet = table.worksheet.map(String::from);
        self.report.header_line = Some(table.line);
        self.report.columns = table.names.iter().enumerate().map(column).collect();
    }

    fn read_rows(&mut self, table: &Table, unit: Unit, mut reader: RowReader) -> Result<(), String> {
        // Where files were joined, the header comes again.
        let is_header = |record: &Record| record.cells.as_ref().is_ok_and(|cells| *cells == table.names);
        let mut first_lines = HashMap::new();
        for record in table.rows.clone().filter(|record| !is_header(record)) {
            self.report.rows += 1;
            if self.report.rows > MAX_LOTS {
                return Err(format!("it has more rows than a sale's limit of {MAX_LOTS}"));
            }
            let line = record.line;
            let texts = match cells_of(&record, table, unit) {
                Ok(texts) => texts,
                Err(message) => {
                    self.report.faults.push(Fault { line: Some(line), field: None, message });
                    continue;
                }
            };
            let Row { listing, is_whole, mut faults } = reader.read(texts, record.kinds);
            if faults.iter().all(|(field, _)| *field != Field::Lot) {
                let first = *first_lines.entry(listing.lot.clone()).or_insert(line);
                if first != line {
                    faults.push((Field::Lot, format!("{:?} is in {unit} {first} too", listing.lot)));
                } else if is_whole {
                    self.lots.push((line, listing));
                }
            }
            self.report
                .faults
                .extend(faults.into_iter().map(|(field, cause)| Fault::in_cell(line, field, cause)));
        }
        if self.report.rows == 0 {
            return Err("it has a header and no lots".into());
        }
        Ok(())
    }
}

/// An amount such as 12,50 without quotes would move every cell after it.
fn cells_of<'a>(record: &'a Record, table: &Table, unit: Unit) -> Result<&'a [Cow<'a, str>], String> {
    let texts = record.cells.as_ref().map_err(ToString::to_string)?;
    if unit == Unit::Line && texts.len() > table.names.len() {
        return Err(format!(
            "it has {} cells, and the header has {}; put quotes around a cell with a comma, or give every column \
             a heading",
            texts.len(),
            table.names.len()
        ));
    }
    Ok(texts)
}

fn notation_of(table: &Table, positions: &Positions, reading: &Reading) -> Notation {
    let mut notation = Notation::new(reading.decimal);
    for Record { cells: texts, kinds, .. } in table.rows.clone().take(MAX_LOTS) {
        let texts = texts.unwrap_or_default();
        for &position in AMOUNTS.iter().filter_map(|field| positions.get(field)) {
            let is_text = kinds.get(position).is_none_or(|kind| *kind == CellKind::Text);
            if let Some(cell) = texts.get(position).filter(|_| is_text) {
                notation.observe(cells::split_currency(cell).0);
            }
        }
    }
    notation
}
