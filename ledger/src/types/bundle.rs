//! Transactions as they are sent and stored: each endorser's signature and Merkle nodes appear once.

use std::{
    collections::{BTreeSet, HashMap},
    sync::Arc,
};

use orderless_abi::{Blob, Hash, TxId};
use serde::{Deserialize, Serialize};

use super::{
    config::OrgId,
    identity::Certificate,
    transaction::{Body, EndorsedBatch, Endorsement, Proposal, Transaction},
};
use crate::format::{
    crypto::Signature,
    encoding::{Malformed, NetworkId, Purpose, decode_start, encoded_size},
    limits::{MAX_BATCH, MAX_MEMBERS},
    merkle::Tree,
};

/// Up to [`MAX_BATCH`] transactions.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Bundle {
    /// Certificates that the receiver may not have.
    pub certificates: Vec<Arc<Certificate>>,
    batches: Vec<PackedBatch>,
    transactions: Vec<PackedTransaction>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct PackedBatch {
    org: OrgId,
    size: u16,
    signature: Signature,
    /// For the leaves that this bundle's transactions take.
    proof: Vec<Hash>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct PackedTransaction {
    body: Blob,
    signature: Signature,
    /// Which batch, and which leaf of it.
    endorsements: Vec<(u32, u16)>,
}

impl Bundle {
    /// Packs transactions, with no certificates.
    pub fn pack<'a>(transactions: impl IntoIterator<Item = &'a Transaction>) -> Self {
        let mut places: HashMap<(*const EndorsedBatch, Option<Hash>), u32> = HashMap::new();
        let mut batches: Vec<(&EndorsedBatch, Vec<u32>)> = Vec::new();
        let mut packed = Vec::new();
        for transaction in transactions {
            let endorsements = transaction.endorsements.iter().map(|Endorsement { batch, index }| {
                // A body that is not the one endorsed would spoil the root for its neighbours.
                let stranger = Some(transaction.id()).filter(|id| batch.tree.leaf(*index) != Some(id));
                let place = *places.entry((Arc::as_ptr(batch), stranger)).or_insert_with(|| {
                    batches.push((batch, Vec::new()));
                    batches.len() as u32 - 1
                });
                batches[place as usize].1.push(*index);
                (place, *index as u16)
            });
            let body = transaction.body.bytes().clone();
            let signature = transaction.signature;
            packed.push(PackedTransaction { body, signature, endorsements: endorsements.collect() });
        }
        let batches = batches.into_iter().map(|(batch, mut indices)| {
            indices.sort_unstable();
            indices.dedup();
            let size = batch.tree.size() as u16;
            let proof = batch.tree.prove(indices);
            PackedBatch { org: batch.org, size, signature: batch.signature, proof }
        });
        Self { certificates: Vec::new(), batches: batches.collect(), transactions: packed }
    }

    /// How many transactions it holds.
    pub fn len(&self) -> usize {
        self.transactions.len()
    }

    /// Whether it holds no transaction.
    pub fn is_empty(&self) -> bool {
        self.transactions.is_empty()
    }

    /// Adds another's transactions and certificates after its own.
    pub fn append(&mut self, other: Self) {
        let offset = self.batches.len() as u32;
        self.certificates.extend(other.certificates);
        self.batches.extend(other.batches);
        for mut transaction in other.transactions {
            transaction.endorsements.iter_mut().for_each(|(batch, _)| *batch = batch.saturating_add(offset));
            self.transactions.push(transaction);
        }
    }

    /// The bytes that it takes in a message.
    pub fn size(&self) -> usize {
        encoded_size(self)
    }

    /// The ids of its transactions, in order.
    pub fn ids(&self, network: &NetworkId) -> Vec<TxId> {
        self.transactions
            .iter()
            .map(|packed| Purpose::Transaction.hash_bytes(network, &packed.body))
            .collect()
    }

    /// The organisations that it names as endorsers of all its transactions, in order.
    pub fn common_endorsers(&self) -> Vec<OrgId> {
        let org_of = |(batch, _): &(u32, u16)| self.batches.get(*batch as usize).map(|batch| batch.org);
        let Some(first) = self.transactions.first() else { return Vec::new() };
        let named = first.endorsements.iter().take(MAX_MEMBERS).filter_map(org_of);
        let mut common: BTreeSet<OrgId> = named.collect();
        for packed in &self.transactions {
            common.retain(|org| {
                packed.endorsements.iter().take(MAX_MEMBERS).any(|one| org_of(one) == Some(*org))
            });
        }
        common.into_iter().collect()
    }

    /// The organisation among `endorsers` that passes it on. A client's signature is as good as a hash for that.
    pub fn relay_among(&self, endorsers: &[OrgId]) -> Option<OrgId> {
        let signature = &self.transactions.first()?.signature.0;
        let number = usize::from(u16::from_le_bytes([signature[0], signature[1]]));
        Some(endorsers[number.checked_rem(endorsers.len())?])
    }

    /// The ids of the certificates that its transactions name.
    pub(crate) fn certificate_ids(&self) -> BTreeSet<Hash> {
        let proposals = self.transactions.iter().filter_map(|packed| decode_start::<Proposal>(&packed.body));
        proposals.map(|proposal| proposal.certificate).collect()
    }

    /// The ledger that its first transaction names.
    pub(crate) fn first_ledger(&self, network: &NetworkId) -> Option<String> {
        let body = Body::from_bytes(network, self.transactions.first()?.body.clone());
        body.open().ok().map(|(proposal, _)| proposal.ledger)
    }

    /// The transactions, in order. No signature is checked.
    pub fn unpack(self, network: &NetworkId) -> Result<Vec<Transaction>, Malformed> {
        let malformed = |cause: &str| Malformed::new("bundle", cause);
        if self.len().max(self.certificates.len()) > MAX_BATCH {
            return Err(malformed(&format!("it has more than {MAX_BATCH} transactions or certificates")));
        }
        let mut leaves = vec![Vec::new(); self.batches.len()];
        let mut opened = Vec::with_capacity(self.len());
        for PackedTransaction { body, signature, endorsements } in self.transactions {
            if endorsements.len() > MAX_MEMBERS {
                return Err(malformed("a transaction has more endorsements than a network has members"));
            }
            let body = Body::from_bytes(network, body);
            for &(batch, index) in &endorsements {
                let leaves = leaves.get_mut(batch as usize);
                leaves
                    .ok_or_else(|| malformed("an endorsement names no batch"))?
                    .push((index.into(), body.id()));
            }
            opened.push((body, signature, endorsements));
        }
        let mut batches = Vec::with_capacity(leaves.len());
        for (PackedBatch { org, size, signature, proof }, mut leaves) in self.batches.into_iter().zip(leaves)
        {
            leaves.sort_unstable();
            leaves.dedup();
            let tree = Tree::rebuild(size.into(), leaves, &proof);
            let tree = tree.ok_or_else(|| malformed("an endorsement's Merkle proof does not fit"))?;
            batches.push(Arc::new(EndorsedBatch { org, tree, signature }));
        }
        let endorsement = |(batch, index): (u32, u16)| Endorsement {
            batch: batches[batch as usize].clone(),
            index: index.into(),
        };
        let transactions = opened.into_iter().map(|(body, signature, endorsements)| Transaction {
            body,
            signature,
            endorsements: endorsements.into_iter().map(endorsement).collect(),
        });
        Ok(transactions.collect())
    }
}
