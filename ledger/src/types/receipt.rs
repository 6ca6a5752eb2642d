//! Receipts: a signed header, and the proof that an entry is in its block.

use std::sync::Arc;

use orderless_abi::Hash;
use serde::{Deserialize, Serialize};

use super::{
    chain::{Block, ChainEntry, ChainError, Header, SignedHeader, Verdict},
    network::Network,
};
use crate::format::merkle::Tree;

/// One organisation's receipt, complete in itself.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Receipt {
    /// The block's signed header.
    pub signed: SignedHeader,
    /// What the receipt is for.
    pub entry: ChainEntry,
    /// The entry's place in the block.
    pub index: u32,
    /// The Merkle path, from the leaf up.
    pub path: Vec<Hash>,
}

impl Receipt {
    /// Checks the path and the signature.
    pub fn verify(&self, network: &Network) -> Result<(), ChainError> {
        self.signed.verify(network)?;
        let header = &self.signed.header;
        let root = Tree::root_from(header.entries, self.index, self.entry.leaf(network.id()), &self.path);
        if root == Some(header.root) { Ok(()) } else { Err(ChainError::BadRoot(header.org)) }
    }
}

/// Receipts for several entries of one block, as they are sent.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct BlockReceipts {
    pub(super) signed: SignedHeader,
    /// In order of index.
    pub(super) entries: Vec<(u32, ChainEntry)>,
    proof: Vec<Hash>,
}

impl BlockReceipts {
    pub(crate) fn new(block: &Block, tree: &Tree, mut indices: Vec<u32>) -> Self {
        indices.sort_unstable();
        indices.dedup();
        let entries = indices.iter().map(|&index| (index, block.entries[index as usize])).collect();
        Self { signed: block.signed.clone(), entries, proof: tree.prove(indices) }
    }

    pub(super) fn are_accepted(&self) -> bool {
        self.entries.iter().all(|(_, entry)| entry.verdict == Verdict::Accepted)
    }

    /// Checks them all with one signature. The caller compares the header's organisation with the one it asked.
    pub fn verify(self, network: &Network) -> Result<Vec<VerifiedReceipt>, ChainError> {
        self.signed.verify(network)?;
        let header = &self.signed.header;
        let leaves = self.entries.iter().map(|(index, entry)| (*index, entry.leaf(network.id()))).collect();
        let tree =
            Tree::rebuild(header.entries, leaves, &self.proof).filter(|tree| tree.root() == header.root);
        let tree = tree.ok_or(ChainError::BadRoot(header.org))?;
        let block = Arc::new((self.signed, tree));
        let receipt = |(index, entry)| VerifiedReceipt { block: block.clone(), index, entry };
        Ok(self.entries.into_iter().map(receipt).collect())
    }
}

/// A receipt that has been checked. It shares its header and Merkle nodes with its neighbours.
#[derive(Clone, Debug)]
pub struct VerifiedReceipt {
    block: Arc<(SignedHeader, Tree)>,
    index: u32,
    entry: ChainEntry,
}

impl VerifiedReceipt {
    /// The block's header.
    pub fn header(&self) -> &Header {
        &self.block.0.header
    }

    /// What the receipt is for.
    pub fn entry(&self) -> ChainEntry {
        self.entry
    }

    /// A copy that can be kept and shown.
    pub fn to_receipt(&self) -> Receipt {
        let (signed, tree) = &*self.block;
        Receipt {
            signed: signed.clone(),
            entry: self.entry,
            index: self.index,
            path: tree.prove(vec![self.index]),
        }
    }
}
