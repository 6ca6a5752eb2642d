//! Hands mails to the server over a few connections at once, no faster than the operator allows. It blocks.

use std::{
    collections::VecDeque,
    sync::{
        Arc, Mutex, MutexGuard, PoisonError,
        atomic::{AtomicBool, Ordering},
    },
    thread,
    time::{Duration, Instant},
};

use super::{
    MailSettings,
    compose::Text,
    outbox::{Event, MailId, Outbox, Outcome},
    smtp::{self, Connection, SERVER_FAILED, Server},
};
use crate::{Error, Result, register::Claim};

/// No mail is started on what the ledger said longer ago than this.
const FRESHNESS: Duration = Duration::from_secs(5);
/// How soon a courier that waits for its turn notices that it should stop.
const WAKE_INTERVAL: Duration = Duration::from_millis(100);
/// So many first tries turned down in a row point to the server, not to the addresses.
const MAX_DECLINED_IN_A_ROW: u32 = 50;
/// Each needs an officer's decision, so a failing connection must not make thousands.
const MAX_UNKNOWN: u32 = 10;

pub(super) struct Mail {
    /// The voter's number on the register.
    pub voter: u32,
    pub id: MailId,
    pub to: String,
    pub text: Text,
    pub is_first_try: bool,
}

pub(super) struct Courier {
    server: Server,
    outbox: Arc<Outbox>,
    connections: Mutex<Vec<Connection>>,
    interval: Duration,
    stop: Arc<AtomicBool>,
    shift: Mutex<Shift>,
    /// The right to send.
    claim: Claim,
}

/// What the connections share.
struct Shift {
    waiting: VecDeque<Mail>,
    next_turn: Instant,
    declined_in_a_row: u32,
    unknown: u32,
    sent: u32,
    failure: Option<Error>,
}

impl Courier {
    pub fn new(
        server: Server,
        first: Connection,
        settings: &MailSettings,
        outbox: Arc<Outbox>,
        claim: Claim,
    ) -> Self {
        let others = (1..settings.connections()).map(|_| None);
        let shift = Shift {
            waiting: VecDeque::new(),
            next_turn: Instant::now(),
            declined_in_a_row: 0,
            unknown: 0,
            sent: 0,
            failure: None,
        };
        Self {
            server,
            outbox,
            connections: Mutex::new([first].into_iter().chain(others).collect()),
            interval: settings.mails_per_minute.map_or(Duration::ZERO, |rate| Duration::from_secs(60) / rate),
            stop: Arc::default(),
            shift: Mutex::new(shift),
            claim,
        }
    }

    /// Once it is set, the mails that are being handed over are the last.
    pub fn stop_flag(&self) -> Arc<AtomicBool> {
        self.stop.clone()
    }

    pub fn is_stopping(&self) -> bool {
        self.stop.load(Ordering::Relaxed)
    }

    /// How many mails the server has taken.
    pub fn sent(&self) -> u32 {
        locked(&self.shift).sent
    }

    /// Works for a few seconds, and gives back the mails that it has not come to.
    pub fn deliver(&self, mails: Vec<Mail>) -> Result<Vec<Mail>> {
        let until = Instant::now() + FRESHNESS;
        locked(&self.shift).waiting = mails.into();
        let mut connections = locked(&self.connections);
        let worked: Vec<_> = thread::scope(|scope| {
            let start = |connection| scope.spawn(move || self.work(connection, until));
            let threads: Vec<_> = connections.drain(..).map(start).collect();
            threads.into_iter().map(|thread| thread.join().expect("sending does not panic")).collect()
        });
        // A server may allow fewer connections than were asked for, so only the loss of the last ends the run.
        let mut lost = None;
        for result in worked {
            match result {
                Ok(connection) => connections.push(connection),
                Err(error) => lost = Some(error),
            }
        }
        let mut shift = locked(&self.shift);
        match shift.failure.take().or(lost.filter(|_| connections.is_empty())) {
            Some(failure) => Err(failure),
            None => Ok(shift.waiting.drain(..).collect()),
        }
    }

    /// Ends the run. The right to send goes with the courier.
    pub fn finish(&self, failure: Option<String>) -> Result<()> {
        let noted = self.outbox.note(&self.claim, Event::Ended { is_stopped: self.is_stopping(), failure });
        locked(&self.connections).drain(..).for_each(smtp::close);
        noted
    }

    fn work(&self, mut connection: Connection, until: Instant) -> Result<Connection> {
        while let Some(mail) = self.next(until) {
            let note = |outcome| self.outbox.note(&self.claim, Event::Mail { id: mail.id.clone(), outcome });
            let handed =
                self.server.hand_over(&mut connection, &mail.to, &mail.text, || note(Outcome::Sending));
            match handed.and_then(|outcome| note(outcome.clone()).map(|()| outcome)) {
                Ok(outcome) => locked(&self.shift).count(&mail, &outcome),
                Err(error) if error.code() == SERVER_FAILED => {
                    locked(&self.shift).waiting.push_front(mail);
                    return Err(error);
                }
                Err(error) => locked(&self.shift).failure = Some(error),
            }
        }
        Ok(connection)
    }

    /// Waits for the next mail's turn.
    fn next(&self, until: Instant) -> Option<Mail> {
        loop {
            // A record that cannot be read fails the next note.
            if self
                .outbox
                .record()
                .is_ok_and(|record| record.run.as_ref().is_some_and(|run| run.is_stop_asked))
            {
                self.stop.store(true, Ordering::Relaxed);
            }
            let mut shift = locked(&self.shift);
            let now = Instant::now();
            if self.is_stopping() || shift.failure.is_some() || shift.waiting.is_empty() || now >= until {
                return None;
            }
            if now >= shift.next_turn {
                shift.next_turn = now + self.interval;
                return shift.waiting.pop_front();
            }
            let pause = (shift.next_turn - now).min(WAKE_INTERVAL);
            drop(shift);
            thread::sleep(pause);
        }
    }
}

impl Shift {
    fn count(&mut self, mail: &Mail, outcome: &Outcome) {
        let pattern = match outcome {
            Outcome::Sent => {
                self.sent += 1;
                self.declined_in_a_row = 0;
                None
            }
            Outcome::Deferred(cause) | Outcome::Refused(cause) if mail.is_first_try => {
                self.declined_in_a_row += 1;
                (self.declined_in_a_row >= MAX_DECLINED_IN_A_ROW).then(|| {
                    format!("the mail server turned down {MAX_DECLINED_IN_A_ROW} mails in a row, the last with: {cause}")
                })
            }
            Outcome::Unknown(_) => {
                self.unknown += 1;
                (self.unknown >= MAX_UNKNOWN).then(|| {
                    format!("the connection to the mail server broke in the middle of {MAX_UNKNOWN} mails")
                })
            }
            _ => None,
        };
        if let Some(pattern) = pattern {
            self.failure.get_or_insert(Error::refused(SERVER_FAILED, pattern));
        }
    }
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
