//! Users in redb. Its functions block.

use std::ops::Bound;

use redb::{ReadTransaction, ReadableTable, TableDefinition, WriteTransaction};

use crate::store::Stored;

/// By user, its application.
pub(super) const OWNERS: TableDefinition<&str, &str> = TableDefinition::new("owners");
/// The same, by application and user.
const USERS: TableDefinition<(&str, &str), ()> = TableDefinition::new("users");

pub(super) fn create_tables(transaction: &WriteTransaction) -> Stored<()> {
    transaction.open_table(OWNERS)?;
    transaction.open_table(USERS)?;
    Ok(())
}

pub(super) fn owner_of(transaction: &ReadTransaction, user: &str) -> Stored<Option<String>> {
    Ok(transaction.open_table(OWNERS)?.get(user)?.map(|owner| owner.value().into()))
}

pub(super) fn list(
    transaction: &ReadTransaction,
    application: &str,
    after: &str,
    limit: usize,
) -> Stored<Vec<String>> {
    let table = transaction.open_table(USERS)?;
    let mut users = Vec::new();
    for entry in table.range((Bound::Excluded((application, after)), Bound::Unbounded))?.take(limit) {
        let (key, _) = entry?;
        let (owner, user) = key.value();
        users.extend((owner == application).then(|| user.to_string()));
    }
    Ok(users)
}

/// Gives a user to an application, unless it has one. Says whether it did.
pub(super) fn claim(transaction: &WriteTransaction, user: &str, application: &str) -> Stored<bool> {
    let mut owners = transaction.open_table(OWNERS)?;
    if owners.get(user)?.is_some() {
        return Ok(false);
    }
    owners.insert(user, application)?;
    transaction.open_table(USERS)?.insert((application, user), ())?;
    Ok(true)
}
