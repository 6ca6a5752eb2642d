//! Numbers as spreadsheets write them. `1,234` is read only when something says which mark is the decimal one.

use std::collections::BTreeSet;

const CURRENCIES: [char; 5] = ['$', '€', '£', '¥', '₹'];
/// What separates thousands, besides the mark that is not the decimal one.
const GROUPERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// What stands before the decimals.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mark {
    /// 1,234.50
    Point,
    /// 1.234,50
    Comma,
}

/// How one file writes its numbers.
pub struct Notation {
    declared: Option<Mark>,
    /// The marks in the numbers that can be read in only one way.
    seen: BTreeSet<Mark>,
    currencies: BTreeSet<char>,
}

impl Notation {
    pub fn new(declared: Option<Mark>) -> Self {
        Self { declared, seen: BTreeSet::new(), currencies: BTreeSet::new() }
    }

    /// Learns from a cell. All are observed before any is read.
    pub fn observe(&mut self, cell: &str) {
        self.currencies.extend(cell.chars().filter(|sign| CURRENCIES.contains(sign)));
        match (read_with(cell, Mark::Point), read_with(cell, Mark::Comma)) {
            (Some(_), None) => self.seen.insert(Mark::Point),
            (None, Some(_)) => self.seen.insert(Mark::Comma),
            _ => false,
        };
    }

    /// The number in its shortest plain form, so that a file saved again gives the same calls. What is no number in
    /// any notation is left for the contract to refuse.
    pub fn read(&self, cell: &str) -> Result<String, String> {
        if self.currencies.len() > 1 && cell.contains(CURRENCIES) {
            return Err(format!(
                "{cell:?} is in one of several currencies in this file; convert them to one"
            ));
        }
        let only_seen = self.seen.first().filter(|_| self.seen.len() == 1).copied();
        match (read_with(cell, Mark::Point), read_with(cell, Mark::Comma), self.declared) {
            (None, None, _) => Ok(cell.into()),
            (Some(number), _, Some(Mark::Point)) | (_, Some(number), Some(Mark::Comma)) => Ok(number),
            (.., Some(_)) => Err(format!("{cell:?} does not have the decimal mark that --decimal names")),
            (Some(number), None, None) | (None, Some(number), None) => Ok(number),
            (Some(point), Some(comma), None) => match only_seen {
                Some(Mark::Comma) => Ok(comma),
                None if point != comma => Err(format!(
                    "{cell:?} is ambiguous: it is {point} with --decimal point, and {comma} with --decimal comma"
                )),
                _ => Ok(point),
            },
        }
    }
}

pub fn is_number(cell: &str) -> bool {
    read_with(cell, Mark::Point).or_else(|| read_with(cell, Mark::Comma)).is_some()
}

fn read_with(cell: &str, mark: Mark) -> Option<String> {
    let (decimal, other) = if mark == Mark::Point { ('.', ',') } else { (',', '.') };
    let bare = cell.strip_prefix(CURRENCIES).or(cell.strip_suffix(CURRENCIES)).unwrap_or(cell).trim();
    let sign = if bare.starts_with(['-', '−']) { "-" } else { "" };
    let unsigned = bare.strip_prefix(['+', '-', '−']).unwrap_or(bare);
    let (whole, fraction) = unsigned.split_once(decimal).unwrap_or((unsigned, ""));
    let grouper = whole.chars().find(|&next| next == other || GROUPERS.contains(&next));
    let groups: Vec<&str> = grouper.map_or(vec![whole], |grouper| whole.split(grouper).collect());
    let starts_well = (1..=3).contains(&groups[0].len()) && !whole.starts_with('0');
    let is_grouped = starts_well && groups[1..].iter().all(|group| group.len() == 3);
    let whole = groups.concat();
    let is_digits = whole.bytes().chain(fraction.bytes()).all(|digit| digit.is_ascii_digit());
    if !is_digits || whole.len() + fraction.len() == 0 || (grouper.is_some() && !is_grouped) {
        return None;
    }
    let whole = Some(whole.trim_start_matches('0')).filter(|whole| !whole.is_empty()).unwrap_or("0");
    Some(match fraction.trim_end_matches('0') {
        "" => format!("{sign}{whole}"),
        fraction => format!("{sign}{whole}.{fraction}"),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(cells: &[&str], declared: Option<Mark>) -> Vec<String> {
        let mut notation = Notation::new(declared);
        cells.iter().for_each(|cell| notation.observe(cell));
        cells.iter().map(|cell| notation.read(cell).unwrap_or_else(|_| "refused".into())).collect()
    }

    #[test]
    fn a_number_with_one_reading_needs_no_help() {
        let cells =
            ["12,50", "12.50", "1.234,5", "1,234.5", "1 234,5", "1'234.5", "+007", ".5", "0,125", "-3,0"];
        let plain = ["12.5", "12.5", "1234.5", "1234.5", "1234.5", "1234.5", "7", "0.5", "0.125", "-3"];
        assert_eq!(read(&cells, None), plain);
    }

    #[test]
    fn one_with_two_follows_the_file_or_the_option_and_is_never_guessed() {
        assert_eq!(read(&["1.250", "3,5"], None), ["1250", "3.5"]);
        assert_eq!(read(&["1.250", "1,250", "3.5"], None), ["1.25", "1250", "3.5"]);
        assert_eq!(read(&["1,250", "3"], None), ["refused", "3"]);
        assert_eq!(read(&["1,250", "3,5", "3.5"], None), ["refused", "3.5", "3.5"]);
        assert_eq!(read(&["1,250", "3,5"], Some(Mark::Point)), ["1250", "refused"]);
    }

    #[test]
    fn only_a_single_currency_is_dropped() {
        assert_eq!(read(&["12,50 €", "€3"], None), ["12.5", "3"]);
        assert_eq!(read(&["$1", "€1", "1"], None), ["refused", "refused", "1"]);
    }

    #[test]
    fn other_text_is_left_as_it_is() {
        let cells = ["1,2,3", "12 50", "1e3", "-", "ten", "1.2.3"];
        assert_eq!(read(&cells, None), cells);
    }
}
