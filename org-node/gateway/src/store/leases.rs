//! Leases: work that one gateway at a time may do.
//!
//! A holder renews its lease in the background. If it cannot, it counts the lease as lost before the database would
//! give it to another.

use std::{
    collections::HashSet,
    sync::{Arc, Mutex, mpsc},
    time::Duration,
};

use orderless_sql::SqlError;
use tokio::{
    sync::watch,
    task::JoinHandle,
    time::{Instant, sleep, timeout_at},
};

use super::{
    backend::Backend,
    postgres::{Postgres, values},
};
use crate::{
    limits::{LEASE_LIFE, LEASE_RENEWAL},
    lock,
    problem::Problem,
};

/// How long dropping a lease waits for the database, so that a command that ends leaves it free.
const RELEASE_TIMEOUT: Duration = Duration::from_millis(500);

const TAKE: &str = "
    INSERT INTO leases VALUES ($1, $2, now() + make_interval(secs => $3))
    ON CONFLICT (name) DO UPDATE SET holder = excluded.holder, expires = excluded.expires
    WHERE leases.expires < now()
    RETURNING 1";
const RENEW: &str = "UPDATE leases SET expires = now() + make_interval(secs => $3) WHERE name = $1 AND holder = $2 RETURNING 1";
const RELEASE: &str = "DELETE FROM leases WHERE name = $1 AND holder = $2";

type Names = Arc<Mutex<HashSet<String>>>;

#[derive(Clone)]
pub(crate) enum Leases {
    /// One gateway runs on a folder, so only its own tasks compete.
    Local(Names),
    Postgres(Postgres),
}

/// It is given back when it is dropped.
pub(crate) enum Lease {
    Local { _held: LocalLease },
    Postgres(SharedLease),
}

impl Leases {
    pub fn new(backend: &Backend) -> Self {
        match backend {
            Backend::File(_) => Self::Local(Names::default()),
            Backend::Postgres(database) => Self::Postgres(database.clone()),
        }
    }

    /// None while another holds it.
    pub async fn try_take(&self, name: &str) -> Result<Option<Lease>, Problem> {
        match self {
            Self::Local(held) => {
                let is_free = lock(held).insert(name.into());
                Ok(is_free
                    .then(|| Lease::Local { _held: LocalLease { held: held.clone(), name: name.into() } }))
            }
            Self::Postgres(database) => Ok(SharedLease::try_take(database, name).await?.map(Lease::Postgres)),
        }
    }

    /// Waits for it, also while the database is down.
    pub async fn take(&self, name: &str) -> Lease {
        loop {
            match self.try_take(name).await {
                Ok(Some(lease)) => return lease,
                _ => sleep(LEASE_RENEWAL).await,
            }
        }
    }
}

impl Lease {
    /// Returns once another may soon have it.
    pub async fn lost(&self) {
        match self {
            Self::Local { .. } => std::future::pending().await,
            Self::Postgres(lease) => lease.lost().await,
        }
    }
}

pub(crate) struct LocalLease {
    held: Names,
    name: String,
}

impl Drop for LocalLease {
    fn drop(&mut self) {
        lock(&self.held).remove(&self.name);
    }
}

pub(crate) struct SharedLease {
    database: Postgres,
    pub name: String,
    /// Tells this taking from all others.
    pub holder: i64,
    renewing: JoinHandle<()>,
    /// Its sender is dropped when the renewing ends.
    renewed: watch::Receiver<()>,
}

impl SharedLease {
    pub async fn try_take(database: &Postgres, name: &str) -> Result<Option<Self>, SqlError> {
        let name = name.to_owned();
        let holder: i64 = rand::random();
        let asked = Instant::now();
        if database.query(TAKE, values![name.clone(), holder, LEASE_LIFE.as_secs_f64()]).await?.is_empty() {
            return Ok(None);
        }
        let (alive, renewed) = watch::channel(());
        let renewing = keep_renewed(database.clone(), name.clone(), holder, asked);
        let renewing = Postgres::runtime().spawn(async move {
            renewing.await;
            drop(alive);
        });
        Ok(Some(Self { database: database.clone(), name, holder, renewing, renewed }))
    }

    pub async fn lost(&self) {
        self.renewed.clone().changed().await.ok();
    }
}

/// Returns when the lease is another's, or has not been renewed in time.
async fn keep_renewed(database: Postgres, name: String, holder: i64, mut renewed: Instant) {
    loop {
        let renew = async {
            loop {
                sleep(LEASE_RENEWAL).await;
                let asked = Instant::now();
                let answer = database.query(RENEW, values![name.clone(), holder, LEASE_LIFE.as_secs_f64()]);
                if let Ok(rows) = answer.await {
                    return (!rows.is_empty()).then_some(asked);
                }
            }
        };
        match timeout_at(renewed + LEASE_LIFE - LEASE_RENEWAL, renew).await {
            Ok(Some(asked)) => renewed = asked,
            _ => return,
        }
    }
}

impl Drop for SharedLease {
    fn drop(&mut self) {
        self.renewing.abort();
        let database = self.database.clone();
        let values = values![self.name.clone(), self.holder];
        let (done, released) = mpsc::channel();
        Postgres::runtime().spawn(async move { done.send(database.query(RELEASE, values).await.is_ok()) });
        released.recv_timeout(RELEASE_TIMEOUT).ok();
    }
}
