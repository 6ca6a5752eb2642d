//! How far the mail of a register has come, and which mails need an officer.

use orderless_ledger::Hash;
use orderless_sdk::prelude::Time;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{
    letters::LETTERS_PER_PART,
    outbox::{self, INTERRUPTED, INVITATIONS, MailId, Outbox, Outcome},
};
use crate::{Elections, Result, register::Register};

/// The mail to one organisation's voters. Struck voters, and replaced links and addresses, are left out.
#[derive(Debug, Default, Serialize, JsonSchema)]
#[schemars(rename = "MailProgress")]
pub struct Progress {
    /// The organisation's voters.
    pub voters: usize,
    /// Those who cannot be mailed.
    pub without_email: usize,
    /// Those whose invitation has not been tried yet.
    pub uninvited: usize,
    /// Those who were never mailed an invitation, and whose link has been erased.
    pub erased: usize,
    /// Whether any link is still kept here.
    pub has_links: bool,
    /// What has become of the invitations that were tried.
    pub invitations: Tally,
    /// The number of the latest reminder, or 0.
    pub reminder_round: u32,
    /// Whether that has been tried for all who were due it.
    pub is_reminder_finished: bool,
    /// What has become of its mails.
    pub reminders: Tally,
    /// The latest sending.
    pub run: Option<Run>,
    /// The invitations and latest reminders that are not known to be sent, the unknown ones first.
    pub troubles: Vec<Trouble>,
    /// How many files the letters come in.
    pub letter_parts: LetterParts,
}

/// Mails by what has become of them.
#[derive(Debug, Default, Serialize, JsonSchema)]
#[schemars(rename = "MailTally")]
pub struct Tally {
    /// The mail server took them, which does not prove that they arrived.
    pub sent: usize,
    /// It turned them down for now.
    pub deferred: usize,
    /// It turned them down for good.
    pub refused: usize,
    /// It may have taken them.
    pub unknown: usize,
}

/// What has become of a mail that is not known to be sent. A `deferred` one is tried again by the next sending, and the
/// others only if that is asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[schemars(rename = "MailFate")]
pub enum Fate {
    Unknown,
    Refused,
    Deferred,
}

/// A mail that is not known to be sent.
#[derive(Debug, Serialize, JsonSchema)]
#[schemars(rename = "MailTrouble")]
pub struct Trouble {
    /// The voter, as on the roll.
    pub voter: String,
    /// Their name.
    pub name: Option<String>,
    /// Their address.
    pub email: String,
    /// 0 for an invitation, or else the number of the reminder.
    pub round: u32,
    /// What has become of it.
    pub fate: Fate,
    /// The mail server's reply, or what else went wrong.
    pub cause: String,
    #[serde(skip)]
    key: Hash,
}

/// One sending.
#[derive(Debug, Serialize, JsonSchema)]
#[schemars(rename = "MailRun")]
pub struct Run {
    /// 0 for invitations, or else the number of the reminder.
    pub round: u32,
    /// When it began, by RFC 3339.
    pub started_at: String,
    /// How far it has come.
    pub state: RunState,
    /// The mails that were due then. Those of voters who vote or are struck meanwhile are left out later.
    pub due: usize,
    /// Those that have been tried.
    pub done: usize,
    /// Why it failed.
    pub failure: Option<String>,
}

/// How far a sending has come. The process of an `interrupted` one ended in the middle of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[schemars(rename = "MailRunState")]
pub enum RunState {
    Sending,
    Stopping,
    Finished,
    Stopped,
    Interrupted,
    Failed,
}

/// How many files the letters come in.
#[derive(Debug, Default, Serialize, JsonSchema)]
pub struct LetterParts {
    /// For all voters.
    pub all: usize,
    /// For those without an address.
    pub without_email: usize,
}

