//! Keeps links' codes encrypted under a key in a file of its own, so that deleting that file erases them all.

use std::{fs, io, path::Path};

use chacha20poly1305::{
    ChaCha20Poly1305, Nonce,
    aead::{Aead, KeyInit},
};
use orderless_ledger::Hash;
use orderless_link::files::{self, FileError};
use serde::{Deserialize, Serialize};

use crate::link::Code;

/// An encrypted code, in hex.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Sealed(String);

pub(crate) struct Vault(ChaCha20Poly1305);

impl Vault {
    /// None once the links are erased.
    pub(super) fn open(path: &Path) -> Result<Option<Self>, FileError> {
        match files::read_key(path) {
            Ok(key) => Ok(Some(Self::with(key.seed()))),
            Err(FileError::Io { cause, .. }) if cause.kind() == io::ErrorKind::NotFound => Ok(None),
            Err(error) => Err(error),
        }
    }

    /// After an erasure the key is a new one, which opens no earlier link.
    pub(super) fn open_or_create(path: &Path) -> Result<Self, FileError> {
        if let Some(vault) = Self::open(path)? {
            return Ok(vault);
        }
        let key = files::generate_key();
        files::write_key(path, &key)?;
        Ok(Self::with(key.seed()))
    }

    pub(super) fn erase(path: &Path) -> Result<(), FileError> {
        match fs::remove_file(path) {
            Ok(()) => files::sync_folder_of(path),
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => Ok(()),
            Err(cause) => Err(FileError::io("delete", path)(cause)),
        }
    }

    fn with(key: [u8; 32]) -> Self {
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
