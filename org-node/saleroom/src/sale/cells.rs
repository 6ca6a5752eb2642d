//! One lot's details as people write them. Each error is a whole cause, for the field that it is in.

use orderless_market::{Kind, Steps};
use orderless_sdk::Money;
use orderless_sheet::{
    cells::Kind as CellKind,
    csv::unguarded,
    ids::{is_error, is_rounded},
};

use super::fields::bare;

/// As much of a cell as fits a message.
const QUOTED_CHARACTERS: usize = 80;

/// The signs that an amount may carry, and the currencies that each can stand for.
const SIGNS: [(char, &str); 5] = [
    ('€', "EUR"),
    ('£', "GBP EGP"),
    ('₹', "INR"),
    ('¥', "JPY CNY"),
    ('$', "USD CAD AUD NZD SGD HKD TWD MXN ARS CLP COP"),
];

pub(super) fn shortened(text: &str) -> String {
    text.chars().take(QUOTED_CHARACTERS).collect()
}

/// Refuses what a spreadsheet has spoiled.
pub(super) fn check(cell: &str, kind: CellKind) -> Result<(), String> {
    match kind {
        CellKind::Uncalculated => {
            Err("it is a formula with no saved value; open the file in a spreadsheet and save it".into())
        }
        CellKind::Rounded => {
            Err(format!("{cell} has more digits than a spreadsheet keeps; enter it as text"))
        }
        _ if kind == CellKind::Error || (is_error(cell) && !cell.contains(' ')) => {
            Err(format!("{:?} is a spreadsheet's error; correct the cell", shortened(cell)))
        }
        _ => Ok(()),
    }
}

/// On one line, with single spaces.
pub(super) fn line(cell: &str) -> String {
    unguarded(cell).split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Also with nothing invisible, so that it can be typed. A title keeps the joiners of its emoji.
pub(super) fn label(cell: &str) -> String {
    line(&orderless_spelling::tidy(cell))
}

/// With the same line ends, whichever program saved it.
pub(super) fn prose(cell: &str) -> String {
    unguarded(cell).replace("\r\n", "\n").replace('\r', "\n")
}

pub(super) fn name(cell: &str, kind: CellKind) -> Result<String, String> {
    if matches!(kind, CellKind::Date | CellKind::Time) || is_rounded(cell) {
        return Err(format!(
            "a spreadsheet has made it into {:?}; format the column as text and enter it again",
            shortened(cell)
        ));
    }
    Ok(label(cell))
}

pub(super) fn kind(cell: &str) -> Result<Kind, String> {
    match bare(cell).as_str() {
        "english" => Ok(Kind::English),
        "sealedfirst" | "sealedfirstprice" => Ok(Kind::SealedFirst),
        "sealedsecond" | "sealedsecondprice" => Ok(Kind::SealedSecond),
        _ => Err(format!("{:?} is not english, sealed-first or sealed-second", shortened(cell))),
    }
}

pub(super) fn yes_or_no(cell: &str) -> Result<bool, String> {
    match bare(cell).as_str() {
        "yes" | "y" | "true" | "1" | "ja" | "wahr" | "oui" | "vrai" | "sí" | "si" | "verdadero" => Ok(true),
        "no" | "n" | "false" | "0" | "nein" | "falsch" | "non" | "faux" | "falso" => Ok(false),
        _ => Err(format!("{:?} is not yes or no", shortened(cell))),
    }
}

pub(super) fn seconds(cell: &str) -> Result<u32, String> {
    cell.parse().map_err(|_| format!("{:?} is not a whole number of seconds", shortened(cell)))
}

pub(super) fn steps(cell: &str) -> Result<Steps, String> {
    let unfit =
        |_| r#"give one step, or pairs of a price and its step, as in [["0","1"],["100","5"]]"#.into();
    serde_json::from_str(cell).map_err(unfit)
}

/// From a number in its plain form. `cell` is how it was written.
pub(super) fn money(plain: &str, cell: &str) -> Result<Money, String> {
    let is_plain = plain.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
    let amount = plain.parse().ok().filter(|_| is_plain);
    amount.ok_or_else(|| format!("{:?} is not an amount with at most two decimals", shortened(cell)))
}

/// An amount's number, and the sign or the code of three capitals that stands before or after it.
pub(super) fn split_currency(cell: &str) -> (&str, Option<&str>) {
    let is_mark = |letter: char| letter.is_ascii_uppercase() || SIGNS.iter().any(|(sign, _)| *sign == letter);
    let is_currency = |mark: &str| match mark.bytes().all(|byte| byte.is_ascii_uppercase()) {
        true => mark.len() == 3,
        false => mark.chars().count() == 1,
    };
    let after = cell.trim_start_matches(is_mark);
    let before = cell.trim_end_matches(is_mark);
    let splits = [(after, &cell[..cell.len() - after.len()]), (before, &cell[before.len()..])];
    let split = splits.into_iter().find(|(_, mark)| is_currency(mark));
    split.map_or((cell, None), |(number, mark)| (number.trim(), Some(mark)))
}

/// Whether two signs or codes can mean one currency.
pub(super) fn is_same_currency(one: &str, other: &str) -> bool {
    let stands_for = |sign: &str, code: &str| {
        let mut known = SIGNS.iter().filter(|(known, _)| sign.contains(*known));
        known.any(|(known, codes)| {
            code.contains(*known) || codes.split(' ').any(|each| each.eq_ignore_ascii_case(code))
        })
    };
    one.eq_ignore_ascii_case(other) || stands_for(one, other) || stands_for(other, one)
}
