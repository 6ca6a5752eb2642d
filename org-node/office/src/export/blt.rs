//! Each question's counted ballots as a BLT file, which most counting programs read.

use std::collections::BTreeMap;

use orderless_elections::Question;

/// For each distinct ballot, its marks and the weight that cast it.
pub(super) type Piles = BTreeMap<Vec<u8>, u64>;

/// A question's id may not suit a file's name.
pub(super) fn name(number: usize) -> String {
    format!("question-{number}.blt")
}

/// Equal ballots share a line.
pub(super) fn text(question: &Question, weights: &Piles) -> String {
    let mut lines = vec![format!("{} {}", question.choices.len(), question.seats)];
    for (marks, weight) in weights {
        let numbers: String = marks.iter().map(|&mark| format!(" {}", usize::from(mark) + 1)).collect();
        lines.push(format!("{weight}{numbers} 0"));
    }
    lines.push("0".into());
    // BLT has no way to write a quote within quotes.
    let quoted = |text: &str| format!("\"{}\"", text.replace(['"', '“', '”'], "'"));
    lines.extend(question.names().chain([question.title.as_str()]).map(quoted));
    lines.join("\n") + "\n"
}
