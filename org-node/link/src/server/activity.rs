//! What use a connection is put to, and so which one makes way when a server is full.

use std::{
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::Duration,
};

use tokio::time::{Instant, sleep_until};

#[derive(Clone, Copy)]
pub(super) struct Usage {
    /// Whether a request of it has been authenticated. Until then it is a stranger's.
    is_known: bool,
    /// How many [`InUse`] there are of it.
    uses: u32,
    /// When it was accepted, or the last of those began or ended.
    since: Instant,
}

/// What use a connection is put to. Every request to a router carries its connection's as an extension.
#[derive(Clone)]
pub struct Activity(Arc<Mutex<Usage>>);

/// Keeps a connection from being evicted before the idle ones.
pub struct InUse(Activity);

impl Activity {
    pub(super) fn new() -> Self {
        Self(Arc::new(Mutex::new(Usage { is_known: false, uses: 0, since: Instant::now() })))
    }

    /// A request has been authenticated.
    pub fn note(&self) {
        let mut usage = self.lock();
        usage.is_known = true;
        usage.since = Instant::now();
    }

    /// A request has been authenticated, and its connection is in use for as long as the result is held.
    pub fn begin(&self) -> InUse {
        self.note();
        self.lock().uses += 1;
        InUse(self.clone())
    }

    /// Whether any request has been authenticated.
    pub fn is_known(&self) -> bool {
        self.usage().is_known
    }

    /// Returns once the connection has been a stranger's, or has had no request, for too long.
    pub async fn expired(&self, stranger_timeout: Duration, idle_timeout: Duration) {
        let deadline = || {
            let usage = self.usage();
            usage.since + if usage.is_known { idle_timeout } else { stranger_timeout }
        };
        while deadline() > Instant::now() {
            sleep_until(deadline()).await;
        }
    }

    pub(super) fn usage(&self) -> Usage {
        *self.lock()
    }

    /// Nothing here can panic half-way through a change.
    fn lock(&self) -> MutexGuard<'_, Usage> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Drop for InUse {
    fn drop(&mut self) {
        let mut usage = self.0.lock();
        usage.uses -= 1;
        usage.since = Instant::now();
    }
}

/// The longest idle connection, and one in use only if all are. Strangers go first once they hold more than their
/// share.
pub(super) fn least_useful<T>(
    open: impl ExactSizeIterator<Item = (T, Usage)> + Clone,
    strangers_percent: usize,
) -> Option<T> {
    let strangers = open.clone().filter(|(_, usage)| !usage.is_known).count();
    let is_crowded = strangers > open.len() * strangers_percent / 100;
    open.min_by_key(|(_, usage)| (usage.uses > 0, is_crowded && usage.is_known, usage.since))
        .map(|(id, _)| id)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Oldest first: `s` is a stranger, `i` is idle and `u` is in use.
    fn evicted(open: &str, strangers_percent: usize) -> usize {
        let start = Instant::now();
        let usages = open.bytes().enumerate().map(|(place, kind)| {
            let since = start + Duration::from_secs(place as u64);
            (place, Usage { is_known: kind != b's', uses: (kind == b'u').into(), since })
        });
        least_useful(usages, strangers_percent).unwrap()
    }

    #[test]
    fn newcomers_evict_the_idle_and_a_crowd_of_strangers_evicts_itself() {
        assert_eq!(["uiii", "uiis", "uiss", "uuus", "uuuu"].map(|open| evicted(open, 25)), [1, 1, 2, 3, 0]);
    }

    #[test]
    fn strangers_without_a_share_always_go_first() {
        assert_eq!(["iiii", "iiis", "isis"].map(|open| evicted(open, 0)), [0, 3, 1]);
    }
}
