//! Allowances of requests: a burst, and then a rate.
//!
//! Each gateway decides from its own memory. Those on one database tell it a few times a second what was spent, and
//! learn what is left. What they let through too many in between is a debt, so over time the rate holds for all together.

use std::{
    collections::{BTreeMap, HashMap},
    hash::Hash,
    sync::Mutex,
    time::Instant,
};

use orderless_ledger::encode;
use orderless_sql::SqlError;
use serde::Serialize;
use tokio::time::sleep;

use crate::{
    limits::{ALLOWANCE_INTERVAL, CACHED_CALLERS},
    lock,
    store::{Postgres, values},
};

/// Who spends less than the rate divided by this at a gateway is not reported. It takes more gateways than that for
/// such spending to exceed the rate.
const NEGLIGIBLE: f64 = 16.0;

/// `$3` is the rate, and the burst is twice that. A new row has the burst less what was spent.
const REPORT: &str = "
    INSERT INTO allowances AS kept
    SELECT holder, 2 * $3::float8 - spent, now() FROM unnest($1::bytea[], $2::float8[]) AS reported (holder, spent)
    ON CONFLICT (holder) DO UPDATE SET
        credit = least(2 * $3, kept.credit + $3 * greatest(0, extract(epoch FROM now() - kept.counted)::float8))
            - (2 * $3 - excluded.credit),
        counted = greatest(kept.counted, now())
    RETURNING holder, credit";

struct Allowance {
    credit: f64,
    credited: Instant,
    /// Since the last report.
    spent: f64,
    /// Whether a request has been refused since then.
    has_refused: bool,
}

impl Allowance {
    fn full(now: Instant) -> Self {
        Self { credit: f64::INFINITY, credited: now, spent: 0.0, has_refused: false }
    }

    fn credit_at(&self, rate: f64, now: Instant) -> f64 {
        (self.credit + now.saturating_duration_since(self.credited).as_secs_f64() * rate).min(2.0 * rate)
    }

    fn spend(&mut self, rate: f64, now: Instant) -> bool {
        self.credit = self.credit_at(rate, now);
        self.credited = now.max(self.credited);
        let allowed = self.credit >= 1.0;
        self.credit -= f64::from(allowed);
        self.spent += f64::from(allowed);
        self.has_refused |= !allowed;
        allowed
    }
}

pub(crate) struct Allowances<Holder> {
    /// Tells these from others in the database.
    kind: &'static str,
    /// Requests a second. 0 turns the limit off.
    rate: f64,
    by_holder: Mutex<HashMap<Holder, Allowance>>,
}

impl<Holder: Clone + Eq + Hash + Serialize> Allowances<Holder> {
    pub fn new(kind: &'static str, rate: u32) -> Self {
        Self { kind, rate: rate.into(), by_holder: Mutex::default() }
    }

    /// Counts one request, unless nothing is left.
    pub fn spend(&self, holder: &Holder, now: Instant) -> bool {
        if self.rate == 0.0 {
            return true;
        }
        let mut by_holder = lock(&self.by_holder);
        if let Some(allowance) = by_holder.get_mut(holder) {
            return allowance.spend(self.rate, now);
        }
        if by_holder.len() >= CACHED_CALLERS {
            // The emptiest are the last to be forgotten.
            by_holder.retain(|_, allowance| allowance.credit_at(self.rate, now) < self.rate);
            if by_holder.len() >= CACHED_CALLERS / 2 {
                by_holder.clear();
            }
        }
        by_holder.entry(holder.clone()).or_insert(Allowance::full(now)).spend(self.rate, now)
    }

    /// While the database is down, each gateway keeps to the rate by itself.
    pub async fn share(&self, database: &Postgres) -> ! {
        loop {
            sleep(ALLOWANCE_INTERVAL).await;
            self.report(database).await.ok();
        }
    }

    async fn report(&self, database: &Postgres) -> Result<(), SqlError> {
        let least = self.rate * ALLOWANCE_INTERVAL.as_secs_f64() / NEGLIGIBLE;
        // In one order, so that two statements cannot wait for each other.
        let mut reported = BTreeMap::new();
        for (holder, allowance) in lock(&self.by_holder).iter_mut() {
            let spent = std::mem::take(&mut allowance.spent);
            if std::mem::take(&mut allowance.has_refused) || spent > least {
                let digest = database.cipher().digest(&encode(&(self.kind, holder)));
                reported.insert(digest.to_vec(), (holder.clone(), spent));
            }
        }
        if reported.is_empty() {
            return Ok(());
        }
        let (digests, spent): (Vec<_>, Vec<_>) =
            reported.iter().map(|(digest, (_, spent))| (digest.clone(), *spent)).unzip();
        let rows = database.query(REPORT, values![digests, spent, self.rate]).await?;
        let mut by_holder = lock(&self.by_holder);
        for row in rows {
            let holder = reported.get(row.get::<_, &[u8]>(0)).map(|(holder, _)| holder);
            if let Some(allowance) = holder.and_then(|holder| by_holder.get_mut(holder)) {
                allowance.credit = row.get::<_, f64>(1) - allowance.spent;
                allowance.credited = Instant::now();
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use orderless_sql::testing::Server;

    use super::*;
    use crate::store::tests::database;

    #[test]
    fn an_allowance_is_a_burst_and_then_a_rate() {
        let start = Instant::now();
        let allowances = Allowances::new("test", 10);
        let allowed =
            |millis| (0..100).filter(|_| allowances.spend(&1, start + Duration::from_millis(millis))).count();
        assert_eq!([0, 0, 500, 60_000].map(allowed), [20, 0, 5, 20]);
    }

    #[tokio::test]
    async fn what_gateways_let_through_too_many_is_a_debt_at_each() {
        let server = Server::start();
        let database = database(&server);
        let gateways: Vec<_> = (0..60).map(|_| Allowances::new("test", 1)).collect();
        for gateway in &gateways {
            let now = Instant::now();
            assert_eq!((0..9).filter(|_| gateway.spend(&"ann", now)).count(), 2);
            gateway.report(&database).await.unwrap();
        }
        let later = Instant::now() + Duration::from_secs(10);
        assert!(!gateways[59].spend(&"ann", later));
        assert!(gateways[59].spend(&"bob", later));
        assert!(gateways[59].spend(&"ann", later + Duration::from_secs(120)));
    }
}
