//! The sheets of an xlsx workbook, as the text that their CSV would hold.

use std::{
    borrow::Cow,
    collections::{HashMap, HashSet},
    io::{self, Cursor, Read},
    rc::Rc,
    slice,
};

use anyhow::{Context, Result, bail, ensure};
use calamine::{Reader, SheetType, SheetVisible, Style, Xlsx};
use zip::ZipArchive;

use super::{
    Options,
    cells::{self, Kind},
    records::{Flaw, MAX_CELL_BYTES, MAX_COLUMNS, Record, is_padding},
};

/// A small file can unpack to any size, and its texts are held in memory.
const MAX_UNPACKED_BYTES: u64 = 1 << 30;
/// Sixteen columns of a full spreadsheet, counting the empty cells within a row.
const MAX_CELLS: usize = 1 << 24;
/// Each is read to find the one that is meant.
const MAX_SHEETS: usize = 64;
/// No id is longer.
const MAX_PADDED_DIGITS: usize = 64;
const DAMAGED: &str = "it is damaged, or not an xlsx workbook; save it again as xlsx or CSV";

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

struct Row {
    number: usize,
    /// Equal cells share their text.
    cells: Vec<Rc<str>>,
    kinds: Vec<Kind>,
}

pub struct Worksheet {
    pub name: String,
    rows: Vec<Row>,
}

#[derive(Clone)]
pub struct WorksheetRows<'a>(slice::Iter<'a, Row>);

/// Reads the named sheet, or else all the visible ones that are not empty.
pub fn read(bytes: &[u8], options: &Options) -> Result<Vec<Worksheet>> {
    let limit = options.unpacked_bytes.unwrap_or(MAX_UNPACKED_BYTES);
    ensure!(
        fits_unpacked(bytes, limit).context(DAMAGED)?,
        "it unpacks to more than the limit of {} MiB; save the sheet as CSV",
        limit >> 20
    );
    let mut workbook = Xlsx::new(Cursor::new(bytes)).context(DAMAGED)?;
    let mut worksheets = Vec::new();
    let mut held = 0;
    for name in sheet_names(&workbook, options.sheet.as_deref())? {
        worksheets.push(Worksheet::read(&mut workbook, name, &mut held)?);
    }
    worksheets.retain(|worksheet| !worksheet.rows.is_empty());
    Ok(worksheets)
}

impl Worksheet {
    /// `held` counts the cells of all the sheets.
    fn read(workbook: &mut Workbook, name: String, held: &mut usize) -> Result<Self> {
        let widths = padded_cells(workbook, &name)?;
        let mut reader = workbook.worksheet_cells_reader(&name).context(DAMAGED)?;
        let mut texts: HashSet<Rc<str>> = HashSet::new();
        let empty: Rc<str> = "".into();
        let mut rows: Vec<Row> = Vec::new();
        while let Some(cell) = reader.next_cell_with_formula_metadata().context(DAMAGED)? {
            let width = widths.get(&cell.pos).copied().unwrap_or(0);
            let (text, kind) = cells::read(&cell.value, cell.formula.is_some(), width);
            let text = text.trim_matches(is_padding);
            if text.is_empty() {
                continue;
            }
            let number = cell.pos.0 as usize + 1;
            let column = cell.pos.1 as usize;
            ensure!(column < MAX_COLUMNS, "row {number} cannot be read: {}", Flaw::TooWide);
            ensure!(text.len() <= MAX_CELL_BYTES, "row {number} cannot be read: {}", Flaw::LongCell);
            if rows.last().is_none_or(|last| last.number < number) {
                rows.push(Row { number, cells: Vec::new(), kinds: Vec::new() });
            }
            let Row { number: last, cells, kinds } = rows.last_mut().expect("there is a row by now");
            ensure!(*last == number && cells.len() <= column, "row {number} is out of order: {DAMAGED}");
            *held += column + 1 - cells.len();
            ensure!(
                *held <= MAX_CELLS,
                "at row {number} it passes the limit of {MAX_CELLS} cells; save it as CSV"
            );
            let shared = texts.get(text).cloned().unwrap_or_else(|| text.into());
            texts.insert(shared.clone());
            cells.resize(column, empty.clone());
            cells.push(shared);
            kinds.resize(column, Kind::Text);
            kinds.push(kind);
        }
        Ok(Self { name, rows })
    }

    pub fn rows(&self) -> WorksheetRows<'_> {
        WorksheetRows(self.rows.iter())
    }
}

impl<'a> Iterator for WorksheetRows<'a> {
    type Item = Record<'a>;

    fn next(&mut self) -> Option<Record<'a>> {
        let Row { number, cells, kinds } = self.0.next()?;
        let cells = cells.iter().map(|cell| Cow::Borrowed(&**cell)).collect();
        Some(Record { line: *number, cells: Ok(cells), kinds })
    }
}

/// Unpacks every part to see, since the sizes that an archive declares may be false.
fn fits_unpacked(bytes: &[u8], mut room: u64) -> Result<bool> {
    let mut archive = ZipArchive::new(Cursor::new(bytes))?;
    for index in 0..archive.len() {
        let size = io::copy(&mut archive.by_index(index)?.take(room + 1), &mut io::sink())?;
        if size > room {
            return Ok(false);
        }
        room -= size;
    }
    Ok(true)
}

fn sheet_names(workbook: &Workbook, wanted: Option<&str>) -> Result<Vec<String>> {
    let sheets = workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let shown = sheets.filter(|sheet| wanted.is_some() || sheet.visible == SheetVisible::Visible);
    let names: Vec<String> = shown.map(|sheet| sheet.name.clone()).collect();
    let Some(wanted) = wanted else {
        ensure!(names.len() <= MAX_SHEETS, "it has more than {MAX_SHEETS} sheets; name one with --sheet");
        return Ok(names);
    };
    match names.iter().find(|name| name.to_lowercase() == wanted.to_lowercase()) {
        Some(name) => Ok(vec![name.clone()]),
        None => bail!("it has no sheet {wanted:?}, only {names:?}"),
    }
}

/// The cells with a format such as `00000`, and its width. The id 00042 is then stored as 42.
fn padded_cells(workbook: &mut Workbook, name: &str) -> Result<HashMap<(u32, u32), usize>> {
    let mut reader = workbook.worksheet_cells_reader(name).context(DAMAGED)?;
    let widths: Vec<Option<usize>> = reader.styles().iter().map(padded_width).collect();
    let mut padded = HashMap::new();
    if widths.iter().all(Option::is_none) {
        return Ok(padded);
    }
    while let Some((row, column, style)) = reader.next_style_id().context(DAMAGED)? {
        padded.extend(widths[style].map(|width| ((row, column), width)));
        ensure!(padded.len() <= MAX_CELLS, "it passes the limit of {MAX_CELLS} cells; save it as CSV");
    }
    Ok(padded)
}

fn padded_width(style: &Style) -> Option<usize> {
    let code = &style.number_format.as_ref()?.format_code;
    let is_padding = (2..=MAX_PADDED_DIGITS).contains(&code.len()) && code.bytes().all(|byte| byte == b'0');
    is_padding.then_some(code.len())
}
