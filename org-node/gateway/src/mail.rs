//! The mail that a gateway sends in the background, and how often lost links may be asked for.

use std::{
    collections::{HashMap, VecDeque},
    hash::{BuildHasher, RandomState},
    sync::{Arc, Mutex},
    time::{Duration, Instant},
};

use axum::http::StatusCode;
use orderless_ledger::encode;
use orderless_office::invitations::{LOST_LINK_PERIOD, LOST_LINKS_EACH};
use tokio::{
    sync::{RwLock, Semaphore},
    time::timeout,
};

use crate::{
    limits::{CLOSING_TIMEOUT, LOST_LINKS_PER_MINUTE},
    lock,
    problem::Problem,
    store::{Postgres, values},
};

/// Counts the recent requests for an address and those of the last minute, and adds one if both leave room. Requests
/// at the same moment may all find room; a register's outbox counts exactly what one voter is sent.
const ASK_FOR_LINK: &str = "
    WITH counts AS (
        SELECT
            (SELECT count(*) FROM lost_links WHERE address = $1 AND expires > now()) < $3 AS address_may,
            (SELECT count(*) FROM lost_links WHERE expires > now() + make_interval(secs => $2::float8 - 60)) < $4 AS all_may
    ), added AS (
        INSERT INTO lost_links SELECT $1, now() + make_interval(secs => $2) FROM counts WHERE address_may AND all_may
    )
    SELECT * FROM counts";

pub(crate) struct Mail {
    /// Each piece of work holds it for reading.
    working: Arc<RwLock<()>>,
    /// Room for the lost links that wait for their turn.
    pub lost_link_queue: Semaphore,
    /// One lost link is mailed at a time, so strangers cannot use up the mail server's connections.
    pub lost_link_turn: tokio::sync::Mutex<()>,
    requests: Mutex<Requests>,
    /// Takes the place of `requests`.
    database: Option<Postgres>,
}

/// Recent requests for lost links, whether or not their addresses are on a roll. It holds only hashes of those.
#[derive(Default)]
struct Requests {
    hasher: RandomState,
    oldest_first: VecDeque<(Instant, u64)>,
    counts: HashMap<u64, usize>,
}

impl Mail {
    pub fn new(database: Option<Postgres>) -> Self {
        Self {
            working: Arc::default(),
            lost_link_queue: Semaphore::new(LOST_LINKS_PER_MINUTE),
            lost_link_turn: tokio::sync::Mutex::default(),
            requests: Mutex::default(),
            database,
        }
    }

    /// Runs work that outlasts its request.
    pub async fn spawn(&self, work: impl Future<Output = ()> + Send + 'static) {
        let working = self.working.clone().read_owned().await;
        tokio::spawn(async move {
            work.await;
            drop(working);
        });
    }

    /// Gives the mails that are being handed over a few seconds, so that their fate is known.
    pub async fn finish(&self) {
        timeout(CLOSING_TIMEOUT, self.working.write()).await.ok();
    }

    pub async fn admit_lost_link(&self, election: &str, email: &str) -> Result<(), Problem> {
        let Some(database) = &self.database else {
            return lock(&self.requests).admit(election, email, Instant::now());
        };
        let address = database.cipher().digest(&encode(&(election, tidy(email)))).to_vec();
        let period = LOST_LINK_PERIOD.as_secs_f64();
        let values = values![address, period, LOST_LINKS_EACH as i64, LOST_LINKS_PER_MINUTE as i64];
        let counts = database.query(ASK_FOR_LINK, values).await?.remove(0);
        match (counts.get(0), counts.get(1)) {
            (false, _) => Err(asked_too_often()),
            (true, false) => Err(too_many()),
            (true, true) => Ok(()),
        }
    }
}

fn tidy(email: &str) -> String {
    email.trim().to_lowercase()
}

fn asked_too_often() -> Problem {
    let detail = format!("a link can be asked for {LOST_LINKS_EACH} times an hour for one address");
    Problem::new(StatusCode::TOO_MANY_REQUESTS, "asked_too_often", detail)
}

fn too_many() -> Problem {
    Problem::busy("too many links are being asked for; try again in a minute")
}

impl Requests {
    fn admit(&mut self, election: &str, email: &str, now: Instant) -> Result<(), Problem> {
        while let Some((_, address)) = self.oldest_first.pop_front_if(|(at, _)| now - *at >= LOST_LINK_PERIOD)
        {
            if let Some(count) = self.counts.remove(&address).filter(|count| *count > 1) {
                self.counts.insert(address, count - 1);
            }
        }
        let address = self.hasher.hash_one((election, tidy(email)));
        if self.counts.get(&address).is_some_and(|count| *count >= LOST_LINKS_EACH) {
            return Err(asked_too_often());
        }
        let earlier = self.oldest_first.iter().nth_back(LOST_LINKS_PER_MINUTE - 1);
        if earlier.is_some_and(|(at, _)| now - *at < Duration::from_secs(60)) {
            return Err(too_many());
        }
        self.oldest_first.push_back((now, address));
        *self.counts.entry(address).or_default() += 1;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lost_links_are_limited_for_each_address_and_for_all() {
        let start = Instant::now();
        let mut requests = Requests::default();
        let mut admits =
            |email: &str, seconds| requests.admit("e", email, start + Duration::from_secs(seconds)).is_ok();
        assert_eq!([0, 1, 2, 3].map(|seconds| admits("ada@example.org", seconds)), [true, true, true, false]);
        assert!(!admits(" ADA@example.org", 3599));
        assert_eq!([3600, 3600].map(|seconds| admits("ada@example.org", seconds)), [true, false]);
        let flood = (0..1000).filter(|number| admits(&format!("{number}@example.org"), 4000)).count();
        assert_eq!(flood, LOST_LINKS_PER_MINUTE);
        assert!(admits("bob@example.org", 4060));
    }
}
