//! Who sends a request, and whether there is room for it. A handler that takes a [`Caller`] needs a token.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex},
    time::Instant,
};

use axum::{
    extract::FromRequestParts,
    http::{StatusCode, header, request::Parts},
};
use orderless_client::Identity;
use orderless_ledger::ClientId;
use prometheus::IntGauge;

use crate::{
    Grant, Limits, Shared,
    connections::{Activity, InUse},
    limits::{CACHED_CALLERS, CERTIFICATE_AGE},
    lock,
    problem::Problem,
    store::blocking,
    unread::Asker,
};

/// What an identity can hold open.
#[derive(Clone, Copy)]
pub(crate) enum Held {
    Request,
    Stream,
}

impl Held {
    fn limit(self, limits: &Limits) -> (u32, &'static str) {
        match self {
            Self::Request => (limits.open_requests, "requests"),
            Self::Stream => (limits.streams, "streams"),
        }
    }

    fn gauge(self, shared: &Shared) -> &IntGauge {
        match self {
            Self::Request => &shared.metrics.open_requests,
            Self::Stream => &shared.metrics.streams,
        }
    }
}

/// One identity's allowance and key. All its tokens share them.
struct Account {
    credit: f64,
    credited: Instant,
    held: [u32; 2],
    identity: Option<(Identity, Instant)>,
}

impl Account {
    fn spend(&mut self, rate: u32, now: Instant) -> bool {
        let earned = now.saturating_duration_since(self.credited).as_secs_f64() * f64::from(rate);
        (self.credit, self.credited) =
            ((self.credit + earned).min(2.0 * f64::from(rate)), now.max(self.credited));
        let allowed = self.credit >= 1.0;
        self.credit -= f64::from(allowed);
        allowed
    }
}

#[derive(Default)]
struct Accounts {
    by_client: HashMap<ClientId, Account>,
    held: [u32; 2],
}

#[derive(Default)]
pub(crate) struct Callers(Mutex<Accounts>);

/// A request or stream that counts against the limits until it is dropped.
pub(crate) struct Slot {
    shared: Arc<Shared>,
    client: ClientId,
    kind: Held,
}

impl Slot {
    pub fn take(shared: &Arc<Shared>, client: &ClientId, kind: Held) -> Result<Self, Problem> {
        let (limits, now) = (&shared.config.limits, Instant::now());
        let Accounts { by_client, held } = &mut *lock(&shared.callers.0);
        if by_client.len() >= CACHED_CALLERS + (held[0] + held[1]) as usize {
            by_client.retain(|_, account| account.held != [0, 0]);
        }
        let fresh = || Account { credit: f64::INFINITY, credited: now, held: [0, 0], identity: None };
        let account = by_client.entry(client.clone()).or_insert_with(fresh);
        let rate = limits.requests_per_second;
        if matches!(kind, Held::Request) && rate > 0 && !account.spend(rate, now) {
            let detail = format!("an identity may send {rate} requests a second; try again shortly");
            return Err(Problem::new(StatusCode::TOO_MANY_REQUESTS, "rate_limited", detail));
        }
        let ((limit, what), index) = (kind.limit(limits), kind as usize);
        if held[index] >= limit || account.held[index] >= limit / 2 {
            let detail = format!("the gateway keeps {limit} {what} open, and half as many for one identity");
            return Err(Problem::busy(detail));
        }
        (held[index], account.held[index]) = (held[index] + 1, account.held[index] + 1);
        kind.gauge(shared).inc();
        Ok(Self { shared: shared.clone(), client: client.clone(), kind })
    }

    fn with_account<T>(&self, work: impl FnOnce(&mut Account) -> T) -> T {
        let mut accounts = lock(&self.shared.callers.0);
        work(accounts.by_client.get_mut(&self.client).expect("an account with a slot is kept"))
    }
}

impl Drop for Slot {
    fn drop(&mut self) {
        let Accounts { by_client, held } = &mut *lock(&self.shared.callers.0);
        held[self.kind as usize] -= 1;
        if let Some(account) = by_client.get_mut(&self.client) {
            account.held[self.kind as usize] -= 1;
        }
        self.kind.gauge(&self.shared).dec();
    }
}

/// The holder of a valid token, whose request has been let in.
pub(crate) struct Caller {
    pub grant: Grant,
    pub connection: Option<InUse>,
    slot: Slot,
}

impl Caller {
    pub fn shared(&self) -> &Arc<Shared> {
        &self.slot.shared
    }

    /// The caller's key and certificate.
    pub async fn identity(&self) -> Result<Identity, Problem> {
        let cached = self.slot.with_account(|account| account.identity.clone());
        if let Some((identity, _)) = cached.filter(|(_, read)| read.elapsed() < CERTIFICATE_AGE) {
            return Ok(identity);
        }
        let (home, client) = (self.shared().home.clone(), self.grant.client.clone());
        let found = blocking(move || Ok(home.find(&client)?)).await?;
        let missing = || Problem::forbidden(format!("the gateway holds no key for {}", self.grant.client));
        let found = found.ok_or_else(missing)?;
        Ok(self.slot.with_account(|account| {
            // An identity knows which organisations have its certificate, so it stays unless it has been renewed.
            let same = |known: &Identity| known.credential().certificate == found.credential().certificate;
            let identity = account.identity.take().map(|(known, _)| known).filter(same).unwrap_or(found);
            account.identity.insert((identity, Instant::now())).0.clone()
        }))
    }
}

impl FromRequestParts<Arc<Shared>> for Caller {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, shared: &Arc<Shared>) -> Result<Self, Problem> {
        let value = parts.headers.get(header::AUTHORIZATION).and_then(|value| value.to_str().ok());
        let bearer = value.and_then(|value| value.split_once(' '));
        let Some((_, token)) = bearer.filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer")) else {
            let detail = "send `Authorization: Bearer TOKEN`; `orderless identity token NAME` makes a token";
            return Err(Problem::unauthorized(detail));
        };
        let grant = shared.tokens.check(token.trim())?;
        let grant = grant.ok_or_else(|| Problem::unauthorized("the token is unknown, expired or revoked"))?;
        let connection = parts.extensions.get::<Activity>().map(Activity::begin);
        if let Some(asker) = parts.extensions.get::<Asker>() {
            asker.note(&grant.client);
        }
        Ok(Self { slot: Slot::take(shared, &grant.client, Held::Request)?, grant, connection })
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn an_allowance_is_a_burst_and_then_a_rate() {
        let start = Instant::now();
        let mut account = Account { credit: f64::INFINITY, credited: start, held: [0, 0], identity: None };
        let mut allowed =
            |millis| (0..100).filter(|_| account.spend(10, start + Duration::from_millis(millis))).count();
        assert_eq!([0, 0, 500, 60_000].map(&mut allowed), [20, 0, 5, 20]);
    }
}
