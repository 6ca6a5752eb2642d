//! What a seller is told of a sale's file.

use std::fmt;

use orderless_market::Listing;
use schemars::JsonSchema;
use serde::Serialize;

use super::fields::Field;

/// How a sale's file was read, and what became of its lots.
#[derive(Clone, Debug, Default, Serialize, JsonSchema)]
#[schemars(rename = "SaleReport")]
pub struct Report {
    /// What `line` counts: `line` in CSV, and `row` in a workbook.
    pub unit: String,
    /// All of a workbook's sheets.
    pub sheets: Vec<String>,
    /// The one that was read.
    pub sheet: Option<String>,
    pub header_line: Option<usize>,
    pub columns: Vec<Column>,
    /// The rows below the header.
    pub rows: usize,
    /// The lots that the market did not have.
    pub new: usize,
    /// The lots that this seller had listed already, on the same terms.
    pub already_listed: usize,
    /// How many of the new ones are listed now.
    pub listed: usize,
    /// With any of these, nothing is listed.
    pub faults: Vec<Fault>,
    /// What was guessed or left out, and the market's warnings.
    pub notices: Vec<String>,
    /// The first 1,000 lots whose cells could be read.
    pub lots: Vec<ShownLot>,
}

/// One of the file's columns.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[schemars(rename = "SaleColumn")]
pub struct Column {
    /// From 1.
    pub number: usize,
    pub header: String,
    /// Its cell in the first row.
    pub example: String,
    /// What it is taken for; nothing if it is left out.
    pub fields: Vec<Field>,
}

/// What must be put right before the sale can be listed.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[schemars(rename = "SaleFault")]
pub struct Fault {
    /// Null for the file as a whole.
    pub line: Option<usize>,
    /// Null for the row as a whole.
    pub field: Option<Field>,
    pub message: String,
}

/// A row as it was understood.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[schemars(rename = "SaleLot")]
pub struct ShownLot {
    pub line: usize,
    pub already_listed: bool,
    /// The arguments of the market's `list`.
    #[schemars(with = "serde_json::Map<String, serde_json::Value>")]
    pub listing: Listing,
}

impl Report {
    /// As in `row 7, reserve: it cannot be below the start of 10.00`.
    pub fn describe(&self, fault: &Fault) -> String {
        let line = fault.line.map(|line| format!("{} {line}", self.unit));
        let place: Vec<String> = line.into_iter().chain(fault.field.map(|field| field.to_string())).collect();
        if place.is_empty() {
            fault.message.clone()
        } else {
            format!("{}: {}", place.join(", "), fault.message)
        }
    }
}

impl Fault {
    pub(super) fn in_cell(line: usize, field: Field, message: impl fmt::Display) -> Self {
        Self { line: Some(line), field: Some(field), message: message.to_string() }
    }
}
