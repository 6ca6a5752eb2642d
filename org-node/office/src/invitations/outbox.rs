//! The record of what has been mailed, beside a register.
//!
//! A mail is noted, and the note synced, before the server can have it, and again once the server has answered. So
//! whatever happens in between, a mail is either surely unsent or never sent again unasked. One process at a time
//! sends; any may read the record, and ask that one to stop.

use std::{
    collections::HashMap,
    time::{Duration, SystemTime},
};

use orderless_ledger::Timestamp;
use orderless_link::log::Flaw;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use sha2::{Digest, Sha256};

use crate::{
    Error, Result,
    register::{Claim, Current, Journal, OUTBOX_LOG, Place, Register, State, Voter, Writer, line_of},
};

/// The right to send.
const SENDER: &str = "sender";
const VERSION: u64 = 1;
/// The round of the invitations. Reminders count from 1.
pub(super) const INVITATIONS: u32 = 0;
/// A voter's link is sent again at most this often...
pub const LOST_LINKS_EACH: usize = 3;
/// ...within this time.
pub const LOST_LINK_PERIOD: Duration = Duration::from_secs(3600);

/// Names the one copy that a voter is due in a round.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(super) struct MailId(String);

impl MailId {
    /// A corrected address is due a mail of its own, and a new link a new invitation.
    pub fn new(round: u32, voter: &Voter, email: &str) -> Self {
        let link = if round == INVITATIONS { voter.key.to_string() } else { String::new() };
        let digest = Sha256::digest(format!("{round}\n{}\n{link}\n{}", voter.id, email.to_lowercase()));
        Self(hex::encode(&digest[..16]))
    }
}

/// What has become of a mail, with the cause unless the server took it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Outcome {
    /// The server may have it, and its answer is awaited.
    Sending,
    Sent,
    /// For now.
    Deferred(String),
    Refused(String),
    Unknown(String),
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Event {
    Started { round: u32, due: usize, at: Timestamp },
    Mail { id: MailId, outcome: Outcome },
    StopAsked,
    Ended { is_stopped: bool, failure: Option<String> },
    LostLink { voter: u32, at: Timestamp },
}

#[derive(Serialize, Deserialize)]
pub(super) struct Line {
    version: u64,
    /// Read only once the version is known.
    event: serde_json::Value,
}

/// The latest time that a round was started or resumed.
#[derive(Default)]
pub(super) struct Run {
    pub round: u32,
    pub started_at: Timestamp,
    pub due: usize,
    pub done: usize,
    pub is_stop_asked: bool,
    pub has_ended: bool,
    pub failure: Option<String>,
}

#[derive(Default)]
pub(super) struct Record {
    pub mails: HashMap<MailId, Outcome>,
    /// The latest round of reminders.
    pub reminders: u32,
    pub is_reminder_finished: bool,
    pub run: Option<Run>,
    lost_links: HashMap<u32, Vec<Timestamp>>,
}

impl State for Record {
    type Entry = Line;

    const MAX_LINE_BYTES: u64 = 64 << 10;

    fn apply(&mut self, line: Line) -> Result<(), Flaw> {
        if line.version != VERSION {
            return Err(Flaw::Version(line.version));
        }
        match serde_json::from_value(line.event).map_err(|_| Flaw::Damaged)? {
            Event::Started { round, due, at } => {
                self.give_up_waiting();
                self.reminders = self.reminders.max(round);
                self.is_reminder_finished &= round == INVITATIONS;
                self.run = Some(Run { round, started_at: at, due, ..Run::default() });
            }
            Event::Mail { id, outcome } => {
                self.run.as_mut().ok_or(Flaw::Damaged)?.done += usize::from(outcome != Outcome::Sending);
                self.mails.insert(id, outcome);
            }
            Event::StopAsked => self.run.as_mut().ok_or(Flaw::Damaged)?.is_stop_asked = true,
            Event::Ended { is_stopped, failure } => {
                let run = self.run.as_mut().ok_or(Flaw::Damaged)?;
                run.has_ended = true;
                run.is_stop_asked = is_stopped;
                self.is_reminder_finished |= run.round != INVITATIONS && !is_stopped && failure.is_none();
                run.failure = failure;
            }
            Event::LostLink { voter, at } => self.lost_links.entry(voter).or_default().push(at),
        }
        Ok(())
    }
}

