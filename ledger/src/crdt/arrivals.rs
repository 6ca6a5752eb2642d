//! Sets that only grow, and the order in which this organisation first held their members.
//!
//! The members are entries of the view. Their order differs between organisations, so it has a table of its own, which
//! only queries read.

use orderless_abi::{Blob, Value};

use super::{
    scope::{Author, Scope},
    sections::{ARRIVAL_LOG, ARRIVAL_NUMBERS},
};
use crate::store::{
    StoreError, View,
    overlay::Overlay,
    reading::Records,
    table::{Key, Nested},
    tables::{ARRIVALS, LOCAL_VIEW},
};

impl Scope {
    /// Where the order is kept. The agreed view has none.
    pub(super) fn arrivals(&self) -> Option<Key<Nested>> {
        self.prefix.is_in(&LOCAL_VIEW).then(|| self.prefix.moved_to(&ARRIVALS))
    }

    pub(super) fn arrive(
        &self,
        store: &mut Overlay<'_>,
        Author { id, client, clock, .. }: Author<'_>,
        path: &[Blob],
    ) -> Result<(), StoreError> {
        let is_new = self.update(store, path, |entry| {
            let is_new = entry.max.is_none();
            entry.max.get_or_insert_default();
            is_new
        })?;
        let Some(arrivals) = self.arrivals().filter(|_| is_new) else { return Ok(()) };
        let (member, set) = path.split_last().expect("a verified path is not empty");
        let number = self.entry(store, set)?.children;
        let first = Value { version: id, client: client.clone(), clock, bytes: member.clone() };
        store.put(arrivals.table(ARRIVAL_LOG).with(set).with(&number), &first);
        store.put(arrivals.table(ARRIVAL_NUMBERS).with(path), &number);
        Ok(())
    }

    pub(super) fn arrival_number(&self, view: &dyn View, path: &[Blob]) -> Result<Option<u64>, StoreError> {
        let Some(arrivals) = self.arrivals() else { return Ok(None) };
        view.load(&arrivals.table(ARRIVAL_NUMBERS).with(path))
    }

    pub(super) fn arrivals_after(
        &self,
        view: &dyn View,
        set: &[Blob],
        after: u64,
        limit: usize,
    ) -> Result<Vec<(u64, Value)>, StoreError> {
        let Some(arrivals) = self.arrivals() else { return Ok(Vec::new()) };
        let log = arrivals.table(ARRIVAL_LOG).with(set);
        let page = view.page(&log.clone().range().after(log.with(&after)), limit)?;
        Ok(page.into_iter().map(|((number,), first)| (number, first)).collect())
    }
}
