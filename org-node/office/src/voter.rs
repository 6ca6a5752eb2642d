//! A voter's side: reading where a key stands, and relaying its ballots.

use std::{collections::BTreeMap, sync::Arc, time::SystemTime};

use futures::{StreamExt, stream::FuturesUnordered};
use orderless_client::Committed;
use orderless_elections::{
    Answers, Ballot, CertifiedTerms, Fate, KeyStatus, Notice, Question, Stage, Stub, Terms, Tracked, Voter,
    VoterKey, secret::Keys,
};
use orderless_ledger::{Claim, Config, Hash, Timestamp};
use orderless_secrecy::Prepared;
use orderless_spelling::meant;
use serde_json::json;

use crate::{Elections, Error, LEDGER, Result, ledger::misfit, link::Link};

/// The terms of an election that has opened, with their fingerprint.
#[derive(Clone, Debug)]
pub struct Paper {
    pub terms: Terms,
    pub fingerprint: Hash,
    /// If it is secret.
    pub keys: Option<Arc<Keys>>,
}

impl Paper {
    /// Refuses an election that never opened.
    fn of(notice: &Notice) -> Result<Self> {
        let election = &notice.election;
        let Some(text) = &notice.terms else {
            return Err(match notice.stage {
                Stage::Cancelled => Error::refused("cancelled", format!("{election:?} was cancelled")),
                _ => Error::refused("not_open", format!("{election:?} has not opened yet")),
            });
        };
        let keys = notice.secret.then(|| Keys::of(text).map(Arc::new)).transpose().map_err(misfit)?;
        Ok(Self {
            terms: serde_json::from_str(text).map_err(misfit)?,
            fingerprint: Terms::fingerprint(text),
            keys,
        })
    }

    /// Reads answers that name their questions and choices. A question that is left out abstains.
    pub fn answers(&self, named: &BTreeMap<String, Vec<String>>) -> Result<Answers> {
        let questions = &self.terms.draft.questions;
        let mut answers = vec![Vec::new(); questions.len()];
        let positions: Vec<_> = questions.iter().enumerate().collect();
        for (id, names) in named {
            let Some(&(index, question)) = meant(id, &positions, |(_, question)| &question.id) else {
                let ids: Vec<&str> = questions.iter().map(|question| question.id.as_str()).collect();
                return Err(Error::invalid(format!(
                    "there is no question {id:?}; the questions are {ids:?}"
                )));
            };
            answers[index] = marks(question, names).map_err(|cause| Error::invalid_field(id, cause))?;
        }
        Ok(answers)
    }

    /// Makes a ballot with fresh randomness, which is encrypted if the election is secret. The answers must fit.
    pub fn sign(&self, key: &VoterKey, clock: u64, answers: &[Vec<u8>]) -> Ballot {
        let Some(keys) = &self.keys else {
            return key.sign(self.fingerprint, clock, rand::random(), answers);
        };
        let prepared = Prepared::new(&keys.election, &key.credential(), answers, &mut rand::rng());
        key.sign_content(self.fingerprint, clock, prepared.expect("the answers fit the questions").cast())
    }
}

fn marks(question: &Question, names: &[String]) -> Result<Vec<u8>, String> {
    let choices: Vec<(u8, &str)> = (0..=u8::MAX).zip(question.names()).collect();
    let mut marks = Vec::new();
    for name in names {
        let Some(&(position, _)) = meant(name, &choices, |(_, name)| name) else {
            let all: Vec<&str> = question.names().collect();
            return Err(format!("there is no choice {name:?}; the choices are {all:?}"));
        };
        if marks.contains(&position) {
            return Err(format!("{name:?} is chosen twice"));
        }
        marks.push(position);
    }
    let most = question.most_marks();
    if marks.len() as u32 > most {
        return Err(format!("{} are chosen, and at most {most} may be", marks.len()));
    }
    if !question.method.is_ranked() {
        marks.sort_unstable();
    }
    Ok(marks)
}

/// This machine's time, as a ballot's clock.
pub fn clock_now() -> u64 {
    clock_at(SystemTime::now().into())
}

/// A time as a ballot's clock.
pub fn clock_at(time: Timestamp) -> u64 {
    time.0 / 1000
}

impl Elections {
    /// What a voter needs to know of an election, on the word of f+1 organisations.
    pub async fn notice(&self, election: &str) -> Result<Notice> {
        self.query_agreed("notice", json!({"election": election})).await
    }

    /// What ballots are made from. The key of a secret election is taken only with the certificate of its terms.
    pub async fn paper(&self, notice: &Notice) -> Result<Paper> {
        let paper = Paper::of(notice)?;
        if paper.keys.is_none() {
            return Ok(paper);
        }
        let election = &notice.election;
        let pending = || {
            Error::refused("not_open", format!("the organisations are still making the key of {election:?}"))
        };
        let certificate = self.terms_certificate(election).await?.ok_or_else(pending)?;
        let certified: Option<CertifiedTerms> = match &certificate.claim {
            Claim::Sealed { outcome, .. } => {
                outcome.result.as_ref().ok().and_then(|result| result.parse().ok())
            }
            _ => None,
        };
        if certified != Some(CertifiedTerms { election: election.clone(), terms_sha256: paper.fingerprint }) {
            return Err(misfit("the terms are not the certified ones"));
        }
        Ok(paper)
    }

