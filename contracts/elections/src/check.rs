//! Whether a draft could be voted on and counted.

use std::collections::BTreeSet;

use orderless_count::{Ballots, Quorum, Threshold, count};
use orderless_sdk::{abi::is_plain, prelude::*, serde_json};
use orderless_spelling::tidy;

use crate::{
    ballot::SALT_BYTES,
    draft::{Draft, Method, Question, Ties},
    limits::{
        MAX_CHOICES, MAX_CONTENT_BYTES, MAX_COUNT_BYTES, MAX_DRAFT_BYTES, MAX_LINE_BYTES, MAX_QUESTIONS,
        MAX_TEXT_BYTES,
    },
};

/// What is wrong with one field of a draft.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Flaw {
    /// Such as `questions[1].choices[0]`.
    pub field: String,
    /// The cause, and what to do.
    pub message: String,
}

impl Flaw {
    pub(crate) fn new(field: &str, message: impl ToString) -> Self {
        Self { field: field.into(), message: message.to_string() }
    }
}

impl From<Flaw> for Refusal {
    fn from(Flaw { field, message }: Flaw) -> Self {
        Self::new("bad_draft", format!("{field}: {message}"))
    }
}

/// An election's name is part of its links and its routes.
pub fn check_name(election: &str) -> Result<(), Flaw> {
    check_short("election", "election", election)?;
    let is_path = election.contains(['/', '\\']) || matches!(election, "." | "..");
    ensure!(!is_path, Flaw::new("election", "a name has no slash, and is more than dots"));
    let is_tidy = tidy(election) == election;
    ensure!(
        is_tidy,
        Flaw::new("election", "the name has an invisible character or a loose accent; type it again")
    );
    Ok(())
}

impl Draft {
    /// Finds the first flaw, if there is one. A deadline must lie after `now`.
    pub fn check(&self, now: Time) -> Result<(), Flaw> {
        check_line("title", &self.title)?;
        check_text("description", self.description.as_deref())?;
        for (field, line) in [("contact", &self.contact), ("zone", &self.zone)] {
            line.as_deref().map_or(Ok(()), |line| check_line(field, line))?;
        }
        self.check_times(now)?;
        self.check_questions()?;
        self.check_secrecy()?;
        self.check_sizes()
    }

    fn check_times(&self, now: Time) -> Result<(), Flaw> {
        let Some(closes_at) = self.closes_at else { return Ok(()) };
        ensure!(closes_at > now, Flaw::new("closes_at", format!("{closes_at} has passed")));
        let is_after_opening = self.opens_at.is_none_or(|opens_at| opens_at < closes_at);
        ensure!(is_after_opening, Flaw::new("closes_at", "voting must close after it opens"));
        Ok(())
    }

    fn check_questions(&self) -> Result<(), Flaw> {
        let count = self.questions.len();
        let message = format!("an election has 1 to {MAX_QUESTIONS} questions, not {count}");
        ensure!((1..=MAX_QUESTIONS).contains(&count), Flaw::new("questions", message));
        let mut ids = BTreeSet::new();
        for (index, question) in self.questions.iter().enumerate() {
            let within = |flaw: Flaw| Flaw { field: format!("questions[{index}].{}", flaw.field), ..flaw };
            question.check().map_err(within)?;
            let message = format!("another question has the id {:?}", question.id);
            ensure!(ids.insert(tidy(&question.id)), within(Flaw::new("id", message)));
        }
        Ok(())
    }

    fn check_sizes(&self) -> Result<(), Flaw> {
        let too_large = |message: &str| Flaw::new("questions", message);
        let message = "a full ballot would have too many marks; lower `marks`, or split the election";
        ensure!(self.most_content_bytes() <= MAX_CONTENT_BYTES, too_large(message));
        let message = format!("together they are over {MAX_DRAFT_BYTES} bytes; shorten the descriptions");
        ensure!(json_bytes(self) <= MAX_DRAFT_BYTES, too_large(&message));
        let count_bytes: usize = self.questions.iter().map(Question::most_count_bytes).sum();
        let message = "their rounds might not fit in one result; use fewer choices or shorter names, or split the \
                       election";
        ensure!(count_bytes <= MAX_COUNT_BYTES, too_large(message));
        Ok(())
    }

    /// The size of a ballot with every mark used.
    pub(crate) fn most_content_bytes(&self) -> usize {
        SALT_BYTES + self.questions.iter().map(|question| 1 + question.most_marks() as usize).sum::<usize>()
    }
}

