//! All that a command prints. Standard output gets either text for people or exactly one JSON value.
//!
//! Names and results come from strangers, so no character that could steer a terminal leaves here unescaped.

use std::{
    fmt::{Display, Write as _},
    io::{self, ErrorKind, IsTerminal, Write},
    sync::atomic::{AtomicBool, Ordering},
};

use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressStyle};
use serde_json::{Value, json};

pub struct Output {
    json: bool,
    reported: AtomicBool,
}

impl Output {
    pub fn new(json: bool) -> Self {
        Self { json, reported: AtomicBool::new(false) }
    }

    /// Prints the command's result. A command does so once.
    pub fn report(&self, json: Value, text: impl Display) -> Result<()> {
        self.reported.store(true, Ordering::Relaxed);
        print(&printable(&if self.json { json.to_string() } else { text.to_string() }))
    }

    /// Tells what is going on: on standard output, unless that is kept for JSON.
    pub fn say(&self, text: impl Display) -> Result<()> {
        if self.json {
            note(text);
            return Ok(());
        }
        print(&printable(&text.to_string()))
    }

    /// Starts a part of a longer story.
    pub fn heading(&self, text: &str) -> Result<()> {
        if !self.json && io::stdout().is_terminal() && std::env::var_os("NO_COLOR").is_none() {
            return print(&format!("\n\x1b[1m{}\x1b[0m", printable(text)));
        }
        self.say(format_args!("\n{text}"))
    }

    /// Says why the command failed. With `--json` that is also its value, unless it has printed one.
    pub fn fail(&self, error: &anyhow::Error) {
        let message = explain(error);
        note(format_args!("error: {message}"));
        let office = error.downcast_ref::<orderless_office::Error>();
        let cause = match office {
            Some(orderless_office::Error::Ledger(cause)) => Some(cause),
            _ => error.downcast_ref::<orderless_client::Error>(),
        };
        if let Some(orderless_client::Error::Unavailable(_)) = cause {
            note("`orderless status` shows who answers. `orderless dev` starts a local network.");
        }
        if matches!(cause, Some(orderless_client::Error::Denied(why)) if why.contains("not signed by its organisation"))
        {
            note(
                "If its issuer key was replaced, put the new one in place and run `orderless identity renew --all`.",
            );
        }
        if cause.is_some_and(|cause| cause.code() == orderless_ledger::Refusal::PRIVATE_LEDGER) {
            note("Ask as the client that it belongs to, or as an auditor, with `--as NAME`.");
        }
        if self.json && !self.reported.load(Ordering::Relaxed) {
            let code = cause.map_or("failed", |cause| cause.code());
            let mut value = json!({"error": {"code": code, "message": message}});
            if let Some(id) = cause.and_then(|cause| cause.id()) {
                value["tx"] = json!(id);
            }
            if let Some(orderless_office::Error::Invalid { field: Some(field), .. }) = office {
                value["error"]["field"] = json!(field);
            }
            self.report(value, "").ok();
        }
    }
}

/// An error and its causes, less those that its message already quotes.
pub fn explain(error: &anyhow::Error) -> String {
    let mut message = error.to_string();
    for cause in error.chain().skip(1).map(ToString::to_string) {
        if !message.contains(&cause) {
            message = format!("{message}: {cause}");
        }
    }
    message
}

/// Prints a line on standard error.
pub fn note(text: impl Display) {
    writeln!(io::stderr(), "{}", printable(&text.to_string())).ok();
}

fn print(line: &str) -> Result<()> {
    match writeln!(io::stdout(), "{line}") {
        // The reader has seen enough, as with `| head`.
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        written => written.context("cannot write to standard output"),
    }
}

/// Escapes controls other than line feeds, and the marks that reorder text, in a way that JSON reads back.
fn printable(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for character in text.chars() {
        let reorders = matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        if reorders || (character.is_control() && character != '\n') {
            write!(safe, "\\u{:04x}", u32::from(character)).expect("a string takes any text");
        } else {
            safe.push(character);
        }
    }
    safe
}

/// Keeps a stranger's text from passing for further lines of ours.
pub fn one_line(text: &str) -> String {
    printable(text).replace('\n', "\\n")
}

/// `1 row`, `2 rows`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Lines up rows in columns.
pub fn table(rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let escaped = |row: Vec<String>| row.iter().map(|cell| one_line(cell)).collect();
    let rows: Vec<Vec<String>> = rows.into_iter().map(escaped).collect();
    // A row's last cell may run on, so it widens no column.
    let width = |column: usize| {
        let padded = rows.iter().filter(|row| column + 1 < row.len());
        padded.map(|row| row[column].chars().count()).max().unwrap_or(0)
    };
    let widths: Vec<usize> = (0..rows.iter().map(Vec::len).max().unwrap_or(0)).map(width).collect();
    let line = |row: &Vec<String>| {
        let cells: String = row.iter().zip(&widths).map(|(cell, width)| format!("{cell:width$}  ")).collect();
        cells.trim_end().to_owned()
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}

/// A JSON value as indented `key: value` lines.
pub fn outline(value: &Value) -> String {
    let is_nested = |value: &Value| match value {
        Value::Object(fields) => !fields.is_empty(),
        Value::Array(items) => items.iter().any(|item| item.is_object() || item.is_array()),
        _ => false,
    };
    let indented = |value: &Value| outline(value).replace('\n', "\n  ");
    let lines: Vec<String> = match value {
        Value::Object(fields) if is_nested(value) => {
            let gap = |value| if is_nested(value) { "\n  " } else { " " };
            fields
                .iter()
                .map(|(key, value)| format!("{}:{}{}", one_line(key), gap(value), indented(value)))
                .collect()
        }
        Value::Array(items) if is_nested(value) => {
            items.iter().map(|item| format!("- {}", indented(item))).collect()
        }
        Value::Array(items) if !items.is_empty() => {
            return items.iter().map(outline).collect::<Vec<_>>().join(", ");
        }
        Value::Null | Value::Array(_) | Value::Object(_) => return "none".into(),
        Value::String(text) => return one_line(text),
        Value::Bool(_) | Value::Number(_) => return value.to_string(),
    };
    lines.join("\n")
}

/// A bar on standard error, drawn only on a terminal.
pub fn progress_bar(length: usize, unit: &str) -> ProgressBar {
    let template = format!("  {{bar:32}} {{human_pos}}/{{human_len}} {unit}, {{eta}} left");
    let style = ProgressStyle::with_template(&template).expect("the template is ours");
    ProgressBar::new(length as u64).with_style(style).with_finish(indicatif::ProgressFinish::AndClear)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escaped_json_is_the_same_value() {
        let value = json!({"\u{1b}[2J": "a\u{9b}31m\u{7f}\u{202e}\r\né"});
        let printed = printable(&value.to_string());
        assert!(
            printed.chars().all(|character| character.is_ascii_graphic() || character == 'é'),
            "{printed}"
        );
        assert_eq!(serde_json::from_str::<Value>(&printed).unwrap(), value);
    }

    #[test]
    fn an_outline_nests_and_keeps_each_value_on_its_line() {
        let value = json!({"counts": {"a\nfinal": 1}, "items": [{"x": 1, "y": []}], "tied": ["p", "q"]});
        assert_eq!(outline(&value), "counts:\n  a\\nfinal: 1\nitems:\n  - x: 1\n    y: none\ntied: p, q");
    }
}