impl Progress {
    pub(super) fn read(register: &Register, outbox: &Outbox) -> Result<Self> {
        let voters = register.voters()?;
        let (is_sending, record) = outbox.look()?;
        let mut progress = Self {
            has_links: register.has_links()?,
            reminder_round: record.reminders,
            is_reminder_finished: record.is_reminder_finished,
            run: record.run.as_ref().map(|run| Run::of(run, is_sending)),
            letter_parts: LetterParts {
                all: voters.len().div_ceil(LETTERS_PER_PART),
                without_email: voters
                    .iter()
                    .filter(|voter| voter.email.is_none())
                    .count()
                    .div_ceil(LETTERS_PER_PART),
            },
            ..Self::default()
        };
        let mut uninvited = Vec::new();
        for voter in voters.into_iter().filter(|voter| !voter.struck) {
            progress.voters += 1;
            let Some(email) = &voter.email else {
                progress.without_email += 1;
                continue;
            };
            let outcome_of = |round| record.mails.get(&MailId::new(round, &voter, email));
            let reminder = Some(record.reminders).filter(|round| *round != INVITATIONS);
            for round in [INVITATIONS].into_iter().chain(reminder) {
                let tally =
                    if round == INVITATIONS { &mut progress.invitations } else { &mut progress.reminders };
                if let Some((fate, cause)) =
                    outcome_of(round).and_then(|outcome| tally.count(outcome, is_sending))
                {
                    progress.troubles.push(Trouble {
                        voter: voter.voter.clone(),
                        name: voter.name.clone(),
                        email: email.clone(),
                        round,
                        fate,
                        cause: cause.into(),
                        key: voter.key,
                    });
                }
            }
            if outcome_of(INVITATIONS).is_none() {
                uninvited.push(voter);
            }
        }
        drop(record);
        progress.uninvited = register.codes(&uninvited)?.iter().flatten().count();
        progress.erased = uninvited.len() - progress.uninvited;
        progress.troubles.sort_by_key(|trouble| trouble.fate);
        Ok(progress)
    }

    /// A reminder that failed needs nobody once its voter has voted.
    pub(super) async fn drop_needless_reminders(&mut self, ledger: &Elections, election: &str) -> Result<()> {
        let reminders = self.troubles.iter().filter(|trouble| trouble.round != INVITATIONS);
        let keys: Vec<Hash> = reminders.map(|trouble| trouble.key).collect();
        let mut standings = ledger.participation(election, &keys).await?.into_iter();
        let has_voted = |trouble: &mut Trouble| {
            trouble.round != INVITATIONS && standings.next().is_some_and(|standing| standing.voted)
        };
        for trouble in self.troubles.extract_if(.., has_voted) {
            match trouble.fate {
                Fate::Unknown => self.reminders.unknown -= 1,
                Fate::Refused => self.reminders.refused -= 1,
                Fate::Deferred => self.reminders.deferred -= 1,
            }
        }
        Ok(())
    }
}

impl Tally {
    /// Returns what is wrong with the mail, if anything.
    fn count<'a>(&mut self, outcome: &'a Outcome, is_sending: bool) -> Option<(Fate, &'a str)> {
        let (count, trouble) = match outcome {
            Outcome::Sending if is_sending => return None,
            Outcome::Sending => (&mut self.unknown, Some((Fate::Unknown, INTERRUPTED))),
            Outcome::Sent => (&mut self.sent, None),
            Outcome::Deferred(cause) => (&mut self.deferred, Some((Fate::Deferred, cause.as_str()))),
            Outcome::Refused(cause) => (&mut self.refused, Some((Fate::Refused, cause.as_str()))),
            Outcome::Unknown(cause) => (&mut self.unknown, Some((Fate::Unknown, cause.as_str()))),
        };
        *count += 1;
        trouble
    }
}

impl Run {
    fn of(run: &outbox::Run, is_sending: bool) -> Self {
        // A sender holds its lock for a moment after it has noted its end, and until then no other can start.
        let state = match run {
            _ if is_sending && run.is_stop_asked => RunState::Stopping,
            _ if is_sending => RunState::Sending,
            _ if !run.has_ended => RunState::Interrupted,
            _ if run.failure.is_some() => RunState::Failed,
            _ if run.is_stop_asked => RunState::Stopped,
            _ => RunState::Finished,
        };
        Self {
            round: run.round,
            started_at: Time::from(run.started_at).to_string(),
            state,
            due: run.due,
            done: run.done,
            failure: run.failure.clone(),
        }
    }
}
