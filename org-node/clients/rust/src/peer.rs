//! One organisation as the client sees it: the connection, and how it has behaved.

use std::{sync::Mutex, time::Duration};

use orderless_ledger::{Member, OrgId};
use orderless_link::Connection;
use tokio::time::Instant;

use crate::{
    limits::{AVOIDANCE, EXCUSES, FORGIVENESS},
    lock,
};

pub(crate) struct Peer {
    pub connection: Connection,
    conduct: Mutex<Conduct>,
}

#[derive(Default)]
struct Conduct {
    /// Until when it is avoided, and how long that term is.
    avoided: Option<(Instant, Duration)>,
    busy_until: Option<Instant>,
    excuses: u32,
}

impl Peer {
    pub fn new(connection: Connection) -> Self {
        Self { connection, conduct: Mutex::default() }
    }

    pub fn member(&self) -> &Member {
        self.connection.member()
    }

    pub fn id(&self) -> OrgId {
        self.member().id
    }

    /// Whether to ask it only when the others do not suffice.
    pub fn is_avoided(&self, now: Instant) -> bool {
        lock(&self.conduct).avoided.is_some_and(|(until, _)| now < until)
    }

    /// Faults during a term do not lengthen it, since many requests meet the same one.
    pub fn avoid(&self, now: Instant) {
        let mut conduct = lock(&self.conduct);
        let term = match conduct.avoided {
            Some((until, _)) if now < until => return,
            Some((until, term)) if now < until + FORGIVENESS => (2 * term).min(AVOIDANCE.1),
            _ => AVOIDANCE.0,
        };
        conduct.avoided = Some((now + term, term));
    }

    /// It differed from the other endorsers, as an honest one may. Returns whether that is still believed.
    pub fn excuse(&self) -> bool {
        let mut conduct = lock(&self.conduct);
        conduct.excuses = conduct.excuses.saturating_add(1);
        conduct.excuses < EXCUSES
    }

    pub fn agreed(&self) {
        lock(&self.conduct).excuses = 0;
    }

    pub fn busy_until(&self) -> Option<Instant> {
        lock(&self.conduct).busy_until
    }

    pub fn set_busy(&self, until: Instant) {
        lock(&self.conduct).busy_until = Some(until);
    }
}
