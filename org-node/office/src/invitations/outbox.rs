//! The record of what has been mailed, beside a register.
//!
//! A mail is noted, and the note synced, before the server can have it, and again once the server has answered. So
//! whatever happens in between, a mail is either surely unsent or never sent again unasked. One process at a time
//! sends; any may read the record, and ask that one to stop.

use std::{
    collections::HashMap,
    fs::{File, TryLockError},
    path::{Path, PathBuf},
    time::{Duration, SystemTime},
};

use orderless_ledger::Timestamp;
use orderless_link::{
    files::FileError,
    log::{Current, Flaw, Lock, Log, Place, State},
};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::{
    Error, Result,
    register::{Voter, unusable},
};

const LOG_FILE: &str = "outbox.jsonl";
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

    fn apply(&mut self, line: Line, _: Place) -> Result<(), Flaw> {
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
    log: Log<Record>,
    lock_path: PathBuf,
    sender_path: PathBuf,
}

/// The right to send. The system takes it back when its process ends.
pub(super) struct SenderLock {
    _file: File,
}

pub(super) fn busy() -> Error {
    Error::refused(
        "already_sending",
        "mail for this election is being sent already; wait for that, or stop it",
    )
}

impl Outbox {
    pub fn open(register_folder: &Path) -> Self {
        let lock_path = register_folder.join("outbox.lock");
        Self {
            log: Log::new(register_folder.join(LOG_FILE), lock_path.clone()),
            lock_path,
            sender_path: register_folder.join("sender.lock"),
        }
    }

    /// Whether any mail has been started for a register.
    pub fn is_used(register_folder: &Path) -> bool {
        register_folder.join(LOG_FILE).exists()
    }

    /// Drop it before the outbox is used again.
    pub fn record(&self) -> Result<Current<'_, Record>> {
        self.log.current().map_err(unusable)
    }

    pub fn note(&self, event: Event) -> Result<()> {
        self.append(&self.lock()?, event)
    }

    /// Starts or resumes a round, unless another sender is at work.
    pub fn start(&self, round: u32, due: usize) -> Result<SenderLock> {
        let lock = self.lock()?;
        let sender = self.try_sender_lock(&lock)?.ok_or_else(busy)?;
        self.append(&lock, Event::Started { round, due, at: SystemTime::now().into() })?;
        Ok(sender)
    }

    /// Whether a sender is at work, and the record as of then or later.
    pub fn look(&self) -> Result<(bool, Current<'_, Record>)> {
        // The long first reading does not hold up a sender.
        drop(self.record()?);
        let lock = self.lock()?;
        let is_sending = self.try_sender_lock(&lock)?.is_none();
        Ok((is_sending, self.record()?))
    }

    /// Asks the sender that is at work, if any, to stop after the mails that it is handing over.
    pub fn ask_to_stop(&self) -> Result<()> {
        let lock = self.lock()?;
        if self.try_sender_lock(&lock)?.is_none() {
            self.append(&lock, Event::StopAsked)?;
        }
        Ok(())
    }

    /// Notes that a voter's link is about to be sent again, unless that has been done too often.
    pub fn admit_lost_link(&self, voter: u32) -> Result<bool> {
        let lock = self.lock()?;
        let now = Timestamp::from(SystemTime::now());
        let is_recent = |at: &&Timestamp| now.since(**at) < LOST_LINK_PERIOD;
        let recent = self.record()?.lost_links.get(&voter).into_iter().flatten().filter(is_recent).count();
        if recent >= LOST_LINKS_EACH {
            return Ok(false);
        }
        self.append(&lock, Event::LostLink { voter, at: now })?;
        Ok(true)
    }

    fn lock(&self) -> Result<Lock> {
        Ok(Lock::take(&self.lock_path)?)
    }

    fn append(&self, lock: &Lock, event: Event) -> Result<()> {
        let event = serde_json::to_value(event).expect("an event has only text keys");
        self.log.append(lock, [Line { version: VERSION, event }]).map_err(unusable)
    }

    /// Under the log's lock, so that one who only looks is never taken for a sender.
    fn try_sender_lock(&self, _: &Lock) -> Result<Option<SenderLock>, FileError> {
        let file = File::create(&self.sender_path).map_err(FileError::io("create", &self.sender_path))?;
        match file.try_lock() {
            Ok(()) => Ok(Some(SenderLock { _file: file })),
            Err(TryLockError::WouldBlock) => Ok(None),
            Err(TryLockError::Error(cause)) => Err(FileError::io("lock", &self.sender_path)(cause)),
        }
    }
}
