//! Cast-vote records: a header, then a row for each ballot, with a candidate's name in each rank's column.

use std::{
    borrow::Cow,
    cmp::Reverse,
    collections::{BTreeMap, HashMap},
};

use anyhow::{Context, Result, anyhow, bail, ensure};
use orderless_count::{
    Ballot, Ballots, Error,
    limits::{MAX_CANDIDATES, MAX_MARKS},
};
use orderless_sheet::{
    Sheet, Table,
    numbers::{Mark, Notation},
    records::Record,
};

use super::{
    columns::{ColumnFlags, Columns},
    names::{key, quoted, shown},
};
use crate::{output::note, sheet::MarkFlag};

/// Four times the rows of a spreadsheet. They are held in memory until the candidates are known.
const MAX_ROWS: usize = 1 << 22;
/// The cells of choices in all rows, at four bytes each.
const MAX_CELLS: usize = 1 << 26;
/// Cells that differ. Only lists of names come near this.
const MAX_DISTINCT_CELLS: usize = 1 << 20;

const SKIPPED: [&str; 7] = ["", "undervote", "skipped", "blank", "-", "n/a", "null"];
const OVERVOTE: &str = "overvote";
/// What a spreadsheet puts in a broken cell.
const BROKEN: [&str; 7] = ["#n/a", "#ref!", "#value!", "#name?", "#div/0!", "#num!", "#null!"];
/// A spreadsheet's last row often adds up the others, under one of these labels.
const TOTALS: [&str; 5] = ["total", "totals", "grand total", "sum", "summe"];

#[derive(clap::Args, Default, PartialEq)]
pub struct CastVoteFlags {
    #[command(flatten)]
    columns: ColumnFlags,
    /// A candidate. Repeat it for all, in their order, and any other name is refused [default: all names, sorted]
    #[arg(long, value_name = "NAME")]
    candidate: Vec<String>,
    /// What separates several names in one cell [default: | or ;]
    #[arg(long, value_name = "CHARACTER")]
    split: Option<char>,
    /// The decimal mark, if a weight such as 1,250 does not show it
    #[arg(long, value_name = "MARK")]
    decimal: Option<MarkFlag>,
}

/// One text that cells of choices hold.
struct Cell {
    text: String,
    /// Where it first is.
    line: usize,
    column: usize,
    uses: u64,
}

/// The rows, with each cell of choices as the number of its text.
#[derive(Default)]
struct Scan {
    cells: Vec<Cell>,
    numbers: HashMap<String, u32>,
    choices: Vec<u32>,
    lines_and_weights: Vec<(usize, u64)>,
}

pub fn read(sheet: &Sheet, flags: &CastVoteFlags) -> Result<Ballots> {
    let table = sheet.table(|names| flags.columns.recognised(names))?;
    let columns = flags.columns.assign(&table.names).with_context(|| sheet.place(table.line))?;
    ensure!(columns.ranks.len() <= MAX_MARKS, "it has more ranks than the limit of {MAX_MARKS}");
    let scan = Scan::of(sheet, &table, &columns, &Notation::new(flags.decimal.map(Mark::from)))?;
    ensure!(!scan.lines_and_weights.is_empty(), "it has no ballots below {}", sheet.place(table.line));
    let place =
        |cell: &Cell| format!("{}, column {}", sheet.place(cell.line), quoted(&table.names[cell.column]));

    let mut ballots = match flags.candidate.as_slice() {
        [] => Ballots::new(flags.names_in(&scan.cells, place)?)?,
        given => Ballots::new(given)?,
    };
    let positions: HashMap<String, usize> =
        ballots.candidates().iter().map(|name| key(name)).zip(0..).collect();
    ensure!(positions.len() == ballots.candidates().len(), "--candidate gives one name in two spellings");
    let mut meanings = Vec::new();
    for cell in &scan.cells {
        meanings.push(flags.meaning(&cell.text, &positions).with_context(|| place(cell))?);
    }

    let mut first_blank = None;
    for (choices, &(line, weight)) in scan.choices.chunks(columns.ranks.len()).zip(&scan.lines_and_weights) {
        let mut ballot = Ballot::default();
        for &choice in choices {
            match &meanings[choice as usize] {
                Some(candidates) => ballot.push_rank(candidates.iter().copied()),
                None => ballot.push_overvote(),
            }
        }
        if choices.iter().all(|&choice| meanings[choice as usize].as_ref().is_some_and(Vec::is_empty)) {
            first_blank.get_or_insert(line);
        }
        ballots.add(ballot, weight).with_context(|| sheet.place(line))?;
    }
    // A remark or a footer looks the same, and would count towards a quorum.
    if let Some(line) = first_blank {
        note(format_args!(
            "note: rows that mark nobody are blank ballots; the first is {}",
            sheet.place(line)
        ));
    }
    if let Some(column) = columns.weight {
        note(format_args!("note: each ballot is weighted by its {}", quoted(&table.names[column])));
    }
    Ok(ballots)
}

