//! Typed tables. A table names the parts of its keys and the type of its values, and the compiler holds every read
//! and write to that.
//!
//! A key is the table's byte and then its parts, which are given one at a time: `BLOCKS.with(ledger).with(&height)`.
//! With some parts still to come it is a prefix, and can be scanned.

use std::marker::PhantomData;

use orderless_abi::{Blob, Path};

use super::parts::{Part, Parts, Unread, write_segments};

/// A table whose keys are the tuple `K`, and whose values are `V`.
pub(crate) struct Table<K, V> {
    byte: u8,
    types: PhantomData<fn() -> (K, V)>,
}

impl<K, V> Table<K, V> {
    pub(crate) const fn new(byte: u8) -> Self {
        Self { byte, types: PhantomData }
    }

    /// The prefix of all its keys, which for a table of one record is that record's key.
    pub(crate) fn key(&self) -> Key<V, K> {
        self.key_after(&[])
    }

    /// Whether a key or a prefix is of this table.
    pub(crate) fn holds(&self, key: &[u8]) -> bool {
        key.first() == Some(&self.byte)
    }

    fn key_after(&self, outer: &[u8]) -> Key<V, K> {
        let mut bytes = Vec::with_capacity(outer.len() + 64);
        bytes.extend_from_slice(outer);
        bytes.push(self.byte);
        Key::from_bytes(bytes)
    }
}

impl<K: Parts, V> Table<K, V> {
    /// Starts a key with its first part.
    pub(crate) fn with(&self, first: &<K::First as Part>::Borrowed) -> Key<V, K::Rest> {
        self.key().with(first)
    }
}

/// The key of a `V`, with the parts in `Rest` still to come.
pub(crate) struct Key<V, Rest = ()> {
    bytes: Vec<u8>,
    types: PhantomData<fn() -> (V, Rest)>,
}

impl<V, Rest> Clone for Key<V, Rest> {
    fn clone(&self) -> Self {
        Self::from_bytes(self.bytes.clone())
    }
}

impl<V, Rest> Key<V, Rest> {
    pub(super) fn from_bytes(bytes: Vec<u8>) -> Self {
        Self { bytes, types: PhantomData }
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub(crate) fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }

    /// All records that start with this.
    pub(crate) fn range(self) -> Range<V, Rest> {
        Range { rest_at: self.bytes.len(), prefix: self.bytes, start: None, types: PhantomData }
    }

    /// The same, without their keys.
    pub(crate) fn values(self) -> Range<V, Unread> {
        Key::from_bytes(self.bytes).range()
    }
}

impl<V, Rest: Parts> Key<V, Rest> {
    /// Adds the next part.
    pub(crate) fn with(mut self, part: &<Rest::First as Part>::Borrowed) -> Key<V, Rest::Rest> {
        Rest::First::write(part, &mut self.bytes);
        Key::from_bytes(self.bytes)
    }
}

impl<V, Rest: Parts<First = Path>> Key<V, Rest> {
    /// The values whose next part is this path, or one below it.
    pub(crate) fn under(mut self, path: &[Blob]) -> Range<V, Unread> {
        write_segments(path, &mut self.bytes);
        self.values()
    }
}

impl<V> Key<V, (Blob,)> {
    /// The records whose last part starts with these bytes.
    pub(crate) fn starting_with(self, bytes: &[u8]) -> Range<V, (Blob,)> {
        let mut range = self.range();
        range.prefix.extend_from_slice(bytes);
        range
    }
}

/// In place of a value: under each key of the table lie further tables.
pub(crate) struct Nested;

impl Key<Nested> {
    /// The prefix of one of the tables under this key.
    pub(crate) fn table<K, V>(&self, table: Table<K, V>) -> Key<V, K> {
        table.key_after(&self.bytes)
    }

    /// Whether it is a key of this table.
    pub(crate) fn is_in<K>(&self, table: &Table<K, Nested>) -> bool {
        self.bytes[0] == table.byte
    }

    /// The key with the same parts in another table.
    pub(crate) fn moved_to<K>(&self, table: &Table<K, Nested>) -> Self {
        let mut moved = self.clone();
        moved.bytes[0] = table.byte;
        moved
    }

    /// A key under this one, shortened so that a record can point to it.
    pub(crate) fn pointer_to<V>(&self, key: &Key<V>) -> Blob {
        key.bytes[self.bytes.len()..].into()
    }

    /// The key that [`Self::pointer_to`] has shortened.
    pub(crate) fn follow<V>(&self, pointer: &[u8]) -> Key<V> {
        Key::from_bytes([&self.bytes, pointer].concat())
    }
}

/// Records to scan in order of key. Each is shown with the parts in `Rest`.
pub(crate) struct Range<V, Rest> {
    pub(super) prefix: Vec<u8>,
    /// Where in a key those parts begin.
    pub(super) rest_at: usize,
    pub(super) start: Option<Vec<u8>>,
    types: PhantomData<fn() -> (V, Rest)>,
}

impl<V, Rest> Range<V, Rest> {
    /// Leaves out the records below this key or prefix.
    pub(crate) fn from<Other>(mut self, first: Key<V, Other>) -> Self {
        self.start = Some(first.bytes);
        self
    }

    /// Leaves out the records up to and including this key.
    pub(crate) fn after(self, mut last: Key<V>) -> Self {
        last.bytes.push(0);
        self.from(last)
    }
}
