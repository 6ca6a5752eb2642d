//! Sends each webhook its events, from one gateway at a time. No event is given up, and none overtakes one that has failed.

use std::{convert::Infallible, sync::Arc, time::Duration};

use futures::future::join_all;
use orderless_saleroom::is_market;
use tokio::time::sleep;

use crate::{
    Shared,
    limits::{
        WEBHOOK_BLOCKED_PAUSE, WEBHOOK_FIRST_PAUSE, WEBHOOK_LONGEST_PAUSE, WEBHOOK_LONGEST_RETRY_AFTER,
    },
    now,
    problem::Problem,
    store::blocking,
    subscriptions::{Batch, Feed},
    webhooks::{Endpoint, Failure, LATE, Message, State, Status},
};

/// Sends until it is dropped.
pub(crate) async fn send_all(shared: &Arc<Shared>) {
    join_all(shared.webhooks.iter().map(|endpoint| take_turns(shared, endpoint))).await;
    std::future::pending().await
}

/// Sends whenever this gateway has the endpoint's lease.
async fn take_turns(shared: &Arc<Shared>, endpoint: &Endpoint) {
    let labels = [endpoint.settings.name.as_str()];
    loop {
        let lease = shared.leases.take(&endpoint.key()).await;
        tokio::select! {
            biased;
            () = lease.lost() => {}
            () = keep_sending(shared, endpoint) => {}
        }
        shared.metrics.webhook_backlog.remove_label_values(&labels).ok();
        shared.metrics.webhook_failing.remove_label_values(&labels).ok();
    }
}

async fn keep_sending(shared: &Arc<Shared>, endpoint: &Endpoint) {
    loop {
        if let Ok(state) = State::load(&shared.records, endpoint).await {
            let mut sender = Sender { shared, endpoint, state };
            let Err(problem) = sender.send().await;
            sender.note_blocked(&problem).await;
        }
        sleep(WEBHOOK_BLOCKED_PAUSE).await;
    }
}

struct Sender<'a> {
    shared: &'a Arc<Shared>,
    endpoint: &'a Endpoint,
    /// As it is stored.
    state: State,
}

impl Sender<'_> {
    /// Fails when the events cannot be read, or the state cannot be stored.
    async fn send(&mut self) -> Result<Infallible, Problem> {
        let home = self.shared.home.clone();
        let reader = self.endpoint.reader.clone();
        let found = blocking(move || Ok(home.find(&reader)?)).await?;
        let reader = found.ok_or_else(|| Problem::forbidden("its identity is no longer in the wallet"))?;
        let mut feed = Feed::open(self.shared, &self.endpoint.settings.ledger, reader).await?;
        let start = self.start(&mut feed).await?;
        self.store(State { after: Some(start), ..self.state.clone() }).await?;
        self.check_event_names().await?;
        loop {
            let batch = feed.read(self.state.after.unwrap_or(start)).await?;
            self.send_batch(&feed, &batch).await?;
        }
    }

    /// A misspelt name would match nothing, and the events that it means would be passed over for good.
    async fn check_event_names(&self) -> Result<(), Problem> {
        let settings = &self.endpoint.settings;
        if settings.events.is_empty() {
            return Ok(());
        }
        let client = &self.shared.client;
        let schema = client.schema(&settings.ledger).await?;
        let mut known: Vec<&str> = schema.events.iter().map(|event| event.name.as_str()).collect();
        if is_market(client.network().current(), &settings.ledger) {
            known.extend(["price", "outbid"]);
        }
        known.push(LATE);
        match settings.events.iter().find(|name| !known.contains(&name.as_str())) {
            Some(name) => Err(Problem::bad_request(format!(
                "`events` names {name:?}, and the events of {} are: {}",
                settings.ledger,
                known.join(", ")
            ))),
            None => Ok(()),
        }
    }

    async fn start(&self, feed: &mut Feed) -> Result<u64, Problem> {
        match self.state.after {
            Some(after) if feed.knows(after).await? => Ok(after),
            Some(_) => {
                let webhook = self.endpoint.settings.name.as_str();
                tracing::warn!(webhook, "the log of events is a new one, so all events are sent again");
                Ok(0)
            }
            None if self.endpoint.settings.history => Ok(0),
            None => feed.present().await,
        }
    }

    /// After a failure it returns, so that the event is read again under the policy then in force.
    async fn send_batch(&mut self, feed: &Feed, batch: &Batch) -> Result<(), Problem> {
        let settings = &self.endpoint.settings;
        for (id, notice) in &batch.events {
            let message = Message::new(&settings.ledger, *id, notice)?;
            if !message.is_among(&settings.events) {
                continue;
            }
            if !feed.still_reads(batch).await? {
                return Ok(());
            }
            let attempt = self.endpoint.deliver(&message).await;
            let outcome = if attempt.is_ok() { "delivered" } else { "failed" };
            self.shared.metrics.webhook_attempts.with_label_values(&[settings.name.as_str(), outcome]).inc();
            match attempt {
                Ok(()) => self.advance(feed, *id, self.state.delivered + 1).await?,
                Err(failure) => return self.wait_after(feed, *id - 1, failure).await,
            }
        }
        self.advance(feed, batch.last, self.state.delivered).await
    }

    async fn advance(&mut self, feed: &Feed, after: u64, delivered: u64) -> Result<(), Problem> {
        let backlog = feed.count_after(after);
        self.store(State {
            status: Status::Active,
            after: Some(after),
            backlog,
            delivered,
            ..State::default()
        })
        .await
    }

    async fn wait_after(&mut self, feed: &Feed, after: u64, failure: Failure) -> Result<(), Problem> {
        let Failure { cause, retry_after, is_gone } = failure;
        let failures = self.state.failures.saturating_add(1);
        let pause = backoff(failures).max(retry_after.min(WEBHOOK_LONGEST_RETRY_AFTER));
        tracing::warn!(webhook = self.endpoint.settings.name, cause, failures, "a webhook was not taken");
        let state = State {
            status: if is_gone { Status::Gone } else { Status::Retrying },
            after: Some(after),
            backlog: feed.count_after(after),
            delivered: self.state.delivered,
            failures,
            error: Some(cause),
            next_attempt: (!is_gone).then(|| now() + pause),
        };
        self.store(state).await?;
        if is_gone {
            std::future::pending::<()>().await;
        }
        sleep(pause).await;
        Ok(())
    }

    async fn note_blocked(&mut self, problem: &Problem) {
        let error = Some(problem.detail().to_owned());
        if self.state.error != error {
            tracing::warn!(webhook = self.endpoint.settings.name, cause = error, "a webhook is blocked");
        }
        self.store(State { status: Status::Blocked, error, next_attempt: None, ..self.state.clone() })
            .await
            .ok();
    }

    async fn store(&mut self, state: State) -> Result<(), Problem> {
        let labels = [self.endpoint.settings.name.as_str()];
        self.shared.metrics.webhook_backlog.with_label_values(&labels).set(state.backlog as i64);
        self.shared.metrics.webhook_failing.with_label_values(&labels).set(state.error.is_some().into());
        if state != self.state {
            state.store(&self.shared.records, self.endpoint).await?;
            self.state = state;
        }
        Ok(())
    }
}

/// It doubles with each failure, less a random part, so that many senders do not come back at once.
fn backoff(failures: u32) -> Duration {
    let doubled = WEBHOOK_FIRST_PAUSE.saturating_mul(2_u32.saturating_pow(failures - 1));
    doubled.min(WEBHOOK_LONGEST_PAUSE).mul_f64(rand::random_range(0.75..=1.0))
}
