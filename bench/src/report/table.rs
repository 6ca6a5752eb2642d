//! Tables of text, for the page, for Markdown and for a terminal.

use super::{RuleResult, Study, escape::escape};
use crate::measurement::figure;

/// A longer cell, such as an error, does not widen its column on a terminal.
const WIDEST: usize = 64;

pub struct Table {
    header: Vec<String>,
    rows: Vec<Vec<String>>,
}

impl Table {
    /// Columns that are empty in every row are left out.
    pub(super) fn new(header: &[&str], rows: Vec<Vec<String>>) -> Self {
        let used: Vec<_> =
            (0..header.len()).filter(|at| rows.iter().any(|row| !row[*at].is_empty())).collect();
        let header = used.iter().map(|at| header[*at].to_string()).collect();
        Self {
            header,
            rows: rows.iter().map(|row| used.iter().map(|at| row[*at].clone()).collect()).collect(),
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    pub(super) fn of_study(study: &Study) -> Self {
        let rows = study.points.iter().map(|point| {
            let counts = &point.measurement;
            let speed = point.measurement.speed.as_ref();
            let figures = speed.map_or([None; 5], |it| {
                [Some(it.calls_per_second()), it.p50_ms, it.p99_ms, it.cpu_us_per_tx, Some(it.convergence_ms)]
            });
            let failures = counts.failures.iter().map(|(cause, failures)| (cause.as_str(), failures.count));
            let failures = failures.chain([("unknown", counts.unknown)]).filter(|(_, count)| *count > 0);
            let failures = failures.map(|(cause, count)| format!("{} {cause}", figure(count as f64)));
            let notes = [failures.collect::<Vec<_>>().join(", "), counts.problems.join("; ")];
            [point.series.clone(), point.value.clone()]
                .into_iter()
                .chain(figures.map(figure))
                .chain(notes)
                .collect()
        });
        let header = [
            "Series",
            &study.variable,
            "Calls a second",
            "Median, ms",
            "p99, ms",
            "CPU per commit, µs",
            "Convergence, ms",
            "Failed calls",
            "Failed check",
        ];
        Self::new(&header, rows.collect())
    }

    pub(super) fn of_rules(rules: &[RuleResult]) -> Self {
        let rows = rules.iter().map(|it| {
            let figures = [it.jitter_ms, it.cost_us_per_call, it.mean_delay_ms, it.reversed_pairs_per_call];
            [it.rule.clone()].into_iter().chain(figures.map(figure)).collect()
        });
        let header = ["Rule", "Jitter, ms", "Cost per call, µs", "Mean delay, ms", "Reversed pairs per call"];
        Self::new(&header, rows.collect())
    }

    /// For a terminal, with the columns lined up.
    pub fn text(&self) -> String {
        let rows = || std::iter::once(&self.header).chain(&self.rows);
        let width = |column: usize| {
            rows().map(|row| row[column].chars().count()).filter(|width| *width <= WIDEST).max()
        };
        let line = |row: &Vec<String>| {
            let cells = row
                .iter()
                .enumerate()
                .map(|(column, cell)| format!("{cell:0$}  ", width(column).unwrap_or(0)));
            String::from_iter(cells).trim_end().to_string() + "\n"
        };
        rows().filter(|row| !row.is_empty()).map(line).collect()
    }

    pub(super) fn markdown(&self) -> String {
        let line = |cells: &Vec<String>| {
            let cells = cells.iter().map(|cell| match cell.as_str() {
                "missed" => "**missed**".into(),
                _ => escape(cell).replace('|', "\\|"),
            });
            format!("| {} |\n", cells.collect::<Vec<_>>().join(" | "))
        };
        let rule = vec!["---".into(); self.header.len()];
        [&self.header, &rule].into_iter().chain(&self.rows).map(line).collect()
    }

    pub(super) fn html(&self) -> String {
        let line = |tag: &str, cells: &[String]| {
            let cells = cells.iter().map(|cell| match cell.as_str() {
                "met" | "missed" => format!("<{tag} class=\"{cell}\">{cell}</{tag}>"),
                _ => format!("<{tag}>{}</{tag}>", escape(cell)),
            });
            format!("<tr>{}</tr>\n", String::from_iter(cells))
        };
        let rows: String = self.rows.iter().map(|row| line("td", row)).collect();
        format!("<div class=\"table\"><table>\n{}{rows}</table></div>\n", line("th", &self.header))
    }
}
