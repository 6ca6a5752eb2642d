//! The flags of the commands that read a sheet.

use std::path::Path;

use anyhow::Result;
use orderless_sheet::{Encoding, Options, Sheet, numbers::Mark};

use crate::{output::note, text};

/// What a file does not always say of itself.
#[derive(clap::Args, Default)]
pub struct SheetFlags {
    /// The sheet to read, if a workbook has several
    #[arg(long, value_name = "NAME")]
    pub sheet: Option<String>,
    /// The file's encoding, if it is not UTF-8, UTF-16 or Windows-1252
    #[arg(long, value_name = "NAME", value_parser = orderless_sheet::encoding)]
    encoding: Option<&'static Encoding>,
}

/// What stands before the decimals.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum MarkFlag {
    /// 1,234.50
    Point,
    /// 1.234,50
    Comma,
}

impl SheetFlags {
    pub fn options(&self) -> Options {
        Options { sheet: self.sheet.clone(), encoding: self.encoding, ..Options::default() }
    }

    pub fn read(&self, path: &Path) -> Result<Sheet> {
        let parsed = Sheet::parse(&text::read_bytes(path)?, &self.options())?;
        if parsed.assumed_western {
            note("note: the file is not UTF-8, so it is read as Windows-1252; --encoding names another");
        }
        Ok(parsed.sheet)
    }
}

impl From<MarkFlag> for Mark {
    fn from(flag: MarkFlag) -> Self {
        match flag {
            MarkFlag::Point => Self::Point,
            MarkFlag::Comma => Self::Comma,
        }
    }
}
