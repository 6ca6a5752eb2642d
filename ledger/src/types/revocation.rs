//! How an organisation's administrator shuts a client out, and lets it back in.

use orderless_abi::{ClientId, Hash, Timestamp};
use serde::{Deserialize, Serialize};

use super::{config::Config, identity::Certificate};
use crate::format::{
    crypto::{SecretKey, Signature},
    encoding::{NetworkId, Purpose},
};

/// An organisation's withdrawal of one client's certificates. It also shuts out those issued later, until a
/// [`Reinstatement`] lifts it. In format 1 it does not.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Revocation {
    /// The client.
    pub client: ClientId,
    /// Certificates issued up to and including this time are revoked for good.
    pub issued_until: Timestamp,
    /// By the administrator of the client's organisation.
    pub signature: Signature,
}

impl Revocation {
    /// Signs a revocation.
    pub fn sign(network: &NetworkId, admin: &SecretKey, client: ClientId, issued_until: Timestamp) -> Self {
        let signature = admin.sign(&Purpose::Revocation.hash(network, &(&client, issued_until)));
        Self { client, issued_until, signature }
    }

    pub(crate) fn is_authorised(&self, network: &NetworkId, config: &Config) -> bool {
        let digest = Purpose::Revocation.hash(network, &(&self.client, self.issued_until));
        is_by_administrator(config, &self.client, &digest, &self.signature)
    }
}

/// Lets a revoked client back in, with certificates that were issued after its revocation.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Reinstatement {
    /// The client.
    pub client: ClientId,
    /// The `issued_until` of the revocation that it lifts, so that it cannot be replayed against a later one.
    pub lifts: Timestamp,
    /// By the administrator of the client's organisation.
    pub signature: Signature,
}

impl Reinstatement {
    /// Signs a reinstatement.
    pub fn sign(network: &NetworkId, admin: &SecretKey, client: ClientId, lifts: Timestamp) -> Self {
        let signature = admin.sign(&Purpose::Reinstatement.hash(network, &(&client, lifts)));
        Self { client, lifts, signature }
    }

    pub(crate) fn is_authorised(&self, network: &NetworkId, config: &Config) -> bool {
        let digest = Purpose::Reinstatement.hash(network, &(&self.client, self.lifts));
        is_by_administrator(config, &self.client, &digest, &self.signature)
    }
}

fn is_by_administrator(config: &Config, client: &ClientId, digest: &Hash, signature: &Signature) -> bool {
    config.member_named(client.org()).is_some_and(|member| member.admin_key.verifies(digest, signature))
}

/// What the lane has recorded of one client's revocations.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Revoked {
    /// Certificates issued up to and including this time are revoked for good.
    pub issued_until: Timestamp,
    /// Whether later ones are good.
    pub is_lifted: bool,
}

impl Revoked {
    pub(crate) fn covers(&self, certificate: &Certificate) -> bool {
        !self.is_lifted || certificate.issued <= self.issued_until
    }
}
