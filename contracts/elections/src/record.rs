//! An election's life: who runs it, and how far it has come.

use std::collections::BTreeSet;

use orderless_sdk::prelude::*;

use crate::{
    draft::{Draft, Secrecy},
    error::Error,
    limits::{LEAST_NOTICE, MAX_OFFICERS},
};

/// How far an election has come.
#[data]
#[derive(Copy, Eq)]
pub enum Stage {
    /// Its questions can still change.
    Draft,
    /// It is secret, and the trustees are making its key.
    Keying,
    /// It is fixed, and takes ballots from its opening time.
    Scheduled,
    /// It takes ballots.
    Open,
    /// It takes no ballots, and the organisations are counting.
    Closed,
    /// Its result is certified.
    Final,
    /// It has no result.
    Cancelled,
}

/// All but the questions, so that listing elections and changing a roll read little.
#[data]
pub(crate) struct Record {
    pub election: String,
    pub title: String,
    pub creator: ClientId,
    pub officers: BTreeSet<ClientId>,
    pub early_close: bool,
    pub opens_at: Option<Time>,
    /// The deadline in force.
    pub closes_at: Option<Time>,
    pub opened_at: Option<Time>,
    /// When an officer closed or cancelled it.
    pub closed_at: Option<Time>,
    pub cancelled: Option<String>,
    /// If it is secret.
    pub secrecy: Option<Secrecy>,
    pub ranked_questions: u64,
    /// Whether its terms are fixed, which in a secret election waits for the key.
    pub has_terms: bool,
    pub has_result: bool,
}

impl Record {
    pub fn new(election: String, creator: ClientId, draft: &Draft) -> Self {
        Self {
            election,
            title: draft.title.clone(),
            officers: [creator.clone()].into(),
            creator,
            early_close: draft.early_close,
            opens_at: draft.opens_at,
            closes_at: draft.closes_at,
            opened_at: None,
            closed_at: None,
            cancelled: None,
            secrecy: draft.secret.then(|| draft.secrecy.unwrap_or_default()),
            ranked_questions: draft.questions.iter().filter(|question| question.method.is_ranked()).count()
                as u64,
            has_terms: false,
            has_result: false,
        }
    }

    /// Takes up a revised draft.
    pub fn follow(&mut self, draft: &Draft) {
        let officers = std::mem::take(&mut self.officers);
        *self = Self { officers, ..Self::new(self.election.clone(), self.creator.clone(), draft) };
    }

    /// `status` is that of its scope.
    pub fn stage(&self, status: Status, now: Time) -> Stage {
        match status {
            _ if self.cancelled.is_some() => Stage::Cancelled,
            _ if self.opened_at.is_none() => Stage::Draft,
            _ if !self.has_terms => Stage::Keying,
            _ if self.has_result => Stage::Final,
            Status::Closing | Status::Final => Stage::Closed,
            Status::Open if self.closes_at.is_some_and(|closes_at| closes_at <= now) => Stage::Closed,
            Status::Open if self.opens_at.is_some_and(|opens_at| now < opens_at) => Stage::Scheduled,
            Status::Open => Stage::Open,
        }
    }

    /// Refuses what cannot be done any more, or not yet, at a stage.
    pub fn refusal_at(&self, stage: Stage) -> Error {
        let election = self.election.clone();
        match stage {
            Stage::Draft => Error::NotOpen { election },
            Stage::Keying => Error::Keying { election },
            Stage::Scheduled | Stage::Open => Error::AlreadyOpen { election },
            Stage::Closed | Stage::Final => Error::Closed { election },
            Stage::Cancelled => Error::Cancelled { election },
        }
    }

    pub fn require_officer(&self, client: ClientId) -> Result<(), Error> {
        if self.officers.contains(&client) {
            return Ok(());
        }
        let officers = self.officers.iter().map(ToString::to_string).collect();
        Err(Error::NotOfficer { election: self.election.clone(), client, officers })
    }

    pub fn appoint(&mut self, ordered: &Ordered, officer: ClientId) -> Result<(), Error> {
        self.require_creator(ordered)?;
        let orgs = ordered.organisations();
        if !orgs.iter().any(|org| org == officer.org()) {
            return Err(Error::UnknownOrg { officer, orgs: orgs.into_iter().collect() });
        }
        self.officers.insert(officer);
        ensure!(self.officers.len() <= MAX_OFFICERS, Error::TooManyOfficers { most: MAX_OFFICERS });
        Ok(())
    }

    pub fn dismiss(&mut self, ordered: &Ordered, officer: ClientId) -> Result<(), Error> {
        self.require_creator(ordered)?;
        ensure!(officer != self.creator, Error::CreatorStays { creator: officer });
        self.officers.remove(&officer);
        Ok(())
    }

    fn require_creator(&self, ordered: &Ordered) -> Result<(), Error> {
        let refusal = Error::NotCreator { election: self.election.clone(), creator: self.creator.clone() };
        ensure!(ordered.client() == self.creator, refusal);
        Ok(())
    }

    /// Whether it may be closed before its deadline.
    pub fn check_early_close(
        &self,
        stage: Stage,
        has_everyone_voted: impl FnOnce() -> bool,
    ) -> Result<(), Error> {
        if let (Stage::Scheduled, Some(opens_at)) = (stage, self.opens_at) {
            return Err(Error::NotYet { election: self.election.clone(), opens_at });
        }
        if self.early_close || has_everyone_voted() {
            return Ok(());
        }
        Err(self.closes_at.map_or(Error::TooEarlyWithoutDeadline, |closes_at| Error::TooEarly { closes_at }))
    }

    /// Whether an election that has opened may be given this deadline.
    pub fn check_deadline(&self, wanted: Time, now: Time) -> Result<(), Error> {
        if let Some(closes_at) = self.closes_at {
            ensure!(wanted > closes_at, Error::EarlierDeadline { closes_at });
            return Ok(());
        }
        let start = self.opens_at.map_or(now, |opens_at| opens_at.max(now));
        ensure!(wanted > start, Error::DeadlineTooSoon { least: start });
        let least = start + LEAST_NOTICE;
        ensure!(self.early_close || wanted > least, Error::TooLittleNotice { least });
        Ok(())
    }
}
