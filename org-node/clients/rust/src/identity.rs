//! Who calls, and the clock that orders the calls.

use std::{
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering::Relaxed},
    },
    time::Duration,
};

use orderless_ledger::{Certificate, ClientId, Credential, Hash, NetworkId, OrgId, SecretKey, Timestamp};
use orderless_link::files::generate_key;

use crate::now;

/// An enrolled client with its key. Clones are cheap.
#[derive(Clone, Debug)]
pub struct Identity(Arc<Inner>);

#[derive(Debug)]
struct Inner {
    credential: Credential,
    certificate_id: Hash,
    /// Organisations that probably have the certificate, by their number modulo 64. A wrong guess costs a retry.
    known_at: AtomicU64,
}

impl Identity {
    /// The identity that a credential gives in this network.
    pub fn new(network: &NetworkId, credential: Credential) -> Self {
        let certificate_id = credential.certificate.id(network);
        Self(Arc::new(Inner { credential, certificate_id, known_at: AtomicU64::new(0) }))
    }

    /// Makes a key, and certifies it with the issuer key of the client's organisation.
    pub fn enrol(network: &NetworkId, issuer: &SecretKey, client: ClientId, validity: Duration) -> Self {
        Self::certify(network, issuer, client, generate_key(), (now(), now() + validity))
    }

    pub(crate) fn certify(
        network: &NetworkId,
        issuer: &SecretKey,
        client: ClientId,
        secret: SecretKey,
        life: (Timestamp, Timestamp),
    ) -> Self {
        let certificate = Certificate::issue(network, issuer, client, secret.public(), life);
        let certificate = Arc::new(certificate.expect("a key made from a seed is not of small order"));
        Self::new(network, Credential { certificate, secret })
    }

    /// Its name, as `name@org`.
    pub fn client(&self) -> &ClientId {
        self.0.credential.client()
    }

    /// Its certificate and key.
    pub fn credential(&self) -> &Credential {
        &self.0.credential
    }

    pub(crate) fn certificate_id(&self) -> Hash {
        self.0.certificate_id
    }

    pub(crate) fn is_known_at(&self, org: OrgId) -> bool {
        self.0.known_at.load(Relaxed) & bit(org) != 0
    }

    pub(crate) fn set_known_at(&self, org: OrgId, known: bool) {
        if known {
            self.0.known_at.fetch_or(bit(org), Relaxed);
        } else {
            self.0.known_at.fetch_and(!bit(org), Relaxed);
        }
    }
}

fn bit(org: OrgId) -> u64 {
    1 << (org.0 % 64)
}
