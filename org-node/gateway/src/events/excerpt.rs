//! The rows of a ledger's log that one change reads and writes. They are loaded, changed in memory and saved, so the
//! rules are the same for a file and a database.

use std::collections::BTreeMap;

use orderless_ledger::TxId;

use super::{
    bids::Debt,
    cursors::{Cursors, Source},
    told::Told,
};

/// Which rows to load, beside the bounds and the debts.
#[derive(Clone, Default)]
pub(super) struct Wanted {
    pub transactions: Vec<TxId>,
    pub source: Option<Source>,
}

#[derive(Clone, Default, PartialEq)]
pub(super) struct Excerpt {
    /// The id before the log's first event.
    pub base: u64,
    /// The id of its last, without those in `added`.
    pub last: u64,
    pub told: Told,
    pub owed: BTreeMap<TxId, Debt>,
    pub cursors: Cursors,
    /// The `event` and `data` lines of each new event.
    pub added: Vec<Vec<u8>>,
}

impl Excerpt {
    /// The id of the last event, with those that have been added.
    pub fn end(&self) -> u64 {
        self.last + self.added.len() as u64
    }

    /// Each new event with its id.
    pub fn new_events(&self) -> impl Iterator<Item = (u64, &[u8])> {
        (self.last + 1..).zip(self.added.iter().map(Vec::as_slice))
    }

    /// The bids that were owed before, and are no longer.
    pub fn paid<'a>(&'a self, before: &'a Self) -> impl Iterator<Item = TxId> {
        before.owed.keys().filter(|tx| !self.owed.contains_key(tx)).copied()
    }
}

/// The entries that are new or have another value.
pub(super) fn changed<'a, K: Ord, V: PartialEq>(
    before: &'a BTreeMap<K, V>,
    after: &'a BTreeMap<K, V>,
) -> impl Iterator<Item = (&'a K, &'a V)> {
    after.iter().filter(|(key, value)| before.get(key) != Some(value))
}
