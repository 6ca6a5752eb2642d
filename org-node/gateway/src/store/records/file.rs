//! Records in redb. Their values come and go sealed.

use std::{sync::Arc, time::Duration};

use redb::{ReadTransaction, ReadableTable, TableDefinition, WriteTransaction};

use crate::{
    now,
    problem::Problem,
    store::{
        file::{Store, Stored},
        group::blocking,
    },
};

/// The time of expiry and the value.
type Row<'a> = (u64, &'a [u8]);

pub(super) const RECORDS: TableDefinition<&str, Row> = TableDefinition::new("records");
/// The same names, by their time of expiry.
const EXPIRIES: TableDefinition<(u64, &str), ()> = TableDefinition::new("record_expiries");
const NEVER: u64 = u64::MAX;
/// Each write removes up to this many records that have expired.
const SWEPT: usize = 64;

pub(super) fn create_tables(transaction: &WriteTransaction) -> Stored<()> {
    transaction.open_table(RECORDS)?;
    transaction.open_table(EXPIRIES)?;
    Ok(())
}

pub(super) async fn get(store: &Arc<Store>, name: &str) -> Result<Option<Vec<u8>>, Problem> {
    let store = store.clone();
    let name = name.to_owned();
    let find = move |transaction: &ReadTransaction| {
        let records = transaction.open_table(RECORDS)?;
        let row = records.get(name.as_str())?;
        Ok(row.filter(|row| row.value().0 > now().0).map(|row| row.value().1.to_vec()))
    };
    blocking(move || store.read(find)).await
}

pub(super) async fn put(
    store: &Arc<Store>,
    name: &str,
    value: Vec<u8>,
    life: Option<Duration>,
) -> Result<(), Problem> {
    let store = store.clone();
    let name = name.to_owned();
    let write = move |transaction: &WriteTransaction| {
        sweep(transaction)?;
        let name = name.as_str();
        remove(transaction, name)?;
        let expires = life.map_or(NEVER, |life| (now() + life).0);
        transaction.open_table(RECORDS)?.insert(name, (expires, value.as_slice()))?;
        transaction.open_table(EXPIRIES)?.insert((expires, name), ())?;
        Ok(())
    };
    blocking(move || store.write(write)).await
}

fn remove(transaction: &WriteTransaction, name: &str) -> Stored<()> {
    let mut records = transaction.open_table(RECORDS)?;
    if let Some(row) = records.remove(name)? {
        transaction.open_table(EXPIRIES)?.remove((row.value().0, name))?;
    }
    Ok(())
}

fn sweep(transaction: &WriteTransaction) -> Stored<()> {
    let mut expired = Vec::new();
    for entry in transaction.open_table(EXPIRIES)?.range(..(now().0, ""))?.take(SWEPT) {
        expired.push(entry?.0.value().1.to_owned());
    }
    expired.iter().try_for_each(|name| remove(transaction, name))
}
