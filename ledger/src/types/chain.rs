//! An organisation's hash chain for one ledger. A block is one group commit.

use orderless_abi::Hash;
use serde::{Deserialize, Serialize};

use super::{
    config::{Epoch, OrgId},
    network::Network,
    verify::Rejection,
};
use crate::format::{
    crypto::{SecretKey, Signature},
    encoding::{NetworkId, Purpose},
    merkle::Tree,
};

/// What an organisation decided. A seal can give a transaction a second entry, which overrides the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    /// The transaction is applied.
    Accepted,
    /// The transaction is valid, but its scope was closed or its epoch retired.
    Late,
    /// The envelope is invalid.
    Rejected(Rejection),
    /// The ordered call or seal has run, and its [`crate::Outcome`] has this hash.
    Executed(Hash),
}

/// One leaf of a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ChainEntry {
    /// The id of a transaction, an ordered call or a seal, or the hash of a rejected envelope.
    pub id: Hash,
    /// The decision.
    pub verdict: Verdict,
}

impl ChainEntry {
    pub(crate) fn leaf(&self, network: &NetworkId) -> Hash {
        Purpose::Entry.hash(network, self)
    }

    pub(crate) fn tree(network: &NetworkId, entries: &[Self]) -> Tree {
        Tree::new(entries.iter().map(|entry| entry.leaf(network)))
    }
}

/// Names one block, and so all before it. Height 0 with a hash of zeros is the empty chain.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct BlockId {
    /// Counts from 1.
    pub height: u64,
    /// The hash of its header.
    pub hash: Hash,
}

/// What an organisation signs, once, for a block.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Header {
    /// Whose chain.
    pub org: OrgId,
    /// Its incarnation when it signed.
    pub incarnation: u32,
    /// An epoch in which it has that incarnation and the key that signs.
    pub epoch: Epoch,
    /// The ledger.
    pub ledger: String,
    /// Counts from 1.
    pub height: u64,
    /// The hash of the header before, or zeros.
    pub previous: Hash,
    /// How many entries the block has.
    pub entries: u32,
    /// Their Merkle root.
    pub root: Hash,
}

impl Header {
    /// The hash that is signed, and that the next header names.
    pub fn hash(&self, network: &NetworkId) -> Hash {
        Purpose::Header.hash(network, self)
    }

    /// Signs it.
    pub fn sign(self, network: &NetworkId, key: &SecretKey) -> SignedHeader {
        SignedHeader { signature: key.sign(&self.hash(network)), header: self }
    }
}

/// A header and its organisation's signature.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SignedHeader {
    /// The header.
    pub header: Header,
    /// Over its hash.
    pub signature: Signature,
}

/// Why a block or a receipt does not verify.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs)]
pub enum ChainError {
    #[error("it is of epoch {0}, which the network file does not have yet")]
    UnknownEpoch(Epoch),
    #[error("its header is not signed by {0} for this network")]
    BadSignature(OrgId),
    #[error("its entries do not lead to the root that {0} signed")]
    BadRoot(OrgId),
}

impl SignedHeader {
    /// Checks the signature under the header's own epoch.
    pub fn verify(&self, network: &Network) -> Result<BlockId, ChainError> {
        let Header { org, incarnation, epoch, height, .. } = self.header;
        let config = network.config(epoch).ok_or(ChainError::UnknownEpoch(epoch))?;
        let hash = self.header.hash(network.id());
        match config.member(org) {
            Some(member)
                if member.incarnation == incarnation && member.key.verifies(&hash, &self.signature) =>
            {
                Ok(BlockId { height, hash })
            }
            _ => Err(ChainError::BadSignature(org)),
        }
    }
}

/// A block without its transactions' bodies: what peers read of each other's chains.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Block {
    /// The signed header.
    pub signed: SignedHeader,
    /// The entries.
    pub entries: Vec<ChainEntry>,
}

impl Block {
    /// Checks the signature and the root.
    pub fn verify(&self, network: &Network) -> Result<BlockId, ChainError> {
        let id = self.signed.verify(network)?;
        let header = &self.signed.header;
        let tree = ChainEntry::tree(network.id(), &self.entries);
        let fits = (tree.size(), tree.root()) == (header.entries, header.root);
        if fits { Ok(id) } else { Err(ChainError::BadRoot(header.org)) }
    }

    /// The ids of the transactions that it accepts.
    pub fn accepted(&self) -> impl Iterator<Item = Hash> {
        self.entries.iter().filter(|entry| entry.verdict == Verdict::Accepted).map(|entry| entry.id)
    }
}

/// Proof that an organisation has forked its chain: two headers of one incarnation at one height.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Fork(pub SignedHeader, pub SignedHeader);

impl Fork {
    /// Whether both headers verify and contradict each other, under the key that the organisation has now.
    pub fn is_proven(&self, network: &Network) -> bool {
        if !self.is_under_present_key(network) {
            return false;
        }
        let place = |header: &Header| (header.org, header.incarnation, header.ledger.clone(), header.height);
        match (self.0.verify(network), self.1.verify(network)) {
            (Ok(first), Ok(second)) => first != second && place(&self.0.header) == place(&self.1.header),
            _ => false,
        }
    }

    pub(crate) fn is_under_present_key(&self, network: &Network) -> bool {
        [&self.0.header, &self.1.header].iter().all(|header| network.has_kept_key(header.org, header.epoch))
    }
}
