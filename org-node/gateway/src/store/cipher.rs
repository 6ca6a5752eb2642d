//! Encrypts what is stored, with XChaCha20-Poly1305 and random nonces.
//!
//! A value is bound to its table and its key there, so whoever can write the store cannot move it to another row.

use chacha20poly1305::{
    XChaCha20Poly1305, XNonce,
    aead::{Aead, KeyInit, Payload},
};
use hmac::{Hmac, Mac};
use orderless_ledger::encode;
use sha2::Sha256;

const NONCE_BYTES: usize = 24;

pub(crate) struct Cipher {
    cipher: XChaCha20Poly1305,
    digest_key: [u8; 32],
}

impl Cipher {
    pub fn new(key: &[u8; 32]) -> Self {
        Self {
            cipher: XChaCha20Poly1305::new(&hmac(key, b"orderless gateway encryption 1").into()),
            digest_key: hmac(key, b"orderless gateway digest 1"),
        }
    }

    pub fn seal(&self, table: &str, key: &[u8], value: &[u8]) -> Vec<u8> {
        let nonce: [u8; NONCE_BYTES] = rand::random();
        let payload = Payload { msg: value, aad: &encode(&(table, key)) };
        let encrypted = self.cipher.encrypt(&nonce.into(), payload).expect("no value has 256 GB");
        [nonce.as_slice(), &encrypted].concat()
    }

    /// None if it has been altered, or was sealed with another key or for another row.
    pub fn open(&self, table: &str, key: &[u8], sealed: &[u8]) -> Option<Vec<u8>> {
        let (nonce, encrypted) = sealed.split_first_chunk::<NONCE_BYTES>()?;
        let payload = Payload { msg: encrypted, aad: &encode(&(table, key)) };
        self.cipher.decrypt(&XNonce::from(*nonce), payload).ok()
    }

    /// A name for a text, from which the text cannot be found by trial without the key.
    pub fn digest(&self, text: &[u8]) -> [u8; 32] {
        hmac(&self.digest_key, text)
    }
}

fn hmac(key: &[u8; 32], text: &[u8]) -> [u8; 32] {
    let mut mac = <Hmac<Sha256> as hmac::KeyInit>::new_from_slice(key).expect("HMAC takes any key");
    mac.update(text);
    mac.finalize().into_bytes().into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_opens_only_with_its_key_and_in_its_row() {
        let cipher = Cipher::new(&[1; 32]);
        let sealed = cipher.seal("tokens", b"ann", b"secret");
        assert_eq!(cipher.open("tokens", b"ann", &sealed).unwrap(), b"secret");
        assert_ne!(cipher.seal("tokens", b"ann", b"secret"), sealed);
        assert_eq!(cipher.open("tokens", b"bob", &sealed), None);
        assert_eq!(cipher.open("token", b"sann", &sealed), None);
        assert_eq!(cipher.open("tokens", b"ann", &sealed[..10]), None);
        assert_eq!(Cipher::new(&[2; 32]).open("tokens", b"ann", &sealed), None);
    }
}
