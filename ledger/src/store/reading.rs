//! Reading typed tables from any view.

use std::ops::ControlFlow;

use serde::de::DeserializeOwned;

use super::{
    backend::{StoreError, View},
    parts::Readable,
    table::{Key, Range},
};

/// Decodes a stored value.
pub(super) fn decode_record<V: DeserializeOwned>(key: &[u8], value: &[u8]) -> Result<V, StoreError> {
    bcs::from_bytes(value).map_err(|cause| {
        StoreError::Damaged(format!("the record {} is malformed: {cause}", hex::encode(key)))
    })
}

fn decode_rest<Rest: Readable>(key: &[u8], rest_at: usize) -> Result<Rest, StoreError> {
    let mut bytes = &key[rest_at..];
    match Rest::read(&mut bytes) {
        Some(rest) if bytes.is_empty() => Ok(rest),
        _ => Err(StoreError::Damaged(format!("the key {} is malformed", hex::encode(key)))),
    }
}

pub(crate) trait Records: View {
    fn load<V: DeserializeOwned>(&self, key: &Key<V>) -> Result<Option<V>, StoreError> {
        self.get(key.bytes())?.map(|value| decode_record(key.bytes(), &value)).transpose()
    }

    /// A record that another one refers to.
    fn require<V: DeserializeOwned>(&self, key: &Key<V>) -> Result<V, StoreError> {
        let missing = || StoreError::Damaged(format!("the record {} is missing", hex::encode(key.bytes())));
        self.load(key)?.ok_or_else(missing)
    }

    fn has<V>(&self, key: &Key<V>) -> Result<bool, StoreError> {
        Ok(self.get(key.bytes())?.is_some())
    }

    /// Whether any key starts with this.
    fn has_any<V, Rest>(&self, prefix: &Key<V, Rest>) -> Result<bool, StoreError> {
        let mut found = false;
        self.scan(prefix.bytes(), prefix.bytes(), &mut |_, _| {
            found = true;
            ControlFlow::Break(())
        })?;
        Ok(found)
    }

    /// Visits records in order, for as long as `visit` returns true.
    fn each<V: DeserializeOwned, Rest: Readable>(
        &self,
        range: &Range<V, Rest>,
        mut visit: impl FnMut(Rest, V) -> bool,
    ) -> Result<(), StoreError> {
        let prefix = range.prefix.as_slice();
        let start = range.start.as_deref().map_or(prefix, |start| start.max(prefix));
        if !start.starts_with(prefix) {
            return Ok(());
        }
        let mut visit_record = |key: &[u8], value: &[u8]| {
            let rest = decode_rest(key, range.rest_at)?;
            Ok(visit(rest, decode_record(key, value)?))
        };
        let mut last = Ok(true);
        self.scan(prefix, start, &mut |key, value| {
            last = visit_record(key, value);
            if last == Ok(true) { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        last.map(drop)
    }

    /// Visits all records of a range in order, unless `visit` fails.
    fn try_each<V: DeserializeOwned, Rest: Readable, E: From<StoreError>>(
        &self,
        range: &Range<V, Rest>,
        mut visit: impl FnMut(Rest, V) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut last = Ok(());
        self.each(range, |rest, value| {
            last = visit(rest, value);
            last.is_ok()
        })?;
        last
    }

    /// The same for the bytes of all records whose keys start with a prefix.
    fn try_scan<E: From<StoreError>>(
        &self,
        prefix: &[u8],
        mut visit: impl FnMut(&[u8], &[u8]) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut last = Ok(());
        self.scan(prefix, prefix, &mut |key, value| {
            last = visit(key, value);
            if last.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        last
    }

    /// The first `limit` records.
    fn page<V: DeserializeOwned, Rest: Readable>(
        &self,
        range: &Range<V, Rest>,
        limit: usize,
    ) -> Result<Vec<(Rest, V)>, StoreError> {
        let mut found = Vec::new();
        if limit > 0 {
            self.each(range, |rest, value| {
                found.push((rest, value));
                found.len() < limit
            })?;
        }
        Ok(found)
    }

    fn all<V: DeserializeOwned, Rest: Readable>(
        &self,
        range: &Range<V, Rest>,
    ) -> Result<Vec<(Rest, V)>, StoreError> {
        self.page(range, usize::MAX)
    }
}

impl<V: View + ?Sized> Records for V {}
