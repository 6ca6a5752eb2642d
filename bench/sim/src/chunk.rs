//! The lane's chunks, read and written from their format alone, as a liar or an outside checker would.

use std::sync::Arc;

use orderless_ledger::{
    Blob, CHUNK_VERSION, HASH_VERSION, Hash, NetworkId, OrderedCall, OrgId, SecretKey, Timestamp, TxId,
    decode, encode, reported::Report,
};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

/// The tag of a chunk's hash.
const PURPOSE: u8 = 12;
/// The format version and the signature.
const HEAD_BYTES: usize = 65;

/// A ledger and a scope.
pub type SealName = (String, String);

#[derive(Serialize, Deserialize)]
pub struct Chunk {
    pub org: OrgId,
    pub incarnation: u32,
    pub era: u32,
    pub number: u64,
    pub time: Timestamp,
    pub calls: Vec<TxId>,
    pub bodies: Vec<Arc<OrderedCall>>,
    pub notes: Vec<Note>,
}

#[derive(Serialize, Deserialize)]
pub enum Note {
    Report { seal: SealName, report: Report },
    Attest { seal: SealName, org: OrgId },
}

impl Chunk {
    /// Reads a blob that an organisation has made or counted.
    pub fn read(blob: &[u8]) -> Self {
        decode("chunk", &blob[HEAD_BYTES..]).expect("the simulator knows the format of chunks")
    }

    pub fn sign(&self, network: &NetworkId, key: &SecretKey) -> Blob {
        let bytes = encode(self);
        let hasher = Sha256::new_with_prefix(b"orderless").chain_update([HASH_VERSION, PURPOSE]);
        let digest = Hash(hasher.chain_update(network.0).chain_update(&bytes).finalize().into());
        [&[CHUNK_VERSION], &key.sign(&digest).0[..], &bytes].concat().into()
    }
}
