//! The events that the gateway has taken in: a `log` for each ledger, and how far each has been followed.

mod log;
mod notice;

use std::{
    collections::HashMap,
    sync::{Arc, Mutex},
};

use tokio::sync::watch;

pub(crate) use self::{
    log::{Log, Source},
    notice::Notice,
};
use crate::store::{Store, Stored};

/// How far a ledger has been followed.
#[derive(Clone, Default)]
pub(crate) struct Progress {
    /// The organisation that is being followed.
    pub org: Option<Arc<str>>,
    /// The height of its chain that the log has taken in.
    pub height: u64,
    /// The id of the log's last event.
    pub last: u64,
}

pub(crate) struct Events {
    pub store: Arc<Store>,
    pub followed: Mutex<HashMap<String, watch::Sender<Progress>>>,
}

impl Events {
    pub fn create_tables(transaction: &redb::WriteTransaction) -> Stored<()> {
        Log::create_tables(transaction)
    }

    pub fn new(store: Arc<Store>) -> Self {
        Self { store, followed: Mutex::default() }
    }
}
