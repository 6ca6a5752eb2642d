//! Sends the rows in rounds: sign, write to the journal with one sync, and commit while the next round is signed.

use std::{
    collections::{HashMap, HashSet, VecDeque},
    mem,
};

use anyhow::Result;
use futures::future::{join, join_all};
use indicatif::ProgressBar;
use orderless_client::{Client, Error, Identity, Prepared};
use orderless_ledger::{Blob, CallBody, Json, Refusal, Timestamp};
use orderless_saleroom::Saleroom;

use super::{
    journal::{Journal, RowKey, Signed},
    report::Report,
    schedule,
};
use crate::call::Target;

/// A row as a call.
pub struct Job {
    pub line: usize,
    pub key: RowKey,
    pub caller: Identity,
    pub arguments: Json,
    /// It is committed only after all rows of earlier turns.
    pub turn: u32,
    pub clock: Timestamp,
    /// What signs and submits it.
    pub client: Client,
}

pub struct Sender<'a> {
    pub target: &'a Target,
    /// Only if the rows are bids on a market.
    pub bidding: Option<Saleroom<'a>>,
    /// Whether a round may hold several ordered rows of one client.
    pub in_sequence: bool,
    pub journal: Journal,
    pub progress: &'a ProgressBar,
}

/// Lets each client's ordered rows share their turns.
pub fn arrange_in_sequence(jobs: &mut [Job], journal: &Journal) {
    let rows = jobs.iter().map(|job| (job.caller.client(), signed_call(journal, job).is_some()));
    let turns = schedule::turns_in_sequence(rows);
    jobs.iter_mut().zip(turns).for_each(|(job, turn)| job.turn = turn);
}

fn signed_call<'a>(journal: &'a Journal, job: &Job) -> Option<&'a Blob> {
    journal.rows().get(&job.key)?.call.as_ref()
}

/// Whether the lane did nothing for a call only because it was sent along with those ahead of it.
fn has_come_too_soon(call: &Prepared, error: &Error) -> bool {
    call.follows().is_some() && [CallBody::OUT_OF_SEQUENCE, CallBody::OVER_RATION].contains(&error.code())
}

/// Rounds with at most one row of each client.
fn one_by_one(jobs: Vec<&Job>) -> Vec<Vec<&Job>> {
    let ranks = schedule::ranks(jobs.iter().map(|job| job.caller.client()));
    let rounds = schedule::rounds(ranks.into_iter().zip(jobs).collect(), usize::MAX, |(rank, _)| (*rank, 0));
    rounds.into_iter().map(|round| round.into_iter().map(|(_, job)| job).collect()).collect()
}

