//! Where a piece of state lies, and the reads and writes that all state types are made of.

use std::borrow::Cow;

use orderless_abi::{
    Action, Blob, Entry, HostCall, HostReply, MAX_PAGE, Operation, Path, StateRead, layout::agreed_key,
};
use serde::{Serialize, de::DeserializeOwned};

use super::range::KeyRange;
use crate::{
    ReadsCrdts, WritesCrdts,
    layout::Migration,
    stop::{changed_type, fail, reply},
};

/// Most listings stop early, so they start with a small request and double it.
const FIRST_PAGE: u32 = 32;

/// A scope and a path of field names and keys.
#[derive(Default)]
pub struct Place {
    pub(super) scope: String,
    parents: Path,
    /// Kept apart so that placing a contract's own fields allocates nothing.
    last: Option<Cow<'static, [u8]>>,
    /// Those of the field that it lies in.
    migrations: &'static [Migration],
}

impl Place {
    /// The place of a struct's field.
    pub fn field(&self, name: &'static str, migrations: &'static [Migration]) -> Self {
        Self {
            scope: self.scope.clone(),
            parents: self.path(),
            last: Some(name.as_bytes().into()),
            migrations,
        }
    }

    pub(super) fn child(&self, key: Blob) -> Self {
        Self { scope: self.scope.clone(), parents: self.path(), last: Some(key.0.into()), ..*self }
    }

    pub(super) fn within(&self, scope: &str) -> Self {
        Self { scope: scope.into(), parents: self.parents.clone(), last: self.last.clone(), ..*self }
    }

    fn segments(&self) -> impl Iterator<Item = &[u8]> {
        self.parents.iter().map(|segment| &**segment).chain(self.last.as_deref())
    }

    pub(super) fn path(&self) -> Path {
        self.segments().map(Blob::from).collect()
    }

    /// The key in agreed state of what lies here under `key`.
    pub(super) fn agreed_key(&self, key: &[u8]) -> Blob {
        Blob(agreed_key(std::iter::once(self.scope.as_bytes()).chain(self.segments()), key))
    }

    /// A stored value, after the migrations that it has not been through.
    pub(super) fn value<T: DeserializeOwned>(&self, mut bytes: Blob, unmigrated: u32) -> T {
        let first = self.migrations.len().checked_sub(unmigrated as usize).unwrap_or_else(|| changed_type());
        for migration in &self.migrations[first..] {
            bytes = migration(&bytes);
        }
        decode(&bytes)
    }

    pub(super) fn write(&self, call: &impl WritesCrdts, action: Action) {
        call.run().write(&self.scope, Operation { path: self.path(), action });
    }

    pub(super) fn write_child(&self, call: &impl WritesCrdts, key: Blob, action: Action) {
        let path = self.segments().map(Blob::from).chain([key]).collect();
        call.run().write(&self.scope, Operation { path, action });
    }

    pub(super) fn read(&self, context: &impl ReadsCrdts, read: StateRead) -> HostReply {
        context.run().ask(HostCall::Read { scope: self.scope.clone(), path: self.path(), read })
    }

    pub(super) fn entry(&self, context: &impl ReadsCrdts) -> Box<Entry> {
        reply!(Entry, self.read(context, StateRead::Entry))
    }

    pub(super) fn children(
        &self,
        context: &impl ReadsCrdts,
        range: KeyRange,
    ) -> impl Iterator<Item = (Blob, Entry)> {
        let get = |key: &Blob| {
            Some(*self.child(key.clone()).entry(context)).filter(|entry| *entry != Entry::default())
        };
        let fetch = |after, limit| reply!(Children, self.read(context, StateRead::Children { after, limit }));
        range.scan(get, move |after| paged(after, fetch))
    }
}

/// A reply that holds stored values, and for each of them how many migrations it has not been through.
pub(super) fn with_unmigrated(reply: HostReply) -> (HostReply, impl Iterator<Item = u32>) {
    let (reply, counts) = match reply {
        HostReply::Unmigrated(reply, counts) => (*reply, counts),
        reply => (reply, Vec::new()),
    };
    (reply, counts.into_iter().chain(std::iter::repeat(0)))
}

/// Lists pairs in order of key, asking for them as they are needed.
pub(super) fn paged<T>(
    after: Option<Blob>,
    fetch: impl FnMut(Option<Blob>, u32) -> Vec<(Blob, T)>,
) -> impl Iterator<Item = (Blob, T)> {
    paged_by(|(key, _): &(Blob, T)| key.clone(), FIRST_PAGE, after, fetch)
}

/// Lists items in pages that double from `limit` on, each of which starts after the `cursor` of the last item.
pub(super) fn paged_by<Cursor, T>(
    cursor: impl Fn(&T) -> Cursor,
    mut limit: u32,
    mut after: Option<Cursor>,
    mut fetch: impl FnMut(Option<Cursor>, u32) -> Vec<T>,
) -> impl Iterator<Item = T> {
    // A host may cut a page short, so only an empty one is the end.
    let pages = std::iter::from_fn(move || {
        let page = fetch(after.take(), limit);
        after = Some(cursor(page.last()?));
        limit = MAX_PAGE.min(2 * limit);
        Some(page)
    });
    pages.fuse().flatten()
}

/// Runs a migration on a value's bytes.
pub fn migrate<Old: DeserializeOwned, New: Serialize>(migration: fn(Old) -> New, bytes: &[u8]) -> Blob {
    encode(&migration(decode(bytes)))
}

pub(super) fn encode<T: Serialize>(value: &T) -> Blob {
    Blob(bcs::to_bytes(value).unwrap_or_else(|error| fail(format!("a value cannot be stored: {error}"))))
}

pub(super) fn decode<T: DeserializeOwned>(bytes: &[u8]) -> T {
    bcs::from_bytes(bytes).unwrap_or_else(|_| changed_type())
}