impl CastVoteFlags {
    fn parts<'a>(&self, text: &'a str) -> impl Iterator<Item = &'a str> {
        let separators = self.split.map_or(['|', ';'], |separator| [separator; 2]);
        text.split(separators).filter(|part| !SKIPPED.contains(&key(part).as_str()))
    }

    /// The candidates in order of name, each in the spelling that is used most.
    fn names_in(&self, cells: &[Cell], place: impl Fn(&Cell) -> String) -> Result<Vec<String>> {
        let mut spellings: BTreeMap<String, BTreeMap<String, u64>> = BTreeMap::new();
        for cell in cells {
            for part in self.parts(&cell.text).filter(|part| key(part) != OVERVOTE) {
                *spellings.entry(key(part)).or_default().entry(shown(part)).or_default() += cell.uses;
                if spellings.len() > MAX_CANDIDATES {
                    return Err(Error::TooManyCandidates).context(place(cell));
                }
            }
        }
        let mut names = Vec::new();
        for uses in spellings.values() {
            let (name, _) =
                uses.iter().min_by_key(|&(_, uses)| Reverse(uses)).expect("a name has a spelling");
            if let Some(other) = uses.keys().find(|other| *other != name) {
                note(format_args!("note: spellings such as {} count for {}", quoted(other), quoted(name)));
            }
            names.push(name.clone());
        }
        Ok(names)
    }

    /// The candidates that a cell marks, or `None` for an overvote that does not name them.
    fn meaning(&self, text: &str, positions: &HashMap<String, usize>) -> Result<Option<Vec<usize>>> {
        let mut candidates = Vec::new();
        for part in self.parts(text) {
            let name = key(part);
            ensure!(
                !BROKEN.contains(&name.as_str()),
                "{} is a spreadsheet's error; mend the cell",
                quoted(part)
            );
            match positions.get(&name) {
                Some(candidate) if candidates.contains(candidate) => {}
                Some(&candidate) => candidates.push(candidate),
                None if name == OVERVOTE => return Ok(None),
                None => bail!("{} is not among those that --candidate names", quoted(part)),
            }
        }
        Ok(Some(candidates))
    }
}

impl Scan {
    fn of(sheet: &Sheet, table: &Table, columns: &Columns, notation: &Notation) -> Result<Self> {
        let mut scan = Self::default();
        let mut rows = table.rows.clone().peekable();
        while let Some(Record { line, cells, .. }) = rows.next() {
            let cells = cells.map_err(|flaw| anyhow!("{}: {flaw}", sheet.place(line)))?;
            // Where files have been joined, the header comes again.
            if cells == table.names {
                continue;
            }
            let is_last = rows.peek().is_none();
            let weight =
                check_row(&cells, &table.names, is_last).and_then(|()| weight(&cells, columns, notation));
            let added = weight.and_then(|weight| scan.add(line, &cells, &columns.ranks, weight));
            added.with_context(|| sheet.place(line))?;
        }
        Ok(scan)
    }

    fn add(&mut self, line: usize, cells: &[Cow<str>], ranks: &[usize], weight: u64) -> Result<()> {
        ensure!(
            self.lines_and_weights.len() < MAX_ROWS
                && self.choices.len() < MAX_CELLS
                && self.cells.len() < MAX_DISTINCT_CELLS,
            "the file passes its limit of {MAX_ROWS} rows, {MAX_CELLS} choices or {MAX_DISTINCT_CELLS} different cells"
        );
        for &column in ranks {
            let text = cells.get(column).map_or("", AsRef::as_ref);
            let number = self.numbers.get(text).copied().unwrap_or(self.cells.len() as u32);
            if number as usize == self.cells.len() {
                self.numbers.insert(text.into(), number);
                self.cells.push(Cell { text: text.into(), line, column, uses: 0 });
            }
            self.cells[number as usize].uses += 1;
            self.choices.push(number);
        }
        self.lines_and_weights.push((line, weight));
        Ok(())
    }
}

fn check_row(cells: &[Cow<str>], names: &[Cow<str>], is_last: bool) -> Result<()> {
    ensure!(
        cells.len() <= names.len(),
        "it has {} cells, and the header {}; name every column, and put quotes around a cell that holds the separator",
        cells.len(),
        names.len()
    );
    let is_total = |cell: &Cow<str>| TOTALS.contains(&key(cell).trim_end_matches(':'));
    ensure!(!is_last || !cells.iter().any(is_total), "it looks like a total, not a ballot; delete it");
    Ok(())
}

fn weight(cells: &[Cow<str>], columns: &Columns, notation: &Notation) -> Result<u64> {
    let Some(column) = columns.weight else {
        return Ok(1);
    };
    let cell = cells.get(column).map_or("", AsRef::as_ref);
    let number = notation.read(cell).map_err(anyhow::Error::msg)?;
    number
        .parse()
        .map_err(|_| anyhow!("the weight {} in column {} is not a whole number", quoted(cell), column + 1))
}
