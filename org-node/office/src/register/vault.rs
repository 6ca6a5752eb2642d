//! Keeps links' codes encrypted under a key that is stored apart, so that deleting that key erases them all.

use chacha20poly1305::{
    ChaCha20Poly1305, Nonce,
    aead::{Aead, KeyInit},
};
use orderless_ledger::Hash;
use serde::{Deserialize, Serialize};

use super::sign_in::{SecondHalf, SignInBy};
use crate::link::Code;

/// An encrypted code, in hex.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Sealed(String);

/// What a register keeps of a link that has just been made.
pub(crate) struct NewLink {
    /// The public key that goes on the roll.
    pub key: Hash,
    pub second_half: Option<SecondHalf>,
    pub sealed: Sealed,
}

pub(crate) struct Vault(ChaCha20Poly1305);

impl Vault {
    pub(super) fn with(key: [u8; 32]) -> Self {
        Self(ChaCha20Poly1305::new(&key.into()))
    }

    /// Makes a link.
    pub fn issue(&self, election: &str, sign_in: Option<SignInBy>) -> NewLink {
        let code = Code::generate();
        let link_key = code.key(election).public();
        let second_half = sign_in.map(|_| SecondHalf { link_key, code: Code::generate() });
        let key =
            second_half.as_ref().map_or(link_key, |half| code.joined(&half.code).key(election).public());
        let encrypted = self.0.encrypt(&nonce(key), code.as_str().as_bytes()).expect("a code is short");
        NewLink { key, second_half, sealed: Sealed(hex::encode(encrypted)) }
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
