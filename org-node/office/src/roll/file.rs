//! A roll's file, from its bytes to its people. Nothing here knows the register or the network.

use std::{borrow::Cow, collections::BTreeSet};

use orderless_sheet::{
    Options, Sheet, Unit,
    cells::Kind,
    numbers::{Mark, Notation},
    records::Record,
};

use super::{
    cells,
    columns::{Chosen, Columns},
    fields::Field,
    person::Person,
    report::{Column, Layout, Question, Remark, Report},
};

const MAX_VOTERS: usize = orderless_elections::limits::MAX_KEYS as usize;
/// More than a register of members has. Each is described in a preview.
const MAX_COLUMNS: usize = 1024;

/// What a file does not always say of itself.
#[derive(Clone, Default)]
pub struct Reading {
    pub sheet: Options,
    pub columns: Chosen,
    pub decimal: Option<Mark>,
    /// Whether the first row is a voter already.
    pub is_headless: bool,
}

/// A file as it was read.
pub struct RollFile {
    /// Each with its line or row.
    pub(super) people: Vec<(usize, Person)>,
    pub(super) report: Report,
}

impl RollFile {
    /// The error says why the file as a whole cannot be read. Bad rows go to the report.
    pub fn read(bytes: &[u8], reading: &Reading) -> Result<Self, String> {
        let parsed = Sheet::parse(bytes, &reading.sheet).map_err(|cause| cause.to_string())?;
        let mut file = Self { people: Vec::new(), report: Report::default() };
        if parsed.assumed_western {
            file.note("the file is not UTF-8, so it is read as Windows-1252; check the accents in its names");
        }
        file.report.unit = parsed.sheet.unit().to_string();
        if let Sheet::Workbook(worksheets) = &parsed.sheet {
            file.report.layout.sheets = worksheets.iter().map(|worksheet| worksheet.name.clone()).collect();
        }
        let table = match Columns::table(&parsed.sheet, &reading.columns) {
            Err(_) if file.report.layout.sheets.len() > 1 => {
                let message = format!("it has the sheets {:?}; say which to read", file.report.layout.sheets);
                file.report.question = Some(Question::Sheet(message));
                return Ok(file);
            }
            table => table?,
        };
        let columns = Columns::of(table, &reading.columns, reading.is_headless)?;
        file.describe(&columns)?;
        if !columns.positions.contains_key(&Field::Voter) && !columns.positions.contains_key(&Field::Email) {
            let message =
                format!("say which column has the addresses or the voters' ids; {}", columns.describe());
            file.report.question = Some(Question::Column(message));
            return Ok(file);
        }
        file.read_rows(&columns, parsed.sheet.unit(), reading.decimal)?;
        Ok(file)
    }

    /// What must be said before it can be loaded, if anything.
    pub fn question(&self) -> Option<&Question> {
        self.report.question.as_ref()
    }

    fn note(&mut self, message: impl Into<String>) {
        self.report.notices.push(Remark { line: None, code: "reading", message: message.into() });
    }

    fn describe(&mut self, columns: &Columns) -> Result<(), String> {
        let width = columns.width();
        if width > MAX_COLUMNS {
            return Err(format!("it has more columns than a roll's limit of {MAX_COLUMNS}"));
        }
        let first = columns.rows.clone().next().and_then(|record| record.cells.ok()).unwrap_or_default();
        let shown = |cells: &[Cow<str>], at: usize| cells.get(at).map(|cell| cells::shortened(cell));
        let column = |position: usize| Column {
            number: position + 1,
            header: shown(&columns.names, position).unwrap_or_default(),
            example: shown(&first, position).unwrap_or_default(),
            fields: columns
                .positions
                .iter()
                .filter(|(_, at)| **at == position)
                .map(|(field, _)| *field)
                .collect(),
        };
        self.report.layout = Layout {
            sheets: std::mem::take(&mut self.report.layout.sheets),
            sheet: columns.worksheet.map(String::from),
            header_line: columns.header_line,
            columns: (0..width).map(column).collect(),
        };
        columns.notices.iter().for_each(|notice| self.note(notice));
        Ok(())
    }

    fn read_rows(&mut self, columns: &Columns, unit: Unit, decimal: Option<Mark>) -> Result<(), String> {
        let mut reader =
            RowReader { columns, unit, notation: Notation::new(decimal), decimal, notes: BTreeSet::new() };
        if let Some(&position) = columns.positions.get(&Field::Weight) {
            let rows = columns.rows.clone().take(MAX_VOTERS).filter_map(|record| record.cells.ok());
            rows.for_each(|cells| reader.notation.observe(cells.get(position).map_or("", AsRef::as_ref)));
        }
        // Where files were joined, the header comes again.
        let is_header = |record: &Record| record.cells.as_ref().is_ok_and(|cells| *cells == columns.names);
        for record in columns.rows.clone().filter(|record| !is_header(record)) {
            self.report.rows += 1;
            if self.report.rows > MAX_VOTERS {
                return Err(format!("it has more rows than a roll's limit of {MAX_VOTERS}"));
            }
            match reader.read(&record) {
                Ok(person) => self.people.push((record.line, person)),
                Err(cause) => self.report.fail(record.line, "bad_row", cause),
            }
        }
        if self.report.rows == 0 {
            return Err("it has a header and no voters".into());
        }
        reader.notes.into_iter().for_each(|note| self.note(note));
        Ok(())
    }
}

