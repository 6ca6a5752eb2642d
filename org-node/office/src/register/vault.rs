//! Keeps links' codes encrypted under a key that is stored apart, so that deleting that key erases them all.

use chacha20poly1305::{
    ChaCha20Poly1305, Nonce,
    aead::{Aead, KeyInit},
};
use orderless_ledger::Hash;
use serde::{Deserialize, Serialize};

use crate::link::Code;

/// An encrypted code, in hex.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Sealed(String);

pub(crate) struct Vault(ChaCha20Poly1305);

impl Vault {
    pub(super) fn with(key: [u8; 32]) -> Self {
        Self(ChaCha20Poly1305::new(&key.into()))
    }

    /// Makes a link, and returns its public key and its code.
    pub fn issue(&self, election: &str) -> (Hash, Sealed) {
        let code = Code::generate();
        let key = code.key(election).public();
        let encrypted = self.0.encrypt(&nonce(key), code.as_str().as_bytes()).expect("a code is short");
        (key, Sealed(hex::encode(encrypted)))
    }

    /// None if it was sealed before an erasure, or belongs to another key.
    pub(super) fn unseal(&self, sealed: &Sealed, key: Hash) -> Option<Code> {
        let text = self.0.decrypt(&nonce(key), hex::decode(&sealed.0).ok()?.as_slice()).ok()?;
        str::from_utf8(&text).ok()?.parse().ok()
    }
}

/// A public key is random and has one code, so it is a nonce that never meets two texts.
fn nonce(key: Hash) -> Nonce {
    Nonce::try_from(&key.0[..12]).expect("a nonce has 12 bytes")
}
