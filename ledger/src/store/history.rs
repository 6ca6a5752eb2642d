//! What a store says of checkpoints, and of the history that it no longer holds.

use orderless_abi::{Refusal, TxId, layout::read_length};

use super::{
    backend::{Changes, Store, StoreError, View},
    chains::Chains,
    reading::Records,
    records::{Archived, Pruned},
    tables::{
        ARCHIVED_MAPS, FINAL_PAGES, FINAL_ROOTS, JOINING, MIGRATED, ORIGIN, OWNER, PRUNED, SETTLED,
        TABLE_BYTES,
    },
};
use crate::{
    format::limits::MIGRATION_RECORDS,
    types::{checkpoint::ARCHIVED, wire::LogPosition},
};

/// What all keys of one value or map of agreed state start with, if `key` has all of that.
pub(crate) fn place_of(key: &[u8]) -> Option<&[u8]> {
    let mut rest = key;
    while let Some(length) = read_length(&mut rest)?.checked_sub(1) {
        rest.split_off(..length)?;
    }
    Some(&key[..key.len() - rest.len()])
}

pub(crate) trait History: View {
    fn pruned(&self) -> Result<Pruned, StoreError> {
        Ok(self.load(&PRUNED.key())?.unwrap_or_default())
    }

    /// Whether the scope was final at a checkpoint.
    fn is_settled(&self, ledger: &str, scope: &str) -> Result<bool, StoreError> {
        self.has(&SETTLED.with(ledger).with(scope))
    }

    /// Whether it was final at the checkpoint that this store has started from.
    fn is_settled_at_origin(&self, ledger: &str, scope: &str) -> Result<bool, StoreError> {
        let Some(settled) = self.load(&SETTLED.with(ledger).with(scope))? else { return Ok(false) };
        let origin = self.load(&ORIGIN.key())?;
        Ok(origin.is_some_and(|origin| settled.checkpoint <= origin.certificate.checkpoint.number))
    }

    /// Whether a transaction that is not held may have counted before a checkpoint, so that `late` could be wrong.
    fn may_have_counted(&self, ledger: &str, scope: &str, id: &TxId) -> Result<bool, StoreError> {
        let Some(settled) = self.load(&SETTLED.with(ledger).with(scope))? else { return Ok(false) };
        if settled.archived.is_some() {
            return Ok(true);
        }
        let pages = self.load(&FINAL_ROOTS.with(ledger).with(scope))?.unwrap_or_default();
        let Some(number) = pages.partition_point(|(first, _)| first <= id).checked_sub(1) else {
            return Ok(false);
        };
        let page = self.load(&FINAL_PAGES.with(ledger).with(scope).with(&(number as u64)))?;
        Ok(page.is_none_or(|page| page.binary_search(id).is_ok()))
    }

    fn archived(&self, ledger: &str, scope: &str) -> Result<Option<Archived>, StoreError> {
        Ok(self.load(&SETTLED.with(ledger).with(scope))?.and_then(|settled| settled.archived))
    }

    /// The scopes that hold transactions, and were not final at any checkpoint.
    fn unsettled_scopes(&self, ledger: &str) -> Result<Vec<String>, StoreError> {
        let mut unsettled = Vec::new();
        for scope in self.scopes(ledger)? {
            if !self.is_settled(ledger, &scope)? {
                unsettled.push(scope);
            }
        }
        Ok(unsettled)
    }

    /// The archived scope whose map has this key of agreed state.
    fn archived_map_at(&self, ledger: &str, key: &[u8]) -> Result<Option<String>, StoreError> {
        // The empty scope is never sealed.
        let Some(place) = place_of(key).filter(|place| place[0] != 1) else { return Ok(None) };
        self.load(&ARCHIVED_MAPS.with(ledger).with(place))
    }

    /// Whether the keys of an archived map start with these bytes, which are only a part of its place.
    fn spans_archived_map(&self, ledger: &str, prefix: &[u8]) -> Result<bool, StoreError> {
        if place_of(prefix).is_some() {
            return Ok(false);
        }
        Ok(!self.page(&ARCHIVED_MAPS.with(ledger).starting_with(prefix), 1)?.is_empty())
    }

    /// The height of the own chain above which all is held.
    fn archived_height(&self, ledger: &str) -> Result<u64, StoreError> {
        Ok(self.pruned()?.chains.get(ledger).map_or(0, |block| block.height))
    }

    /// The refusal for reading the own chain after a height, if some of that is gone.
    fn refusal_of_chain(&self, ledger: &str, after: u64) -> Result<Option<Refusal>, StoreError> {
        let height = self.archived_height(ledger)?;
        let message = || {
            format!(
                "this organisation's chain of {ledger} is archived up to block {height}; read on from there"
            )
        };
        Ok((after < height).then(|| Refusal::new(ARCHIVED, message())))
    }

    /// The same for the lane's log.
    fn refusal_of_log(&self, after: LogPosition) -> Result<Option<Refusal>, StoreError> {
        let Pruned { checkpoint, log, .. } = self.pruned()?;
        let message = || format!("the lane's log before checkpoint {checkpoint} is archived");
        Ok((after < log).then(|| Refusal::new(ARCHIVED, message())))
    }
}

impl<V: View + ?Sized> History for V {}

/// Empties a store whose start from a checkpoint was cut short. Nobody has seen what it has signed.
pub(crate) fn undo_unfinished_join(store: &dyn Store) -> Result<(), StoreError> {
    let marker = JOINING.key().into_bytes();
    if store.get(&marker)?.is_none() {
        return Ok(());
    }
    let kept = [OWNER.key().into_bytes(), MIGRATED.key().into_bytes(), marker.clone()];
    let mut dropped = Changes::new();
    for table in TABLE_BYTES.map(|byte| vec![byte]).filter(|table| !kept.contains(table)) {
        store.try_scan(&table, |key, _| {
            dropped.insert(key.to_vec(), None);
            if dropped.len() < MIGRATION_RECORDS { Ok(()) } else { store.write(std::mem::take(&mut dropped)) }
        })?;
    }
    dropped.insert(marker, None);
    store.write(dropped)
}
