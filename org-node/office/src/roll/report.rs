//! How a file was read, and what became of its rows, or would.

use schemars::JsonSchema;
use serde::Serialize;

use super::{fields::Field, person::Person};

/// Every row is one of `added`, `earlier`, `repeated`, `struck`, `failed` and `remaining`.
#[derive(Default, Serialize, JsonSchema)]
#[schemars(rename = "RollReport")]
pub struct Report {
    /// New voters. In a preview, those who would be added.
    pub added: usize,
    /// Bad rows, which `errors` lists.
    pub failed: usize,
    /// Voters who were on the roll already, and keep their links.
    pub earlier: usize,
    /// Rows of a person whom an earlier row has named.
    pub repeated: usize,
    /// Voters who were struck, and stay so.
    pub struck: usize,
    /// New voters whom a load that broke off has not added, or not for certain.
    pub remaining: usize,
    /// The rows below the header that are not blank.
    pub rows: usize,
    /// What the file's editor calls a `line` here: `line` or `row`.
    pub unit: String,
    pub layout: Layout,
    /// What must be said before the file can be loaded.
    pub question: Option<Question>,
    /// The first good rows, as they were understood.
    pub first: Vec<Person>,
    pub notices: Vec<Remark>,
    pub errors: Vec<Remark>,
}

#[derive(Default, Serialize, JsonSchema)]
#[schemars(rename = "RollLayout")]
pub struct Layout {
    /// A workbook's sheets, or only the one that was asked for.
    pub sheets: Vec<String>,
    /// The one that was read.
    pub sheet: Option<String>,
    /// Null if the file has no header.
    pub header_line: Option<usize>,
    pub columns: Vec<Column>,
}

#[derive(Serialize, JsonSchema)]
#[schemars(rename = "RollColumn")]
pub struct Column {
    /// From 1.
    pub number: usize,
    pub header: String,
    /// Its cell in the first row.
    pub example: String,
    /// What it is taken for. With none, it is left out.
    pub fields: Vec<Field>,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "snake_case", tag = "about", content = "message")]
#[schemars(rename = "RollQuestion")]
pub enum Question {
    Sheet(String),
    Column(String),
}

#[derive(Serialize, JsonSchema)]
#[schemars(rename = "RollRemark")]
pub struct Remark {
    /// Null if it is about the whole file.
    pub line: Option<usize>,
    /// A stable name in snake case.
    pub code: &'static str,
    pub message: String,
}

impl Report {
    pub(super) fn fail(&mut self, line: usize, code: &'static str, message: String) {
        self.failed += 1;
        self.errors.push(Remark { line: Some(line), code, message });
    }

    pub(super) fn note(&mut self, line: usize, code: &'static str, message: String) {
        self.notices.push(Remark { line: Some(line), code, message });
    }
}
