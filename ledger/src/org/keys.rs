//! An organisation's node keys, and which of them signs in which epoch.

use std::{
    collections::BTreeSet,
    sync::{Arc, Mutex},
};

use orderless_abi::Hash;

use super::fault::Fault;
use crate::{
    format::crypto::{PublicKey, SecretKey, Signature},
    store::records::Owner,
    sync::lock,
    types::{
        config::{Config, Epoch},
        network::Network,
    },
};

/// A node's secret keys, old and new. Clones share them.
///
/// Whoever opens an organisation keeps a clone, to add keys and to sign for its own connections and engine. The
/// organisation itself names only public keys.
#[derive(Clone, Debug, Default)]
pub struct Keyring(Arc<Mutex<Vec<SecretKey>>>);

impl Keyring {
    /// Takes another key, which signs once the configuration names it.
    pub fn add(&self, key: SecretKey) {
        let mut keys = lock(&self.0);
        if keys.iter().all(|held| held.public() != key.public()) {
            keys.push(key);
        }
    }

    /// The secret of one of its keys.
    pub fn secret(&self, public: &PublicKey) -> Option<SecretKey> {
        lock(&self.0).iter().find(|key| key.public() == *public).cloned()
    }
}

impl From<Vec<SecretKey>> for Keyring {
    fn from(keys: Vec<SecretKey>) -> Self {
        Self(Arc::new(Mutex::new(keys)))
    }
}

/// A key, and an epoch that names it.
#[derive(Clone)]
pub(crate) struct Signer {
    pub(crate) epoch: Epoch,
    pub(crate) key: SecretKey,
}

/// The keys of one incarnation of one member.
pub(crate) struct Keys {
    owner: Owner,
    ring: Keyring,
    /// What it signed with when it was opened.
    first: Signer,
}

impl Keys {
    /// Fails unless some epoch names one of the keys for this incarnation.
    pub(crate) fn open(owner: Owner, ring: Keyring, network: &Network) -> Result<Self, Fault> {
        let first = latest_signer(&owner, &ring, network).ok_or(Fault::NoKey(owner.org))?;
        Ok(Self { owner, ring, first })
    }

    /// For an audit's observer, which is no member. What it signs is shown to nobody.
    pub(crate) fn of_observer(owner: Owner, key: SecretKey) -> Self {
        Self { owner, ring: Keyring::default(), first: Signer { epoch: 0, key } }
    }

    /// The key that `config` names for this incarnation, if it has it. Without one it neither endorses nor votes.
    pub(crate) fn key_in(&self, config: &Config) -> Option<SecretKey> {
        named_key(&self.owner, &self.ring, config)
    }

    /// What signs its blocks: the latest epoch that names this incarnation and one of its keys, and that key.
    pub(crate) fn signer(&self, network: &Network) -> Signer {
        latest_signer(&self.owner, &self.ring, network).unwrap_or_else(|| self.first.clone())
    }

    /// The node keys that it may have given up: all but its present one, and that too if it holds a key which no
    /// epoch names yet, since it may be the last to hear of its own rotation.
    pub(crate) fn retired(&self, network: &Network) -> BTreeSet<PublicKey> {
        let last = network.current().epoch;
        let mut named: BTreeSet<_> =
            (0..=last).filter_map(|epoch| network.node_key(self.owner.org, epoch)).collect();
        if lock(&self.ring.0).iter().all(|key| named.contains(&key.public())) {
            named.retain(|key| Some(*key) != network.node_key(self.owner.org, last));
        }
        named
    }

    /// Whether one of its keys, of any epoch or none, has made this signature.
    pub(crate) fn has_signed(&self, digest: &Hash, signature: &Signature) -> bool {
        lock(&self.ring.0).iter().any(|key| key.public().verifies(digest, signature))
    }
}

fn named_key(owner: &Owner, ring: &Keyring, config: &Config) -> Option<SecretKey> {
    let member = config.member(owner.org).filter(|member| member.incarnation == owner.incarnation)?;
    ring.secret(&member.key)
}

fn latest_signer(owner: &Owner, ring: &Keyring, network: &Network) -> Option<Signer> {
    (0..=network.current().epoch).rev().find_map(|epoch| {
        let key = named_key(owner, ring, network.config(epoch)?)?;
        Some(Signer { epoch, key })
    })
}
