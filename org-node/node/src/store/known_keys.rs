//! A Bloom filter of all keys of the index and the state.
//!
//! Most of a commit's reads are for keys that do not exist, and RocksDB asks the filter of every table about each. This
//! one answers with one word of memory, however many tables there are. Its size is fixed, so in a store that outgrows
//! it more and more reads go on to RocksDB. It is not stored: after a start, each write adds some of the older keys.

use std::sync::{
    Mutex,
    atomic::{AtomicBool, AtomicU64, Ordering},
};

use orderless_ledger::store::StoreError;

/// At 16 bits a key, one look in 200 for an absent key gets through.
const BITS_SET: usize = 4;
/// With fewer bits than this for each key, most looks would get through.
const LEAST_BITS_PER_KEY: u64 = 2;

/// A key's hash, under a secret of this process.
pub(super) type KeyHash = u64;

pub(super) struct KnownKeys {
    words: Box<[AtomicU64]>,
    /// Whether all keys that were stored before the start have been added.
    complete: AtomicBool,
    /// The first of those that has not, unless the filter is complete or has been given up.
    next_old_key: Mutex<Option<Vec<u8>>>,
}

impl KnownKeys {
    /// For a store that has about `keys` from `first` on.
    pub fn new(bytes: usize, keys: u64, first: &[u8]) -> Self {
        let is_worth_filling = keys.saturating_mul(LEAST_BITS_PER_KEY) <= 8 * bytes as u64;
        Self {
            words: (0..bytes / 8).map(|_| AtomicU64::new(0)).collect(),
            complete: false.into(),
            next_old_key: Mutex::new(is_worth_filling.then(|| first.to_vec())),
        }
    }

    fn word_and_bits(&self, hash: KeyHash) -> (&AtomicU64, u64) {
        let place = (hash >> (6 * BITS_SET)) as usize % self.words.len();
        let bits = (0..BITS_SET).fold(0, |bits, number| bits | 1 << (hash >> (6 * number) & 63));
        (&self.words[place], bits)
    }

    /// Whether it may have been added. Many such reads in a row wait for memory together.
    pub fn may_have(&self, hash: KeyHash) -> bool {
        let (word, bits) = self.word_and_bits(hash);
        word.load(Ordering::Acquire) & bits == bits
    }

    /// A key must be added before it is written.
    pub fn add(&self, hash: KeyHash) {
        let (word, bits) = self.word_and_bits(hash);
        word.fetch_or(bits, Ordering::Release);
    }

    /// True only of a key that the store lacks, also in every snapshot.
    pub fn is_absent(&self, hash: KeyHash) -> bool {
        self.complete.load(Ordering::Acquire) && !self.may_have(hash)
    }

    /// Goes on with the older keys, if any are left. `add_from` adds some, and returns the next.
    pub fn fill(&self, add_from: impl FnOnce(&[u8]) -> Result<Option<Vec<u8>>, StoreError>) {
        let mut next = self.next_old_key.lock().expect("no write has panicked");
        let Some(from) = next.take() else { return };
        match add_from(&from) {
            Ok(Some(key)) => *next = Some(key),
            Ok(None) => self.complete.store(true, Ordering::Release),
            // All reads then go to RocksDB, and one that needs the damaged part reports it.
            Err(cause) => tracing::warn!(%cause, "a part of the store cannot be read"),
        }
    }
}
