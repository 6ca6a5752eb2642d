//! Finds a sale's header, and decides which column is which.

use std::{borrow::Cow, collections::BTreeMap};

use orderless_sheet::{Sheet, Table};

use super::{
    cells::shortened,
    fields::{Field, bare},
};

/// As much of a header as fits an error.
const QUOTED_COLUMNS: usize = 20;

type Chosen = BTreeMap<Field, String>;

/// Each field's column, from 0.
pub(super) type Positions = BTreeMap<Field, usize>;

/// The header is the row with most known headings, or else the first that has the columns that were given by number.
pub(super) fn find_table<'a>(sheet: &'a Sheet, chosen: &Chosen) -> Result<Table<'a>, String> {
    let is_known = |heading: &&Cow<str>| {
        chosen.values().any(|text| number(text).is_none() && is_named(heading, text))
            || Field::all().any(|field| field.rank(heading).is_some())
    };
    let last_number = chosen.values().filter_map(|text| number(text)).max();
    let fit = |headings: &[Cow<str>]| {
        let is_wide_enough = last_number.is_some_and(|number| number <= headings.len());
        (is_wide_enough, headings.iter().filter(is_known).count())
    };
    sheet.table(fit).map_err(|cause| cause.to_string())
}

/// Also says what was guessed or left out.
pub(super) fn positions(headings: &[Cow<str>], chosen: &Chosen) -> Result<(Positions, Vec<String>), String> {
    let mut positions = Positions::new();
    for (&field, text) in chosen.iter().filter(|(_, text)| !text.trim().is_empty()) {
        let position = match number(text) {
            Some(number) => number.checked_sub(1).filter(|position| *position < headings.len()),
            None => headings.iter().position(|heading| is_named(heading, text)),
        };
        let missing = || format!("it has no column {text:?} to take for {field}; {}", describe(headings));
        positions.insert(field, position.ok_or_else(missing)?);
    }
    for field in Field::all().filter(|field| !chosen.contains_key(field)) {
        let free = (0..headings.len()).filter(|position| !positions.values().any(|taken| taken == position));
        let mut ranked: Vec<(usize, usize)> =
            free.filter_map(|position| Some((field.rank(&headings[position])?, position))).collect();
        ranked.sort_unstable();
        if let [(best, one), (second, other), ..] = ranked[..]
            && best == second
        {
            return Err(format!("columns {} and {} could both be {field}; say which is", one + 1, other + 1));
        }
        positions.extend(ranked.first().map(|(_, position)| (field, *position)));
    }
    let is_left_out = |position: &usize| !positions.values().any(|taken| taken == position);
    for field in Field::all().filter(|field| !chosen.contains_key(field) && !positions.contains_key(field)) {
        if let Some(position) =
            (0..headings.len()).filter(is_left_out).find(|position| field.might_be(&headings[*position]))
        {
            let heading = shortened(&headings[position]);
            return Err(format!(
                "column {}, {heading:?}, might be {field}; say that it is, or that none is",
                position + 1
            ));
        }
    }
    let left_out = (0..headings.len()).filter(is_left_out).map(|position| &headings[position]);
    let notices = left_out.filter(|heading| !heading.is_empty()).take(QUOTED_COLUMNS);
    let notices = notices.map(|heading| format!("the column {:?} is left out", shortened(heading))).collect();
    Ok((positions, notices))
}

pub(super) fn describe(headings: &[Cow<str>]) -> String {
    let quoted: Vec<String> =
        headings.iter().take(QUOTED_COLUMNS).map(|heading| shortened(heading)).collect();
    format!("its header has {quoted:?}")
}

fn is_named(heading: &str, text: &str) -> bool {
    let name = bare(text);
    if name.is_empty() { !heading.is_empty() && heading == text.trim() } else { bare(heading) == name }
}

fn number(text: &str) -> Option<usize> {
    text.trim().parse().ok()
}
