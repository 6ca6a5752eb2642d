//! One voter's details as people write them. Each error is a whole cause, for the row or field that it is in.

use lettre::Address;
use orderless_elections::Language;
use orderless_sheet::{
    csv::unguarded,
    ids::{is_error, is_rounded},
};

use super::fields::bare;

/// The longest address that mail can carry, and room for any name.
const MAX_TEXT_BYTES: usize = 254;
/// As much of a cell as fits a message.
const QUOTED_CHARACTERS: usize = 80;
/// A spreadsheet's last row often adds up the others, under one of these labels, as [`bare`] leaves them.
const TOTALS: &str = "total totals totaux totales subtotal grandtotal sum somme suma summe gesamt gesamtsumme \
                      insgesamt count anzahl";
/// What people write in a cell for which they have nothing, as [`bare`] leaves it.
const NOTHING: &str = "na no none nil null unknown noemail nomail keine ka unbekannt aucun aucune neant inconnu \
                       nd ninguno notiene sincorreo";

pub(super) fn shortened(text: &str) -> String {
    text.chars().take(QUOTED_CHARACTERS).collect()
}

/// On one line, with single spaces and nothing invisible.
fn tidy(cell: &str) -> String {
    let visible = orderless_spelling::tidy(unguarded(cell));
    let words = visible.split(|next: char| next.is_whitespace() || next.is_control());
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

/// None if the cell is blank.
pub(super) fn text(what: &str, cell: &str) -> Result<Option<String>, String> {
    let text = tidy(cell);
    if text.len() > MAX_TEXT_BYTES {
        return Err(format!("the {what} is longer than the limit of {MAX_TEXT_BYTES} bytes"));
    }
    Ok(Some(text).filter(|text| !text.is_empty()))
}

pub(super) fn id(cell: &str) -> Result<Option<String>, String> {
    match text("voter", cell)? {
        Some(id) if is_error(&id) => {
            Err(format!("the voter {id:?} is a spreadsheet's error; correct the cell"))
        }
        Some(id) if is_rounded(&id) => Err(format!(
            "the voter {id:?} is a number that a spreadsheet has rounded; format the column as text and enter \
             the numbers again"
        )),
        Some(id) if !id.contains(char::is_alphanumeric) => {
            Err(format!("the voter {id:?} has no letter or digit"))
        }
        id => Ok(id),
    }
}

/// Whether it is a label such as `Total`, `Total: 9` or `Total members 9`, and not an id such as `SUM-9` or `Total Oil`.
pub(super) fn is_total(id: &str) -> bool {
    let has_figure = id.contains(|next: char| next == ':' || next.is_ascii_digit());
    let word_ends = id.match_indices([' ', ':', '=', '(']).map(|(at, _)| at);
    let mut labels = word_ends.filter(|_| has_figure).chain([id.len()]);
    labels.any(|end| is_among(TOTALS, &id[..end]))
}

/// Whether it is blank, or holds only something like `n/a` or `-`.
pub(super) fn says_none(cell: &str) -> bool {
    !cell.contains('@') && (bare(cell).is_empty() || is_among(NOTHING, cell))
}

fn is_among(words: &str, text: &str) -> bool {
    let text = bare(text);
    words.split(' ').any(|word| word == text)
}

pub(super) struct Mailbox {
    pub address: String,
    /// From `Name <address>`.
    pub name: Option<String>,
}

pub(super) fn is_address(cell: &str) -> bool {
    cell.contains('@') && mailbox(cell).is_ok()
}

pub(super) fn mailbox(cell: &str) -> Result<Option<Mailbox>, String> {
    let whole = tidy(cell);
    let whole = whole.trim_end_matches([';', ',', '.', ' ']);
    if whole.is_empty() {
        return Ok(None);
    }
    let bracketed = whole.strip_suffix('>').and_then(|rest| rest.rsplit_once('<'));
    let (name, address) = bracketed.unwrap_or(("", whole));
    let address = match address.trim().split_once(':') {
        Some((scheme, rest)) if scheme.eq_ignore_ascii_case("mailto") => {
            rest.split_once('?').map_or(rest, |(address, _)| address).trim()
        }
        _ => address.trim(),
    };
    let name = name.trim_matches(['"', '\'', ' ']);
    if address.matches('@').count() > 1 || (name.contains('@') && !name.eq_ignore_ascii_case(address)) {
        return Err(format!("{:?} holds more than one address; keep one", shortened(whole)));
    }
    if address.len() > MAX_TEXT_BYTES
        || address.contains([' ', '"', '['])
        || address.parse::<Address>().is_err()
    {
        return Err(format!("{:?} is not an email address", shortened(whole)));
    }
    Ok(Some(Mailbox { address: address.into(), name: text("name", name)? }))
}

/// From a number in its plain form. `cell` is how it was written.
pub(super) fn weight(plain: &str, cell: &str) -> Result<u64, String> {
    let limit = orderless_elections::limits::MAX_WEIGHT;
    let weight = plain.parse().ok().filter(|weight| (1..=limit).contains(weight));
    weight.ok_or_else(|| format!("the weight {:?} is not a whole number from 1 to {limit}", shortened(cell)))
}

/// From a name in any of the four languages, or a tag such as `fr-CA`.
pub(super) fn language(cell: &str) -> Option<Language> {
    match bare(cell.split(['-', '_', '(']).next()?).as_str() {
        "en" | "eng" | "english" | "anglais" | "englisch" | "ingles" => Some(Language::En),
        "fr" | "fra" | "french" | "français" | "francais" | "franzosisch" | "frances" => Some(Language::Fr),
        "de" | "deu" | "german" | "allemand" | "deutsch" | "aleman" => Some(Language::De),
        "es" | "spa" | "spanish" | "espagnol" | "spanisch" | "español" | "espanol" => Some(Language::Es),
        _ => None,
    }
}
