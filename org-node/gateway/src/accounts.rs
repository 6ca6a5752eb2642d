//! Each identity's allowance of requests, and its key once that has been read.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex},
    time::Instant,
};

use axum::http::StatusCode;
use orderless_ledger::ClientId;

use crate::{Limits, limits::CACHED_CALLERS, lock, problem::Problem, sessions::Session};

/// One identity's allowance and key. All its tokens share them.
pub(crate) struct Account {
    credit: f64,
    credited: Instant,
    held: u32,
    /// With the time at which the wallet was read.
    pub session: Option<(Arc<Session>, Instant)>,
}

impl Account {
    fn spend(&mut self, rate: u32, now: Instant) -> bool {
        let earned = now.saturating_duration_since(self.credited).as_secs_f64() * f64::from(rate);
        self.credit = (self.credit + earned).min(2.0 * f64::from(rate));
        self.credited = now.max(self.credited);
        let allowed = self.credit >= 1.0;
        self.credit -= f64::from(allowed);
        allowed
    }
}

#[derive(Default)]
struct Table {
    by_client: HashMap<ClientId, Account>,
    held: u32,
}

#[derive(Default)]
pub(crate) struct Accounts(Mutex<Table>);

impl Accounts {
    /// Counts one more request against a client, if there is room.
    pub fn admit(&self, limits: &Limits, client: &ClientId) -> Result<(), Problem> {
        let now = Instant::now();
        let Table { by_client, held } = &mut *lock(&self.0);
        if by_client.len() >= CACHED_CALLERS + *held as usize {
            by_client.retain(|_, account| account.held != 0);
        }
        let fresh = || Account { credit: f64::INFINITY, credited: now, held: 0, session: None };
        let account = by_client.entry(client.clone()).or_insert_with(fresh);
        let rate = limits.requests_per_second;
        if rate > 0 && !account.spend(rate, now) {
            let detail = format!("an identity may send {rate} requests a second; try again shortly");
            return Err(Problem::new(StatusCode::TOO_MANY_REQUESTS, "rate_limited", detail));
        }
        let limit = limits.open_requests;
        if *held >= limit || account.held >= limit / 2 {
            let detail =
                format!("the gateway keeps {limit} requests open, and half as many for one identity");
            return Err(Problem::busy(detail));
        }
        *held += 1;
        account.held += 1;
        Ok(())
    }

    pub fn release(&self, client: &ClientId) {
        let Table { by_client, held } = &mut *lock(&self.0);
        *held -= 1;
        if let Some(account) = by_client.get_mut(client) {
            account.held -= 1;
        }
    }

    /// Only for a client that has been admitted and not yet released.
    pub fn with<T>(&self, client: &ClientId, work: impl FnOnce(&mut Account) -> T) -> T {
        work(lock(&self.0).by_client.get_mut(client).expect("an account that holds anything is kept"))
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn an_allowance_is_a_burst_and_then_a_rate() {
        let start = Instant::now();
        let mut account = Account { credit: f64::INFINITY, credited: start, held: 0, session: None };
        let mut allowed =
            |millis| (0..100).filter(|_| account.spend(10, start + Duration::from_millis(millis))).count();
        assert_eq!([0, 0, 500, 60_000].map(&mut allowed), [20, 0, 5, 20]);
    }
}
