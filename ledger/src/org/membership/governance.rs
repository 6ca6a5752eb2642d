//! What governance has decided so far: the epochs, and the revocations.

use std::{collections::HashMap, sync::Arc};

use orderless_abi::{ClientId, Timestamp};

use crate::{
    org::fault::Fault,
    store::{
        StoreError, View,
        reading::Records,
        tables::{AMENDMENTS, REVOKED, SHUT_OUT},
    },
    types::{
        amendment::{Amendment, AmendmentError},
        config::{Config, Epoch},
        identity::{Certificate, Denied},
        network::Network,
        revocation::Revoked,
    },
};

#[derive(Clone)]
pub(crate) struct Governance {
    pub(crate) network: Arc<Network>,
    /// The epoch that the lane has reached. A new member's network file is ahead of it.
    pub(crate) config: Arc<Config>,
    pub(crate) revoked: Arc<HashMap<ClientId, Revoked>>,
}

impl Governance {
    /// That of a store whose lane has reached `epoch`. `network` must have the store's amendments.
    pub(crate) fn load(view: &dyn View, network: Network, epoch: Epoch) -> Result<Self, StoreError> {
        let lost = || StoreError::Damaged(format!("the amendment before epoch {epoch} is missing"));
        let config = network.config(epoch).ok_or_else(lost)?.clone();
        let mut revoked = HashMap::new();
        for ((client,), issued_until) in view.all(&REVOKED.key().range())? {
            let is_lifted = !view.has(&SHUT_OUT.with(&client))?;
            revoked.insert(client, Revoked { issued_until, is_lifted });
        }
        Ok(Self { network: Arc::new(network), config, revoked: Arc::new(revoked) })
    }

    /// Checks expiry and revocation, of a certificate whose signature is known to be good.
    pub(crate) fn admits(&self, certificate: &Certificate, now: Timestamp) -> Result<(), Denied> {
        let client = || certificate.client.clone();
        if self.revoked.get(&certificate.client).is_some_and(|revoked| revoked.covers(certificate)) {
            return Err(Denied::Revoked(client()));
        }
        if certificate.expires <= now { Err(Denied::Expired(client())) } else { Ok(()) }
    }
}

/// Makes sure that the network has an amendment that the lane has run.
pub(crate) fn adopt(network: &mut Network, amendment: Amendment) -> Result<(), Fault> {
    let rival = Fault::RivalAmendment(amendment.epoch);
    match network.amendments().get(amendment.epoch as usize) {
        Some(known) if known.id(network.id()) == amendment.id(network.id()) => Ok(()),
        Some(_) => Err(rival),
        None => network.amend(amendment).map_err(|cause| match cause {
            AmendmentError::UnspokenFormat(format) => Fault::UnspokenFormat(format),
            _ => rival,
        }),
    }
}

pub(crate) fn with_stored_amendments(view: &dyn View, mut network: Network) -> Result<Network, Fault> {
    // One at a time: those after an upgrade that this release cannot follow may be of kinds that it cannot read.
    let mut adopted = Ok(());
    view.each(&AMENDMENTS.key().values(), |_, amendment| {
        adopted = adopt(&mut network, amendment);
        adopted.is_ok()
    })?;
    adopted.map(|()| network)
}
