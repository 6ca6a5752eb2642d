//! Records in redb. Their values come and go sealed.

use std::{sync::Arc, time::Duration};

use redb::{ReadTransaction, ReadableTable, TableDefinition, WriteTransaction};

use super::{Expected, Record};
use crate::{
    now,
    problem::Problem,
    store::{
        file::{Store, Stored},
        group::blocking,
    },
};

/// The version, the time of expiry and the value.
type Row<'a> = (u64, u64, &'a [u8]);

pub(super) const RECORDS: TableDefinition<&str, Row> = TableDefinition::new("records");
/// The same names, by their time of expiry.
const EXPIRIES: TableDefinition<(u64, &str), ()> = TableDefinition::new("record_expiries");
/// The version of the last write.
const VERSION: TableDefinition<(), u64> = TableDefinition::new("record_version");
const NEVER: u64 = u64::MAX;
/// Each write removes up to this many records that have expired.
const SWEPT: usize = 64;

pub(super) fn create_tables(transaction: &WriteTransaction) -> Stored<()> {
    transaction.open_table(RECORDS)?;
    transaction.open_table(EXPIRIES)?;
    transaction.open_table(VERSION)?;
    Ok(())
}

fn live(name: &str, (version, expires, value): Row<'_>) -> Option<Record> {
    (expires > now().0).then(|| Record { name: name.into(), value: value.into(), version })
}

pub(super) async fn get(store: &Arc<Store>, name: &str) -> Result<Option<Record>, Problem> {
    let store = store.clone();
    let name = name.to_owned();
    let find = move |transaction: &ReadTransaction| {
        Ok(transaction.open_table(RECORDS)?.get(name.as_str())?.and_then(|row| live(&name, row.value())))
    };
    blocking(move || store.read(find)).await
}

pub(super) async fn list(
    store: &Arc<Store>,
    prefix: &str,
    after: &str,
    limit: usize,
) -> Result<Vec<Record>, Problem> {
    let store = store.clone();
    let prefix = prefix.to_owned();
    let after = after.to_owned();
    let list = move |transaction: &ReadTransaction| {
        let mut records = Vec::new();
        for entry in transaction.open_table(RECORDS)?.range(prefix.as_str().max(after.as_str())..)? {
            let (name, row) = entry?;
            if records.len() == limit || !name.value().starts_with(&prefix) {
                break;
            }
            records.extend(live(name.value(), row.value()).filter(|record| record.name != after));
        }
        Ok(records)
    };
    blocking(move || store.read(list)).await
}

pub(super) async fn delete(store: &Arc<Store>, name: &str) -> Result<Option<Record>, Problem> {
    let store = store.clone();
    let name = name.to_owned();
    blocking(move || store.write(|transaction| remove(transaction, &name))).await
}

pub(super) async fn write(
    store: &Arc<Store>,
    name: &str,
    expected: Expected,
    value: Vec<u8>,
    life: Option<Duration>,
) -> Result<bool, Problem> {
    let store = store.clone();
    let name = name.to_owned();
    let write = move |transaction: &WriteTransaction| {
        sweep(transaction)?;
        let name = name.as_str();
        let found = transaction.open_table(RECORDS)?.get(name)?.and_then(|row| live(name, row.value()));
        let is_as_expected = match expected {
            Expected::Anything => true,
            Expected::Nothing => found.is_none(),
            Expected::Version(version) => found.is_some_and(|found| found.version == version),
        };
        if !is_as_expected {
            return Ok(false);
        }
        remove(transaction, name)?;
        let mut versions = transaction.open_table(VERSION)?;
        let version = versions.get(())?.map_or(0, |last| last.value()) + 1;
        versions.insert((), version)?;
        let expires = life.map_or(NEVER, |life| (now() + life).0);
        transaction.open_table(RECORDS)?.insert(name, (version, expires, value.as_slice()))?;
        transaction.open_table(EXPIRIES)?.insert((expires, name), ())?;
        Ok(true)
    };
    blocking(move || store.write(write)).await
}

fn remove(transaction: &WriteTransaction, name: &str) -> Stored<Option<Record>> {
    let mut records = transaction.open_table(RECORDS)?;
    let Some(row) = records.remove(name)? else { return Ok(None) };
    let (_, expires, _) = row.value();
    transaction.open_table(EXPIRIES)?.remove((expires, name))?;
    Ok(live(name, row.value()))
}

fn sweep(transaction: &WriteTransaction) -> Stored<()> {
    let mut expired = Vec::new();
    for entry in transaction.open_table(EXPIRIES)?.range(..(now().0, ""))?.take(SWEPT) {
        expired.push(entry?.0.value().1.to_owned());
    }
    expired.iter().try_for_each(|name| remove(transaction, name).map(drop))
}
