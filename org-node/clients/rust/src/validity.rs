//! How a certificate comes to an end.

use orderless_ledger::Network;

use crate::{Identity, now};

/// What the network file and the clock say of a certificate. Only the organisations know whether it is revoked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Validity {
    /// It can be used.
    Valid,
    /// Its time is over.
    Expired,
    /// Its organisation has another issuer key now, or has been removed.
    Void,
}

impl Validity {
    /// That of an identity's certificate, in the network's latest epoch.
    pub fn of(identity: &Identity, network: &Network) -> Self {
        let certificate = &identity.credential().certificate;
        if certificate.verify(network.id(), network.current()).is_err() {
            return Self::Void;
        }
        if now() < certificate.expires { Self::Valid } else { Self::Expired }
    }
}
