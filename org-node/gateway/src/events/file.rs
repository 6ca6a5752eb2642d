//! The logs of events in redb.

use orderless_ledger::{BlockId, Hash, OrgId};
use redb::{ReadTransaction, ReadableTable, TableDefinition, WriteTransaction};

use super::{
    bids::Debt,
    chunk::Rows,
    excerpt::{Excerpt, Wanted, changed},
};
use crate::{limits::STREAM_CHUNK_BYTES, now, store::Stored};

type Transaction<'a> = (&'a str, [u8; 32]);
type Addressed<'a> = (&'a str, [u8; 32], &'a str);
type DebtRow<'a> = (u16, u64, &'a str, bool);
type Chain<'a> = (&'a str, u16, u32);
type Block = (u64, [u8; 32]);

/// By ledger: the id before its first event, and that of its last.
pub(super) const BOUNDS: TableDefinition<&str, (u64, u64)> = TableDefinition::new("bounds");
/// By ledger and id: the event's `event` and `data` lines.
pub(super) const EVENTS: TableDefinition<(&str, u64), &[u8]> = TableDefinition::new("events");
/// By ledger and transaction, for those whose events for all are in the log: whether they still count.
pub(super) const COUNTED: TableDefinition<Transaction, bool> = TableDefinition::new("counted");
/// The same by ledger, transaction and addressee, for addressed events.
pub(super) const ADDRESSED: TableDefinition<Addressed, bool> = TableDefinition::new("addressed");
/// By ledger and transaction: the fields of a [`Debt`].
pub(super) const OWED: TableDefinition<Transaction, DebtRow> = TableDefinition::new("owed_prices");
/// By ledger, organisation and incarnation: the last block up to which nothing was hidden.
pub(super) const COMMON: TableDefinition<Chain, Block> = TableDefinition::new("cursors");
/// The same by reader: the last block that it has read.
pub(super) const OWN: TableDefinition<(Chain, &str), Block> = TableDefinition::new("reader_cursors");

pub(super) fn create_tables(transaction: &WriteTransaction) -> Stored<()> {
    transaction.open_table(BOUNDS)?;
    transaction.open_table(EVENTS)?;
    transaction.open_table(COUNTED)?;
    transaction.open_table(ADDRESSED)?;
    transaction.open_table(OWED)?;
    transaction.open_table(COMMON)?;
    transaction.open_table(OWN)?;
    Ok(())
}

pub(super) fn debt((shown_by, place, lot, is_strike): DebtRow<'_>) -> Debt {
    Debt { shown_by: OrgId(shown_by), place, lot: lot.into(), is_strike }
}

fn block_id((height, hash): Block) -> BlockId {
    BlockId { height, hash: Hash(hash) }
}

pub(super) fn read(transaction: &ReadTransaction, ledger: &str, after: u64) -> Stored<Rows> {
    let mut rows = Vec::new();
    let mut bytes = 0;
    for entry in transaction.open_table(EVENTS)?.range((ledger, after + 1)..=(ledger, u64::MAX))? {
        let (key, lines) = entry?;
        rows.push((key.value().1, lines.value().to_vec()));
        bytes += lines.value().len();
        if bytes >= STREAM_CHUNK_BYTES {
            break;
        }
    }
    Ok(rows)
}

/// None if the ledger has no log.
pub(super) fn load(transaction: &ReadTransaction, ledger: &str, wanted: &Wanted) -> Stored<Option<Excerpt>> {
    let Some((base, last)) = transaction.open_table(BOUNDS)?.get(ledger)?.map(|bounds| bounds.value()) else {
        return Ok(None);
    };
    let mut excerpt = Excerpt { base, last, ..Excerpt::default() };
    let counted = transaction.open_table(COUNTED)?;
    let addressed = transaction.open_table(ADDRESSED)?;
    for &tx in &wanted.transactions {
        excerpt
            .told
            .0
            .extend(counted.get((ledger, tx.0))?.map(|counts| ((tx, String::new()), counts.value())));
        for row in addressed.range((ledger, tx.0, "")..)? {
            let (key, counts) = row?;
            let (of_ledger, of_tx, addressee) = key.value();
            if (of_ledger, of_tx) != (ledger, tx.0) {
                break;
            }
            excerpt.told.0.insert((tx, addressee.into()), counts.value());
        }
    }
    for row in transaction.open_table(OWED)?.range((ledger, [0; 32])..=(ledger, [u8::MAX; 32]))? {
        let (key, row) = row?;
        excerpt.owed.insert(Hash(key.value().1), debt(row.value()));
    }
    if let Some(source) = &wanted.source {
        let chain = (ledger, source.org.0, source.incarnation);
        let common = transaction.open_table(COMMON)?.get(chain)?.map(|block| block.value());
        let own =
            transaction.open_table(OWN)?.get((chain, source.reader.as_str()))?.map(|block| block.value());
        excerpt.cursors.common = block_id(common.unwrap_or_default());
        excerpt.cursors.own = block_id(own.unwrap_or_default());
    }
    Ok(Some(excerpt))
}

/// Makes the ledger's log if there is none.
pub(super) fn create(transaction: &WriteTransaction, ledger: &str) -> Stored<()> {
    let mut bounds = transaction.open_table(BOUNDS)?;
    if bounds.get(ledger)?.is_none() {
        let now = now().0;
        bounds.insert(ledger, (now, now))?;
    }
    Ok(())
}

pub(super) fn save(
    transaction: &WriteTransaction,
    ledger: &str,
    wanted: &Wanted,
    before: &Excerpt,
    after: &Excerpt,
) -> Stored<()> {
    transaction.open_table(BOUNDS)?.insert(ledger, (after.base, after.end()))?;
    let mut events = transaction.open_table(EVENTS)?;
    for (id, lines) in after.new_events() {
        events.insert((ledger, id), lines)?;
    }
    let mut counted = transaction.open_table(COUNTED)?;
    let mut addressed = transaction.open_table(ADDRESSED)?;
    for ((tx, addressee), counts) in changed(&before.told.0, &after.told.0) {
        match addressee.as_str() {
            "" => counted.insert((ledger, tx.0), counts)?,
            addressee => addressed.insert((ledger, tx.0, addressee), counts)?,
        };
    }
    let mut owed = transaction.open_table(OWED)?;
    for tx in after.paid(before) {
        owed.remove((ledger, tx.0))?;
    }
    for (tx, debt) in changed(&before.owed, &after.owed) {
        owed.insert((ledger, tx.0), (debt.shown_by.0, debt.place, debt.lot.as_str(), debt.is_strike))?;
    }
    let Some(source) = &wanted.source else { return Ok(()) };
    let chain = (ledger, source.org.0, source.incarnation);
    let row = |block: BlockId| (block.height, block.hash.0);
    transaction.open_table(COMMON)?.insert(chain, row(after.cursors.common))?;
    if after.cursors.own != before.cursors.own {
        transaction.open_table(OWN)?.insert((chain, source.reader.as_str()), row(after.cursors.own))?;
    }
    Ok(())
}
