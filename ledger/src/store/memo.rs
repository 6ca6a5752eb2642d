//! A view that remembers what it has read, for many calls that read the same few keys of one snapshot.

use std::{cell::RefCell, collections::HashMap};

use super::backend::{StoreError, View, Visitor};

/// Enough for what a batch of calls shares, and a bound on memory when they share nothing.
const CAPACITY_BYTES: usize = 1 << 20;

pub(crate) struct Memo<'a> {
    base: &'a dyn View,
    read: RefCell<Remembered>,
}

#[derive(Default)]
struct Remembered {
    values: HashMap<Vec<u8>, Option<Vec<u8>>>,
    bytes: usize,
}

impl<'a> Memo<'a> {
    pub(crate) fn new(base: &'a dyn View) -> Self {
        Self { base, read: RefCell::default() }
    }
}

impl View for Memo<'_> {
    fn get(&self, key: &[u8]) -> Result<Option<Vec<u8>>, StoreError> {
        let mut read = self.read.borrow_mut();
        if let Some(value) = read.values.get(key) {
            return Ok(value.clone());
        }
        let value = self.base.get(key)?;
        if read.bytes < CAPACITY_BYTES {
            read.bytes += key.len() + value.as_ref().map_or(0, Vec::len);
            read.values.insert(key.to_vec(), value.clone());
        }
        Ok(value)
    }

    fn scan(&self, prefix: &[u8], from: &[u8], visit: &mut Visitor<'_>) -> Result<(), StoreError> {
        self.base.scan(prefix, from, visit)
    }
}
