//! Opening an organisation from its store.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex},
};

use orderless_abi::{ClientId, Timestamp};
use serde::{Deserialize, Serialize};

use super::{Fault, Organisation, Setup, Standing, batch::Writer, inbox::Inbox, records::Chains};
use crate::{
    Amendment, Config, Epoch, Network, NetworkId, OrgId, SecretKey,
    encoding::{FORMAT, encode},
    keys::Table,
    lane::Lane,
    limits::{CACHED_CERTIFICATES, CACHED_IDS},
    store::{Changes, Records, Store, StoreError, View, record},
    sync::Recent,
};

/// The first record of a store. Its first byte is the format, in every release.
#[derive(Serialize, Deserialize)]
pub(super) struct Owner {
    format: u8,
    network: NetworkId,
    pub(super) org: OrgId,
    incarnation: u32,
}

impl Owner {
    pub(super) fn load(
        view: &dyn View,
        network: &Network,
        org: Option<OrgId>,
    ) -> Result<Option<Self>, Fault> {
        let key = Table::Owner.key();
        let Some(bytes) = view.get(&key)? else { return Ok(None) };
        if let Some(&format) = bytes.first().filter(|&&format| format != FORMAT) {
            return Err(Fault::Format(format));
        }
        let owner: Self = record(&key, &bytes)?;
        if owner.network != *network.id() || org.is_some_and(|org| org != owner.org) {
            return Err(Fault::OtherOwner { network: owner.network, org: owner.org });
        }
        Ok(Some(owner))
    }

    /// Claims a store for the member's incarnation in the latest configuration.
    fn claim(store: &dyn Store, network: &Network, org: OrgId) -> Result<Self, Fault> {
        let incarnation = network.current().member(org).ok_or(Fault::NoKey(org))?.incarnation;
        let owner = Self { format: FORMAT, network: *network.id(), org, incarnation };
        store.write(Changes::from([(Table::Owner.key().into(), Some(encode(&owner)))]))?;
        Ok(owner)
    }
}

pub(super) fn key_in(config: &Config, org: OrgId, incarnation: u32, keys: &[SecretKey]) -> Option<SecretKey> {
    let member = config.member(org).filter(|member| member.incarnation == incarnation)?;
    keys.iter().find(|key| key.public() == member.key).cloned()
}

pub(super) fn signer(
    network: &Network,
    org: OrgId,
    incarnation: u32,
    keys: &[SecretKey],
) -> Option<(Epoch, SecretKey)> {
    let mut epochs = (0..=network.current().epoch).rev();
    epochs.find_map(|epoch| Some((epoch, key_in(network.config(epoch)?, org, incarnation, keys)?)))
}

/// Makes sure that the network has an amendment that the lane has run.
pub(super) fn adopt(network: &mut Network, amendment: Amendment) -> Result<(), Fault> {
    let rival = Fault::RivalAmendment(amendment.epoch);
    match network.amendments().get(amendment.epoch as usize) {
        Some(known) if known.id(network.id()) == amendment.id(network.id()) => Ok(()),
        Some(_) => Err(rival),
        None => network.amend(amendment).map_err(|_| rival),
    }
}

pub(super) fn with_stored_amendments(view: &dyn View, mut network: Network) -> Result<Network, Fault> {
    for (_, amendment) in view.all(&Table::Amendments.key())? {
        adopt(&mut network, amendment)?;
    }
    Ok(network)
}

impl Organisation {
    /// Opens a store, or claims an empty one. Data of another member, network or format is refused untouched.
    pub fn open(mut setup: Setup) -> Result<Self, Fault> {
        let owner = Owner::load(&*setup.store, &setup.network, Some(setup.org))?;
        setup.network = with_stored_amendments(&*setup.store, setup.network)?;
        let owner = owner.map_or_else(|| Owner::claim(&*setup.store, &setup.network, setup.org), Ok)?;
        let signer = signer(&setup.network, setup.org, owner.incarnation, &setup.keys);
        let signer = signer.ok_or(Fault::NoKey(setup.org))?;
        Self::assemble(setup, owner.incarnation, signer)
    }

    /// Hands a stopped node's store, a backup or an empty one, to the incarnation that `network` now names.
    ///
    /// A store never takes a new incarnation by itself: an old copy that did so would fork the new chain.
    pub fn reincarnate(store: &dyn Store, network: &Network, org: OrgId) -> Result<(), Fault> {
        Owner::load(store, network, Some(org))?;
        Owner::claim(store, &with_stored_amendments(store, network.clone())?, org).map(drop)
    }

    pub(super) fn assemble(
        setup: Setup,
        incarnation: u32,
        signer: (Epoch, SecretKey),
    ) -> Result<Self, Fault> {
        let Setup { network, org, keys, store, runtime } = setup;
        let view: &dyn View = &*store;
        let genesis = network.config(0).expect("a network has a first configuration");
        let lane = view.load(&Table::Lane.key())?.unwrap_or_else(|| Lane::new(genesis));
        let lost = || StoreError::Damaged(format!("the amendment before epoch {} is missing", lane.epoch));
        let config = network.config(lane.epoch).ok_or_else(lost)?.clone();
        let revoked = view.all::<(ClientId, Timestamp)>(&Table::Revoked.key())?;
        let revoked = Arc::new(revoked.into_iter().map(|(_, revoked)| revoked).collect());
        let mut heights = HashMap::new();
        for name in network.current().chains() {
            let height = view.head(name)?.block.height;
            heights.extend((height > 0).then(|| (name.to_owned(), height)));
        }
        let organisation = Self {
            id: org,
            incarnation,
            network_id: *network.id(),
            inbox: Mutex::new(Inbox::load(view, network.id(), org, lane)?),
            standing: Mutex::new(Arc::new(Standing { network: Arc::new(network), config, revoked, signer })),
            store,
            runtime,
            keys: Mutex::new(keys),
            contracts: Mutex::default(),
            certificates: Mutex::new(Recent::new(CACHED_CERTIFICATES)),
            recent: Mutex::new(Recent::new(CACHED_IDS)),
            heights: Mutex::new(heights),
            digests: Mutex::default(),
            executing: Mutex::default(),
            writer: Mutex::new(Writer::default()),
        };
        for ledger in &organisation.config().ledgers {
            organisation.contract(&*organisation.store, &ledger.contract)?;
        }
        Ok(organisation)
    }
}
