//! Checkpoints: the order for one, what it says of the state, and the members' word for it.

use std::collections::BTreeSet;

use orderless_abi::{Hash, Timestamp};
use serde::{Deserialize, Serialize};

use super::{
    amendment::Approval,
    config::{Config, Epoch, OrgId},
};
use crate::format::{
    crypto::{SecretKey, Signature},
    encoding::{NetworkId, Purpose},
};

/// The code of the refusal for what has moved to an archive, or lies before the checkpoint that a node started from.
pub const ARCHIVED: &str = "archived";

/// The scopes of one ledger that a checkpoint archives.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Archiving {
    /// The ledger.
    pub ledger: String,
    /// Those whose seals ran before this lane time.
    pub sealed_before: Timestamp,
}

/// The administrators' order for a checkpoint. One that archives scopes needs n-f of them, and any other needs one.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct CheckpointOrder {
    /// One more than the latest checkpoint's when it was proposed, so that it cannot be replayed.
    pub number: u64,
    /// What it archives.
    pub archive: Vec<Archiving>,
    /// Over the number and what it archives.
    pub approvals: Vec<Approval>,
}

impl CheckpointOrder {
    fn digest(&self, network: &NetworkId) -> Hash {
        Purpose::CheckpointOrder.hash(network, &(self.number, &self.archive))
    }

    /// Adds an administrator's approval.
    pub fn approve(&mut self, network: &NetworkId, org: OrgId, admin: &SecretKey) {
        let signature = admin.sign(&self.digest(network));
        self.approvals.retain(|approval| approval.org != org);
        self.approvals.push(Approval { org, signature });
    }

    /// The members whose present administrators have approved it.
    pub fn approvers(&self, network: &NetworkId, config: &Config) -> BTreeSet<OrgId> {
        let digest = self.digest(network);
        let approvers = config.members.iter().filter(|member| {
            let approval = self.approvals.iter().find(|approval| approval.org == member.id);
            approval.is_some_and(|approval| member.admin_key.verifies(&digest, &approval.signature))
        });
        approvers.map(|member| member.id).collect()
    }

    /// How many approvals it needs.
    pub fn needs(&self, config: &Config) -> usize {
        if self.archive.is_empty() { 1 } else { config.most() }
    }
}

/// The state that all organisations share after one block of the lane.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Checkpoint {
    /// Counts from 1.
    pub number: u64,
    /// The epoch that the lane had reached.
    pub epoch: Epoch,
    /// Lane time.
    pub time: Timestamp,
    /// How many calls and seals had run.
    pub executed: u64,
    /// The size of the state.
    pub bytes: u64,
    /// The hash of each piece of the state.
    pub pieces: Vec<Hash>,
}

impl Checkpoint {
    /// What the members sign.
    pub fn digest(&self, network: &NetworkId) -> Hash {
        Purpose::Checkpoint.hash(network, self)
    }
}

/// One organisation's word for its latest checkpoint.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct SignedCheckpoint {
    /// The checkpoint.
    pub checkpoint: Checkpoint,
    /// By its present node key, so that no retired key matters.
    pub signature: Signature,
}

/// A checkpoint with the signatures of several members. Nothing about it has been checked.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct CheckpointCertificate {
    /// The checkpoint.
    pub checkpoint: Checkpoint,
    /// Over its digest.
    pub signatures: Vec<(OrgId, Signature)>,
}

impl CheckpointCertificate {
    /// One for each checkpoint that these members have signed, the latest first.
    pub fn gather(words: impl IntoIterator<Item = (OrgId, SignedCheckpoint)>) -> Vec<Self> {
        let mut all: Vec<Self> = Vec::new();
        for (org, SignedCheckpoint { checkpoint, signature }) in words {
            match all.iter_mut().find(|known| known.checkpoint == checkpoint) {
                Some(known) => known.signatures.push((org, signature)),
                None => all.push(Self { checkpoint, signatures: vec![(org, signature)] }),
            }
        }
        all.sort_by_key(|certificate| std::cmp::Reverse(certificate.checkpoint.number));
        all
    }

    /// The members that have signed it with the node keys that `config` names.
    pub fn signers(&self, network: &NetworkId, config: &Config) -> BTreeSet<OrgId> {
        let digest = self.checkpoint.digest(network);
        let signers = config.members.iter().filter(|member| {
            let signed = self.signatures.iter().find(|(org, _)| *org == member.id);
            signed.is_some_and(|(_, signature)| member.key.verifies(&digest, signature))
        });
        signers.map(|member| member.id).collect()
    }

    /// Whether so many others have signed it that a member can start from it.
    pub fn convinces(&self, member: OrgId, network: &NetworkId, config: &Config) -> bool {
        let others = self.signers(network, config).into_iter().filter(|org| *org != member);
        others.count() >= config.checkpoint_vouchers()
    }
}

impl Config {
    /// The others on whose word a member starts from a checkpoint: f+1, and never one alone where there are more.
    pub fn checkpoint_vouchers(&self) -> usize {
        (self.faults() + 1).max(2).min(self.members.len() - 1).max(1)
    }
}
