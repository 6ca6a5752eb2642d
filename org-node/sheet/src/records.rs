//! Splits CSV text into records.
//!
//! The `csv` crate does not fit files that people have edited: it takes a quote after a space for text, and lets one
//! stray quote swallow the rest of the file without a word. Here a broken record costs only its own line.

use std::{borrow::Cow, fmt};

use super::cells::Kind;
use crate::text::line_ends;

pub(super) const SEPARATORS: [char; 4] = [',', ';', '\t', '|'];
/// The header is looked for among this many records, which is more than any title takes.
pub(super) const SEARCHED_RECORDS: usize = 50;
/// Twice the columns of a spreadsheet.
pub(super) const MAX_COLUMNS: usize = 1 << 15;
/// No call is larger. A spreadsheet's cell has at most 50,000 characters.
pub(super) const MAX_CELL_BYTES: usize = 2 << 20;

/// Why a record cannot be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    StrayQuote,
    TooWide,
    LongCell,
}

impl fmt::Display for Flaw {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::StrayQuote => {
                write!(
                    formatter,
                    "a quote opens a cell and does not close it; inside quotes, write a quote twice"
                )
            }
            Self::TooWide => write!(formatter, "it has more columns than the limit of {MAX_COLUMNS}"),
            Self::LongCell => {
                write!(formatter, "it has a cell over the limit of {} MiB", MAX_CELL_BYTES >> 20)
            }
        }
    }
}

/// One record, with its cells trimmed and its empty last cells dropped.
pub struct Record<'a> {
    /// Where it starts, counting from 1.
    pub line: usize,
    pub cells: Result<Vec<Cow<'a, str>>, Flaw>,
    /// What each of a workbook's cells holds. CSV does not say.
    pub kinds: &'a [Kind],
}

/// The records that are not blank.
#[derive(Clone)]
pub struct Records<'a> {
    rest: &'a str,
    separator: char,
    line: usize,
}

/// Besides white space: a byte-order mark where files were joined, a zero-width space, and DOS's end of file.
pub(super) fn is_padding(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}' | '\u{1a}')
}

impl<'a> Records<'a> {
    pub fn new(text: &'a str, separator: char) -> Self {
        Self { rest: text, separator, line: 1 }
    }

    fn ends_cell(&self, character: char) -> bool {
        character == self.separator || character == '\r' || character == '\n'
    }

    fn skip_padding(&self, text: &'a str) -> &'a str {
        text.trim_start_matches(|character| is_padding(character) && !self.ends_cell(character))
    }

    /// A cell, and the text from the separator or line end that follows it.
    fn cell(&self, text: &'a str) -> Result<(Cow<'a, str>, &'a str), Flaw> {
        let Some(quoted) = self.skip_padding(text).strip_prefix('"') else {
            let (cell, rest) = text.split_at(text.find(|next| self.ends_cell(next)).unwrap_or(text.len()));
            return Ok((cell.trim_matches(is_padding).into(), rest));
        };
        let broken = Flaw::StrayQuote;
        let mut end = quoted.find('"').ok_or(broken)?;
        while quoted[end + 1..].starts_with('"') {
            end += 2 + quoted[end + 2..].find('"').ok_or(broken)?;
        }
        let rest = self.skip_padding(&quoted[end + 1..]);
        if rest.starts_with(|next| !self.ends_cell(next)) {
            return Err(broken);
        }
        Ok((quoted[..end].trim_matches(is_padding).replace("\"\"", "\"").into(), rest))
    }

    /// A record's cells, and the text from the line end that follows them.
    fn cells(&self) -> Result<(Vec<Cow<'a, str>>, &'a str), Flaw> {
        let mut cells = Vec::new();
        let mut text = self.rest;
        loop {
            let (cell, rest) = self.cell(text)?;
            if cell.len() > MAX_CELL_BYTES {
                return Err(Flaw::LongCell);
            }
            if cells.len() == MAX_COLUMNS {
                return Err(Flaw::TooWide);
            }
            cells.push(cell);
            match rest.strip_prefix(self.separator) {
                Some(next) => text = next,
                None => {
                    cells
                        .truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
                    return Ok((cells, rest));
                }
            }
        }
    }
}

impl<'a> Iterator for Records<'a> {
    type Item = Record<'a>;

    fn next(&mut self) -> Option<Record<'a>> {
        while !self.rest.is_empty() {
            let (cells, rest) = match self.cells() {
                Ok((cells, rest)) => (Ok(cells), rest),
                Err(cause) => (Err(cause), self.rest.trim_start_matches(|next| next != '\r' && next != '\n')),
            };
            let rest = rest.strip_prefix("\r\n").or(rest.strip_prefix(['\r', '\n'])).unwrap_or(rest);
            let line = self.line;
            self.line += line_ends(&self.rest.as_bytes()[..self.rest.len() - rest.len()]);
            self.rest = rest;
            if !cells.as_ref().is_ok_and(Vec::is_empty) {
                return Some(Record { line, cells, kinds: &[] });
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str, separator: char) -> Vec<String> {
        let show = |Record { line, cells, .. }| {
            format!("{line} {}", cells.map_or("broken".into(), |cells| cells.join("|")))
        };
        Records::new(text, separator).map(show).collect()
    }

    #[test]
    fn quotes_padding_and_line_ends() {
        let text =
            " a , \"b, \"\"c\"\"\" ,,\r\n\r\n , ,\r\"two\nlines\",5\" disk\n\u{a0}é\u{a0},\"\",x\n\u{1a}";
        assert_eq!(read(text, ','), ["1 a|b, \"c\"", "4 two\nlines|5\" disk", "6 é||x"]);
        assert_eq!(read("a\t\t \"b\" \tc", '\t'), ["1 a||b|c"]);
    }

    #[test]
    fn a_stray_quote_costs_one_line() {
        let text = "a,\"b\nc,d\ne,\"f\"\ng,\"h\ni,j";
        assert_eq!(read(text, ','), ["1 broken", "2 c|d", "3 e|f", "4 broken", "5 i|j"]);
    }
}
