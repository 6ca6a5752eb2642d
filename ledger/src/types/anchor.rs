//! Anchors: an organisation's signed word, under its present key, that an entry of its chain stands.

use orderless_abi::Hash;
use serde::{Deserialize, Serialize};

use super::{
    chain::{ChainEntry, ChainError},
    config::{Epoch, OrgId},
    network::Network,
};
use crate::format::{
    crypto::{SecretKey, Signature},
    encoding::{NetworkId, Purpose},
};

/// It counts in a proof as a receipt of its epoch would.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Anchor {
    /// Who says so.
    pub org: OrgId,
    /// The epoch that its lane had reached.
    pub epoch: Epoch,
    /// Over the organisation, the epoch and the entry.
    pub signature: Signature,
}

fn digest(network: &NetworkId, org: OrgId, epoch: Epoch, entry: &ChainEntry) -> Hash {
    Purpose::Anchor.hash(network, &(org, epoch, entry))
}

impl Anchor {
    /// Signs one with the node key that the epoch names.
    pub fn sign(network: &NetworkId, org: OrgId, epoch: Epoch, entry: &ChainEntry, key: &SecretKey) -> Self {
        Self { org, epoch, signature: key.sign(&digest(network, org, epoch, entry)) }
    }

    /// Checks that it is for this entry, and signed under its own epoch.
    pub fn verify(&self, network: &Network, entry: &ChainEntry) -> Result<(), ChainError> {
        let config = network.config(self.epoch).ok_or(ChainError::UnknownEpoch(self.epoch))?;
        let digest = digest(network.id(), self.org, self.epoch, entry);
        match config.member(self.org) {
            Some(member) if member.key.verifies(&digest, &self.signature) => Ok(()),
            _ => Err(ChainError::BadSignature(self.org)),
        }
    }
}