impl Question {
    fn check(&self) -> Result<(), Flaw> {
        check_short("id", "question", &self.id)?;
        check_line("title", &self.title)?;
        check_text("description", self.description.as_deref())?;
        self.check_choices()?;
        self.check_motion()?;
        let choices = self.choices.len() as u32;
        let message = format!("there are {choices} choices, so 1 to {choices} seats can be filled");
        ensure!((1..=choices).contains(&self.seats), Flaw::new("seats", message));
        let has_one_seat = matches!(self.method, Method::Irv | Method::Motion);
        let message = "this method decides one seat; for several, use stv";
        ensure!(self.seats == 1 || !has_one_seat, Flaw::new("seats", message));
        let most = if self.method == Method::Motion { 1 } else { choices };
        let message = format!("a voter can have 1 to {most} marks here");
        ensure!((1..=most).contains(&self.most_marks()), Flaw::new("marks", message));

        // A count fails only for its rules, so one of no ballots shows that the real one will succeed.
        let trial = || count(&Ballots::new(self.names())?, &self.rules(Ties::Lot, "", 0)?);
        trial().map(drop).map_err(|cause| Flaw::new("method", cause))
    }

    fn check_choices(&self) -> Result<(), Flaw> {
        let count = self.choices.len();
        let message = format!("a question has 1 to {MAX_CHOICES} choices, not {count}");
        ensure!((1..=MAX_CHOICES).contains(&count), Flaw::new("choices", message));
        let mut names = BTreeSet::new();
        for (index, choice) in self.choices.iter().enumerate() {
            let field = format!("choices[{index}]");
            check_short(&field, "choice", &choice.name)?;
            check_text(&format!("{field}.description"), choice.description.as_deref())?;
            let name = tidy(&choice.name);
            ensure!(!name.trim().is_empty(), Flaw::new(&field, "its name has no visible character"));
            ensure!(names.insert(name), Flaw::new(&field, format!("{:?} is listed twice", choice.name)));
        }
        Ok(())
    }

    fn check_motion(&self) -> Result<(), Flaw> {
        let is_motion = self.method == Method::Motion;
        let Some(motion) = &self.motion else {
            ensure!(!is_motion, Flaw::new("motion", "a motion needs its threshold"));
            return Ok(());
        };
        ensure!(is_motion, Flaw::new("motion", "only a motion has a threshold and a quorum"));
        let message = "a motion has two choices, for and then against; a voter can always abstain";
        ensure!(self.choices.len() == 2, Flaw::new("choices", message));
        motion.threshold.parse::<Threshold>().map_err(|cause| Flaw::new("motion.threshold", cause))?;
        let quorum = motion.quorum.as_deref().map(str::parse::<Quorum>);
        quorum.transpose().map(drop).map_err(|cause| Flaw::new("motion.quorum", cause))
    }

    /// More than its count can take as JSON. A round may name each choice in its totals, its transfers and twice in
    /// a tie. A pair of Ranked Pairs takes less than two such entries.
    fn most_count_bytes(&self) -> usize {
        const FIGURES_BYTES: usize = 72;
        const ROUND_BYTES: usize = 500;
        let round: usize = self.names().map(|name| 4 * json_bytes(&name) + FIGURES_BYTES).sum();
        let rounds = if self.method.is_ranked() { self.choices.len() + 3 } else { 3 };
        rounds * (round + ROUND_BYTES)
    }
}

fn json_bytes(value: &impl serde::Serialize) -> usize {
    serde_json::to_string(value).map_or(usize::MAX, |text| text.len())
}

fn check_short(field: &str, what: &str, name: &str) -> Result<(), Flaw> {
    Names::check(what, name).map_err(|refusal| Flaw::new(field, refusal.message))
}

/// A title, a contact or a reason is one short line.
pub fn check_line(field: &str, line: &str) -> Result<(), Flaw> {
    ensure!(!line.is_empty(), Flaw::new(field, "it is empty"));
    let message = format!("it is too long; keep it to {MAX_LINE_BYTES} bytes");
    ensure!(line.len() <= MAX_LINE_BYTES, Flaw::new(field, message));
    ensure!(is_plain(line), Flaw::new(field, "write it on one line, with no space at either end"));
    Ok(())
}

fn check_text(field: &str, text: Option<&str>) -> Result<(), Flaw> {
    let Some(text) = text else { return Ok(()) };
    let message = format!("it is too long; keep it to {MAX_TEXT_BYTES} bytes");
    ensure!(text.len() <= MAX_TEXT_BYTES, Flaw::new(field, message));
    let is_control = |character: char| character.is_control() && !matches!(character, '\n' | '\r' | '\t');
    ensure!(!text.contains(is_control), Flaw::new(field, "it has a control character; type it again"));
    Ok(())
}
