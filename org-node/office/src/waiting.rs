//! Opening and closing, which wait for the organisations. Both go on when nobody waits, and are safe to repeat.

use std::time::Duration;

use orderless_elections::{Election, ElectionResult, Stage, secret::Progress};
use orderless_ledger::Proof;
use serde_json::json;
use tokio::time::{Instant, sleep};

use crate::{Elections, Error, Result, life::certified};

/// Between two questions whether it is done.
const PAUSE: Duration = Duration::from_millis(100);
/// What one step of a count may take on a slow machine with no sign of progress, for each voter and each ranking.
const STEP_PER_VOTER: Duration = Duration::from_millis(5);
const STEP_PER_RANKING: Duration = Duration::from_millis(15);

/// How long to wait.
#[derive(Clone, Copy, Debug)]
pub enum Patience {
    InAll(Duration),
    /// Since the trustees last moved on, and beyond what a step of this size takes.
    WhileMoving(Duration),
}

/// How a wait ended.
pub enum Waited<T> {
    Done(T),
    /// With how far the trustees have come, if the election is secret.
    Pending(Option<Progress>),
}

impl Elections {
    /// It is done when the terms are fixed, and for a secret election certified. `watch` sees each change.
    pub async fn open(
        &self,
        election: &str,
        patience: Patience,
        watch: impl FnMut(&Progress),
    ) -> Result<Waited<()>> {
        let mut wait = Wait::new(patience, watch);
        self.call("open", json!({"election": election})).await?;
        loop {
            let found = self.election(election).await?;
            if let Some(reason) = found.cancelled {
                return Err(Error::refused("cancelled", format!("{election:?} was cancelled: {reason}")));
            }
            if !found.draft.secret
                || (found.trustees.is_some() && self.terms_certificate(election).await?.is_some())
            {
                return Ok(Waited::Done(()));
            }
            if !wait.goes_on(self, &found, Duration::ZERO).await? {
                return Ok(Waited::Pending(wait.last));
            }
        }
    }

    /// It is done when the result is final, and then gives that with its certificate. `watch` sees each change.
    pub async fn close(
        &self,
        election: &str,
        patience: Patience,
        watch: impl FnMut(&Progress),
    ) -> Result<Waited<(ElectionResult, Proof)>> {
        let mut wait = Wait::new(patience, watch);
        self.call("close", json!({"election": election})).await?;
        let found = self.election(election).await?;
        loop {
            match self.certificate(election).await {
                Ok(certificate) => return Ok(Waited::Done((certified(&certificate)?, certificate))),
                Err(error) if error.code() == "not_final" => {}
                Err(error) => return Err(error),
            }
            if !wait.goes_on(self, &found, longest_step(&found)).await? {
                return Ok(Waited::Pending(wait.last));
            }
        }
    }
}

fn longest_step(Election { draft, roll, .. }: &Election) -> Duration {
    let ranked = draft.questions.iter().filter(|question| question.method.is_ranked()).count() as u32;
    (STEP_PER_VOTER + STEP_PER_RANKING * ranked).saturating_mul(roll.voters as u32)
}

struct Wait<W> {
    patience: Patience,
    watch: W,
    since: Instant,
    last: Option<Progress>,
}

impl<W: FnMut(&Progress)> Wait<W> {
    fn new(patience: Patience, watch: W) -> Self {
        Self { patience, watch, since: Instant::now(), last: None }
    }

    /// Looks at the progress and pauses, unless its patience is at an end.
    async fn goes_on(&mut self, elections: &Elections, found: &Election, step: Duration) -> Result<bool> {
        if found.draft.secret && found.stage != Stage::Draft {
            let progress = elections.progress(&found.election).await?;
            if self.last.as_ref() != Some(&progress) {
                (self.watch)(&progress);
                self.last = Some(progress);
                if let Patience::WhileMoving(_) = self.patience {
                    self.since = Instant::now();
                }
            }
        }
        let limit = match self.patience {
            Patience::InAll(limit) => limit,
            Patience::WhileMoving(limit) => limit + step,
        };
        if self.since.elapsed() >= limit {
            return Ok(false);
        }
        sleep(PAUSE).await;
        Ok(true)
    }
}
