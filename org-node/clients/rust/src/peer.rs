//! One organisation as the client sees it: the connection, and how it has behaved.

use std::{
    sync::{Arc, Mutex},
    time::Duration,
};

use orderless_ledger::{Member, OrgId};
use orderless_link::{
    Caller,
    environment::{Instant, Link},
};

use crate::{
    limits::{AVOIDANCE, FORGIVENESS, STALE_ENDORSEMENTS},
    lock,
};

pub(crate) struct Peer {
    pub link: Arc<dyn Link>,
    conduct: Mutex<Conduct>,
}

#[derive(Clone, Default)]
struct Conduct {
    /// Until when it is avoided, and how long that term is.
    avoided: Option<(Instant, Duration)>,
    busy_until: Option<Instant>,
    /// Endorsements in a row that differed because it read another version.
    stale: u32,
}

impl Peer {
    pub fn new(link: Arc<dyn Link>) -> Self {
        Self { link, conduct: Mutex::default() }
    }

    /// The same organisation for another caller. It starts from what is known here, and keeps its own record: being
    /// denied or told to slow down is that caller's affair.
    pub fn with_caller(&self, caller: Caller) -> Self {
        let conduct = Conduct { busy_until: None, ..lock(&self.conduct).clone() };
        Self { link: self.link.with_caller(caller), conduct: Mutex::new(conduct) }
    }

    pub fn member(&self) -> &Member {
        self.link.member()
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
    pub fn tolerate_stale(&self) -> bool {
        let mut conduct = lock(&self.conduct);
        conduct.stale = conduct.stale.saturating_add(1);
        conduct.stale < STALE_ENDORSEMENTS
    }

    pub fn agreed(&self) {
        lock(&self.conduct).stale = 0;
    }

    pub fn busy_until(&self) -> Option<Instant> {
        lock(&self.conduct).busy_until
    }

    pub fn set_busy(&self, until: Instant) {
        lock(&self.conduct).busy_until = Some(until);
    }
}
