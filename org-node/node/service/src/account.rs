//! What each sender has in hand at this node, and how it has behaved.
//!
//! Overload falls on the senders that cause it. One whose work keeps coming to nothing, through bad signatures or
//! proposals that it never commits, is slowed while others are committing. It gets a fiftieth of a thread, or for bad
//! signatures a tenth of that.

use std::{
    sync::{
        Arc, Mutex,
        atomic::{AtomicUsize, Ordering::Relaxed},
    },
    time::Duration,
};

use orderless_ledger::{Checking, limits::MAX_BATCH};
use orderless_link::environment::{Environment, Instant};
use tokio::sync::Semaphore;

use crate::{
    error::RequestError,
    limits::{BUSY_ITEMS, MAX_REQUESTS, SENDER_BYTES, SMALL_BYTES, SMALL_ITEMS, TOTAL_BYTES},
    lock,
};

/// After a bad signature, a sender's are checked one by one for this long, so that they spoil nobody's batch.
const SUSPICION: Duration = Duration::from_secs(10);
/// A sender is slowed once this many proposals' worth of its work has come to nothing.
const MAX_DEBT: usize = 8 * MAX_BATCH;
/// What a request costs beyond its items, in proposals.
const REQUEST_DEBT: usize = 8;
/// What a bad signature costs. An honest client never sends one.
const INVALID_DEBT: usize = 64;
/// What a commit pays off. Above 1, since honest clients retry, hedge and meet refusals.
const COMMIT_CREDIT: usize = 4;
/// A slowed sender waits this many times as long as its requests took.
const PAUSE_FACTOR: u32 = 49;
/// The same for one that sends bad signatures. It can be harsher, since no honest client does.
const SUSPECT_PAUSE_FACTOR: u32 = 499;
/// What it takes to check one signature alone.
const SIGNATURE_TIME: Duration = Duration::from_micros(50);
/// What a request takes before it reaches a worker.
const REQUEST_TIME: Duration = Duration::from_micros(200);
/// A slowed request that would wait longer is refused.
const MAX_PAUSE: Duration = Duration::from_secs(4);
/// The node counts as wanted by others for this long after their last commit.
const CONTENTION: Duration = Duration::from_secs(1);

/// The node has no room for this request now.
pub struct Overloaded;

impl From<Overloaded> for RequestError {
    fn from(_: Overloaded) -> Self {
        Self::Overloaded
    }
}

/// What is in hand.
#[derive(Default)]
struct Load {
    requests: AtomicUsize,
    bytes: AtomicUsize,
    items: AtomicUsize,
}

/// What all senders have in hand.
pub struct Totals {
    env: Environment,
    /// How many accounts have been opened.
    accounts: AtomicUsize,
    load: Load,
    /// The last good commit, and the number of its sender's account.
    last_commit: Mutex<Option<(Instant, usize)>>,
}

impl Totals {
    pub(crate) fn new(env: &Environment) -> Arc<Self> {
        Arc::new(Self {
            env: env.clone(),
            accounts: AtomicUsize::new(0),
            load: Load::default(),
            last_commit: Mutex::default(),
        })
    }

    pub fn items(&self) -> usize {
        self.load.items.load(Relaxed)
    }
}

#[derive(Default)]
struct Conduct {
    suspect_until: Option<Instant>,
    debt: usize,
    spent: Duration,
}

/// One client or peer, over all its connections.
pub struct Account {
    totals: Arc<Totals>,
    number: usize,
    is_peer: bool,
    load: Load,
    conduct: Mutex<Conduct>,
    pausing: tokio::sync::Mutex<()>,
    /// Its places in the queue for the workers, which makes that queue a round among senders.
    pub(crate) turns: Semaphore,
}

impl Account {
    pub(crate) fn new(totals: &Arc<Totals>, turns: usize, is_peer: bool) -> Arc<Self> {
        Arc::new(Self {
            totals: totals.clone(),
            number: totals.accounts.fetch_add(1, Relaxed),
            is_peer,
            load: Load::default(),
            conduct: Mutex::default(),
            pausing: tokio::sync::Mutex::default(),
            turns: Semaphore::new(turns),
        })
    }

    /// Takes up one more request.
    pub fn admit(self: &Arc<Self>) -> Result<Ticket, Overloaded> {
        let open = self.load.requests.fetch_add(1, Relaxed);
        let ticket = Ticket { account: self.clone(), bytes: 0, items: 0 };
        if open < MAX_REQUESTS { self.check_room().map(|()| ticket) } else { Err(Overloaded) }
    }

