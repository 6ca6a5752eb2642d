//! One run of invitations or reminders: who is due a mail, asked again shortly before each is sent.

use std::{
    collections::VecDeque,
    sync::{Arc, atomic::Ordering},
};

use orderless_elections::{Election, KeyStatus, Stage};

use super::{
    MailSettings,
    compose::{Purpose, Reader, Telling},
    courier::{Courier, Mail},
    outbox::{INVITATIONS, MailId, Outbox, Outcome, Record, busy},
    progress::Fate,
    smtp::Server,
};
use crate::{
    Elections, Error, Result,
    link::Link,
    register::{Register, Voter, blocking},
};

/// Voters that the ledger is asked about, and whose mails are written, at a time.
const BATCH: usize = 500;

/// A mail that each voter gets once at most.
#[derive(Clone, Copy, Debug)]
pub enum Round {
    Invitations,
    /// Counted from 1. With no number it is the latest, so that asking twice sends nothing twice.
    Reminder(Option<u32>),
}

/// What an officer asks to have sent.
#[derive(Clone, Debug)]
pub struct Order {
    pub round: Round,
    /// Mails with these fates are sent again. Deferred ones always are.
    pub again: Vec<Fate>,
    /// If there are any, only these voters get mail.
    pub voters: Vec<String>,
}

/// Where a mailing finds its voters and keeps its record.
#[derive(Clone)]
pub(super) struct Sending {
    pub ledger: Elections,
    pub register: Register,
    pub outbox: Arc<Outbox>,
    pub public_url: String,
}

/// A run that holds the right to send.
pub struct Mailing {
    sending: Sending,
    election: String,
    due: Due,
    /// Voters' numbers on the register.
    waiting: VecDeque<u32>,
    courier: Arc<Courier>,
}

/// Says who is due a mail, by the record.
#[derive(Clone)]
struct Due {
    round: u32,
    again: Vec<Fate>,
}

impl Mailing {
    pub(super) async fn start(
        sending: Sending,
        election: &Election,
        settings: MailSettings,
        order: Order,
    ) -> Result<Self> {
        let own = sending.clone();
        let (due, voters) = blocking(move || own.plan(order)).await?;
        check_stage(election, due.purpose())?;
        let voters = sending.reachable(&election.election, due.purpose(), voters).await?;
        let waiting: VecDeque<u32> = voters.iter().map(|voter| voter.id).collect();
        let outbox = sending.outbox.clone();
        let round = due.round;
        let courier = blocking(move || {
            let server = Server::new(&settings)?;
            let first = (!voters.is_empty()).then(|| server.connect()).transpose()?;
            let claim = outbox.start(round, voters.len())?;
            Ok(Arc::new(Courier::new(server, first, &settings, outbox, claim)))
        });
        Ok(Self { courier: courier.await?, sending, election: election.election.clone(), due, waiting })
    }

    /// Sends until all is done, or `stop` is, or someone asks through the outbox. Returns how many mails the server took.
    pub async fn run(mut self, stop: impl Future<Output = ()>) -> Result<u32> {
        let courier = self.courier.clone();
        let flag = courier.stop_flag();
        let watch = async {
            stop.await;
            flag.store(true, Ordering::Relaxed);
            std::future::pending().await
        };
        let result: Result<()> = tokio::select! {
            result = self.send_all() => result,
            never = watch => never,
        };
        let failure = result.as_ref().err().map(|error| match error {
            // It names the operator's files, and any officer reads the record.
            Error::Storage(_) => "the files of the election's register could not be read or written".into(),
            Error::Database(_) => "the gateway's database was out of reach".into(),
            _ => error.to_string(),
        });
        let noted = blocking(move || courier.finish(failure)).await;
        result.and(noted).map(|()| self.courier.sent())
    }

    async fn send_all(&mut self) -> Result<()> {
        while !self.waiting.is_empty() && !self.courier.is_stopping() {
            let batch: Vec<u32> = self.waiting.drain(..BATCH.min(self.waiting.len())).collect();
            let register = self.sending.register.clone();
            let voters = blocking(move || register.numbered(&batch)).await?;
            let election = self.sending.ledger.election(&self.election).await?;
            check_stage(&election, self.due.purpose())?;
            let voters = self.sending.reachable(&self.election, self.due.purpose(), voters).await?;
            let sending = self.sending.clone();
            let due = self.due.clone();
            let courier = self.courier.clone();
            let left = blocking(move || courier.deliver(sending.write(&election, &due, &voters)?)).await?;
            left.iter().rev().for_each(|mail| self.waiting.push_front(mail.voter));
        }
        Ok(())
    }
}

