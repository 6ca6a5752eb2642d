//! A call on its way to being committed: [`Proposal`], then [`Endorsement`]s of a [`Body`], then [`Transaction`].

use std::sync::Arc;

use orderless_abi::{Action, Blob, Hash, Json, Timestamp, TxId, WriteSet};
use serde::{Deserialize, Serialize};

use super::config::{Epoch, OrgId};
use crate::format::{
    crypto::{PublicKey, SecretKey, Signature},
    encoding::{Malformed, NetworkId, Purpose, decode, encode_into},
    limits::{
        MAX_BODY_BYTES, MAX_EVENTS, MAX_OPERATIONS, MAX_PATH_BYTES, MAX_PATH_DEPTH, MAX_SCOPE_BYTES,
        MAX_SUPERSEDED,
    },
    merkle::Tree,
};

/// What a client asks to have endorsed. The network is bound by the hash, and takes no room here.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Proposal {
    /// The epoch whose keys and policy decide the transaction's validity, for good.
    pub epoch: Epoch,
    /// The ledger.
    pub ledger: String,
    /// The version of the ledger's contract in that epoch.
    pub contract_version: u32,
    /// A function of the kind `call`.
    pub function: String,
    /// A JSON object.
    pub arguments: Json,
    /// The id of the client's certificate.
    pub certificate: Hash,
    /// The client's clock: the larger of its last plus one and the time.
    pub clock: Timestamp,
}

/// A proposal and its write-set as canonical bytes, with their hash.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Body {
    id: TxId,
    bytes: Blob,
}

impl Body {
    /// Joins a proposal and an encoded write-set.
    pub fn new(network: &NetworkId, proposal: &Proposal, write_set: &[u8]) -> Self {
        let mut bytes = Vec::with_capacity(96 + proposal.arguments.0.len() + write_set.len());
        encode_into(&mut bytes, proposal);
        bytes.extend_from_slice(write_set);
        Self::from_bytes(network, bytes.into())
    }

    /// Takes bytes that may or may not decode.
    pub fn from_bytes(network: &NetworkId, bytes: Blob) -> Self {
        Self { id: Purpose::Transaction.hash_bytes(network, &bytes), bytes }
    }

    /// The transaction's id. No signature is part of it.
    pub fn id(&self) -> TxId {
        self.id
    }

    /// The bytes.
    pub fn bytes(&self) -> &Blob {
        &self.bytes
    }

    /// Decodes the bytes, and checks them against the limits.
    pub fn open(&self) -> Result<(Proposal, WriteSet), Malformed> {
        if self.bytes.len() > MAX_BODY_BYTES {
            return Err(Malformed::new("transaction", format!("it is larger than {MAX_BODY_BYTES} bytes")));
        }
        let (proposal, write_set) = decode("transaction", &self.bytes)?;
        check_write_set(&write_set)?;
        Ok((proposal, write_set))
    }
}

pub(crate) fn check_write_set(write_set: &WriteSet) -> Result<(), Malformed> {
    let within = |count: usize, limit: usize, what: &str| {
        if count <= limit {
            return Ok(());
        }
        Err(Malformed::new("write-set", format!("{count} {what} are more than the limit of {limit}")))
    };
    within(write_set.scope.len(), MAX_SCOPE_BYTES, "bytes in a scope's name")?;
    within(write_set.operations.len(), MAX_OPERATIONS, "operations")?;
    within(write_set.events.len(), MAX_EVENTS, "events")?;
    let mut superseded = 0;
    for operation in &write_set.operations {
        if operation.path.is_empty() {
            return Err(Malformed::new("write-set", "an operation has an empty path"));
        }
        within(operation.path.len(), MAX_PATH_DEPTH, "nested keys")?;
        within(operation.path.iter().map(|key| key.len()).sum(), MAX_PATH_BYTES, "bytes in a path")?;
        match &operation.action {
            Action::Assign { supersedes, .. } | Action::Remove { supersedes } => {
                superseded += supersedes.len()
            }
            Action::Vote(choice) => within(choice.len(), MAX_PATH_BYTES, "bytes in a choice")?,
            Action::Max(value) => within(value.len(), MAX_PATH_BYTES, "bytes in a max-register")?,
            Action::Rank(score) => within(score.len(), MAX_PATH_BYTES, "bytes in a score")?,
            Action::Count(_) | Action::Sum(_) | Action::Score(_) | Action::RaiseScore(_) | Action::Arrive => {
            }
        }
    }
    within(superseded, MAX_SUPERSEDED, "superseded transactions")
}

/// An organisation's one signature over the Merkle root of the ids that it endorsed together.
#[derive(Debug)]
pub(crate) struct EndorsedBatch {
    pub(crate) org: OrgId,
    pub(crate) tree: Tree,
    pub(crate) signature: Signature,
}

impl EndorsedBatch {
    pub(crate) fn digest(network: &NetworkId, org: OrgId, tree: &Tree) -> Hash {
        Purpose::Endorsement.hash(network, &(org, tree.size(), tree.root()))
    }
}

/// One organisation's endorsement of one transaction: a place in a signed batch.
#[derive(Clone, Debug)]
pub struct Endorsement {
    pub(crate) batch: Arc<EndorsedBatch>,
    pub(crate) index: u32,
}

impl Endorsement {
    /// The signature with which `org` endorses these ids.
    pub fn sign(network: &NetworkId, org: OrgId, key: &SecretKey, ids: &[TxId]) -> Signature {
        key.sign(&EndorsedBatch::digest(network, org, &Tree::new(ids.iter().copied())))
    }

    /// One endorsement for each id, if `key` signed exactly these.
    pub fn open(
        network: &NetworkId,
        (org, key): (OrgId, &PublicKey),
        ids: &[TxId],
        signature: Signature,
    ) -> Option<Vec<Self>> {
        let tree = Tree::new(ids.iter().copied());
        key.verifies(&EndorsedBatch::digest(network, org, &tree), &signature).then(|| {
            let batch = Arc::new(EndorsedBatch { org, tree, signature });
            (0..ids.len() as u32).map(|index| Self { batch: batch.clone(), index }).collect()
        })
    }

    /// The endorser.
    pub fn org(&self) -> OrgId {
        self.batch.org
    }
}

/// A body with its client's signature and its endorsements. Nothing about it has been checked.
#[derive(Clone, Debug)]
pub struct Transaction {
    /// The proposal and the write-set.
    pub body: Body,
    /// The client's, over the id.
    pub signature: Signature,
    /// From at least q organisations.
    pub endorsements: Vec<Endorsement>,
}

impl Transaction {
    /// Signs a body. From now on the client may only send these very bytes again.
    pub fn sign(body: Body, endorsements: Vec<Endorsement>, key: &SecretKey) -> Self {
        Self { signature: key.sign(&body.id), body, endorsements }
    }

    /// The id, which is the same whoever endorsed it.
    pub fn id(&self) -> TxId {
        self.body.id
    }

    /// The hash under which a rejection is recorded, so that a damaged copy cannot shadow the valid transaction.
    pub fn envelope(&self, network: &NetworkId) -> Hash {
        let endorsements = self.endorsements.iter().map(|Endorsement { batch, index }| {
            (batch.org, batch.tree.size(), batch.tree.root(), batch.signature, *index)
        });
        Purpose::Envelope.hash(network, &(self.id(), self.signature, endorsements.collect::<Vec<_>>()))
    }
}
