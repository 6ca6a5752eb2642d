//! Brings the store of an earlier release up to date.
//!
//! A migration goes in bounded writes. Each also records how far it has come, so after a kill it goes on from there,
//! and no record is changed twice. The first write raises the store's version, so no earlier release reads it again.

use orderless_abi::{Blob, ClientId, Timestamp};
use serde::{Serialize, de::DeserializeOwned};

use super::{
    backend::{STORE_VERSION, Store, StoreError, View},
    calls::calls_in,
    clients::note_client,
    overlay::Overlay,
    reading::{Records, decode_record},
    records::{Migrated, Owner},
    table::{Key, Table},
    tables::{CALLS, CERTIFICATES, EXECUTIONS, LANE, LOG, MIGRATED, OWNER, REVOKED, TIMERS},
};
use crate::{
    format::{
        encoding::{decode, encode},
        limits::MIGRATION_RECORDS,
    },
    types::{lane::shares::Shares, wire::LogPosition},
};

/// Changes some records after a key. Returns the last of them, or `None` once it is finished.
type Migration = fn(&mut Overlay<'_>, Option<&[u8]>) -> Result<Option<Blob>, StoreError>;

/// In the order in which they run. A new one goes at the end.
const MIGRATIONS: &[Migration] = &[
    drop_clients_from_revocations,
    drop_names_from_timers,
    add_shares_to_lane,
    list_signers,
    list_ordered_callers,
    list_calls,
];

/// In version 1 the value repeated the key.
fn drop_clients_from_revocations(
    store: &mut Overlay<'_>,
    after: Option<&[u8]>,
) -> Result<Option<Blob>, StoreError> {
    rewrite_values(store, REVOKED, after, |(_, until): (ClientId, Timestamp)| until)
}

/// In version 1 the value repeated the key.
fn drop_names_from_timers(store: &mut Overlay<'_>, after: Option<&[u8]>) -> Result<Option<Blob>, StoreError> {
    rewrite_values(store, TIMERS, after, |_: (String, String)| None)
}

/// In version 1 the record ended before them.
fn add_shares_to_lane(store: &mut Overlay<'_>, _: Option<&[u8]>) -> Result<Option<Blob>, StoreError> {
    let key = LANE.key();
    if let Some(mut record) = store.get(key.bytes())? {
        record.extend(encode(&Shares::default()));
        store.extend([(key.into_bytes(), Some(record))].into());
    }
    Ok(None)
}

/// Version 1 had no table of clients.
fn list_signers(store: &mut Overlay<'_>, after: Option<&[u8]>) -> Result<Option<Blob>, StoreError> {
    list_clients(store, CERTIFICATES, after, |(certificate, _)| Some(certificate.client.clone()))
}

/// The certificate of an ordered call is not kept.
fn list_ordered_callers(store: &mut Overlay<'_>, after: Option<&[u8]>) -> Result<Option<Blob>, StoreError> {
    list_clients(store, EXECUTIONS, after, |execution| {
        execution.outcome.result.is_ok().then_some(execution.client)
    })
}

/// Version 1 could not find a call in the log.
fn list_calls(store: &mut Overlay<'_>, after: Option<&[u8]>) -> Result<Option<Blob>, StoreError> {
    let network = store.require(&OWNER.key())?.network;
    let mut range = LOG.key().range();
    if let Some(after) = after {
        let after: LogPosition =
            decode("position", after).map_err(|cause| StoreError::Damaged(cause.to_string()))?;
        range = range.after(LOG.with(&after.era).with(&after.height));
    }
    let mut calls = Vec::new();
    let mut last = None;
    store.each(&range, |(era, height), blobs| {
        let position = LogPosition { era, height };
        for call in calls_in(&blobs) {
            calls.push((CALLS.with(&call.body.ledger).with(&call.body.id(&network)), position));
        }
        last = Some(position);
        calls.len() < MIGRATION_RECORDS
    })?;
    for (key, position) in calls {
        store.put(key, &position);
    }
    Ok(last.map(|position| encode(&position).into()))
}

fn list_clients<K, V: DeserializeOwned>(
    store: &mut Overlay<'_>,
    table: Table<K, V>,
    after: Option<&[u8]>,
    client_of: fn(V) -> Option<ClientId>,
) -> Result<Option<Blob>, StoreError> {
    let prefix = table.key().into_bytes();
    let mut range = Key::<V, (Blob,)>::from_bytes(prefix.clone()).range();
    if let Some(after) = after {
        range = range.after(Key::from_bytes([&prefix, after].concat()));
    }
    let mut clients = Vec::new();
    let mut last = None;
    store.each(&range, |(rest,), value| {
        clients.push(client_of(value));
        last = Some(rest);
        clients.len() < MIGRATION_RECORDS
    })?;
    for client in clients.iter().flatten() {
        note_client(store, client);
    }
    Ok(last)
}

fn rewrite_values<K, Old: DeserializeOwned, New: Serialize>(
    store: &mut Overlay<'_>,
    table: Table<K, New>,
    after: Option<&[u8]>,
    convert: fn(Old) -> New,
) -> Result<Option<Blob>, StoreError> {
    let prefix = table.key().into_bytes();
    let mut range = Key::<Old, (Blob,)>::from_bytes(prefix.clone()).range();
    let key_of = |rest: &[u8]| [&prefix, rest].concat();
    if let Some(after) = after {
        range = range.after(Key::from_bytes(key_of(after)));
    }
    let mut last = None;
    for ((rest,), old) in store.page(&range, MIGRATION_RECORDS)? {
        store.put(Key::from_bytes(key_of(&rest)), &convert(old));
        last = Some(rest);
    }
    Ok(last)
}

/// The owner of a store that is not empty. That of a later release is refused before any more of it is read.
pub(crate) fn load_owner(view: &dyn View) -> Result<Option<Owner>, StoreError> {
    let key = OWNER.key();
    let Some(bytes) = view.get(key.bytes())? else { return Ok(None) };
    match bytes.first() {
        Some(&version) if version > STORE_VERSION => Err(StoreError::Newer(version)),
        _ => decode_record(key.bytes(), &bytes).map(Some),
    }
}

/// Writes the owner of a store that is empty, or has had every migration.
pub(crate) fn save_owner(store: &dyn Store, owner: Owner) -> Result<(), StoreError> {
    let migrated = Migrated { finished: MIGRATIONS.len() as u32, after: None };
    finish_write(store, Overlay::new(store), owner, &migrated)
}

fn finish_write(
    store: &dyn Store,
    mut changes: Overlay<'_>,
    owner: Owner,
    migrated: &Migrated,
) -> Result<(), StoreError> {
    changes.put(OWNER.key(), &Owner { version: STORE_VERSION, ..owner });
    changes.put(MIGRATED.key(), migrated);
    store.write(changes.into_changes())
}

fn load_progress(view: &dyn View, owner: &Owner) -> Result<Migrated, StoreError> {
    let migrated = if owner.version == 1 { Migrated::default() } else { view.require(&MIGRATED.key())? };
    if migrated.finished as usize > MIGRATIONS.len() {
        let cause =
            format!("it has had {} migrations, and there are {}", migrated.finished, MIGRATIONS.len());
        return Err(StoreError::Damaged(cause));
    }
    Ok(migrated)
}

/// Whether the store has had every migration.
pub(crate) fn is_migrated(view: &dyn View, owner: &Owner) -> Result<bool, StoreError> {
    Ok(load_progress(view, owner)?.finished as usize == MIGRATIONS.len())
}

/// Runs the migrations that a store has not had. One that is empty, up to date or of a later release is not written.
pub fn migrate(store: &dyn Store) -> Result<(), StoreError> {
    let Some(owner) = load_owner(store)? else { return Ok(()) };
    let mut migrated = load_progress(store, &owner)?;
    while let Some(migration) = MIGRATIONS.get(migrated.finished as usize) {
        let mut changes = Overlay::new(store);
        migrated.after = migration(&mut changes, migrated.after.as_deref())?;
        if migrated.after.is_none() {
            migrated.finished += 1;
        }
        finish_write(store, changes, owner, &migrated)?;
    }
    Ok(())
}
