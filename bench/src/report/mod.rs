//! All that has been measured into one folder, as JSON, one HTML page, Markdown tables and SVG plots.

mod chart;
mod escape;
mod figures;
mod goal;
mod machine;
mod page;
mod results;
mod table;
mod target;
mod verdicts;

use std::{fs, path::Path};

use anyhow::{Context, Result};
pub use goal::Goal;
pub use machine::Machine;
use results::RESULTS_FILE;
pub use results::{Finding, Plot, Point, Results, RuleResult, StepResult, Study, Topic};
pub use table::Table;
pub use target::Target;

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

/// Writes the tables of `targets` alone, as Markdown.
pub fn write_tables(results: &Results, file: &Path) -> Result<()> {
    let text = page::markdown(&results.machine, &figures::targets(results));
    fs::write(file, text).with_context(|| format!("cannot write {}", file.display()))
}

/// The tables of `targets` for a terminal.
pub fn tables_text(results: &Results) -> String {
    let sections = figures::targets(results);
    sections.iter().map(|section| format!("\n{}\n\n{}", section.title, section.table.text())).collect()
}
