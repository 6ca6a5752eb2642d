//! Keys in redb.

use std::time::Duration;

use redb::{ReadTransaction, ReadableTable, TableDefinition, WriteTransaction};

use super::attempt::{Attempt, Bound, Digested};
use crate::{now, store::Stored};

/// By client and key: the request's digest, and the signed call.
pub(super) const CALLS: TableDefinition<Digested, (Digested, &[u8])> = TableDefinition::new("calls");
/// The same keys, by the time at which they were bound.
const AGES: TableDefinition<(u64, Digested), ()> = TableDefinition::new("ages");
/// Each write forgets this many old keys more than it adds, so the backlog shrinks without a long pause.
const EXTRA_FORGOTTEN: usize = 64;

pub(super) fn create_tables(transaction: &WriteTransaction) -> Stored<()> {
    transaction.open_table(CALLS)?;
    transaction.open_table(AGES)?;
    Ok(())
}

pub(super) fn find(transaction: &ReadTransaction, attempt: Attempt) -> Stored<Option<Bound>> {
    bound(&transaction.open_table(CALLS)?, attempt)
}

fn bound(
    calls: &impl ReadableTable<Digested, (Digested, &'static [u8])>,
    attempt: Attempt,
) -> Stored<Option<Bound>> {
    Ok(calls.get(attempt.key)?.map(|found| (found.value().0, found.value().1.to_vec())))
}

pub(super) fn bind_all(
    transaction: &WriteTransaction,
    wanted: Vec<(Attempt, Vec<u8>)>,
    retention: Duration,
) -> Stored<Vec<Option<Bound>>> {
    let mut calls = transaction.open_table(CALLS)?;
    let mut ages = transaction.open_table(AGES)?;
    let now = now();
    for _ in 0..wanted.len() + EXTRA_FORGOTTEN {
        let oldest = ages.first()?.map(|(oldest, _)| oldest.value());
        let Some((time, key)) = oldest.filter(|(time, _)| *time < (now - retention).0) else { break };
        ages.remove((time, key))?;
        calls.remove(key)?;
    }
    let results = wanted.into_iter().map(|(attempt, call)| {
        let earlier = bound(&calls, attempt)?;
        if earlier.is_none() {
            calls.insert(attempt.key, (attempt.request, call.as_slice()))?;
            ages.insert((now.0, attempt.key), ())?;
        }
        Ok(earlier)
    });
    results.collect()
}
