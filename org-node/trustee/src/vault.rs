//! A trustee's secrets. They are in no store and no peer has them, so they have a backup of their own.

use std::{
    fs, io,
    path::{Path, PathBuf},
    sync::Arc,
};

use orderless_ledger::{Hash, decode, encode};
use orderless_link::files::{self, Access};
use orderless_secrecy::Secrets;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use zeroize::{Zeroize, Zeroizing};

/// The first byte of a file.
const VERSION: u8 = 1;
const EXTENSION: &str = "share";
const MAX_FILE_BYTES: u64 = 4096;

/// Where small files are kept. Its methods block, and a write is durable once it returns.
pub trait Shelf: Send + Sync + 'static {
    fn names(&self) -> io::Result<Vec<String>>;
    fn read(&self, name: &str) -> io::Result<Option<Zeroizing<Vec<u8>>>>;
    fn write(&self, name: &str, bytes: &[u8]) -> io::Result<()>;
    fn erase(&self, name: &str) -> io::Result<()>;
}

/// Whose key a share is of.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Name {
    pub ledger: String,
    /// An election's name, or on a market `key NUMBER`.
    pub election: String,
}

impl Name {
    pub fn of_market_key(ledger: &str, key: u64) -> Self {
        Self { ledger: ledger.into(), election: format!("key {key}") }
    }

    /// The key's number, if the ledger is a market.
    pub fn market_key(&self) -> Option<u64> {
        self.election.strip_prefix("key ")?.parse().ok()
    }
}

/// What a trustee keeps for one election.
#[derive(Debug)]
pub struct Held {
    pub secrets: Secrets,
    /// The digest of the one tally that it has decrypted.
    pub opened: Option<Hash>,
}

#[derive(Serialize, Deserialize)]
struct Stored {
    name: Name,
    secrets: Vec<u8>,
    opened: Option<Hash>,
}

impl Drop for Stored {
    fn drop(&mut self) {
        self.secrets.zeroize();
    }
}

/// A file for each election. Its methods block.
#[derive(Clone)]
pub struct Vault(Arc<dyn Shelf>);

impl Vault {
    pub fn new(shelf: impl Shelf) -> Self {
        Self(Arc::new(shelf))
    }

    /// The elections that it holds secrets of, or for each file that cannot be read the cause.
    pub fn elections(&self) -> io::Result<Vec<io::Result<Name>>> {
        let stored = self.0.names()?.into_iter().filter_map(|file| self.read(&file).transpose());
        Ok(stored.map(|stored| stored.map(|stored| stored.name.clone())).collect())
    }

    pub fn load(&self, name: &Name) -> io::Result<Option<Held>> {
        let file = file_name(name);
        let Some(stored) = self.read(&file)? else { return Ok(None) };
        let secrets = Secrets::from_bytes(&stored.secrets).map_err(|cause| damaged(&file, cause))?;
        Ok(Some(Held { secrets, opened: stored.opened }))
    }

    /// A file is a version, the canonical bytes, and the SHA-256 of both.
    pub fn save(&self, name: &Name, held: &Held) -> io::Result<()> {
        let stored =
            Stored { name: name.clone(), secrets: held.secrets.to_bytes().to_vec(), opened: held.opened };
        let body = Zeroizing::new(encode(&stored));
        let sum = Sha256::new().chain_update([VERSION]).chain_update(&*body).finalize();
        self.0.write(&file_name(name), &Zeroizing::new([&[VERSION][..], &body, &sum].concat()))
    }

    pub fn erase(&self, name: &Name) -> io::Result<()> {
        self.0.erase(&file_name(name))
    }

    fn read(&self, file: &str) -> io::Result<Option<Stored>> {
        let Some(bytes) = self.0.read(file)? else { return Ok(None) };
        let is_whole = |(content, sum): &(&[u8], &[u8; 32])| Sha256::digest(content)[..] == sum[..];
        let (content, _) =
            bytes.split_last_chunk().filter(is_whole).ok_or_else(|| damaged(file, "it is damaged"))?;
        let Some((&VERSION, body)) = content.split_first() else {
            return Err(damaged(file, "a later release wrote it"));
        };
        decode("share", body).map(Some).map_err(|cause| damaged(file, cause))
    }
}

fn file_name(name: &Name) -> String {
    format!("{:.32}.{EXTENSION}", Hash(Sha256::digest(encode(name)).into()))
}

fn damaged(file: &str, cause: impl std::fmt::Display) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, format!("{file}: {cause}"))
}

/// A folder that only its owner can read. It is made when the first file is written.
pub struct Folder(PathBuf);

impl Folder {
    pub fn new(path: impl AsRef<Path>) -> Self {
        Self(path.as_ref().into())
    }
}

impl Shelf for Folder {
    fn names(&self) -> io::Result<Vec<String>> {
        let Some(entries) = unless_missing(fs::read_dir(&self.0))? else { return Ok(Vec::new()) };
        let mut names = Vec::new();
        for entry in entries {
            names.extend(entry?.file_name().into_string().ok().filter(|name| name.ends_with(EXTENSION)));
        }
        Ok(names)
    }

    fn read(&self, name: &str) -> io::Result<Option<Zeroizing<Vec<u8>>>> {
        unless_missing(files::read(&self.0.join(name), MAX_FILE_BYTES).map(Zeroizing::new))
    }

    fn write(&self, name: &str, bytes: &[u8]) -> io::Result<()> {
        files::create_private_dir(&self.0).map_err(io::Error::other)?;
        files::replace(&self.0.join(name), bytes, Access::Private).map_err(io::Error::other)
    }

    fn erase(&self, name: &str) -> io::Result<()> {
        let path = self.0.join(name);
        match unless_missing(fs::remove_file(&path))? {
            Some(()) => files::sync_folder_of(&path).map_err(io::Error::other),
            None => Ok(()),
        }
    }
}

fn unless_missing<T>(result: io::Result<T>) -> io::Result<Option<T>> {
    match result {
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => Ok(None),
        result => result.map(Some),
    }
}

#[cfg(test)]
mod tests {
    use rand_chacha::{ChaCha20Rng, rand_core::SeedableRng};

    use super::*;

    #[test]
    fn secrets_read_back_until_they_are_damaged_or_erased() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("shares");
        let vault = Vault::new(Folder::new(&path));
        let name = Name { ledger: "elections".into(), election: "../city".into() };
        assert!(vault.load(&name).unwrap().is_none() && vault.elections().unwrap().is_empty());

        let held =
            Held { secrets: Secrets::new(&mut ChaCha20Rng::seed_from_u64(1)), opened: Some(Hash([7; 32])) };
        vault.save(&name, &held).unwrap();
        let loaded = vault.load(&name).unwrap().unwrap();
        assert_eq!((loaded.secrets.to_bytes(), loaded.opened), (held.secrets.to_bytes(), held.opened));
        assert_eq!(vault.elections().unwrap().remove(0).unwrap(), name);

        let file = path.join(file_name(&name));
        let mut bytes = fs::read(&file).unwrap();
        bytes[30] ^= 1;
        fs::write(&file, bytes).unwrap();
        assert!(vault.load(&name).unwrap_err().to_string().contains("damaged"));
        vault.erase(&name).unwrap();
        assert!(vault.load(&name).unwrap().is_none());
    }
}
