//! Sends the rows in rounds: sign, write to the journal with one sync, and commit while the next round is signed.

use std::mem;

use anyhow::Result;
use futures::future::{join, join_all};
use indicatif::ProgressBar;
use orderless_client::{Client, Error, Identity, Prepared};
use orderless_ledger::{Json, Refusal, Timestamp};
use orderless_saleroom::Saleroom;

use super::{
    journal::{Journal, RowKey, Signed},
    report::Report,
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
    pub journal: Journal,
    pub progress: &'a ProgressBar,
}

impl Sender<'_> {
    /// Ends early when the network gives no answer for a row, since later rows must not overtake it.
    pub async fn send(mut self, rounds: &[Vec<Job>], report: &mut Report) -> Result<()> {
        let mut ready = Vec::<(&Job, Prepared)>::new();
        let mut refused = Vec::new();
        for round in rounds.iter().map(Vec::as_slice).chain([&[][..]]) {
            let committing =
                join_all(mem::take(&mut ready).into_iter().map(|(job, call)| self.commit(job, call)));
            let (committed, signed) =
                join(committing, join_all(round.iter().map(|job| self.sign(job)))).await;

            let mut news = Vec::new();
            let mut trouble = None;
            for (job, result) in committed {
                match result {
                    Ok(()) => {
                        report.sent.insert(job.line);
                        news.push((job.key, Signed { clock: job.clock, call: None }));
                    }
                    Err(error @ (Error::Refused(_) | Error::Late { .. })) => {
                        refused.push(job.key);
                        report.fail(job.line, error.code(), &error);
                    }
                    Err(error) => trouble = trouble.or(Some(error)),
                }
            }
            for (job, result) in round.iter().zip(signed) {
                match result {
                    Ok(call) => ready.push((job, call)),
                    Err(Error::Refused(refusal)) => {
                        report.fail(job.line, &refusal.code, &refusal.message);
                        self.progress.inc(1);
                    }
                    Err(error) => trouble = trouble.or(Some(error)),
                }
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

    async fn sign(&self, job: &Job) -> Result<Prepared, Error> {
        let Target { ledger, function } = self.target;
        if let Some(call) = self.journal.rows().get(&job.key).and_then(|signed| signed.call.as_ref()) {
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

    async fn commit<'a>(&self, job: &'a Job, call: Prepared) -> (&'a Job, Result<(), Error>) {
        let result = match self.saleroom_of(job) {
            Some(saleroom) => saleroom.submit_bid(&call, &job.arguments).await.map(drop),
            None => job.client.submit_for(&job.caller, &call).await.map(drop),
        };
        self.progress.inc(1);
        (job, result)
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