impl Sending {
    /// The round, and those who are due its mail. Mails that were put off come last, so they hold up no others.
    fn plan(&self, order: Order) -> Result<(Due, Vec<Voter>)> {
        let named = order.voters.iter().map(|text| {
            let missing =
                || Error::invalid_field("voters", format!("{text:?} is not one of your voters here"));
            self.register.find(text)?.ok_or_else(missing)
        });
        let mut voters = named.collect::<Result<Vec<Voter>>>()?;
        voters.sort_by_key(|voter| voter.id);
        voters.dedup();
        if order.voters.is_empty() {
            voters = self.register.voters()?;
        }
        if voters.is_empty() {
            return Err(Error::refused(
                "no_voters",
                "your organisation has no voters here; load the roll first",
            ));
        }
        if !self.register.has_links()? {
            return Err(Error::refused("links_erased", "the links have been erased, so none can be mailed"));
        }
        let (is_sending, record) = self.outbox.look()?;
        if is_sending {
            return Err(busy());
        }
        let due = Due { round: number_of(order.round, record.reminders)?, again: order.again };
        voters.retain(|voter| due.mail_of(voter, &record).is_some());
        voters.sort_by_cached_key(|voter| due.mail_of(voter, &record).map(|(_, is_first_try)| !is_first_try));
        let codes = self.register.codes(&voters)?;
        let held = voters.into_iter().zip(codes).filter_map(|(voter, code)| code.map(|_| voter));
        Ok((due, held.collect()))
    }

    /// Those whom the ledger has on the roll and, for a reminder, no ballot of.
    async fn reachable(&self, election: &str, purpose: Purpose, voters: Vec<Voter>) -> Result<Vec<Voter>> {
        let keys: Vec<_> = voters.iter().map(|voter| voter.key).collect();
        let standings = self.ledger.participation(election, &keys).await?;
        let kept = voters.into_iter().zip(standings).filter(|(_, standing)| {
            standing.status == KeyStatus::OnRoll && !(purpose == Purpose::Reminder && standing.voted)
        });
        Ok(kept.map(|(voter, _)| voter).collect())
    }

    /// It reads the record again, since another sender may have come between the plan and the right to send.
    fn write(&self, election: &Election, due: &Due, voters: &[Voter]) -> Result<Vec<Mail>> {
        let codes = self.register.codes(voters)?;
        let record = self.outbox.record()?;
        let mails = voters.iter().zip(codes).filter_map(|(voter, code)| {
            let (id, is_first_try) = due.mail_of(voter, &record)?;
            let link = Link { election: election.election.clone(), code: code? }.url(&self.public_url);
            let text = Telling::new(election, &Reader::of(voter)).mail(due.purpose(), &link);
            Some(Mail { voter: voter.id, id, to: voter.email.clone()?, text, is_first_try })
        });
        Ok(mails.collect())
    }
}

impl Due {
    fn purpose(&self) -> Purpose {
        if self.round == INVITATIONS { Purpose::Invitation } else { Purpose::Reminder }
    }

    /// The mail that a voter is due, and whether it has never been tried.
    fn mail_of(&self, voter: &Voter, record: &Record) -> Option<(MailId, bool)> {
        let id = MailId::new(self.round, voter, voter.email.as_ref().filter(|_| !voter.struck)?);
        let earlier = record.mails.get(&id);
        let is_due = match earlier {
            None | Some(Outcome::Deferred(_)) => true,
            Some(Outcome::Sent) => false,
            Some(Outcome::Refused(_)) => self.again.contains(&Fate::Refused),
            Some(Outcome::Sending | Outcome::Unknown(_)) => self.again.contains(&Fate::Unknown),
        };
        is_due.then_some((id, earlier.is_none()))
    }
}

fn number_of(round: Round, latest: u32) -> Result<u32> {
    match round {
        Round::Invitations => Ok(INVITATIONS),
        Round::Reminder(None) => Ok(latest.max(1)),
        Round::Reminder(Some(number)) if (latest.max(1)..=latest + 1).contains(&number) => Ok(number),
        Round::Reminder(_) if latest == 0 => {
            Err(Error::invalid_field("round", "the first reminder is number 1"))
        }
        Round::Reminder(_) => Err(Error::invalid_field(
            "round",
            format!("give {latest} to go on with the latest reminder, or {} for a new one", latest + 1),
        )),
    }
}

/// Refuses to write to voters of a draft, which can still change, or of an election that is over.
pub(super) fn check_stage(Election { election, stage, .. }: &Election, purpose: Purpose) -> Result<()> {
    let (code, cause) = match stage {
        Stage::Open => return Ok(()),
        Stage::Scheduled if purpose != Purpose::Reminder => return Ok(()),
        Stage::Scheduled => ("not_open", "takes no ballots yet, so there is nothing to remind of"),
        Stage::Keying => ("not_open", "is still getting its key; try again in a moment"),
        Stage::Draft => {
            ("not_open", "is a draft; open it first, with a later `opens_at` if voting should wait")
        }
        Stage::Closed | Stage::Final => ("closed", "is closed, so nothing more is sent"),
        Stage::Cancelled => ("cancelled", "was cancelled, so nothing more is sent"),
    };
    Err(Error::refused(code, format!("{election:?} {cause}")))
}