    /// Whether it may hold more bytes.
    pub fn check_room(&self) -> Result<(), Overloaded> {
        let own = self.load.bytes.load(Relaxed);
        let total = self.totals.load.bytes.load(Relaxed);
        let crowded = total > 2 * TOTAL_BYTES || (total > TOTAL_BYTES && own > SMALL_BYTES);
        if own > SENDER_BYTES || (crowded && !self.is_peer) { Err(Overloaded) } else { Ok(()) }
    }

    pub(crate) fn is_suspect(&self) -> bool {
        lock(&self.conduct).suspect_until.is_some_and(|until| self.totals.env.now() < until)
    }

    /// How to check its signatures.
    pub(crate) fn checking(&self) -> Checking {
        if self.is_suspect() { Checking::Singly } else { self.totals.env.batched() }
    }

    /// It has had the node work on this many items that may come to nothing.
    pub(crate) fn borrow(&self, items: usize) {
        let mut conduct = lock(&self.conduct);
        conduct.debt = (conduct.debt + items + REQUEST_DEBT).min(2 * MAX_DEBT);
    }

    /// This many of its transactions or calls were good.
    pub(crate) fn repay(&self, items: usize) {
        if items > 0 {
            let mut conduct = lock(&self.conduct);
            conduct.debt = conduct.debt.saturating_sub(COMMIT_CREDIT * (items + REQUEST_DEBT));
            *lock(&self.totals.last_commit) = Some((self.totals.env.now(), self.number));
        }
    }

    /// This many of its transactions were invalid.
    pub(crate) fn blame(&self, items: usize) {
        self.borrow(items * INVALID_DEBT);
        // It must outlast the pause that these signatures have earned.
        let pause = SIGNATURE_TIME * SUSPECT_PAUSE_FACTOR * items.min(MAX_BATCH) as u32;
        let until = self.totals.env.now() + SUSPICION.max(pause);
        let mut conduct = lock(&self.conduct);
        conduct.suspect_until = conduct.suspect_until.max(Some(until));
    }

    /// A worker has spent this long on it.
    pub(crate) fn spend(&self, time: Duration) {
        lock(&self.conduct).spent += time;
    }

    /// Whether its work keeps coming to nothing while another's does not.
    pub fn is_slowed(&self) -> bool {
        let other = |(at, account): (Instant, usize)| {
            account != self.number && self.totals.env.now() < at + CONTENTION
        };
        let indebted = lock(&self.conduct).debt > MAX_DEBT;
        indebted && lock(&self.totals.last_commit).is_some_and(other)
    }

    /// Holds back a slowed sender's request in proportion to what its earlier ones took.
    pub(crate) async fn pace(&self) -> Result<(), Overloaded> {
        if !self.is_slowed() {
            lock(&self.conduct).spent = Duration::ZERO;
            return Ok(());
        }
        let env = &self.totals.env;
        let _alone = env.timeout(MAX_PAUSE, self.pausing.lock()).await.ok_or(Overloaded)?;
        let (pause, is_paid) = self.take_pause();
        env.sleep(pause).await;
        if is_paid { Ok(()) } else { Err(Overloaded) }
    }

    /// The next pause, and whether it pays for all that was spent. A suspect is let off nothing, or the largest
    /// requests would be the cheapest for it.
    fn take_pause(&self) -> (Duration, bool) {
        let is_suspect = self.is_suspect();
        let factor = if is_suspect { SUSPECT_PAUSE_FACTOR } else { PAUSE_FACTOR };
        let mut conduct = lock(&self.conduct);
        let spent = std::mem::take(&mut conduct.spent) + REQUEST_TIME;
        if is_suspect {
            conduct.spent = spent.saturating_sub(MAX_PAUSE / factor);
        }
        ((spent * factor).min(MAX_PAUSE), conduct.spent.is_zero())
    }
}

/// One request's share of the node, given back when it is dropped.
pub struct Ticket {
    account: Arc<Account>,
    bytes: usize,
    items: usize,
}

impl Ticket {
    pub fn account(&self) -> &Arc<Account> {
        &self.account
    }

    fn loads(&self) -> [&Load; 2] {
        [&self.account.load, &self.account.totals.load]
    }

