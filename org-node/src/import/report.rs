//! What became of a file's rows.

use std::{
    collections::{BTreeMap, HashSet},
    fmt::Display,
};

use orderless_ledger::ClientId;
use orderless_sheet::Unit;
use serde::Serialize;
use serde_json::{Value, json};

use crate::output::{counted, one_line};

/// Past this many bad rows, those with one cause share a line of output.
const LISTED_SINGLY: usize = 100;

/// A row whose ballot took the place of another.
#[derive(Serialize)]
pub struct Replacement {
    pub line: usize,
    pub voter: ClientId,
    /// The row of that other, unless it was cast before the import.
    pub earlier_line: Option<usize>,
}

#[derive(Default)]
pub struct Report {
    pub unit: Unit,
    pub rows: usize,
    /// The lines that this run has committed.
    pub sent: HashSet<usize>,
    /// How many rows an earlier run had committed.
    pub earlier: usize,
    pub replacements: Vec<Replacement>,
    /// About the whole import.
    pub warnings: Vec<String>,
    /// By line, a code and the cause.
    failures: BTreeMap<usize, (String, String)>,
}

impl Report {
    pub fn fail(&mut self, line: usize, code: &str, cause: impl Display) {
        self.failures.insert(line, (code.into(), cause.to_string()));
    }

    pub fn has_failed(&self, line: usize) -> bool {
        self.failures.contains_key(&line)
    }

    pub fn failed(&self) -> usize {
        self.failures.len()
    }

    fn committed(&self) -> usize {
        self.earlier + self.sent.len()
    }

    /// Rows that were not sent, or got no answer.
    fn remaining(&self) -> usize {
        self.rows - self.committed() - self.failed()
    }

    pub fn to_json(&self) -> Value {
        let error = |(line, (code, message)): (&usize, &(String, String))| json!({"line": line, "code": code, "message": message});
        let mut json = json!({
            "committed": self.committed(),
            "failed": self.failed(),
            "earlier": self.earlier,
            "remaining": self.remaining(),
            "replaced": self.replacements.len(),
            "replacements": self.replacements,
            "errors": self.failures.iter().map(error).collect::<Vec<_>>(),
        });
        if !self.warnings.is_empty() {
            json["warnings"] = json!(self.warnings);
        }
        json
    }

    pub fn summary(&self) -> String {
        let mut text = format!("Committed {} of {}", self.committed(), counted(self.rows, "row"));
        for (count, what) in [(self.failed(), "failed"), (self.remaining(), "to go")] {
            if count > 0 {
                text += &format!(", {count} {what}");
            }
        }
        if !self.replacements.is_empty() {
            let rows = counted(self.replacements.len(), "row");
            text += &format!("\n{rows} replaced an earlier ballot of the same voter");
        }
        if self.earlier > 0 {
            let earlier = counted(self.earlier, "row");
            text += &format!(
                "\nAn earlier run had committed {earlier}, not sent again. To count a file twice, add --again."
            );
        }
        text
    }

    /// The first rows that replaced a ballot.
    pub fn notes(&self) -> Vec<String> {
        let unit = self.unit;
        let describe = |Replacement { line, voter, earlier_line }: &Replacement| {
            let cast =
                earlier_line.map_or("before this import".into(), |earlier| format!("on {unit} {earlier}"));
            format!("note: {unit} {line} replaced the ballot that {voter} cast {cast}")
        };
        let mut notes: Vec<_> = self.replacements.iter().take(LISTED_SINGLY).map(describe).collect();
        if self.replacements.len() > LISTED_SINGLY {
            let more = self.replacements.len() - LISTED_SINGLY;
            notes.push(format!("note: and {more} more; --json lists them all"));
        }
        notes
    }

    /// Every bad row's line and cause.
    pub fn complaints(&self) -> Vec<String> {
        let mut failures = self.failures.iter().map(|(&line, (_, cause))| (line, cause));
        let singly = failures.by_ref().take(LISTED_SINGLY);
        let mut complaints: Vec<_> =
            singly.map(|(line, cause)| format!("{} {line}: {}", self.unit, one_line(cause))).collect();
        let mut by_cause = BTreeMap::<_, Vec<usize>>::new();
        failures.for_each(|(line, cause)| by_cause.entry(cause).or_default().push(line));
        let mut groups: Vec<_> = by_cause.into_iter().collect();
        groups.sort_by_key(|(_, lines)| lines[0]);
        complaints.extend(
            groups.iter().map(|(cause, lines)| format!("{}: {}", ranges(self.unit, lines), one_line(cause))),
        );
        complaints
    }
}

fn ranges(unit: Unit, lines: &[usize]) -> String {
    let runs = lines.chunk_by(|line, next| line + 1 == *next).map(|run| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    });
    let plural = if lines.len() == 1 { "" } else { "s" };
    format!("{unit}{plural} {}", runs.collect::<Vec<_>>().join(", "))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn many_rows_with_one_cause_share_a_line_and_none_is_left_out() {
        let mut report = Report::default();
        (1..=200).for_each(|line| {
            report.fail(line, "bad_row", if line == 102 { "odd\nline 7" } else { "closed" })
        });
        let complaints = report.complaints();
        assert_eq!(
            complaints[99..],
            ["line 100: closed", "lines 101, 103-200: closed", "line 102: odd\\nline 7"]
        );
    }
}