impl Sender<'_> {
    /// Ends early when the network gives no answer for a row, since later rows must not overtake it.
    pub async fn send(mut self, rounds: &[Vec<Job>], report: &mut Report) -> Result<()> {
        let mut rounds: VecDeque<Vec<&Job>> = rounds.iter().map(|round| round.iter().collect()).collect();
        let mut ready = Vec::<(&Job, Prepared)>::new();
        let mut refused = Vec::new();
        // The rows whose calls in the journal have come to nothing, and are signed anew.
        let mut void = HashSet::new();
        while !(rounds.is_empty() && ready.is_empty()) {
            let round = rounds.pop_front().unwrap_or_default();
            let (committed, signed) = join(self.commit_round(&ready), self.sign_round(&round, &void)).await;

            let mut news = Vec::new();
            let mut trouble = None;
            let mut again = Vec::new();
            for ((job, call), result) in mem::take(&mut ready).into_iter().zip(committed) {
                match result {
                    Ok(()) => {
                        report.sent.insert(job.line);
                        news.push((job.key, Signed { clock: job.clock, call: None }));
                    }
                    Err(error) if has_come_too_soon(&call, &error) => again.push(job),
                    Err(error @ (Error::Refused(_) | Error::Late { .. })) => {
                        refused.push(job.key);
                        report.fail(job.line, error.code(), &error);
                    }
                    Err(error) => trouble = trouble.or(Some(error)),
                }
            }
            if again.is_empty() {
                for (job, result) in signed {
                    match result {
                        Ok(call) => ready.push((job, call)),
                        Err(Error::Refused(refusal)) => {
                            report.fail(job.line, &refusal.code, &refusal.message);
                            self.progress.inc(1);
                        }
                        Err(error) => trouble = trouble.or(Some(error)),
                    }
                }
            } else {
                // They go before the round that has just been signed, and singly, so that this cannot happen to them twice.
                void.extend(again.iter().map(|job| job.key));
                rounds = one_by_one(again).into_iter().chain([round]).chain(rounds).collect();
            }
            if let Some(error) = trouble {
                self.journal.record(news)?;
                return Err(error.into());
            }
            let signed = |(job, call): &(&Job, Prepared)| {
                (job.key, Signed { clock: job.clock, call: Some(call.to_bytes().into()) })
            };
            news.extend(ready.iter().map(signed));
            self.journal.record(news)?;
        }
        self.journal.finish(&refused)
    }

    fn saleroom_of<'a>(&'a self, job: &'a Job) -> Option<Saleroom<'a>> {
        self.bidding.map(|saleroom| Saleroom { client: &job.client, identity: &job.caller, ..saleroom })
    }

    async fn sign_round<'a>(
        &self,
        round: &[&'a Job],
        void: &HashSet<RowKey>,
    ) -> Vec<(&'a Job, Result<Prepared, Error>)> {
        let mut groups = Vec::<Vec<&Job>>::new();
        let mut places = HashMap::new();
        for &job in round {
            let mut place = groups.len();
            if self.in_sequence {
                place = *places.entry(job.caller.client()).or_insert(place);
            }
            match groups.get_mut(place) {
                Some(group) => group.push(job),
                None => groups.push(vec![job]),
            }
        }
        let signing = groups.iter().map(async |group| match group[..] {
            [job] => vec![self.sign(job, void).await],
            _ => self.sign_in_sequence(group).await,
        });
        let signed = join_all(signing).await;
        groups.into_iter().flatten().zip(signed.into_iter().flatten()).collect()
    }

    async fn sign(&self, job: &Job, void: &HashSet<RowKey>) -> Result<Prepared, Error> {
        let Target { ledger, function } = self.target;
        if let Some(call) = signed_call(&self.journal, job).filter(|_| !void.contains(&job.key)) {
            return Prepared::from_bytes(job.client.network().id(), call);
        }
        let prepared = match self.saleroom_of(job) {
            Some(saleroom) => saleroom.prepare_bid(Some(job.clock), &job.arguments).await,
            None => {
                job.client.prepare_at(&job.caller, job.clock, ledger, function, job.arguments.clone()).await
            }
        };
        prepared.map_err(blame_caller)
    }

    /// For new rows of one client.
    async fn sign_in_sequence(&self, jobs: &[&Job]) -> Vec<Result<Prepared, Error>> {
        let Target { ledger, function } = self.target;
        let Job { client, caller, .. } = jobs[0];
        let calls = jobs.iter().map(|job| (job.clock, job.arguments.clone())).collect();
        match client.prepare_in_order(caller, ledger, function, calls).await {
            Ok(calls) => calls.into_iter().map(|call| call.map_err(Error::Refused)).collect(),
            Err(error) => vec![Err(blame_caller(error)); jobs.len()],
        }
    }

    async fn commit_round(&self, round: &[(&Job, Prepared)]) -> Vec<Result<(), Error>> {
        let Some((first, _)) = round.first().filter(|_| self.in_sequence) else {
            return join_all(round.iter().map(|(job, call)| self.commit(job, call))).await;
        };
        let calls: Vec<Prepared> = round.iter().map(|(_, call)| call.clone()).collect();
        let results: Vec<_> = match first.client.submit_in_order(&calls).await {
            Ok(results) => results.into_iter().map(|result| result.map(drop)).collect(),
            Err(error) => vec![Err(error); calls.len()],
        };
        let is_again = |(call, result): &(&Prepared, &Result<(), Error>)| {
            result.as_ref().is_err_and(|error| has_come_too_soon(call, error))
        };
        let again = calls.iter().zip(&results).filter(is_again).count();
        self.progress.inc((calls.len() - again) as u64);
        results
    }

    async fn commit(&self, job: &Job, call: &Prepared) -> Result<(), Error> {
        let result = match self.saleroom_of(job) {
            Some(saleroom) => saleroom.submit_bid(call, &job.arguments).await.map(drop),
            None => job.client.submit_for(&job.caller, call).await.map(drop),
        };
        self.progress.inc(1);
        result
    }
}

/// A private ledger takes each row in its caller's own session. The command's own was let in when it started, so a
/// denial is that row's fault alone.
pub fn blame_caller(error: Error) -> Error {
    match error {
        Error::Denied(cause) => Refusal::new(Refusal::BAD_CERTIFICATE, cause).into(),
        error => error,
    }
}
