//! Learning from peers that the own store is an old copy, which would fork if it signed again.

use super::state::Replication;
use crate::{
    org::fault::Fault,
    store::{history::History, reading::Records, tables::BLOCKS},
    sync::lock,
    types::{
        chain::{Header, SignedHeader},
        config::OrgId,
    },
};

impl Replication {
    /// Among the headers that a peer holds, one that its chain lacks and that this or a later incarnation signed.
    ///
    /// Anyone may hold a retired key, so what that has signed counts only once f+1 peers, and two at least, show it.
    pub fn contradiction(
        &self,
        peer: OrgId,
        headers: &[SignedHeader],
    ) -> Result<Option<SignedHeader>, Fault> {
        let network = self.membership.network();
        let retired = self.keys.retired(&network);
        let mut doubtful = None;
        for signed in headers {
            if !self.lacks(signed)? {
                continue;
            }
            let hash = signed.header.hash(network.id());
            if retired.iter().any(|key| key.verifies(&hash, &signed.signature)) {
                doubtful = Some(signed.clone());
            } else if self.keys.has_signed(&hash, &signed.signature) {
                // An old copy may not know the header's epoch, but it knows its own keys.
                return Ok(Some(signed.clone()));
            }
        }
        let mut accusers = lock(&self.accusers);
        accusers.extend(doubtful.as_ref().map(|_| peer));
        Ok(doubtful.filter(|_| accusers.len() > network.current().faults().max(1)))
    }

    /// Whether the header claims to be its own, and its store does not know of that.
    fn lacks(&self, signed: &SignedHeader) -> Result<bool, Fault> {
        let Header { org, incarnation, ledger, height, .. } = &signed.header;
        if *org != self.owner.org || *incarnation < self.owner.incarnation {
            return Ok(false);
        }
        Ok(match self.store.load(&BLOCKS.with(ledger).with(height))? {
            Some(own) => own.signed.header != signed.header,
            None => *incarnation > self.owner.incarnation || *height > self.store.archived_height(ledger)?,
        })
    }
}
