//! Whether a service that runs is of any use to the network.

use crate::{
    lock,
    peers::Admission,
    service::{Service, Stage},
};

pub(crate) const LEFT_BEHIND: &str = "its peers have pruned the part of the lane's log that it lacks; stop it, and run \
                                      `orderless restore --from-peers`";

impl Service {
    /// Fails with the cause, in words for the node's operator.
    pub fn check_ready(&self) -> Result<(), String> {
        if self.stage() != Stage::Serving {
            return Err(self.why_unavailable());
        }
        let network = self.org.membership().network();
        if network.current().member(self.org.id()).is_none() {
            return Err("this organisation has been removed from the network; stop its node".into());
        }
        if *lock(&self.lane.left_behind) == Some(*self.position.borrow()) {
            return Err(LEFT_BEHIND.into());
        }
        let roster = self.peers.roster();
        let peers = roster.peers.values().map(|peer| (peer.name.as_str(), lock(&peer.admission).clone()));
        check_admitted(&peers.collect::<Vec<_>>(), network.current().faults())
    }

    /// How many peers let it in when it last asked them something.
    pub fn reachable_peers(&self) -> usize {
        let roster = self.peers.roster();
        roster.peers.values().filter(|peer| *lock(&peer.admission) == Admission::Granted).count()
    }

    /// Why the node's engine does not start. It commits all the same, and follows the lane through its peers.
    pub fn engine_failure(&self) -> Option<String> {
        let is_voting = self.metrics.lane_voting.get() > 0;
        lock(&self.lane.engine_failure).clone().filter(|_| !is_voting)
    }
}

/// Peers that lie, or whose own clock or network file is wrong, must not take a sound node out of service. So those
/// that deny it must be more than `faults`, and more than those that let it in.
fn check_admitted(peers: &[(&str, Admission)], faults: usize) -> Result<(), String> {
    let granted = peers.iter().filter(|(_, admission)| *admission == Admission::Granted).count();
    let denials = peers.iter().filter_map(|(name, admission)| match admission {
        Admission::Denied(cause) => Some(format!("{name} says {cause:?}")),
        Admission::Granted | Admission::Unknown => None,
    });
    let denials: Vec<_> = denials.collect();
    if denials.len() <= faults.max(granted) {
        return Ok(());
    }
    Err(format!(
        "its peers have locked it out; check that it is still a member, and its key, clock and release ({})",
        denials[..=faults].join("; ")
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_peer_that_denies_a_node_does_not_lock_it_out() {
        use Admission::{Granted, Unknown};
        let denied = || Admission::Denied("no".into());
        let is_ready = |admissions: &[Admission], faults| {
            let peers: Vec<_> = admissions.iter().map(|admission| ("peer", admission.clone())).collect();
            check_admitted(&peers, faults).is_ok()
        };
        assert!(is_ready(&[], 0));
        assert!(is_ready(&[denied(), Granted], 0));
        assert!(is_ready(&[denied(), Unknown, Unknown], 1));
        assert!(!is_ready(&[denied(), denied(), Granted], 1));
        assert!(!is_ready(&[denied()], 0));
    }
}
