//! Letting clients and peers in: certificates, expiry, revocation and sessions.

use std::sync::Arc;

use orderless_abi::{Hash, Refusal, Timestamp};

use super::{Organisation, Standing};
use crate::{
    Certificate, Checking, Config, Denied, PublicKey, Sender, Session, SignatureBatch,
    keys::Table,
    limits::{MAX_CLOCK_LEAD, MAX_SESSION},
    store::{Records, StoreError},
    sync::lock,
    verify::CheckedCertificate,
};

impl From<Denied> for Refusal {
    fn from(denied: Denied) -> Self {
        Self::new(Self::BAD_CERTIFICATE, denied.to_string())
    }
}

impl Standing {
    /// Checks expiry and revocation, of a certificate whose signature is known to be good.
    pub(super) fn admits(&self, certificate: &Certificate, now: Timestamp) -> Result<(), Denied> {
        let client = || certificate.client.clone();
        if self.revoked.get(&certificate.client).is_some_and(|until| certificate.issued <= *until) {
            return Err(Denied::Revoked(client()));
        }
        if certificate.expires <= now { Err(Denied::Expired(client())) } else { Ok(()) }
    }
}

impl Organisation {
    /// Checks a session proof in full.
    pub fn authenticate(&self, session: &Session, now: Timestamp) -> Result<(), Denied> {
        let key = self.session_key(session, now)?;
        if let Sender::Client(certificate) = &session.sender {
            self.check_certificate(self.network().current(), certificate)?;
        }
        let signed = key.verifies(&session.digest(&self.network_id), &session.signature);
        if signed { Ok(()) } else { Err(Denied::ForgedSession) }
    }

    /// Checks what time and governance can change about a proof that [`Self::authenticate`] has passed. After a
    /// change of keys, a proof made with the old ones lasts until it expires.
    pub fn readmit(&self, session: &Session, now: Timestamp) -> Result<(), Denied> {
        self.session_key(session, now).map(drop)
    }

    fn session_key(&self, session: &Session, now: Timestamp) -> Result<PublicKey, Denied> {
        if session.audience != self.id {
            return Err(Denied::WrongAudience);
        }
        if session.expires <= now || session.expires > now + MAX_SESSION + MAX_CLOCK_LEAD {
            return Err(Denied::SessionTime);
        }
        let standing = self.standing();
        let config = standing.network.current();
        match &session.sender {
            Sender::Peer(org) => {
                config.member(*org).map(|member| member.key).ok_or(Denied::UnknownPeer(*org))
            }
            Sender::Client(certificate) => {
                certificate.issuer(config)?;
                standing.admits(certificate, now).map(|()| certificate.key)
            }
        }
    }

    /// A certificate that was checked before, from memory or from the store.
    pub(super) fn certificate(&self, id: &Hash) -> Result<Option<Arc<CheckedCertificate>>, StoreError> {
        if let Some(known) = lock(&self.certificates).get(id) {
            return Ok(Some(known.clone()));
        }
        let stored = self.store.load(&Table::Certificates.key().hash(id))?;
        Ok(stored.map(|(certificate, issuer)| {
            let known = Arc::new(CheckedCertificate { id: *id, certificate, issuer, stored: true.into() });
            self.remember([known.clone()]);
            known
        }))
    }

    /// The certificate of a transaction that is held.
    pub(super) fn stored_certificate(&self, id: &Hash) -> Result<Arc<Certificate>, StoreError> {
        let known = self.certificate(id)?;
        let known = known.ok_or_else(|| StoreError::Damaged(format!("certificate {id} is missing")))?;
        Ok(known.certificate.clone())
    }

    pub(super) fn remember(&self, checked: impl IntoIterator<Item = Arc<CheckedCertificate>>) {
        let mut certificates = lock(&self.certificates);
        checked.into_iter().for_each(|checked| certificates.insert(checked.id, checked));
    }

    pub(super) fn check_certificate(
        &self,
        config: &Config,
        certificate: &Arc<Certificate>,
    ) -> Result<(), Denied> {
        self.check_certificates(config, std::slice::from_ref(certificate), Checking::Singly).remove(0).1
    }

    /// The id of each certificate, and whether its issuer in `config` has signed it. The good ones are remembered.
    pub(super) fn check_certificates(
        &self,
        config: &Config,
        certificates: &[Arc<Certificate>],
        checking: Checking,
    ) -> Vec<(Hash, Result<(), Denied>)> {
        let (mut signatures, mut fresh) = (SignatureBatch::default(), Vec::new());
        let mut start = |place: usize, id: Hash, certificate: &Arc<Certificate>| {
            let issuer = certificate.issuer(config)?;
            if lock(&self.certificates).get(&id).is_some_and(|known| known.issuer == issuer) {
                return Ok(());
            }
            if !certificate.key.is_sound() {
                return Err(Denied::WeakKey(certificate.client.clone()));
            }
            signatures.push(&issuer, &certificate.digest(&self.network_id), &certificate.signature);
            fresh.push((
                place,
                CheckedCertificate { id, certificate: certificate.clone(), issuer, stored: false.into() },
            ));
            Ok(())
        };
        let verdicts = certificates.iter().enumerate().map(|(place, certificate)| {
            let id = certificate.id(&self.network_id);
            (id, start(place, id, certificate))
        });
        let mut verdicts: Vec<_> = verdicts.collect();
        for ((place, checked), good) in fresh.into_iter().zip(signatures.verify(checking)) {
            if good {
                self.remember([Arc::new(checked)]);
            } else {
                verdicts[place].1 = Err(Denied::ForgedCertificate(checked.certificate.client.clone()));
            }
        }
        verdicts
    }
}
