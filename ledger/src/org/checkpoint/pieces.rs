//! A checkpoint's state as bytes: items, each after its length, cut into pieces of one size wherever that falls.

use orderless_abi::{Blob, Hash, TxId};
use serde::{Deserialize, Serialize};

use crate::{
    format::{
        encoding::{NetworkId, Purpose, decode, encode},
        limits::CHECKPOINT_PIECE_BYTES,
    },
    org::{commit::writes::Writes, fault::Fault},
    store::{StoreError, View, reading::Records, tables::PIECES},
    types::{checkpoint::Checkpoint, ordered::Execution},
};

#[derive(Serialize, Deserialize)]
pub(super) enum Item {
    /// A record of a table that is the same at all organisations.
    Record {
        key: Blob,
        value: Blob,
    },
    /// How many calls and seals have run on a chain.
    Version {
        ledger: String,
        version: u64,
    },
    /// The seal of a final scope, without the wording of a refusal.
    Seal {
        ledger: String,
        id: TxId,
        execution: Box<Execution>,
    },
    Needed(Needed),
}

/// A transaction that the lane relies on. Its endorsements differ between organisations, so only its id is given.
#[derive(Serialize, Deserialize)]
pub(crate) struct Needed {
    pub(crate) ledger: String,
    pub(crate) id: TxId,
    pub(crate) accepted: bool,
}

pub(crate) fn piece_hash(network: &NetworkId, piece: &[u8]) -> Hash {
    Purpose::Piece.hash_bytes(network, piece)
}

pub(super) struct PieceWriter<'a> {
    network: &'a NetworkId,
    checkpoint: u64,
    writes: Writes<'a>,
    unwritten: Vec<u8>,
    bytes: u64,
    hashes: Vec<Hash>,
}

impl<'a> PieceWriter<'a> {
    pub(super) fn new(network: &'a NetworkId, checkpoint: u64, writes: Writes<'a>) -> Self {
        Self { network, checkpoint, writes, unwritten: Vec::new(), bytes: 0, hashes: Vec::new() }
    }

    pub(super) fn add(&mut self, item: &Item) -> Result<(), Fault> {
        let bytes = encode(item);
        self.unwritten.extend((bytes.len() as u32).to_le_bytes());
        self.unwritten.extend(bytes);
        while self.unwritten.len() >= CHECKPOINT_PIECE_BYTES {
            self.write_piece(CHECKPOINT_PIECE_BYTES)?;
        }
        Ok(())
    }

    fn write_piece(&mut self, size: usize) -> Result<(), Fault> {
        let piece = Blob(self.unwritten.drain(..size).collect());
        let key = PIECES.with(&self.checkpoint).with(&(self.hashes.len() as u32));
        self.hashes.push(piece_hash(self.network, &piece));
        self.bytes += size as u64;
        self.writes.put(key, &piece)
    }

    /// Returns the size of all pieces, and the hash of each.
    pub(super) fn finish(mut self) -> Result<(u64, Vec<Hash>), Fault> {
        if !self.unwritten.is_empty() {
            self.write_piece(self.unwritten.len())?;
        }
        self.writes.flush()?;
        Ok((self.bytes, self.hashes))
    }
}

/// Visits the items in the pieces that a view holds, which must be the checkpoint's.
pub(super) fn each_item(
    network: &NetworkId,
    view: &dyn View,
    checkpoint: &Checkpoint,
    mut visit: impl FnMut(Item) -> Result<(), StoreError>,
) -> Result<(), StoreError> {
    let damaged =
        |index| StoreError::Damaged(format!("piece {index} of checkpoint {} is wrong", checkpoint.number));
    let mut unread = Vec::new();
    for (index, hash) in (0..).zip(&checkpoint.pieces) {
        let piece = view.require(&PIECES.with(&checkpoint.number).with(&index))?;
        if piece_hash(network, &piece) != *hash {
            return Err(damaged(index));
        }
        unread.extend_from_slice(&piece);
        let mut rest = &unread[..];
        while let Some((length, after)) = rest.split_first_chunk()
            && let Some((item, after)) = after.split_at_checked(u32::from_le_bytes(*length) as usize)
        {
            visit(decode("item", item).map_err(|_| damaged(index))?)?;
            rest = after;
        }
        unread = rest.to_vec();
    }
    Ok(())
}
