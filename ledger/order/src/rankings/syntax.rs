//! Turns bytes into lines of names, however an editor or a spreadsheet saved them.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::str::FromStr;

use super::error::{Cause, RankingsError, quote};
use super::limits::{MAX_ALTERNATIVES, MAX_LINES, MAX_NAMES};

/// A line is split at the first of these that it holds outside quotes, or else at spaces.
const SEPARATORS: [char; 4] = [',', ';', '>', '\t'];

/// What a spreadsheet puts in a broken cell. A row that starts with one must not vanish as a comment.
const BROKEN_CELLS: [&str; 7] = ["#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!"];

/// A well-formed line, not yet compared with the others.
pub(super) struct Line<'a> {
    pub number: usize,
    pub weight: u32,
    pub names: Vec<Cow<'a, str>>,
}

/// UTF-16 if a byte-order mark says so, or else UTF-8. What does not decode becomes the replacement character,
/// which is harmless in a comment and refused in a ranking.
pub(super) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let unit = match bytes {
        [0xff, 0xfe, ..] => u16::from_le_bytes,
        [0xfe, 0xff, ..] => u16::from_be_bytes,
        _ => return String::from_utf8_lossy(bytes),
    };
    let units: Vec<u16> = bytes.chunks(2).map(|pair| pair.try_into().map_or(0xfffd, unit)).collect();
    String::from_utf16_lossy(&units).into()
}

fn numbered_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let lines = text.lines().flat_map(|line| line.trim_end_matches('\r').split('\r'));
    (1..).zip(lines.map(|line| line.trim_matches(is_padding)))
}

/// Spaces, and the marks that tools leave where a file starts or ends.
fn is_padding(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}' | '\u{1a}')
}

/// Comments, and a spreadsheet's empty rows and `sep=;` line, hold no vote.
fn holds_vote(line: &str) -> bool {
    let rest = line.trim_matches(|character| SEPARATORS.contains(&character) || is_padding(character));
    let comment = line.starts_with('#') && !BROKEN_CELLS.iter().any(|cell| line.starts_with(cell));
    !(rest.is_empty() || rest == "sep=" || comment)
}

/// The line and value of a PrefLib header such as `# NUMBER VOTERS: 9`.
pub(super) fn header<T: FromStr>(text: &str, key: &str) -> Option<(usize, T)> {
    numbered_lines(text).find_map(|(number, line)| {
        let value = line.strip_prefix('#')?.trim_start().strip_prefix(key)?.strip_prefix(':')?;
        Some((number, value.trim().parse().ok()?))
    })
}

pub(super) fn read_lines(text: &str, declared: Option<usize>) -> Result<Vec<Line<'_>>, RankingsError> {
    let mut lines = numbered_lines(text).filter(|(_, line)| holds_vote(line)).peekable();
    let counted = declared.is_some() || lines.peek().is_some_and(|(_, line)| has_count(line));
    let mut read = Vec::new();
    let mut names = 0;
    for (number, line) in lines {
        let line = read_line(number, line, counted, declared).map_err(|cause| cause.at(number))?;
        names += line.names.len();
        if read.len() == MAX_LINES || names > MAX_NAMES {
            return Err(Cause::TooLong.at(number));
        }
        read.push(line);
    }
    Ok(read)
}

pub(super) fn count_voters(lines: &[Line<'_>]) -> Result<u32, RankingsError> {
    let add =
        |sum: u32, line: &Line<'_>| sum.checked_add(line.weight).ok_or(Cause::TooManyVoters.at(line.number));
    lines.iter().try_fold(0, add)
}

/// A PrefLib header shows whether the file was cut short.
pub(super) fn check_voters(text: &str, found: u32) -> Result<(), RankingsError> {
    match header(text, "NUMBER VOTERS") {
        Some((line, declared)) if declared != found => Err(Cause::VoterMismatch { found, declared }.at(line)),
        _ => Ok(()),
    }
}

/// Into the order that breaks ties: numbers by value, then other names by their bytes.
pub(super) fn sort_names(names: &mut [&str]) {
    names.sort_by_cached_key(|&name| (name.parse::<u64>().map_or(u128::MAX, u128::from), name));
}

fn read_line(number: usize, line: &str, counted: bool, declared: Option<usize>) -> Result<Line<'_>, Cause> {
    let line = line.split_once(" # ").map_or(line, |(vote, _comment)| vote);
    if line.contains(char::REPLACEMENT_CHARACTER) {
        return Err(Cause::NotText);
    }
    if let Some(control) = line.chars().find(|&character| character.is_control() && character != '\t') {
        return Err(Cause::Control(control));
    }
    let (weight, ranking) = if counted { split_count(line)? } else { (1, line) };
    let names = split_names(ranking.trim_matches(is_padding))?;
    let mut seen = BTreeSet::new();
    if let Some(name) = names.iter().find(|&name| !seen.insert(name)) {
        return Err(Cause::Repeated(quote(name)));
    }
    if let Some(declared) = declared {
        check_declared(&names, declared)?;
    }
    Ok(Line { number, weight, names })
}

