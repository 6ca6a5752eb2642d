//! A workbook's typed cells as text, with what the text alone would not tell.

use std::borrow::Cow;

use calamine::{Data, DataRef, ExcelDateTime};

/// A spreadsheet keeps this many digits of a number. The rest of its float is noise.
const DIGITS: usize = 15;
/// Subtraction leaves a float's error in earlier digits: `=100.1-100` is stored as 0.0999999999999943. A formula's
/// value that is this close to a whole number of millionths is taken for it.
const FORMULA_ERROR: f64 = 1e-9;
/// From here on the digits that are kept do not reach the units.
const LEAST_WITHOUT_UNITS: f64 = 1e15;
/// From here on they do not reach the cents.
const LEAST_WITHOUT_CENTS: f64 = 1e13;

/// What a cell holds. In CSV, every cell is text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Text,
    /// Written with a decimal point, and with no exponent or grouping.
    Number,
    /// A number with more digits than a spreadsheet keeps, so its last ones may be wrong.
    Rounded,
    /// `2030-01-31` or `2030-01-31 18:00:00`, in no zone.
    Date,
    /// A time of day or a duration, as `18:00:00`.
    Time,
    Error,
    /// A formula that was saved without its value.
    Uncalculated,
}

/// `width` is the number of digits to which the cell's format pads a whole number.
pub fn read<'a>(value: &'a DataRef, is_formula: bool, width: usize) -> (Cow<'a, str>, Kind) {
    match value {
        DataRef::SharedString(text) => (Cow::Borrowed(text), Kind::Text),
        DataRef::String(text) => (Cow::Borrowed(text), Kind::Text),
        DataRef::Float(value) => number(*value, is_formula, width),
        DataRef::Bool(true) => ("TRUE".into(), Kind::Text),
        DataRef::Bool(false) => ("FALSE".into(), Kind::Text),
        DataRef::DateTime(time) => date_or_time(time),
        DataRef::DateTimeIso(text) => (text.replace('T', " ").into(), Kind::Date),
        DataRef::Error(error) => (error.to_string().into(), Kind::Error),
        // It must not pass for an empty cell.
        DataRef::Empty if is_formula => ("#N/A".into(), Kind::Uncalculated),
        other => (Data::from(other.clone()).to_string().into(), Kind::Text),
    }
}

fn number(value: f64, is_formula: bool, width: usize) -> (Cow<'static, str>, Kind) {
    let least_rounded = if value.fract() == 0.0 { LEAST_WITHOUT_UNITS } else { LEAST_WITHOUT_CENTS };
    if value.abs() >= least_rounded {
        return (value.to_string().into(), Kind::Rounded);
    }
    let millionths = (value * 1e6).round() / 1e6;
    let meant = if is_formula && (value - millionths).abs() < FORMULA_ERROR { millionths } else { value };
    let kept: f64 = format!("{meant:.*e}", DIGITS - 1).parse().expect("a float's text is a float");
    // As an integer, zero has no sign.
    let text = if kept.fract() == 0.0 { format!("{:0width$}", kept as i64) } else { kept.to_string() };
    (text.into(), Kind::Number)
}

/// Either is stored as a number of days, which would pass for an amount.
fn date_or_time(time: &ExcelDateTime) -> (Cow<'static, str>, Kind) {
    if time.is_duration() || time.as_f64() < 1.0 {
        let sign = if time.as_f64() < 0.0 { "-" } else { "" };
        let seconds = (time.as_f64().abs() * 86_400.0).round() as u64;
        let text = format!("{sign}{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
        return (text.into(), Kind::Time);
    }
    let (year, month, day, hour, minute, second, _) = time.to_ymd_hms_milli();
    let mut text = format!("{year:04}-{month:02}-{day:02}");
    if (hour, minute, second) != (0, 0, 0) {
        text += &format!(" {hour:02}:{minute:02}:{second:02}");
    }
    (text.into(), Kind::Date)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_has_neither_a_floats_error_nor_an_exponent() {
        for (value, is_formula, expected) in [
            (0.1 + 0.2, false, "0.3"),
            (1.1 * 3.0, false, "3.3"),
            (100.1 - 100.0, true, "0.1"),
            (0.3 - 0.2 - 0.1, true, "0"),
            (10.0 / 3.0, true, "3.33333333333333"),
            (1e-10, false, "0.0000000001"),
            (-1_234_567_890_123.45, true, "-1234567890123.45"),
            (999_999_999_999_999.0, true, "999999999999999"),
        ] {
            assert_eq!(number(value, is_formula, 0), (expected.into(), Kind::Number));
        }
    }

    #[test]
    fn every_amount_in_cents_comes_back_as_it_was_typed() {
        for cents in (1..100_000_u64).chain(999_999_999_990_000..1_000_000_000_000_000) {
            let typed = format!("{}.{:02}", cents / 100, cents % 100);
            let shortest = typed.trim_end_matches('0').trim_end_matches('.');
            assert_eq!(number(typed.parse().unwrap(), false, 0).0, shortest);
        }
    }

    #[test]
    fn a_number_with_too_many_digits_is_marked() {
        assert_eq!(number(1.234_567_890_123_45e17, false, 0).1, Kind::Rounded);
        assert_eq!(number(12_345_678_901_234.56, false, 0).1, Kind::Rounded);
    }
}
