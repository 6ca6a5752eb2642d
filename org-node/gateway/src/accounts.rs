//! Each identity's allowance of requests, and its key once that has been read.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex},
    time::Instant,
};

use axum::http::StatusCode;
use orderless_ledger::ClientId;

use crate::{
    Limits, allowances::Allowances, limits::CACHED_CALLERS, lock, problem::Problem, sessions::Session,
};

/// One identity's open requests and key. All its tokens share them.
#[derive(Default)]
pub(crate) struct Account {
    held: u32,
    /// With the time at which the wallet was read.
    pub session: Option<(Arc<Session>, Instant)>,
}

#[derive(Default)]
struct Table {
    by_client: HashMap<ClientId, Account>,
    held: u32,
}

pub(crate) struct Accounts {
    pub allowances: Allowances<ClientId>,
    table: Mutex<Table>,
}

impl Accounts {
    pub fn new(limits: &Limits) -> Self {
        Self { allowances: Allowances::new("identity", limits.requests_per_second), table: Mutex::default() }
    }

    /// Counts one more request against a client, if there is room.
    pub fn admit(&self, limits: &Limits, client: &ClientId) -> Result<(), Problem> {
        if !self.allowances.spend(client, Instant::now()) {
            let rate = limits.requests_per_second;
            let detail = format!("an identity may send {rate} requests a second; try again shortly");
            return Err(Problem::new(StatusCode::TOO_MANY_REQUESTS, "rate_limited", detail));
        }
        let Table { by_client, held } = &mut *lock(&self.table);
        if by_client.len() >= CACHED_CALLERS + *held as usize {
            by_client.retain(|_, account| account.held != 0);
        }
        let account = by_client.entry(client.clone()).or_default();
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
        let Table { by_client, held } = &mut *lock(&self.table);
        *held -= 1;
        if let Some(account) = by_client.get_mut(client) {
            account.held -= 1;
        }
    }

    /// Only for a client that has been admitted and not yet released.
    pub fn with<T>(&self, client: &ClientId, work: impl FnOnce(&mut Account) -> T) -> T {
        work(lock(&self.table).by_client.get_mut(client).expect("an account that holds anything is kept"))
    }
}
