//! What a draft may have, but its author probably does not mean. Nothing can be changed once it has opened.

use std::time::Duration;

use orderless_elections::{Draft, Method, Question};
use orderless_sdk::Time;
use orderless_spelling::{fold, tidy};
use schemars::JsonSchema;
use serde::Serialize;
use unicode_security::skeleton;

const HOUR: Duration = Duration::from_secs(60 * 60);
const YEAR: Duration = Duration::from_secs(366 * 24 * 60 * 60);

const IN_FAVOUR: &[&str] =
    &["yes", "for", "aye", "in favour", "in favor", "oui", "pour", "ja", "dafür", "sí", "si", "a favor"];
const AGAINST: &[&str] = &["no", "against", "nay", "non", "contre", "nein", "dagegen", "en contra"];
const ABSTAINING: &[&str] =
    &["abstain", "abstention", "blank", "blanc", "enthaltung", "abstención", "en blanco"];

/// A probable slip in one field.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, JsonSchema)]
pub struct Warning {
    /// Such as `questions[1].choices[0]`.
    pub field: String,
    /// What is odd, and what to do if it was not meant.
    pub message: String,
}

impl Warning {
    pub(crate) fn new(field: impl Into<String>, message: impl Into<String>) -> Self {
        Self { field: field.into(), message: message.into() }
    }
}

/// The draft has passed its check.
pub(super) fn of(draft: &Draft, now: Time) -> Vec<Warning> {
    let mut warnings = of_times(draft, now);
    for (index, question) in draft.questions.iter().enumerate() {
        let mut found = of_choices(question);
        found.extend(of_contest(question));
        if draft.questions[..index].iter().any(|earlier| fold(&earlier.title) == fold(&question.title)) {
            found.push(Warning::new("title", "an earlier question has the same title"));
        }
        let within = |one: Warning| Warning { field: format!("questions[{index}].{}", one.field), ..one };
        warnings.extend(found.into_iter().map(within));
    }
    warnings
}

fn of_times(draft: &Draft, now: Time) -> Vec<Warning> {
    let mut warnings = Vec::new();
    if draft.opens_at.is_some_and(|opens_at| opens_at < now) {
        let message = "that time has passed, so voting starts as soon as the election is opened";
        warnings.push(Warning::new("opens_at", message));
    }
    let start = draft.opens_at.map_or(now, |opens_at| opens_at.max(now));
    let message = match draft.closes_at {
        None if !draft.early_close => {
            "with no deadline and no early close, it can close only once everyone has voted, or at a deadline \
             that is set later with a day's notice"
        }
        Some(closes_at) if closes_at < start + HOUR => "voters have less than an hour",
        Some(closes_at) if closes_at > start + YEAR => {
            "voting would last over a year, and a deadline cannot move earlier once the election has opened"
        }
        _ => return warnings,
    };
    warnings.push(Warning::new("closes_at", message));
    warnings
}

fn of_choices(question: &Question) -> Vec<Warning> {
    let names: Vec<&str> = question.names().collect();
    let looks: Vec<[String; 2]> = names.iter().map(|name| looks_of(name)).collect();
    let mut warnings = Vec::new();
    for (index, name) in names.iter().enumerate() {
        let is_alike =
            |earlier: &usize| looks[*earlier].iter().zip(&looks[index]).any(|(one, other)| one == other);
        let message = if let Some(earlier) = (0..index).find(is_alike) {
            format!("{name:?} looks like {:?}, so voters may not tell them apart", names[earlier])
        } else if is_several(name, names.len()) {
            format!("{name:?} is one choice; if several are meant, give each its own place in the list")
        } else if is_one_of(name, ABSTAINING) {
            format!("a voter can always abstain; {name:?} is counted like any other choice, and could win")
        } else {
            continue;
        };
        warnings.push(Warning::new(format!("choices[{index}]"), message));
    }
    warnings
}

fn of_contest(question: &Question) -> Option<Warning> {
    let names: Vec<&str> = question.names().collect();
    if let (Method::Motion, [first, second]) = (question.method, &names[..]) {
        let is_reversed = is_one_of(first, AGAINST) || is_one_of(second, IN_FAVOUR);
        let message =
            format!("the first choice, {first:?}, counts for the motion, and {second:?} against it");
        return is_reversed.then(|| Warning::new("choices", message));
    }
    let message = "there are as many seats as choices, so no choice can lose to another";
    (question.seats as usize == names.len()).then(|| Warning::new("seats", message))
}

/// What names share that differ only in case, spaces, punctuation, accents or letters of one shape. Case goes both
/// first and last, since `I` is like `i` in one way and like `l` in another.
fn looks_of(name: &str) -> [String; 2] {
    // Between digits, a point or a hyphen makes another number.
    let punctuation = if name.contains(|character: char| character.is_ascii_digit()) { "" } else { ".,-'" };
    let shape = |text: &str| -> String {
        let is_accent = |character: char| matches!(character, '\u{300}'..='\u{36f}');
        let is_slight = |character: char| {
            character.is_whitespace() || is_accent(character) || punctuation.contains(character)
        };
        skeleton(text).filter(|character| !is_slight(*character)).collect()
    };
    [shape(&fold(name)), fold(&shape(&tidy(name)))]
}

/// A comma alone says little, since "Smith, Ann" is one person.
fn is_several(name: &str, choices: usize) -> bool {
    let folded = fold(name).replace(" or ", ",");
    let parts: Vec<&str> = folded.split([',', ';', '/', '|']).collect();
    let is_answer = |part: &&str| [IN_FAVOUR, AGAINST, ABSTAINING].iter().any(|words| is_one_of(part, words));
    parts.len() > 1 && (choices == 1 || parts.iter().all(is_answer))
}

fn is_one_of(name: &str, words: &[&str]) -> bool {
    words.contains(&fold(name.trim()).as_str())
}