/// Tells `2: a,b` from names that hold colons, such as `tx:1 tx:2`.
fn has_count(line: &str) -> bool {
    line.split_once(':').is_some_and(|(count, ranking)| {
        let one_word = !count.trim_end().contains([',', ' ', '\t']);
        let numeric = count.trim_end().bytes().all(|byte| byte.is_ascii_digit());
        one_word && (ranking.starts_with([' ', '\t']) || (numeric && !ranking.contains(':')))
    })
}

fn split_count(line: &str) -> Result<(u32, &str), Cause> {
    let (count, ranking) = line.split_once(':').ok_or(Cause::MissingCount)?;
    let count = count.trim();
    if count.is_empty() || !count.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(Cause::BadCount(quote(count)));
    }
    Ok((count.parse().map_err(|_| Cause::TooManyVoters)?, ranking))
}

fn split_names(ranking: &str) -> Result<Vec<Cow<'_, str>>, Cause> {
    let unquoted: String = ranking.split('"').step_by(2).collect();
    let separator = SEPARATORS.into_iter().find(|&separator| unquoted.contains(separator));
    if unquoted.contains(['{', '}'])
        || unquoted.contains(" = ")
        || (separator == Some('>') && unquoted.contains('='))
    {
        return Err(Cause::Tied);
    }
    if unquoted.starts_with('[') && unquoted.trim_end_matches(',').ends_with(']') {
        return Err(Cause::Brackets);
    }
    let separates = |character: char| separator.map_or(character.is_whitespace(), |one| one == character);
    // A spreadsheet pads short rows with empty cells.
    let mut rest = Some(ranking.trim_end_matches(|character| separates(character) || is_padding(character)));
    let mut names = Vec::new();
    while let Some(text) = rest {
        let name;
        (name, rest) = first_name(text.trim_start_matches(is_padding), &separates)?;
        if name.is_empty() {
            return Err(Cause::EmptyName);
        }
        if names.len() == MAX_ALTERNATIVES {
            return Err(Cause::TooManyAlternatives);
        }
        names.push(name);
    }
    Ok(names)
}

/// The first name, and the text after its separator if it has one. Within quotes, a quote is written twice.
fn first_name<'a>(
    text: &'a str,
    separates: &impl Fn(char) -> bool,
) -> Result<(Cow<'a, str>, Option<&'a str>), Cause> {
    let cut = |text: &'a str| match text.split_once(separates) {
        Some((name, rest)) => (name.trim_matches(is_padding), Some(rest)),
        None => (text.trim_matches(is_padding), None),
    };
    let Some(mut inside) = text.strip_prefix('"') else {
        let (name, rest) = cut(text);
        return Ok((name.into(), rest));
    };
    let mut name = String::new();
    loop {
        let (part, after) = inside.split_once('"').ok_or(Cause::BadQuote)?;
        name.push_str(part);
        let Some(more) = after.strip_prefix('"') else {
            let (stray, rest) = cut(after);
            return if stray.is_empty() { Ok((name.into(), rest)) } else { Err(Cause::BadQuote) };
        };
        name.push('"');
        inside = more;
    }
}

/// Alternatives are numbered from one, or from zero on a line that has a zero.
fn check_declared(names: &[Cow<'_, str>], declared: usize) -> Result<(), Cause> {
    let from_one = names.iter().all(|name| name != "0");
    let is_declared = |name: &str| {
        name.parse::<usize>().is_ok_and(|number| {
            number.to_string() == name && (number < declared || (from_one && number == declared))
        })
    };
    match names.iter().find(|name| !is_declared(name)) {
        Some(name) => Err(Cause::Undeclared { name: quote(name), declared }),
        None => Ok(()),
    }
}
