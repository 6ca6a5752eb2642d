//! All that has been measured into one folder, as JSON, one HTML page, Markdown tables and SVG plots.

mod chart;
mod escape;
mod figures;
mod machine;
mod page;
mod results;
mod table;

use std::{fs, path::Path};

use anyhow::{Context, Result};
pub use machine::Machine;
use results::RESULTS_FILE;
pub use results::{Finding, Plot, Point, Results, RuleResult, StepResult, Study, Target};
pub use table::Table;

pub const PAGE_FILE: &str = "report.html";

/// Writes the results in all their forms.
pub fn write(results: &Results, folder: &Path) -> Result<()> {
    let write = |name: &str, text: String| {
        let path = folder.join(name);
        fs::write(&path, text).with_context(|| format!("cannot write {}", path.display()))
    };
    write(RESULTS_FILE, serde_json::to_string_pretty(results)? + "\n")?;
    let sections = figures::sections(results);
    for section in &sections {
        if let Some(file) = section.plot_file() {
            write(&file, chart::row(&section.title, &section.charts))?;
        }
    }
    write("results.md", page::markdown(&results.machine, &sections))?;
    write(PAGE_FILE, page::html(&results.machine, &sections))
}
