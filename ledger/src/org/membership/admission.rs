//! The network as one organisation knows it, and the check of session proofs against it.

use std::sync::{Arc, Mutex};

use orderless_abi::Timestamp;

use super::{certificates::Certificates, governance::Governance};
use crate::{
    format::{
        crypto::PublicKey,
        limits::{MAX_CLOCK_LEAD, MAX_SESSION},
    },
    store::{Store, records::Owner},
    sync::lock,
    types::{
        config::Config,
        identity::Denied,
        network::Network,
        session::{Sender, Session},
    },
};

/// The epochs that an organisation knows, and whom it lets in.
pub struct Membership {
    owner: Owner,
    governance: Mutex<Arc<Governance>>,
    pub(crate) certificates: Certificates,
}

impl Membership {
    pub(crate) fn new(owner: Owner, store: Arc<dyn Store>, governance: Governance) -> Self {
        let certificates = Certificates::new(owner.network, store);
        Self { owner, governance: Mutex::new(Arc::new(governance)), certificates }
    }

    /// All epochs that it knows.
    pub fn network(&self) -> Arc<Network> {
        self.governance().network.clone()
    }

    /// The configuration that its lane has reached.
    pub fn config(&self) -> Arc<Config> {
        self.governance().config.clone()
    }

    pub(crate) fn governance(&self) -> Arc<Governance> {
        lock(&self.governance).clone()
    }

    /// Takes up what a block of the lane has decided, once that is synced.
    pub(crate) fn set_governance(&self, governance: Governance) {
        *lock(&self.governance) = Arc::new(governance);
    }

    /// Whether its lane has reached its own admission. Until then it takes scopes for open that were sealed long
    /// ago, so its receipts would mislead.
    pub(crate) fn has_joined(&self) -> bool {
        let config = self.config();
        match config.member(self.owner.org) {
            Some(member) => member.incarnation >= self.owner.incarnation,
            None => usize::from(self.owner.org.0) <= config.members.len() + config.retired.len(),
        }
    }

    /// Checks a session proof in full.
    pub fn authenticate(&self, session: &Session, now: Timestamp) -> Result<(), Denied> {
        let key = self.session_key(session, now)?;
        if let Sender::Client(certificate) = &session.sender {
            self.certificates.check(self.network().current(), certificate)?;
        }
        let signed = key.verifies(&session.digest(&self.owner.network), &session.signature);
        if signed { Ok(()) } else { Err(Denied::ForgedSession) }
    }

    /// Checks what time and governance can change about a proof that [`Self::authenticate`] has passed. After a
    /// change of keys, a proof made with the old ones lasts until it expires.
    pub fn readmit(&self, session: &Session, now: Timestamp) -> Result<(), Denied> {
        self.session_key(session, now).map(drop)
    }

    fn session_key(&self, session: &Session, now: Timestamp) -> Result<PublicKey, Denied> {
        if session.audience != self.owner.org {
            return Err(Denied::WrongAudience);
        }
        if session.expires <= now || session.expires > now + MAX_SESSION + MAX_CLOCK_LEAD {
            return Err(Denied::SessionTime);
        }
        let governance = self.governance();
        let config = governance.network.current();
        match &session.sender {
            Sender::Peer(org, formats) => {
                let member = config.member(*org).ok_or(Denied::UnknownPeer(*org))?;
                if !formats.contains(config.format) {
                    return Err(Denied::UnspokenFormat(*org, config.format));
                }
                Ok(member.key)
            }
            Sender::Client(certificate) => {
                certificate.issuer(config)?;
                governance.admits(certificate, now)?;
                Ok(certificate.key)
            }
        }
    }
}
