//! A count of the store's writes, kept inside each family, so that writes which are lost from the middle show.
//!
//! RocksDB takes a `MANIFEST` that has lost its end for one that a crash cut short, and forgets the tables that the
//! end listed. The writes in its log are later than theirs, so its sequence number is as high as ever. Each write
//! therefore merges its own number, and a count of one, into a key of every family. In a whole family the count
//! equals the highest number.

use orderless_ledger::store::{Family, StoreError};
use rocksdb::MergeOperands;

#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    last: u64,
    count: u64,
}

/// None of the family's own keys starts like this, so no reader meets it.
pub(super) fn key(family: Family) -> [u8; 1] {
    match family {
        Family::Log | Family::Index => [0xff],
        Family::State => [0],
    }
}

impl Tally {
    /// Writes are numbered from 1.
    pub fn of_write(number: u64) -> Self {
        Self { last: number, count: 1 }
    }

    pub fn to_bytes(self) -> Vec<u8> {
        [self.last.to_le_bytes(), self.count.to_le_bytes()].concat()
    }

    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let ([last, count], []) = bytes.as_chunks() else { return None };
        Some(Self { last: u64::from_le_bytes(*last), count: u64::from_le_bytes(*count) })
    }
}

pub(super) fn merge(_key: &[u8], earlier: Option<&[u8]>, operands: &MergeOperands) -> Option<Vec<u8>> {
    let mut sum = Tally::default();
    for bytes in earlier.into_iter().chain(operands) {
        let Tally { last, count } = Tally::from_bytes(bytes)?;
        sum.last = sum.last.max(last);
        sum.count += count;
    }
    Some(sum.to_bytes())
}

/// The number of the last write, if every family holds all writes up to it.
pub(super) fn check(families: &[Tally]) -> Result<u64, StoreError> {
    let last = families.iter().map(|tally| tally.last).max().unwrap_or(0);
    match families.iter().find(|tally| tally.count < last) {
        Some(Tally { count, .. }) => Err(StoreError::Damaged(format!(
            "a part of it holds only {count} of its {last} writes, as when its MANIFEST has been cut"
        ))),
        None => Ok(last),
    }
}
