//! Keeps promises, votes and recent blocks in one redb file. Each write is atomic, and synced before it returns.
//!
//! A vote that was changed or forgotten would be a lie, so a file that is damaged or gone is refused.

use std::{fs::File, io, path::Path};

use bytes::Bytes;
use orderless_database::Database;
use orderless_engine::host::MAX_BLOCK_BYTES;
use redb::{ReadableTable, TableDefinition, WriteTransaction};

use crate::{
    codec::Codec,
    limits::{CACHE_BYTES, FETCH_BLOCKS},
    message::{Acceptor, Slot, Value},
    replica::{Durable, Effects},
};

const ACCEPTORS: TableDefinition<Slot, &[u8]> = TableDefinition::new("acceptors");
const BLOCKS: TableDefinition<Slot, &[u8]> = TableDefinition::new("blocks");
/// Kept apart from the blocks, which may be pruned or skipped.
const DECIDED: TableDefinition<(), Slot> = TableDefinition::new("decided");

const FILE: &str = "paxos.redb";
/// An empty file, which says that the other has been made.
const MADE_FILE: &str = "paxos.made";

#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    #[error(transparent)]
    Database(redb::Error),
    #[error("the record of slot {0} is damaged")]
    Damaged(Slot),
    #[error("its {FILE} is gone, and with it this member's votes")]
    Gone,
}

macro_rules! database_errors {
    ($($error:ty),*) => {$(
        impl From<$error> for StoreError {
            fn from(error: $error) -> Self {
                Self::Database(error.into())
            }
        }
    )*};
}
database_errors!(io::Error, redb::Error, redb::StorageError, redb::TableError);

pub struct Store(Database);

impl Store {
    /// Reads the folder. Slots up to `delivered` count as decided, whether or not their blocks are here.
    pub fn open(folder: &Path, delivered: Slot) -> Result<(Self, Durable), StoreError> {
        let path = folder.join(FILE);
        if !path.try_exists()? {
            if folder.join(MADE_FILE).try_exists()? {
                return Err(StoreError::Gone);
            }
            Database::create(&path)?;
        }
        File::create(folder.join(MADE_FILE))?;
        File::open(folder)?.sync_all()?;
        let database = Database::open(&path, CACHE_BYTES)?;
        let durable = database.write(|transaction| recover(transaction, delivered))?;
        Ok((Self(database), durable))
    }

    /// Makes the effects durable. With new blocks, it also drops those below `keep_from`.
    pub fn write(&self, effects: &Effects, keep_from: Slot) -> Result<(), StoreError> {
        if effects.acceptors.is_empty() && effects.decided.is_empty() {
            return Ok(());
        }
        self.0.write(|transaction| {
            let mut acceptors = transaction.open_table(ACCEPTORS)?;
            for (slot, acceptor) in &effects.acceptors {
                acceptors.insert(slot, acceptor.encode().as_slice())?;
            }
            if let Some((last, _)) = effects.decided.last() {
                transaction.open_table(DECIDED)?.insert((), last)?;
                let mut blocks = transaction.open_table(BLOCKS)?;
                blocks.retain_in(..keep_from, |_, _| false)?;
                for (slot, value) in &effects.decided {
                    acceptors.remove(slot)?;
                    blocks.insert(slot, value.as_ref())?;
                }
            }
            Ok(())
        })
    }

    /// The block of a slot, unless it was pruned or skipped.
    pub fn block(&self, slot: Slot) -> Result<Option<Value>, StoreError> {
        let blocks = self.0.read()?.open_table(BLOCKS)?;
        Ok(blocks.get(slot)?.map(|value| Bytes::copy_from_slice(value.value())))
    }

    /// As many consecutive blocks from `first` on as fit one message.
    pub fn blocks(&self, first: Slot) -> Result<Vec<Value>, StoreError> {
        let mut values = Vec::new();
        let mut bytes = 0;
        for slot in (first..Slot::MAX).take(FETCH_BLOCKS) {
            let Some(value) = self.block(slot)? else { break };
            bytes += value.len();
            if bytes > MAX_BLOCK_BYTES && !values.is_empty() {
                break;
            }
            values.push(value);
        }
        Ok(values)
    }
}

fn recover(transaction: &WriteTransaction, delivered: Slot) -> Result<Durable, StoreError> {
    let mut durable = Durable::default();
    transaction.open_table(BLOCKS)?;
    let mut decided = transaction.open_table(DECIDED)?;
    durable.decided = decided.get(())?.map_or(0, |slot| slot.value()).max(delivered);
    decided.insert((), durable.decided)?;
    let mut acceptors = transaction.open_table(ACCEPTORS)?;
    acceptors.retain_in(..=durable.decided, |_, _| false)?;
    for entry in acceptors.iter()? {
        let (slot, record) = entry?;
        let acceptor = Acceptor::decode(Bytes::copy_from_slice(record.value()));
        durable.acceptors.insert(slot.value(), acceptor.ok_or(StoreError::Damaged(slot.value()))?);
    }
    Ok(durable)
}
