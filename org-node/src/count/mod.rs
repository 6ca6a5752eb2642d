//! `orderless count`: counts a file of ballots, with no network.

mod cast_votes;
mod columns;
mod names;
mod report;
mod rules;

use std::path::PathBuf;

use anyhow::{Context as _, Result, ensure};
use orderless_count::read::{BallotFile, Format};
use orderless_sheet::Sheet;

use self::{cast_votes::CastVoteFlags, rules::RuleFlags};
pub use self::{names::meant, report::describe};
use crate::{context::Context, sheet::SheetFlags};

#[derive(clap::Args)]
pub struct Count {
    #[command(flatten)]
    rules: RuleFlags,
    #[command(flatten)]
    source: BallotSource,
}

/// A file of ballots, and how to read it.
#[derive(clap::Args)]
pub struct BallotSource {
    /// A BLT or PrefLib file, or cast-vote records as CSV or xlsx
    #[arg(help_heading = None)]
    pub file: PathBuf,
    #[command(flatten, next_help_heading = "Reading the file")]
    sheet: SheetFlags,
    #[command(flatten)]
    cast_votes: CastVoteFlags,
}

impl Count {
    pub fn run(self, context: &Context) -> Result<()> {
        let failure = || format!("cannot count {}", self.source.file.display());
        let mut file = self.source.read().with_context(failure)?;
        let rules = self.rules.for_file(&mut file).with_context(failure)?;
        let count = orderless_count::count(&file.ballots, &rules).with_context(failure)?;
        let mut json = serde_json::to_value(&count)?;
        json["rules"] = serde_json::to_value(&rules)?;
        context.output.report(json, describe(file.title.as_deref(), "Ballots", &count, &rules))
    }
}

impl BallotSource {
    pub fn read(&self) -> Result<BallotFile> {
        let sheet = self.sheet.read(&self.file)?;
        if let Sheet::Text(text) = &sheet
            && let Some(format) = Format::detect(text).or_else(|| self.format_by_name())
        {
            ensure!(
                self.cast_votes == CastVoteFlags::default(),
                "it is a BLT or PrefLib file, so leave out the flags for columns, cells and candidates"
            );
            return Ok(format.read(text)?);
        }
        Ok(cast_votes::read(&sheet, &self.cast_votes)?.into())
    }

    /// So that a file with a broken start is refused in the terms of its own format.
    fn format_by_name(&self) -> Option<Format> {
        match self.file.extension()?.to_str()?.to_lowercase().as_str() {
            "blt" => Some(Format::Blt),
            "soc" | "soi" | "toc" | "toi" => Some(Format::PrefLib),
            _ => None,
        }
    }
}
