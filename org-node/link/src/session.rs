//! The session proof that goes with every request, signed again well before it expires.

use std::time::Duration;

use http::HeaderValue;
use orderless_ledger::{
    Credential, FormatRange, NetworkId, OrgId, SecretKey, Sender, Session, Timestamp, limits::MAX_SESSION,
};

use crate::AUTH_SCHEME;

/// Half of what a node allows, so that its clock may be off by as much in either direction.
const LIFETIME: Duration = Duration::from_secs(MAX_SESSION.as_secs() / 2);
/// A proof is replaced while most of that margin is left.
const RENEW_AFTER: Duration = Duration::from_secs(5 * 60);

/// Who opens a connection.
#[derive(Clone, Debug)]
pub struct Caller {
    /// The network.
    pub network: NetworkId,
    /// A client's certificate or a member's id.
    pub sender: Sender,
    /// The key that goes with it.
    pub key: SecretKey,
}

impl Caller {
    /// An enrolled client.
    pub fn client(network: &NetworkId, credential: &Credential) -> Self {
        let sender = Sender::Client(credential.certificate.clone());
        Self { network: *network, sender, key: credential.secret.clone() }
    }

    /// A member's node.
    pub fn peer(network: &NetworkId, org: OrgId, key: SecretKey) -> Self {
        Self { network: *network, sender: Sender::Peer(org, FormatRange::SPOKEN), key }
    }
}

/// The `Authorization` header for one organisation.
pub struct Authorization {
    caller: Caller,
    audience: OrgId,
    signed: Option<(Timestamp, HeaderValue)>,
}

impl Authorization {
    /// Nothing is signed yet.
    pub fn new(caller: Caller, audience: OrgId) -> Self {
        Self { caller, audience, signed: None }
    }

    /// Whether the caller is a client, and no node.
    pub(crate) fn is_of_client(&self) -> bool {
        matches!(self.caller.sender, Sender::Client(_))
    }

    /// The header at this time.
    pub fn header(&mut self, now: Timestamp) -> HeaderValue {
        if let Some((signed, header)) = &self.signed
            && (*signed..*signed + RENEW_AFTER).contains(&now)
        {
            return header.clone();
        }
        let Caller { network, sender, key } = &self.caller;
        let session = Session::open(network, sender.clone(), key, self.audience, now + LIFETIME);
        let mut header = HeaderValue::try_from(format!("{AUTH_SCHEME}{}", session.to_token()))
            .expect("a token is hexadecimal");
        header.set_sensitive(true);
        self.signed = Some((now, header.clone()));
        header
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_proof_is_reused_until_it_is_old_or_the_clock_goes_back() {
        let caller = Caller::peer(&NetworkId::default(), OrgId(1), SecretKey::from_seed([1; 32]));
        let mut authorization = Authorization::new(caller, OrgId(2));
        let start = Timestamp::from(std::time::SystemTime::now());
        let first = authorization.header(start);
        assert_eq!(authorization.header(start + RENEW_AFTER / 2), first);
        let second = authorization.header(start + RENEW_AFTER);
        assert_ne!(second, first);
        assert_ne!(authorization.header(start), second);
    }
}
