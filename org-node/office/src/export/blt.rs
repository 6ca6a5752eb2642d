//! Each question's counted ballots as a BLT file, which most counting programs read.

use std::collections::BTreeMap;

use orderless_elections::Question;

use super::Papers;

/// Each with its name.
pub(super) fn files(papers: &Papers) -> Vec<(String, String)> {
    let draft = &papers.terms.draft;
    let mut weights = vec![BTreeMap::new(); draft.questions.len()];
    for (answers, weight) in papers.counted() {
        for (weights, marks) in weights.iter_mut().zip(answers) {
            let sum: &mut u64 = weights.entry(marks).or_default();
            *sum = sum.saturating_add(weight);
        }
    }
    let numbered = (1..).zip(draft.questions.iter().zip(weights));
    numbered.map(|(number, (question, weights))| (name(number), text(question, &weights))).collect()
}

/// A question's id may not suit a file's name.
pub(super) fn name(number: usize) -> String {
    format!("question-{number}.blt")
}

/// Equal ballots share a line.
fn text(question: &Question, weights: &BTreeMap<&[u8], u64>) -> String {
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
