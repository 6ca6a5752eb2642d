//! Finds a roll's header, and decides which column is which.

use std::{borrow::Cow, collections::BTreeMap};

use orderless_sheet::{Rows, Sheet, Table};

use super::{
    cells,
    fields::{Field, bare},
};

/// The rows that are looked at to tell a column of addresses, or the first row of a file with no header.
const SAMPLED_ROWS: usize = 50;
/// As much of a row as fits an error.
const QUOTED_COLUMNS: usize = 20;

/// The columns that the officer has named: each by its header, by its number from 1, or as "" for none.
pub type Chosen = BTreeMap<Field, String>;

/// Where a file's voters are.
pub(super) struct Columns<'a> {
    pub worksheet: Option<&'a str>,
    pub header_line: Option<usize>,
    /// Empty if the file has no header.
    pub names: Vec<Cow<'a, str>>,
    /// From 0.
    pub positions: BTreeMap<Field, usize>,
    pub rows: Rows<'a>,
    /// What was guessed.
    pub notices: Vec<String>,
}

/// How much a row looks like the header. An earlier field outweighs the later ones.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
struct Fit {
    known_names: usize,
    has_address: bool,
    has_numbered: bool,
}

fn fit(cells: &[Cow<str>], chosen: &Chosen) -> Fit {
    let has_address = cells.iter().any(|cell| cells::is_address(cell));
    let named: Vec<String> =
        chosen.values().filter(|text| number(text).is_none()).map(|text| bare(text)).collect();
    let is_known =
        |name: &String| named.contains(name) || Field::ALL.iter().any(|field| field.rank(name).is_some());
    let names = cells.iter().map(|cell| bare(cell)).filter(|name| !name.is_empty());
    let last_number = chosen.values().filter_map(|text| number(text)).max();
    Fit {
        // A voter's own row may well say "Mail", for how they like to be reached.
        known_names: if has_address { 0 } else { names.filter(is_known).count() },
        has_address,
        has_numbered: last_number.is_some_and(|number| number <= cells.len()),
    }
}

fn number(text: &str) -> Option<usize> {
    text.trim().parse().ok()
}

impl<'a> Columns<'a> {
    pub fn table(sheet: &'a Sheet, chosen: &Chosen) -> Result<Table<'a>, String> {
        sheet.table(|cells| fit(cells, chosen)).map_err(|cause| cause.to_string())
    }

    pub fn of(table: Table<'a>, chosen: &Chosen, is_headless: bool) -> Result<Self, String> {
        let starts_with_a_voter = fit(&table.names, chosen).has_address;
        let mut columns = Self {
            worksheet: table.worksheet,
            header_line: Some(table.line),
            names: table.names,
            positions: BTreeMap::new(),
            rows: table.rows,
            notices: Vec::new(),
        };
        if is_headless || starts_with_a_voter {
            columns.header_line = None;
            columns.names.clear();
            columns.rows = table.all_rows;
        }
        if starts_with_a_voter && !is_headless {
            columns.pass_unknown_header();
        }
        for (&field, text) in chosen.iter().filter(|(_, text)| !text.trim().is_empty()) {
            columns.positions.insert(field, columns.position(field, text)?);
        }
        let open = Field::ALL.into_iter().filter(|field| !chosen.contains_key(field));
        open.for_each(|field| columns.recognise(field));
        if !chosen.contains_key(&Field::Email) && !columns.positions.contains_key(&Field::Email) {
            columns.find_addresses();
        }
        Ok(columns)
    }

    /// Takes the last row above the first with an `@` for the header.
    fn pass_unknown_header(&mut self) {
        let mut ahead = self.rows.clone();
        while let Some(record) = ahead.next() {
            let Ok(names) = record.cells else { return };
            if names.iter().any(|name| name.contains('@')) {
                return;
            }
            self.header_line = Some(record.line);
            self.names = names;
            self.rows = ahead.clone();
        }
    }

    fn position(&self, field: Field, text: &str) -> Result<usize, String> {
        let position = match number(text) {
            Some(number) => number.checked_sub(1).filter(|&position| position < self.width()),
            None => self.names.iter().position(|name| bare(name) == bare(text) && !name.is_empty()),
        };
        position.ok_or_else(|| format!("it has no column {text:?} to take for {field}; {}", self.describe()))
    }

    fn recognise(&mut self, field: Field) {
        let free = (0..self.names.len()).filter(|position| !self.is_taken(*position));
        let ranked = free.filter_map(|position| Some((field.rank(&bare(&self.names[position]))?, position)));
        let mut ranked: Vec<(usize, usize)> = ranked.collect();
        ranked.sort_unstable();
        let Some(&(_, best)) = ranked.first() else { return };
        self.positions.insert(field, best);
        if let Some(&(_, other)) = ranked.get(1) {
            let notice =
                format!("{} is taken for {field}, and {} is not", self.label(best), self.label(other));
            self.notices.push(notice);
        }
    }

    /// Beside a column of ids, addresses under another header may be someone else's, such as a manager's.
    fn find_addresses(&mut self) {
        let sample = self.sample();
        let holds_addresses = |&position: &usize| {
            let filled =
                sample.iter().filter_map(|cells| cells.get(position)).filter(|cell| !cell.is_empty());
            filled.clone().filter(|cell| cells::is_address(cell)).count() * 2 > filled.count()
        };
        let mut found = (0..self.width()).filter(holds_addresses);
        match (self.positions.get(&Field::Voter), found.next(), found.next()) {
            (Some(voter), ..) if holds_addresses(voter) => {}
            (Some(_), Some(position), _) => self.notices.push(format!(
                "{} holds addresses and is left out; take it for email if they are the voters' own",
                self.label(position)
            )),
            (None, Some(position), None) => {
                self.notices
                    .push(format!("{} is taken for email, since it holds addresses", self.label(position)));
                self.positions.retain(|_, taken| *taken != position);
                self.positions.insert(Field::Email, position);
            }
            _ => {}
        }
    }

    fn sample(&self) -> Vec<Vec<Cow<'a, str>>> {
        self.rows.clone().take(SAMPLED_ROWS).filter_map(|record| record.cells.ok()).collect()
    }

    fn is_taken(&self, position: usize) -> bool {
        self.positions.values().any(|&taken| taken == position)
    }

    pub fn width(&self) -> usize {
        self.sample().iter().map(Vec::len).max().unwrap_or(0).max(self.names.len())
    }

    pub fn label(&self, position: usize) -> String {
        match self.names.get(position).filter(|name| !name.is_empty()) {
            Some(name) => format!("column {} ({:?})", position + 1, cells::shortened(name)),
            None => format!("column {}", position + 1),
        }
    }

    pub fn describe(&self) -> String {
        if self.header_line.is_none() {
            return format!("it has no header, and its columns are numbered 1 to {}", self.width());
        }
        let names: Vec<String> =
            self.names.iter().take(QUOTED_COLUMNS).map(|name| cells::shortened(name)).collect();
        format!("its header has {names:?}")
    }
}
