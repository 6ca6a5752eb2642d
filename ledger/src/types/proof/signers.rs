//! Whose signatures make a proof: enough organisations of one epoch that is known to have been in force and is not
//! retired, and never one alone.
//!
//! Only the verifier's own network file shows that an epoch was in force, since an amendment can be approved and never
//! applied. A signature of a later epoch therefore counts only if its key is also a member's in the file's last epoch.

use super::{
    error::{Shortfall, VerifyError},
    file::Proof,
};
use crate::{
    format::versions::Format,
    types::{
        config::{Config, Epoch, OrgId},
        network::Network,
    },
};

/// With no more members than this the lane tolerates no liar, so one signature is as good as the network's word.
const MOST_WITHOUT_FAULTS: usize = 3;

/// The signers whose keys were in force in one epoch.
pub(super) struct Signers {
    pub(super) epoch: Epoch,
    pub(super) names: Vec<String>,
    needs: usize,
}

impl Signers {
    fn suffice(&self) -> bool {
        self.names.len() >= self.needs
    }
}

impl Proof {
    /// Whether anchors of the present members would make it verify where it does not: under this network, or from
    /// format 2 on under an older copy of its file. No signature is checked.
    pub fn wants_anchors(&self, network: &Network) -> bool {
        let current = network.current();
        if self.signers(network, current.epoch).is_err() {
            return true;
        }
        let everyone: Vec<_> = current.members.iter().map(|member| (member.id, current.epoch)).collect();
        let would_mend = |last| self.signers_in(network, last, &everyone).is_some_and(|all| all.suffice());
        // The first release cannot read anchors, so a proof of its format gets none that it can do without.
        current.format > Format::FIRST
            && (0..current.epoch).any(|last| self.signers(network, last).is_err() && would_mend(last))
    }

    /// The signers that suffice for a verifier whose network file ends at the epoch `last`. `network` has every epoch
    /// that the proof names.
    pub(super) fn signers(&self, network: &Network, last: Epoch) -> Result<Signers, VerifyError> {
        let oldest = network.config(last).map_or(0, |config| config.retired_epochs);
        let (retired, signatures): (Vec<_>, Vec<_>) =
            self.signatures().partition(|(_, epoch)| *epoch < oldest);
        let earliest = self.epochs().min().unwrap_or(0).max(oldest);
        let latest = self.latest_epoch().max(oldest);
        let best = (earliest.min(last)..=latest.min(last))
            .filter_map(|epoch| self.signers_in(network, epoch, &signatures))
            .max_by_key(|signers| (signers.suffice(), signers.names.len()))
            .expect("the network has its own epochs");
        if best.suffice() {
            return Ok(best);
        }
        let newest = network.current().epoch;
        let suffices_later = newest > last && latest > last && self.signers(network, newest).is_ok();
        let shortfall = match retired.first() {
            _ if suffices_later => Shortfall::AfterEpoch(last),
            Some(&(_, epoch)) => Shortfall::Retired(epoch),
            None => Shortfall::TooFew,
        };
        Err(VerifyError::Unvouched { has: best.names.len(), needs: best.needs, shortfall })
    }

    fn signers_in(&self, network: &Network, epoch: Epoch, signatures: &[(OrgId, Epoch)]) -> Option<Signers> {
        let config = network.config(epoch)?;
        let mut names = Vec::new();
        for &(org, signed_in) in signatures {
            if let Some(member) = config.member(org)
                && network.node_key(org, signed_in) == Some(member.key)
                && !names.contains(&member.name)
            {
                names.push(member.name.clone());
            }
        }
        Some(Signers { epoch, names, needs: self.needs(network, config) })
    }

    /// A transaction takes its ledger's quorum, and anything else f+1. Signers choose the epoch that they name, so
    /// one from before the transaction's own never asks for fewer.
    fn needs(&self, network: &Network, config: &Config) -> usize {
        let policy = self.proposal().and_then(|proposal| config.ledger(&proposal.ledger).ok());
        let threshold = policy.map_or(config.one_honest(), |policy| policy.quorum.into());
        let threshold = threshold.max(self.quorum_after(network, config.epoch).unwrap_or(0));
        if threshold > 1 {
            return threshold;
        }
        let is_all_there_is = self.format == Format::FIRST || policy.is_some() || config.members.len() == 1;
        if is_all_there_is && network.most_members() <= MOST_WITHOUT_FAULTS { 1 } else { 2 }
    }

    /// The quorum of a transaction's own epoch, if that is later than this one.
    fn quorum_after(&self, network: &Network, epoch: Epoch) -> Option<usize> {
        let proposal = self.proposal().filter(|proposal| proposal.epoch > epoch)?;
        let policy = network.config(proposal.epoch)?.ledger(&proposal.ledger).ok()?;
        Some(policy.quorum.into())
    }
}
