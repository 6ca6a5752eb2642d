//! The lane's log, as the store keeps it.

use orderless_abi::Blob;

use crate::{
    format::{
        encoding::encoded_size,
        limits::{MAX_BATCH, REPLY_BYTES},
    },
    store::{StoreError, View, reading::Records, table::Key, tables::LOG},
    types::wire::{LogBlock, LogPosition},
};

pub(super) fn log_key(position: LogPosition) -> Key<Vec<Blob>> {
    LOG.with(&position.era).with(&position.height)
}

/// As much of the log as fits one answer.
pub(crate) fn read_log(view: &dyn View, after: LogPosition) -> Result<Vec<LogBlock>, StoreError> {
    let mut blocks = Vec::new();
    let mut size = 0;
    view.each(&LOG.key().range().after(log_key(after)), |(era, height), blobs| {
        size += encoded_size(&blobs);
        if size > REPLY_BYTES && !blocks.is_empty() {
            return false;
        }
        blocks.push(LogBlock { position: LogPosition { era, height }, blobs });
        blocks.len() < MAX_BATCH
    })?;
    Ok(blocks)
}
