//! New certificates for a wallet's clients.

use std::collections::{HashMap, hash_map::Entry};

use orderless_ledger::{ClientId, SecretKey, Timestamp};
use orderless_link::files::{self, generate_key};

use super::{Home, HomeError};
use crate::{Client, Identity, Options, limits::CERTIFICATE_LIFE, now};

/// The name under which a new issuer key asks for the amendment that names it.
const ASKER: &str = "orderless-issuer";

impl Home {
    /// Gives clients in the wallet new certificates for the same keys, with one sync. If one fails, none gets any.
    pub fn renew_all(&self, clients: &[ClientId]) -> Result<Vec<Identity>, HomeError> {
        self.certify_again(clients, Timestamp::default(), |former| former.credential().secret.clone())
    }

    /// Like [`Self::renew_all`] with new keys, for a wallet that others may have read.
    pub fn replace_keys(&self, clients: &[ClientId]) -> Result<Vec<Identity>, HomeError> {
        self.certify_again(clients, Timestamp::default(), |_| generate_key())
    }

    /// Like [`Self::renew`], dated no earlier than this, so that an older revocation does not cover it.
    pub fn renew_from(&self, client: &ClientId, earliest: Timestamp) -> Result<Identity, HomeError> {
        let same_key = |former: &Identity| former.credential().secret.clone();
        Ok(self.certify_again(std::slice::from_ref(client), earliest, same_key)?.remove(0))
    }

    fn certify_again(
        &self,
        clients: &[ClientId],
        earliest: Timestamp,
        key_for: impl Fn(&Identity) -> SecretKey,
    ) -> Result<Vec<Identity>, HomeError> {
        let network = self.network();
        let mut issuers = HashMap::new();
        for client in clients {
            if let Entry::Vacant(place) = issuers.entry(client.org()) {
                place.insert(self.issuer(client.org())?);
            }
        }
        let alone = self.0.wallet.lock()?;
        let mut renewed = Vec::new();
        for client in clients {
            let former = self.identity(client.as_str())?;
            // A slow clock must not date it back to before a revocation.
            let issued = now().max(earliest).max(former.credential().certificate.issued);
            let life = (issued, issued + CERTIFICATE_LIFE);
            let issuer = &issuers[client.org()];
            renewed.push(Identity::certify(network.id(), issuer, client.clone(), key_for(&former), life));
        }
        self.0.wallet.append(&alone, &renewed)?;
        Ok(renewed)
    }

    /// Brings the network file up to date if an issuer key here is newer than it. No certificate from before that key
    /// could ask for the amendment. Otherwise, or if the organisations do not know the key either, it does nothing.
    pub async fn follow_issuer_keys(&self, options: Options) -> Result<(), HomeError> {
        let network = self.network();
        for member in &network.current().members {
            let Ok(key) = files::read_key(&self.issuer_file(&member.name)) else { continue };
            let mut past =
                (0..=network.current().epoch).filter_map(|epoch| network.config(epoch)?.member(member.id));
            if past.any(|member| member.issuer_key == key.public()) {
                continue;
            }
            let asker =
                Identity::enrol(network.id(), &key, ClientId::new(ASKER, &member.name)?, CERTIFICATE_LIFE);
            if let Ok(latest) = Client::new(network.clone(), &asker, options.clone()).refresh().await {
                return self.save_network(&latest);
            }
        }
        Ok(())
    }
}
