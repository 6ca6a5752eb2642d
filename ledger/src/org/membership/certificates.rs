//! Clients' certificates. Each is checked once, and then remembered.

use std::sync::{Arc, Mutex};

use orderless_abi::Hash;

use crate::{
    format::{
        crypto::{Checking, PublicKey, SignatureBatch},
        encoding::NetworkId,
        limits::CACHED_CERTIFICATES,
    },
    store::{Store, StoreError, reading::Records, tables::CERTIFICATES},
    sync::{Recent, lock},
    types::{
        config::Config,
        identity::{Certificate, Denied},
        verify::CheckedCertificate,
    },
};

pub(crate) struct Certificates {
    network: NetworkId,
    store: Arc<dyn Store>,
    checked: Mutex<Recent<Hash, Arc<CheckedCertificate>>>,
}

impl Certificates {
    pub(crate) fn new(network: NetworkId, store: Arc<dyn Store>) -> Self {
        Self { network, store, checked: Mutex::new(Recent::new(CACHED_CERTIFICATES)) }
    }

    /// A certificate that was checked before, from memory or from the store.
    pub(crate) fn get(&self, id: &Hash) -> Result<Option<Arc<CheckedCertificate>>, StoreError> {
        if let Some(known) = lock(&self.checked).get(id) {
            return Ok(Some(known.clone()));
        }
        let Some((certificate, issuer)) = self.store.load(&CERTIFICATES.with(id))? else { return Ok(None) };
        let known = Arc::new(CheckedCertificate { id: *id, certificate, issuer, stored: true.into() });
        self.remember([known.clone()]);
        Ok(Some(known))
    }

    /// The same, if it is in memory.
    pub(crate) fn remembered(&self, id: &Hash) -> Option<Arc<CheckedCertificate>> {
        lock(&self.checked).get(id).cloned()
    }

    /// The certificate of a transaction that is held.
    pub(crate) fn require(&self, id: &Hash) -> Result<Arc<Certificate>, StoreError> {
        let missing = || StoreError::Damaged(format!("certificate {id} is missing"));
        Ok(self.get(id)?.ok_or_else(missing)?.certificate.clone())
    }

    pub(crate) fn remember(&self, certificates: impl IntoIterator<Item = Arc<CheckedCertificate>>) {
        let mut checked = lock(&self.checked);
        for certificate in certificates {
            checked.insert(certificate.id, certificate);
        }
    }

    pub(crate) fn check(&self, config: &Config, certificate: &Arc<Certificate>) -> Result<(), Denied> {
        self.check_all(config, std::slice::from_ref(certificate), Checking::Singly).remove(0).1
    }

    /// The id of each certificate, and whether its issuer in `config` has signed it. The good ones are remembered.
    pub(crate) fn check_all(
        &self,
        config: &Config,
        certificates: &[Arc<Certificate>],
        checking: Checking,
    ) -> Vec<(Hash, Result<(), Denied>)> {
        let mut signatures = SignatureBatch::default();
        let mut fresh = Vec::new();
        let mut verdicts = Vec::with_capacity(certificates.len());
        for (place, certificate) in certificates.iter().enumerate() {
            let id = certificate.id(&self.network);
            let issuer = self.issuer_to_check(config, &id, certificate);
            if let Ok(Some(issuer)) = issuer {
                signatures.push(&issuer, &certificate.digest(&self.network), &certificate.signature);
                let certificate = certificate.clone();
                fresh.push((place, CheckedCertificate { id, certificate, issuer, stored: false.into() }));
            }
            verdicts.push((id, issuer.map(drop)));
        }
        for ((place, checked), good) in fresh.into_iter().zip(signatures.verify(checking)) {
            if good {
                self.remember([Arc::new(checked)]);
            } else {
                verdicts[place].1 = Err(Denied::ForgedCertificate(checked.certificate.client.clone()));
            }
        }
        verdicts
    }

    /// The key that must have signed a certificate, unless that has been checked before.
    fn issuer_to_check(
        &self,
        config: &Config,
        id: &Hash,
        certificate: &Certificate,
    ) -> Result<Option<PublicKey>, Denied> {
        let issuer = certificate.issuer(config)?;
        if lock(&self.checked).get(id).is_some_and(|known| known.issuer == issuer) {
            return Ok(None);
        }
        if !certificate.key.is_sound() {
            return Err(Denied::WeakKey(certificate.client.clone()));
        }
        Ok(Some(issuer))
    }
}
