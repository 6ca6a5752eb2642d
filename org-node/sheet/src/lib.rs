//! Reads a sheet as rows of text, from CSV or from an xlsx workbook, as people save them.
//!
//! This crate is internal: any release can change it.

pub mod cells;
pub mod csv;
pub mod ids;
pub mod numbers;
pub mod records;
pub mod text;
mod workbook;

use std::{borrow::Cow, cmp::Reverse, fmt};

use anyhow::{Result, bail, ensure};
pub use encoding_rs::Encoding;

use self::{
    records::{Flaw, Record, Records, SEARCHED_RECORDS, SEPARATORS},
    workbook::{Worksheet, WorksheetRows},
};

/// What a file does not always say of itself.
#[derive(Clone, Default)]
pub struct Options {
    /// The sheet to read, if a workbook has several.
    pub sheet: Option<String>,
    pub encoding: Option<&'static Encoding>,
    /// A lower limit than usual on what a workbook may unpack to, as a whole number of MiB.
    pub unpacked_bytes: Option<u64>,
}

pub struct Parsed {
    pub sheet: Sheet,
    /// Whether it was read as Windows-1252 only because it is not UTF-8. Its reader should be told.
    pub assumed_western: bool,
}

/// The encoding of this name.
pub fn encoding(label: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or("name one such as windows-1250, macintosh or shift_jis")
}

pub enum Sheet {
    Text(String),
    Workbook(Vec<Worksheet>),
}

/// What a file's editor calls a record.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Unit {
    #[default]
    Line,
    Row,
}

/// The rows that are not blank. In a workbook, a record's line is its row.
#[derive(Clone)]
pub enum Rows<'a> {
    Text(Records<'a>),
    Workbook(WorksheetRows<'a>),
}

/// A header, and the rows below it.
pub struct Table<'a> {
    /// The name of its sheet, in a workbook.
    pub worksheet: Option<&'a str>,
    pub line: usize,
    pub names: Vec<Cow<'a, str>>,
    pub rows: Rows<'a>,
    /// With the header and what is above it, for a file that turns out to have none.
    pub all_rows: Rows<'a>,
}

impl Sheet {
    /// The contents tell a workbook from text, whatever the file is called.
    pub fn parse(bytes: &[u8], options: &Options) -> Result<Parsed> {
        if bytes.starts_with(b"PK\x03\x04") {
            let sheet = Self::Workbook(workbook::read(bytes, options)?);
            return Ok(Parsed { sheet, assumed_western: false });
        }
        ensure!(
            !bytes.starts_with(b"\xd0\xcf\x11\xe0"),
            "it is an xls workbook, or has a password; save it as xlsx with none, or as CSV"
        );
        ensure!(options.sheet.is_none(), "it is not a workbook, so leave out --sheet");
        let decoded = text::decode(bytes, options.encoding)?;
        Ok(Parsed { sheet: Self::Text(decoded.text), assumed_western: decoded.assumed_western })
    }

    pub fn unit(&self) -> Unit {
        match self {
            Self::Text(_) => Unit::Line,
            Self::Workbook(_) => Unit::Row,
        }
    }

    /// Where a record is, in the word that its file's editor uses.
    pub fn place(&self, line: usize) -> String {
        format!("{} {line}", self.unit())
    }

    /// The header is the first row that fits best, under any separator. A row with no wanted column has the default
    /// fit.
    pub fn table<Fit: Ord + Default>(&self, fit: impl Fn(&[Cow<str>]) -> Fit) -> Result<Table<'_>> {
        let (worksheet, readings) = match self {
            Self::Text(text) => {
                (None, Vec::from(SEPARATORS.map(|separator| Rows::Text(Records::new(text, separator)))))
            }
            Self::Workbook(worksheets) => {
                let chosen = choose_worksheet(worksheets, &fit)?;
                (Some(chosen.name.as_str()), vec![Rows::Workbook(chosen.rows())])
            }
        };
        let mut best = None;
        let mut first_long = None;
        for all_rows in readings {
            let mut rows = all_rows.clone();
            for _ in 0..SEARCHED_RECORDS {
                let Some(Record { line, cells, .. }) = rows.next() else { break };
                let names = match cells {
                    Ok(names) => names,
                    Err(Flaw::StrayQuote) => continue,
                    // Under another separator it may be a line of many ordinary cells.
                    Err(Flaw::LongCell) => {
                        first_long.get_or_insert(line);
                        continue;
                    }
                    Err(flaw @ Flaw::TooWide) => bail!("{} cannot be read: {flaw}", self.place(line)),
                };
                let rank = (fit(&names), names.len() > 1, Reverse(line));
                if best.as_ref().is_none_or(|(best, _)| rank > *best) {
                    let table =
                        Table { worksheet, line, names, rows: rows.clone(), all_rows: all_rows.clone() };
                    best = Some((rank, table));
                }
            }
        }
        match (best, first_long) {
            (Some(((fit, ..), table)), _) if fit > Fit::default() => Ok(table),
            (_, Some(line)) => bail!("{} cannot be read: {}", self.place(line), Flaw::LongCell),
            (Some((_, table)), None) => Ok(table),
            (None, None) => bail!("it is empty, or none of its first rows can be read"),
        }
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Line => "line",
            Self::Row => "row",
        })
    }
}

/// The only sheet, or the only one with a wanted column. Of two such, neither may be left out without a word.
fn choose_worksheet<Fit: Ord + Default>(
    worksheets: &[Worksheet],
    fit: impl Fn(&[Cow<str>]) -> Fit,
) -> Result<&Worksheet> {
    let is_header = |record: Record| record.cells.is_ok_and(|names| fit(&names) > Fit::default());
    let has_header = |worksheet: &&Worksheet| worksheet.rows().take(SEARCHED_RECORDS).any(is_header);
    let fitting: Vec<&Worksheet> = worksheets.iter().filter(has_header).collect();
    match (worksheets, fitting.as_slice()) {
        ([], _) => bail!("it is empty"),
        ([only], _) | (_, &[only]) => Ok(only),
        _ => {
            let names: Vec<&String> = worksheets.iter().map(|worksheet| &worksheet.name).collect();
            bail!("it has the sheets {names:?}; name one with --sheet")
        }
    }
}

impl<'a> Iterator for Rows<'a> {
    type Item = Record<'a>;

    fn next(&mut self) -> Option<Record<'a>> {
        match self {
            Self::Text(records) => records.next(),
            Self::Workbook(rows) => rows.next(),
        }
    }
}
