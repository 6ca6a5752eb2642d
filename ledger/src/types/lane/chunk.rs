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
        config::{Config, OrgId},
        ordered::OrderedCall,
        reported::{Report, ReportedSet},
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

    pub(crate) fn of(set: &ReportedSet) -> Self {
        Self { ledger: set.ledger.clone(), scope: set.scope.clone() }
    }

    pub(crate) fn set(&self, report: Report) -> ReportedSet {
        ReportedSet { ledger: self.ledger.clone(), scope: self.scope.clone(), report }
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
    /// Those of the calls that the organisation has not seen in the log, unless it leaves them to the carrier.
    pub(crate) bodies: Vec<Arc<OrderedCall>>,
    pub(crate) notes: Vec<Note>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Note {
    /// These are the scope's transactions that I accepted.
    Report { seal: SealName, report: Report },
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
}

/// A chunk as a blob has it, before any check.
pub(crate) struct UncheckedChunk<'a> {
    chunk: Chunk,
    signature: &'a [u8; 64],
    bytes: &'a [u8],
}

impl<'a> UncheckedChunk<'a> {
    pub(crate) fn decode(blob: &'a [u8]) -> Option<Self> {
        let (signature, bytes) = blob.strip_prefix(&[CHUNK_VERSION])?.split_first_chunk()?;
        Some(Self { chunk: bcs::from_bytes(bytes).ok()?, signature, bytes })
    }

    pub(crate) fn bodies(&self) -> usize {
        self.chunk.bodies.len()
    }

    pub(crate) fn into_bodies(self) -> Vec<Arc<OrderedCall>> {
        self.chunk.bodies
    }

    /// The chunk, if it is of this era and signed by a member, and `wanted` says so before that check.
    pub(crate) fn check(
        self,
        network: &NetworkId,
        config: &Config,
        wanted: impl FnOnce(&Chunk) -> bool,
    ) -> Option<Chunk> {
        let Self { chunk, signature, bytes } = self;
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
