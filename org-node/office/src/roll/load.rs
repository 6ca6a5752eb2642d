//! Puts a file's people on the roll. Loading a file again adds only those who are missing.

use orderless_elections::limits::MAX_KEYS_PER_CALL;

use super::{
    file::RollFile,
    part::Part,
    person::Person,
    plan::{Plan, plan},
    report::{Question, Report},
    secrecy::review,
    turn::{Turn, with_register},
};
use crate::{
    Error, Result,
    register::{Line, Register, Step},
};

/// The rows that a report shows as they were understood.
const FIRST_ROWS: usize = 5;

/// What came of a load.
pub struct Loaded {
    pub report: Report,
    /// The ids of the file's voters, each once, but for those who are struck.
    pub voters: Vec<u32>,
    /// Why it broke off, if it did. Loading the same file again finishes it.
    pub failure: Option<Error>,
}

impl Part {
    /// What loading the file would do.
    pub async fn preview(&self, file: RollFile) -> Result<Report> {
        self.catch_up().await?;
        let (plan, mut report) = with_register(&self.register, |register| plan_file(register, file)).await?;
        let warning = review(&self.ledger, &self.election, &plan.new).await?;
        report.notices.splice(..0, warning);
        Ok(Report { added: plan.new.len(), ..report })
    }

    /// `progress` is told how many voters have been added, and of how many.
    pub async fn load(&self, file: RollFile, progress: impl Fn(usize, usize)) -> Result<Loaded> {
        if let Some(Question::Sheet(message) | Question::Column(message)) = file.question() {
            return Err(Error::invalid(message));
        }
        let turn = self.turn().await?;
        turn.finish_open_step().await?;
        let (Plan { new, details, named, .. }, mut report) =
            turn.with(|register| plan_file(register, file)).await?;
        let warning = review(&self.ledger, &self.election, &new).await?;
        report.notices.splice(..0, warning);
        if !details.is_empty() {
            turn.with(|register| register.append(details.into_iter().map(Line::Details))).await?;
        }
        let mut failure = None;
        // Even batches, since the keys of a small last one could be told apart.
        let batches = new.len().div_ceil(MAX_KEYS_PER_CALL).max(1);
        for batch in new.chunks(new.len().div_ceil(batches).max(1)) {
            progress(report.added, new.len());
            failure = self.enrol(&turn, batch.to_vec()).await.err();
            if failure.is_some() {
                break;
            }
            report.added += batch.len();
        }
        report.remaining = new.len() - report.added;
        Ok(Loaded { report, voters: named, failure })
    }

    /// Gives each a new link, under the id beside them.
    pub(super) async fn enrol(&self, turn: &Turn<'_>, people: Vec<(u32, Person)>) -> Result<()> {
        let election = self.election.clone();
        let issue = move |register: &Register| {
            let vault = register.vault()?;
            let sign_in = register.sign_in()?;
            let with_link = |(id, person): (u32, Person)| {
                person.into_voter(id).with_link(vault.issue(&election, sign_in))
            };
            Ok(Step::Enrol(people.into_iter().map(with_link).collect()))
        };
        turn.make(turn.with(issue).await?).await
    }
}

fn plan_file(register: &Register, RollFile { people, mut report }: RollFile) -> Result<(Plan, Report)> {
    report.first = people.iter().take(FIRST_ROWS).map(|(_, person)| person.clone()).collect();
    let plan = plan(&*register.book()?, people, &mut report);
    Ok((plan, report))
}