struct RowReader<'a> {
    columns: &'a Columns<'a>,
    unit: Unit,
    notation: Notation,
    decimal: Option<Mark>,
    /// What is said once for all the rows that it holds for.
    notes: BTreeSet<&'static str>,
}

impl RowReader<'_> {
    fn read(&mut self, record: &Record) -> Result<Person, String> {
        let cells = record.cells.as_ref().map_err(ToString::to_string)?;
        let header_cells = self.columns.names.len();
        if self.unit == Unit::Line && header_cells > 0 && cells.len() > header_cells {
            return Err(format!(
                "it has {} cells, and the header has {header_cells}; put quotes around a cell with a comma, or \
                 give every column a header",
                cells.len()
            ));
        }
        let cell = |field: Field| {
            let Some(&position) = self.columns.positions.get(&field) else { return Ok(("", Kind::Text)) };
            let text = cells.get(position).map_or("", AsRef::as_ref);
            let kind = record.kinds.get(position).copied().unwrap_or(Kind::Text);
            check_kind(field, text, kind).map(|()| (text, kind))
        };
        // `Name` beside `Vorname` is the last name, and `Nombre` beside `Apellidos` the first.
        let name = match [cell(Field::FirstName)?.0, cell(Field::Name)?.0, cell(Field::LastName)?.0] {
            [first, whole, last] if whole.contains(first) && whole.contains(last) => whole.into(),
            [first, _, last] if !first.is_empty() && !last.is_empty() => format!("{first} {last}"),
            parts => parts.join(" "),
        };
        let (voter, _) = cell(Field::Voter)?;
        let (email, _) = cell(Field::Email)?;
        let lacks_address = cells::says_none(email) && !cells::says_none(voter);
        let mut person = Person::read(voter, if lacks_address { "" } else { email }, &name)?;
        if person.email.is_none() && cells::is_total(&person.voter) {
            return Err(format!("{:?} looks like a row of totals, not a voter; delete it", person.voter));
        }
        if lacks_address && person.email.is_none() && !email.is_empty() {
            self.notes.insert(
                "some rows have a word such as \"n/a\" in place of an address; those voters are taken without one, \
                 and need a letter",
            );
        }
        let (language, _) = cell(Field::Language)?;
        let (weight, kind) = cell(Field::Weight)?;
        person.language = cells::language(language);
        if person.language.is_none() && !language.is_empty() {
            self.notes.insert(
                "some rows have a language other than English, French, German or Spanish; those voters are taken \
                 all the same, and are written to in the election's language",
            );
        }
        person.weight = self.weight(weight, kind)?;
        Ok(person)
    }

    fn weight(&mut self, cell: &str, kind: Kind) -> Result<Option<u64>, String> {
        if cell.is_empty() {
            if self.columns.positions.contains_key(&Field::Weight) {
                self.notes.insert("some rows have no weight, which gives a new voter the weight 1");
            }
            return Ok(None);
        }
        let plain = match self.notation.read(cell) {
            _ if kind == Kind::Number => cell.into(),
            Ok(plain) => plain,
            Err(cause) if self.decimal.is_some() => return Err(cause),
            // Nothing in the file says which mark is the decimal one, but a weight has no decimals.
            Err(_) => {
                self.notes.insert("a weight such as 1,000 or 1.000 is read as a thousand");
                cell.replace([',', '.'], "")
            }
        };
        cells::weight(&plain, cell).map(Some)
    }
}

fn check_kind(field: Field, cell: &str, kind: Kind) -> Result<(), String> {
    let cause = match kind {
        Kind::Text | Kind::Number => return Ok(()),
        Kind::Uncalculated => {
            "a formula with no saved value; open the file in a spreadsheet and save it".into()
        }
        Kind::Error => format!("the spreadsheet's error {cell}; correct the cell"),
        Kind::Rounded => {
            format!(
                "{cell}, with more digits than a spreadsheet keeps; format the column as text and enter it again"
            )
        }
        Kind::Date | Kind::Time => {
            format!("the date or time {cell}; format the column as text and enter it again")
        }
    };
    Err(format!("the {field} is {cause}"))
}
