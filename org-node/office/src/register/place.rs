//! Where registers are kept: in folders, or in a database under the names that their files would have.

use std::{
    fs::{self, File, TryLockError},
    io,
    path::{Path, PathBuf},
    sync::Arc,
};

use orderless_link::files::{self, FileError};
use sha2::{Digest, Sha256};

use super::database::{Lease, RegisterDatabase};
use crate::Result;

/// Within the network's folder.
pub const REGISTERS_FOLDER: &str = "elections";
pub(super) const REGISTER_LOG: &str = "register.jsonl";
pub(crate) const OUTBOX_LOG: &str = "outbox.jsonl";
const KEY_FILE: &str = "links.key";

/// Where all registers are.
#[derive(Clone)]
pub enum Registers {
    /// The network's folder.
    Folder(PathBuf),
    Database(Arc<dyn RegisterDatabase>),
}

/// Where one register is, with its links' key and its outbox. Its methods block.
#[derive(Clone)]
pub(crate) enum Place {
    Folder(PathBuf),
    Database(Arc<dyn RegisterDatabase>, String),
}

/// A right that one process has, until it drops it or ends.
pub(crate) enum Claim {
    Lock { _file: File },
    Lease(Box<dyn Lease>),
}

impl Registers {
    /// Creates the folder, if it is one.
    pub(super) fn open(&self, election: &str, org: &str) -> Result<Place> {
        match self {
            Self::Folder(dir) => {
                let all = dir.join(REGISTERS_FOLDER);
                let folder = all.join(plain_name(election)).join(org);
                files::create_private_dir(&all)?;
                files::create_private_dir(&folder)?;
                Ok(Place::Folder(folder))
            }
            Self::Database(database) => {
                Ok(Place::Database(database.clone(), format!("{}/{org}", plain_name(election))))
            }
        }
    }

    /// Those of an election that have been written to.
    pub(super) fn of(&self, election: &str) -> Result<Vec<Place>> {
        match self {
            Self::Folder(dir) => {
                let mut folders = entries_of(&dir.join(REGISTERS_FOLDER).join(plain_name(election)))?;
                folders.retain(|folder| folder.join(REGISTER_LOG).exists());
                Ok(folders.into_iter().map(Place::Folder).collect())
            }
            Self::Database(database) => {
                let logs = database.logs(&format!("{}/", plain_name(election)))?;
                let names = logs.iter().filter_map(|log| log.strip_suffix(REGISTER_LOG)?.strip_suffix('/'));
                Ok(names.map(|name| Place::Database(database.clone(), name.into())).collect())
            }
        }
    }
}

impl Place {
    pub fn is_same(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Folder(own), Self::Folder(other)) => own == other,
            (Self::Database(_, own), Self::Database(_, other)) => own == other,
            _ => false,
        }
    }

    pub fn has_log(&self, log: &str) -> Result<bool> {
        match self {
            Self::Folder(folder) => Ok(folder.join(log).exists()),
            Self::Database(database, name) => Ok(!database.logs(&format!("{name}/{log}"))?.is_empty()),
        }
    }

    /// None while another has it.
    pub fn try_claim(&self, right: &str) -> Result<Option<Claim>> {
        let path = match self {
            Self::Folder(folder) => folder.join(format!("{right}.lock")),
            Self::Database(database, name) => {
                return Ok(database.try_lease(&format!("{name}/{right}"))?.map(Claim::Lease));
            }
        };
        let file = files::open_private(&path)?;
        match file.try_lock() {
            Ok(()) => Ok(Some(Claim::Lock { _file: file })),
            Err(TryLockError::WouldBlock) => Ok(None),
            Err(TryLockError::Error(cause)) => Err(FileError::io("lock", &path)(cause).into()),
        }
    }

    /// In a folder it finds out by taking the right for a moment.
    pub fn is_claimed(&self, right: &str) -> Result<bool> {
        match self {
            Self::Folder(_) => Ok(self.try_claim(right)?.is_none()),
            Self::Database(database, name) => database.is_leased(&format!("{name}/{right}")),
        }
    }

    pub(super) fn has_key(&self) -> Result<bool> {
        match self {
            Self::Folder(folder) => Ok(folder.join(KEY_FILE).exists()),
            Self::Database(..) => Ok(self.key()?.is_some()),
        }
    }

    /// The key of the links. None once they are erased.
    pub(super) fn key(&self) -> Result<Option<[u8; 32]>> {
        match self {
            Self::Folder(folder) => match files::read_key(&folder.join(KEY_FILE)) {
                Ok(key) => Ok(Some(key.seed())),
                Err(FileError::Io { cause, .. }) if cause.kind() == io::ErrorKind::NotFound => Ok(None),
                Err(error) => Err(error.into()),
            },
            Self::Database(database, name) => database.key(name),
        }
    }

    /// After an erasure the key is a new one, which opens no earlier link.
    pub(super) fn key_or_new(&self) -> Result<[u8; 32]> {
        loop {
            if let Some(key) = self.key()? {
                return Ok(key);
            }
            let key = files::generate_key();
            match self {
                Self::Folder(folder) => files::write_key(&folder.join(KEY_FILE), &key)?,
                Self::Database(database, name) => database.add_key(name, key.seed())?,
            }
        }
    }

    pub(super) fn erase_key(&self) -> Result<()> {
        let path = match self {
            Self::Folder(folder) => folder.join(KEY_FILE),
            Self::Database(database, name) => return database.delete_key(name),
        };
        match fs::remove_file(&path) {
            Ok(()) => Ok(files::sync_folder_of(&path)?),
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => Ok(()),
            Err(cause) => Err(FileError::io("delete", &path)(cause).into()),
        }
    }
}

/// What a folder holds, in order. One that does not exist is empty.
pub(super) fn entries_of(folder: &Path) -> Result<Vec<PathBuf>> {
    let listed = fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<PathBuf> = match listed {
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => Vec::new(),
        listed => listed.map_err(FileError::io("read", folder))?,
    };
    paths.sort();
    Ok(paths)
}

/// An election's name can be any text, so only its plain start is shown. The hash tells names apart.
fn plain_name(election: &str) -> String {
    let start: String = election.chars().filter(char::is_ascii_alphanumeric).take(32).collect();
    format!("{start}_{}", hex::encode(&Sha256::digest(election)[..16]))
}
