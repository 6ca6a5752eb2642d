//! What a seller says of a sale's file, beside the file.

use std::collections::BTreeMap;

use orderless_office::definition::time::Zone;
use orderless_sheet::{Options, numbers::Mark};

use super::fields::Field;

/// What a file does not say of itself.
#[derive(Clone, Default)]
pub struct Reading {
    pub sheet: Options,
    /// Each by its heading, by its number from 1, or as "" for none. The others are found by their headings.
    pub columns: BTreeMap<Field, String>,
    /// For the lots whose own cell is empty or missing, written as a cell would be.
    pub defaults: BTreeMap<Field, String>,
    /// It goes before each lot's name, as it is.
    pub prefix: String,
    /// Each lot that takes the default closing time closes so much later than the one before it.
    pub stagger_seconds: u32,
    pub decimal: Option<Mark>,
    /// That of the times that name none.
    pub zone: Option<Zone>,
}