    /// What has become of a ballot, on the word of f+1 organisations.
    pub async fn track(&self, election: &str, tracker: Hash) -> Result<Tracked> {
        self.query_agreed("tracker", json!({"election": election, "tracker": tracker})).await
    }

    /// Where a key stands. While ballots are taken, so many organisations are heard that an honest one holds any
    /// ballot that was confirmed. Each must show the voter's signature, so a liar cannot push the clock ahead.
    pub async fn voter(&self, notice: &Notice, voter: Hash) -> Result<Voter> {
        let arguments = json!({"election": notice.election, "voter": voter});
        let (Stage::Open, Some(terms)) = (notice.stage, &notice.terms) else {
            return self.query_agreed("voter", arguments).await;
        };
        let fingerprint = Terms::fingerprint(terms);
        let network = self.client().network();
        let config = network.current();
        let ask = |org| self.query_org::<Voter>(org, "voter", arguments.clone());
        let mut asked: FuturesUnordered<_> = config.members.iter().map(|member| ask(&member.name)).collect();
        let mut heard = Vec::new();
        let mut failure = misfit("too few agree on whether that link is on the roll");
        while let Some(answer) = asked.next().await {
            match answer {
                Ok(answer)
                    if answer.latest.as_ref().is_none_or(|stub| stub.is_signed(fingerprint, voter)) =>
                {
                    heard.push(answer);
                }
                Ok(_) => {}
                Err(error) => failure = error,
            }
            if let Some(voter) = combine(config, &heard) {
                return Ok(voter);
            }
        }
        Err(failure)
    }

    /// Relays a ballot, and returns once 2f+1 organisations hold it, so that any close will count it. It is safe to
    /// repeat.
    pub async fn cast(&self, election: &str, ballot: &Ballot) -> Result<Committed> {
        let Ballot { voter, clock, content, signature } = ballot;
        let arguments = json!({"election": election, "voter": voter, "clock": clock, "content": content, "signature": signature});
        let prepared = self.client().prepare(self.identity(), LEDGER, "cast", arguments.into()).await;
        let prepared = prepared.map_err(|error| match error.code() {
            "closed" => Error::refused("closed", format!("voting in {election:?} has closed")),
            _ => error.into(),
        })?;
        Ok(self.client().with_certain(true).submit_for(self.identity(), &prepared).await?)
    }

    /// All that the link's next ballot is made from, with its clock.
    pub(crate) async fn fill_in(
        &self,
        link: &Link,
        named: &BTreeMap<String, Vec<String>>,
    ) -> Result<(Paper, Answers, u64)> {
        let notice = self.notice(&link.election).await?;
        let paper = self.paper(&notice).await?;
        let answers = paper.answers(named)?;
        let latest = self.voter(&notice, link.key().public()).await?.latest;
        let now = clock_at(self.client().time(LEDGER).await?);
        let clock = now.max(latest.map_or(0, |latest| latest.clock.saturating_add(1)));
        Ok((paper, answers, clock))
    }

    /// Votes as a voter's browser does, and returns the tracker.
    pub async fn vote(
        &self,
        link: &Link,
        named: &BTreeMap<String, Vec<String>>,
    ) -> Result<(Hash, Committed)> {
        let (paper, answers, clock) = self.fill_in(link, named).await?;
        let ballot = paper.sign(&link.key(), clock, &answers);
        Ok((ballot.tracker(paper.fingerprint), self.cast(&link.election, &ballot).await?))
    }
}

/// The latest ballot that any has shown, with the status that f+1 give, once enough have been heard.
fn combine(config: &Config, heard: &[Voter]) -> Option<Voter> {
    let meets_every_holder = config.members.len() - config.certain() + config.faults() + 1;
    if heard.len() < config.certain().max(meets_every_holder) {
        return None;
    }
    let backers = |one: &Voter| {
        heard.iter().filter(|other| (other.status, other.weight) == (one.status, one.weight)).count()
    };
    let &Voter { status, weight, .. } = heard.iter().find(|one| backers(one) >= config.one_honest())?;
    let stubs = heard.iter().filter_map(|one| one.latest.clone());
    let latest = stubs.max_by_key(|&Stub { clock, tracker, .. }| (clock, tracker));
    let fate = if status == KeyStatus::OnRoll { Fate::Cast } else { Fate::Struck };
    let holders = heard.iter().filter(|one| one.latest == latest).count();
    let confirmed = latest.is_some() && holders >= config.one_honest();
    Some(Voter { status, weight, confirmed, fate: latest.is_some().then_some(fate), latest })
}