impl Record {
    /// Whoever awaited these answers is gone.
    fn give_up_waiting(&mut self) {
        for outcome in self.mails.values_mut().filter(|outcome| **outcome == Outcome::Sending) {
            *outcome = Outcome::Unknown(INTERRUPTED.into());
        }
    }
}

/// Why the fate of a mail is unknown, if its sender could not say.
pub(super) const INTERRUPTED: &str = "sending was interrupted while this mail was being handed over";

pub(super) struct Outbox {
    place: Place,
    journal: Journal<Record>,
}

pub(super) fn busy() -> Error {
    Error::refused(
        "already_sending",
        "mail for this election is being sent already; wait for that, or stop it",
    )
}

impl Outbox {
    pub fn open(register: &Register) -> Self {
        Self { place: register.place().clone(), journal: Journal::new(register.place(), OUTBOX_LOG) }
    }

    /// Whether any mail has been started for a register.
    pub fn is_used(register: &Register) -> Result<bool> {
        register.place().has_log(OUTBOX_LOG)
    }

    /// Drop it before the outbox is used again.
    pub fn record(&self) -> Result<Current<'_, Record>> {
        self.journal.current()
    }

    /// It fails for a sender that has lost its right, so that one hands no more mail over.
    pub fn note(&self, sender: &Claim, event: Event) -> Result<()> {
        self.journal.writer()?.append(Some(sender), |_| lines_of(&event)).map(drop)
    }

    /// Starts or resumes a round, unless another sender is at work. Returns the right to send.
    pub fn start(&self, round: u32, due: usize) -> Result<Claim> {
        let writer = self.journal.writer()?;
        let sender = self.place.try_claim(SENDER)?.ok_or_else(busy)?;
        let started = Event::Started { round, due, at: SystemTime::now().into() };
        writer.append(Some(&sender), |_| lines_of(&started))?;
        Ok(sender)
    }

    /// Whether a sender is at work, and the record as of then or later.
    pub fn look(&self) -> Result<(bool, Current<'_, Record>)> {
        // The long first reading does not hold up a sender.
        drop(self.record()?);
        let writer = self.journal.writer()?;
        let was_sending = self.is_sending(&writer)?;
        let record = self.record()?;
        // In a database one may have started meanwhile.
        Ok((was_sending || self.is_sending(&writer)?, record))
    }

    /// Asks the sender that is at work, if any, to stop after the mails that it is handing over.
    pub fn ask_to_stop(&self) -> Result<()> {
        let writer = self.journal.writer()?;
        if self.is_sending(&writer)? {
            let is_running = |record: &Record| record.run.as_ref().is_some_and(|run| !run.has_ended);
            writer.append(
                None,
                |record| if is_running(record) { lines_of(&Event::StopAsked) } else { Vec::new() },
            )?;
        }
        Ok(())
    }

    /// Notes that a voter's link is about to be sent again, unless that has been done too often.
    pub fn admit_lost_link(&self, voter: u32) -> Result<bool> {
        self.journal.writer()?.append(None, |record| {
            let now = Timestamp::from(SystemTime::now());
            let is_recent = |at: &&Timestamp| now.since(**at) < LOST_LINK_PERIOD;
            let recent = record.lost_links.get(&voter).into_iter().flatten().filter(is_recent).count();
            if recent < LOST_LINKS_EACH { lines_of(&Event::LostLink { voter, at: now }) } else { Vec::new() }
        })
    }

    /// It takes a writer, so that in a folder one who only looks is never taken for a sender.
    fn is_sending(&self, _: &Writer<'_, Record>) -> Result<bool> {
        self.place.is_claimed(SENDER)
    }
}

fn lines_of(event: &Event) -> Vec<Box<RawValue>> {
    let event = serde_json::to_value(event).expect("an event has only text keys");
    vec![line_of(&Line { version: VERSION, event })]
}
