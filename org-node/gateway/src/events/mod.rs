//! The events that the gateway has taken in: a `log` for each ledger, and how far each has been followed.

mod bids;
mod chunk;
mod cursors;
mod excerpt;
mod file;
mod log;
mod moving;
mod notice;
mod sql;
mod told;

use std::{
    collections::{HashMap, HashSet},
    sync::{Arc, Mutex},
    time::Instant,
};

use orderless_ledger::Hash;
use tokio::sync::watch;

pub(crate) use self::{
    bids::{Bid, Prices, bid_in},
    cursors::Source,
    log::{Log, Position},
    notice::Notice,
};
use crate::{
    GatewayError, lock,
    store::{Backend, Postgres, Store, Stored},
};

/// How far a ledger has been followed.
#[derive(Clone, Default)]
pub(crate) struct Progress {
    /// The organisation that is being followed.
    pub org: Option<Arc<str>>,
    /// The height of its chain that the log has taken in.
    pub height: u64,
    /// The id of the log's last event.
    pub last: u64,
    /// Whether the log lacks addressed events that this reader may not see.
    pub is_partial: bool,
}

/// A ledger, and the certificate of the user in whose session it is read, if it is not the gateway's own.
pub(crate) type Followed = (Arc<str>, Option<Hash>);

/// The lots of a market whose prices could not be had, and which are not asked for again just yet.
#[derive(Default)]
pub(crate) struct Pause {
    pub lots: HashSet<String>,
    pub until: Option<Instant>,
}

pub(crate) struct Events {
    backend: Backend,
    logs: Mutex<HashMap<String, Log>>,
    pub followed: Mutex<HashMap<Followed, watch::Sender<Progress>>>,
    /// By market. A follower holds it while it takes in a batch, so that no other asks for the same prices.
    pub turns: Mutex<HashMap<Arc<str>, Arc<tokio::sync::Mutex<Pause>>>>,
}

impl Events {
    pub fn create_tables(transaction: &redb::WriteTransaction) -> Stored<()> {
        file::create_tables(transaction)
    }

    pub fn new(backend: Backend) -> Self {
        Self { backend, logs: Mutex::default(), followed: Mutex::default(), turns: Mutex::default() }
    }

    /// Copies a file's logs to a database, and counts their events.
    pub fn copy(store: &Store, database: &Postgres) -> Result<usize, GatewayError> {
        moving::copy(store, database)
    }

    /// That of a ledger which the network has.
    pub fn log(&self, ledger: &str) -> Log {
        lock(&self.logs)
            .entry(ledger.into())
            .or_insert_with(|| Log::new(self.backend.clone(), ledger))
            .clone()
    }
}