    /// It now holds this many bytes.
    pub fn hold_bytes(&mut self, bytes: usize) {
        for load in self.loads() {
            load.bytes.fetch_add(bytes.wrapping_sub(self.bytes), Relaxed);
        }
        self.bytes = bytes;
    }

    /// Takes up items, unless the node has `room` times [`BUSY_ITEMS`] in hand and this sender is among the causes.
    pub(crate) fn hold_items(&mut self, items: usize, room: usize) -> Result<(), Overloaded> {
        let [own, total] = self.loads().map(|load| load.items.load(Relaxed));
        let limit = room * BUSY_ITEMS;
        if total >= 2 * limit || (total >= limit && own >= SMALL_ITEMS) {
            return Err(Overloaded);
        }
        for load in self.loads() {
            load.items.fetch_add(items, Relaxed);
        }
        self.items += items;
        Ok(())
    }

    /// The work is done, though the answer may not have left yet.
    pub fn release_items(&mut self) {
        for load in self.loads() {
            load.items.fetch_sub(self.items, Relaxed);
        }
        self.items = 0;
    }
}

impl Drop for Ticket {
    fn drop(&mut self) {
        self.release_items();
        self.hold_bytes(0);
        self.account.load.requests.fetch_sub(1, Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn two() -> (Arc<Account>, Arc<Account>) {
        let totals = Totals::new(&Environment::system());
        (Account::new(&totals, 1, false), Account::new(&totals, 1, false))
    }

    fn hold(account: &Arc<Account>, items: usize, room: usize) -> Option<Ticket> {
        let mut ticket = account.admit().ok()?;
        ticket.hold_items(items, room).ok().map(|()| ticket)
    }

    #[test]
    fn overload_falls_on_the_busy_sender_and_spares_its_commits() {
        let (busy, quiet) = two();
        let held = hold(&busy, BUSY_ITEMS, 1).unwrap();
        assert!(hold(&busy, 1, 1).is_none());
        assert!(hold(&busy, 1, 3).is_some());
        assert!(hold(&quiet, 1, 1).is_some());
        drop(held);
        assert!(hold(&busy, 1, 1).is_some());
        assert_eq!(busy.totals.items(), 0);
    }

    #[test]
    fn unread_answers_count_against_their_sender_alone() {
        let (slow, other) = two();
        let mut ticket = slow.admit().ok().unwrap();
        ticket.hold_bytes(SENDER_BYTES + 1);
        assert!(slow.admit().is_err() && other.admit().is_ok());
        ticket.hold_bytes(1);
        assert!(slow.admit().is_ok());
    }

    #[test]
    fn waste_slows_a_sender_only_while_others_commit_and_until_it_commits_too() {
        let (wasteful, honest) = two();
        wasteful.borrow(MAX_DEBT);
        assert!(!wasteful.is_slowed());
        honest.borrow(100);
        honest.repay(100);
        assert!(wasteful.is_slowed() && !honest.is_slowed());
        wasteful.repay(100);
        honest.repay(1);
        assert!(!wasteful.is_slowed());
    }

    #[test]
    fn a_suspect_waits_for_all_that_it_has_cost_and_any_other_for_one_pause_at_most() {
        let (suspect, other) = two();
        let spent = MAX_BATCH as u32 * SIGNATURE_TIME;
        other.spend(spent);
        assert_eq!(other.take_pause(), (MAX_PAUSE, true));
        assert_eq!(other.take_pause(), (REQUEST_TIME * PAUSE_FACTOR, true));

        let start = suspect.totals.env.now();
        suspect.spend(spent);
        suspect.blame(MAX_BATCH);
        suspect.blame(1);
        let mut waited = Duration::ZERO;
        while let (pause, false) = suspect.take_pause() {
            waited += pause;
        }
        let earned = spent * SUSPECT_PAUSE_FACTOR;
        assert!((earned - MAX_PAUSE..earned + MAX_PAUSE).contains(&waited), "{waited:?}");
        assert!(lock(&suspect.conduct).suspect_until >= Some(start + earned));
    }

    #[test]
    fn one_bad_signature_ends_batching_but_slows_nobody() {
        let (careless, honest) = two();
        careless.blame(1);
        honest.repay(1);
        assert!(matches!(careless.checking(), Checking::Singly) && !careless.is_slowed());
        assert!(matches!(honest.checking(), Checking::Batched(_)));
    }
}
