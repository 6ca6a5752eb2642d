//! A signed, numbered piece of one organisation's receive order. The engine orders chunks, never calls.

use std::sync::Arc;

use orderless_abi::{Blob, Timestamp, TxId};
use serde::{Deserialize, Serialize};

use crate::{
    format::{
        crypto::{SecretKey, Signature},
        encoding::{NetworkId, Purpose, encode},
        limits::{MAX_CHUNK_CALLS, MAX_CHUNK_NOTES},
    },
    types::{
        chain::BlockId,
        config::{Config, OrgId},
        ordered::OrderedCall,
    },
};

/// The first byte of a signed chunk.
pub const CHUNK_VERSION: u8 = 1;

/// Names the seal of one scope.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct SealName {
    pub(crate) ledger: String,
    pub(crate) scope: String,
}

impl SealName {
    /// A retirement gathers reports as a seal does, under the name of the one scope that cannot be sealed.
    pub(crate) fn of_retirement(ledger: &str) -> Self {
        Self { ledger: ledger.into(), scope: String::new() }
    }

    pub(crate) fn is_retirement(&self) -> bool {
        self.scope.is_empty()
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Chunk {
    pub(crate) org: OrgId,
    pub(crate) incarnation: u32,
    pub(crate) era: u32,
    /// Counts from 0 in each era. The first copy of a number wins.
    pub(crate) number: u64,
    pub(crate) time: Timestamp,
    /// In the order received.
    pub(crate) calls: Vec<TxId>,
    /// Those of the calls that the organisation has not seen in the log.
    pub(crate) bodies: Vec<Arc<OrderedCall>>,
    pub(crate) notes: Vec<Note>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Note {
    /// The scope's transactions that I accepted are on my chain up to this block.
    Report { seal: SealName, head: BlockId },
    /// I have checked, and will keep, all that this organisation's report stands for.
    Attest { seal: SealName, org: OrgId },
}

impl Chunk {
    /// The version, the signature, and the bytes that it covers.
    pub(crate) fn sign(&self, network: &NetworkId, key: &SecretKey) -> Blob {
        let bytes = encode(self);
        let signature = key.sign(&Purpose::Chunk.hash_bytes(network, &bytes));
        [&[CHUNK_VERSION], &signature.0[..], &bytes].concat().into()
    }

    /// The chunk in a blob, if it is of this era and signed by a member, and `wanted` says so before that check.
    pub(crate) fn open(
        network: &NetworkId,
        config: &Config,
        blob: &[u8],
        wanted: impl FnOnce(&Self) -> bool,
    ) -> Option<Self> {
        let (signature, bytes) = blob.strip_prefix(&[CHUNK_VERSION])?.split_first_chunk()?;
        let chunk: Self = bcs::from_bytes(bytes).ok()?;
        let member = config.member(chunk.org)?;
        let sound = (chunk.era, chunk.incarnation) == (config.era, member.incarnation)
            && chunk.calls.len() <= MAX_CHUNK_CALLS
            && chunk.bodies.len() <= chunk.calls.len()
            && chunk.notes.len() <= MAX_CHUNK_NOTES
            && wanted(&chunk)
            && member.key.verifies(&Purpose::Chunk.hash_bytes(network, bytes), &Signature(*signature));
        sound.then_some(chunk)
    }
}
