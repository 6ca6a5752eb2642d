//! Who is who: clients' certificates.

use std::sync::Arc;

use orderless_abi::{ClientId, Hash, Refusal, Timestamp};
use serde::{Deserialize, Serialize};

use super::config::{Config, Member, OrgId};
use crate::format::{
    crypto::{PublicKey, SecretKey, Signature},
    encoding::{NetworkId, Purpose},
    versions::Format,
};

/// In the year 2223, which JavaScript still reads exactly.
const NODE_CERTIFICATE_END: Timestamp = Timestamp(8_000_000_000_000_000);

/// Why a client or a peer is not let in.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs)]
pub enum Denied {
    #[error("{0} is certified by an organisation that is not a member of this network")]
    UnknownIssuer(ClientId),
    #[error("the certificate of {0} was not signed by its organisation for this network")]
    ForgedCertificate(ClientId),
    #[error("the key of {0} is of small order, so anyone could sign with it; enrol a fresh key")]
    WeakKey(ClientId),
    #[error("the certificate of {0} has expired; ask its organisation to renew it")]
    Expired(ClientId),
    #[error("the certificate of {0} has been revoked by its organisation")]
    Revoked(ClientId),
    #[error("{0} is not a member of this network")]
    UnknownPeer(OrgId),
    #[error("the session proof is for another organisation; check the addresses in the network file")]
    WrongAudience,
    #[error("the session proof has expired or lasts too long; check the clocks of both machines")]
    SessionTime,
    #[error("the session proof is not signed by its key for this network")]
    ForgedSession,
    #[error("the network is of {1}, which your node, that of {0}, does not speak; upgrade Orderless on it")]
    UnspokenFormat(OrgId, Format),
}

/// An organisation's statement that a key belongs to one of its clients.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Certificate {
    /// The client, whose id names the organisation.
    pub client: ClientId,
    /// The client's key.
    pub key: PublicKey,
    /// A revocation covers the certificates issued up to a time.
    pub issued: Timestamp,
    /// From then on nothing is endorsed or ordered for it. What was endorsed stays valid.
    pub expires: Timestamp,
    /// By the organisation's issuer key, or for its node's own id by its node key.
    pub signature: Signature,
}

impl Certificate {
    /// Certifies a key, unless it is of small order.
    pub fn issue(
        network: &NetworkId,
        issuer: &SecretKey,
        client: ClientId,
        key: PublicKey,
        (issued, expires): (Timestamp, Timestamp),
    ) -> Result<Self, Denied> {
        if !key.is_sound() {
            return Err(Denied::WeakKey(client));
        }
        let mut certificate = Self { client, key, issued, expires, signature: Signature([0; 64]) };
        certificate.signature = issuer.sign(&certificate.digest(network));
        Ok(certificate)
    }

    /// The hash by which proposals name it. It covers the signature, so one id has one verdict.
    pub fn id(&self, network: &NetworkId) -> Hash {
        Purpose::CertificateId.hash(network, self)
    }

    /// What the issuer signs.
    pub(crate) fn digest(&self, network: &NetworkId) -> Hash {
        Purpose::Certificate.hash(network, &(&self.client, self.key, self.issued, self.expires))
    }

    /// Checks the key and the issuer's signature, but neither expiry nor revocation.
    pub fn verify(&self, network: &NetworkId, config: &Config) -> Result<(), Denied> {
        if !self.issuer(config)?.verifies(&self.digest(network), &self.signature) {
            return Err(Denied::ForgedCertificate(self.client.clone()));
        }
        if self.key.is_sound() { Ok(()) } else { Err(Denied::WeakKey(self.client.clone())) }
    }

    pub(crate) fn issuer(&self, config: &Config) -> Result<PublicKey, Denied> {
        let member = config.member_named(self.client.org());
        let member = member.ok_or_else(|| Denied::UnknownIssuer(self.client.clone()))?;
        let is_node = self.client.is_node() && config.format > Format::FIRST;
        Ok(if is_node { member.key } else { member.issuer_key })
    }
}

/// All that a client needs in order to sign.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Credential {
    /// The certificate for the key.
    pub certificate: Arc<Certificate>,
    /// The client's key.
    pub secret: SecretKey,
}

impl Credential {
    /// That with which a member's node makes calls of its own, for as long as this is its node key.
    pub fn of_node(network: &NetworkId, member: &Member, key: SecretKey) -> Result<Self, Denied> {
        let client = ClientId::of_node(&member.name).expect("a configuration's members have valid names");
        let life = (Timestamp(0), NODE_CERTIFICATE_END);
        let certificate = Certificate::issue(network, &key, client, key.public(), life)?;
        Ok(Self { certificate: Arc::new(certificate), secret: key })
    }

    /// The client.
    pub fn client(&self) -> &ClientId {
        &self.certificate.client
    }
}

impl From<Denied> for Refusal {
    fn from(denied: Denied) -> Self {
        Self::new(Self::BAD_CERTIFICATE, denied.to_string())
    }
}
