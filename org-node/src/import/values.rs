//! A cell as the text of an argument, by what the cell holds and what the argument takes.

use orderless_office::definition::time::{self, Zone};
use orderless_sdk::Time;
use orderless_sheet::{
    cells::Kind,
    numbers::{Mark, Notation},
};

use super::ids;

/// What an argument takes, as far as that changes how its cell is read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Text,
    Number,
    Client,
    Time,
}

/// What holds for all of a file's cells.
pub struct Values<'a> {
    pub notation: Notation,
    /// That of a workbook's date cells.
    pub zone: Option<&'a str>,
}

impl Values<'_> {
    /// `column` is the name of the cell's column.
    pub fn read(&self, cell: &str, kind: Kind, format: Format, column: &str) -> Result<String, String> {
        let refuse = |cause: &str| Err(format!("its {column:?} {cause}"));
        match (kind, format) {
            (Kind::Uncalculated, _) => {
                refuse("is a formula with no saved value; open the file in a spreadsheet and save it")
            }
            (Kind::Error, _) => refuse(&format!("is the spreadsheet's error {cell}; correct the cell")),
            (Kind::Rounded, _) => refuse(&format!(
                "is {cell}, which has more digits than a spreadsheet keeps; format the column as text and enter \
                 it again"
            )),
            (Kind::Date | Kind::Time, Format::Number | Format::Client) => refuse(&format!(
                "is the date or time {cell}; format the column as text or as numbers, and enter it again"
            )),
            (Kind::Date, Format::Time) => match self.zone {
                Some(zone) => in_zone(cell, zone),
                None => refuse(&format!(
                    "is {cell}, and a date cell has no time zone; add one, as in --zone UTC or --zone Europe/Berlin"
                )),
            },
            // How the file's text cells write their numbers does not bear on a typed one.
            (Kind::Number, Format::Number) => Notation::new(Some(Mark::Point)).read(cell),
            (Kind::Text, Format::Number) => self.notation.read(cell),
            (_, Format::Client) => ids::check(cell).map(|()| cell.into()),
            (_, Format::Text | Format::Time) => Ok(cell.into()),
        }
    }
}

/// A contract reads UTC and offsets, but knows no zone by name.
fn in_zone(cell: &str, zone: &str) -> Result<String, String> {
    let midnight = if cell.contains(':') { "" } else { " 00:00:00" };
    let text = format!("{cell}{midnight} {zone}");
    if !zone.contains('/') {
        return Ok(text);
    }
    time::read(&text, None, Time::default()).map(|read| read.time.to_string())
}

/// Reads `--zone`.
pub fn zone(text: &str) -> Result<String, String> {
    if text.eq_ignore_ascii_case("UTC") {
        return Ok("UTC".into());
    }
    match text.as_bytes() {
        [b'+' | b'-', b'0' | b'1', b'0'..=b'9', b':', b'0'..=b'5', b'0'..=b'9'] => Ok(text.into()),
        [b'+' | b'-', ..] => Err("write an offset as +01:00 or -05:00".into()),
        _ => Zone::named(text).map(|zone| zone.name().into()),
    }
}
