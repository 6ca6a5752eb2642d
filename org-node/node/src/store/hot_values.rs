//! The latest values of keys that are written again and again, such as a tally.
//!
//! A commit reads each before it writes it, and RocksDB takes a microsecond or two to find one. Only writes put values
//! here, so none is ever out of date.

use super::known_keys::KeyHash;

/// Of a key with its value. With larger ones the table's memory would have no useful bound.
const MAX_RECORD_BYTES: usize = u8::MAX as usize;

/// A key can be in one slot only, and takes it from any other.
pub(super) struct HotValues {
    /// Each is empty, or holds the length of a key, the key and its value.
    slots: Box<[Box<[u8]>]>,
}

impl HotValues {
    /// It takes about this much memory when every slot is full.
    pub fn new(bytes: usize) -> Self {
        Self { slots: vec![Box::default(); bytes / MAX_RECORD_BYTES].into() }
    }

    fn place(&self, hash: KeyHash) -> usize {
        hash as usize % self.slots.len()
    }

    pub fn get(&self, hash: KeyHash, key: &[u8]) -> Option<&[u8]> {
        let (length, record) = self.slots[self.place(hash)].split_first()?;
        let (held, value) = record.split_at((*length).into());
        (held == key).then_some(value)
    }

    /// Takes note of a new value, or of a deletion.
    pub fn set(&mut self, hash: KeyHash, key: &[u8], value: Option<&[u8]>) {
        let place = self.place(hash);
        self.slots[place] = match value {
            Some(value) if key.len() + value.len() <= MAX_RECORD_BYTES => {
                [&[key.len() as u8], key, value].concat().into()
            }
            _ => Box::default(),
        };
    }
}
