//! Files that appear whole or not at all, are synced, and if they hold a key are private to their owner.

use std::{
    fs::{self, DirBuilder, File},
    io::{self, Read, Write},
    path::{Path, PathBuf},
};

use orderless_ledger::{PublicKey, SecretKey};
use serde::{Deserialize, Serialize};
use tempfile::NamedTempFile;

/// The `format` of a key file.
const KEY_FILE_VERSION: u8 = 1;
/// A key file has about 200 bytes; anything much larger is another file.
const MAX_KEY_FILE_BYTES: u64 = 4096;

/// Settings, descriptions, labels and certificates have a few thousand bytes.
pub const MAX_SETTINGS_BYTES: u64 = 4 << 20;
/// A network file, a proposal or a proof. Room for a module, thousands of epochs, or tens of thousands of ballots.
pub const MAX_DOCUMENT_BYTES: u64 = 64 << 20;

/// Why a file cannot be used. No variant quotes a key file's contents.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)]
pub enum FileError {
    #[error("cannot {action} {}: {cause}", path.display())]
    Io { action: &'static str, path: PathBuf, cause: io::Error },
    #[error("{} exists already, and a key is never overwritten; move it away first", .0.display())]
    Exists(PathBuf),
    #[error("{} is not an Orderless key file, or is damaged; restore it from a copy", .0.display())]
    NotAKey(PathBuf),
    #[error("{} is of format {format}, and this release reads format {KEY_FILE_VERSION}; upgrade Orderless", path.display())]
    Format { path: PathBuf, format: u64 },
    #[error("other users can read or change {0}; run: chmod 600 {0:?}")]
    Exposed(String),
}

impl FileError {
    /// For `map_err`: says what could not be done to which file.
    pub fn io(action: &'static str, path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |cause| Self::Io { action, path: path.into(), cause }
    }
}

/// A file of a version that this release does not read.
#[derive(Debug, thiserror::Error)]
#[error("it is of format {found}, and this release reads format {known}; upgrade Orderless")]
pub struct UnknownVersion {
    /// What the file says.
    pub found: u64,
    /// What this release writes for that kind of file.
    pub known: u8,
}

/// Who may read a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    /// Its owner.
    Private,
    /// Whoever the umask allows.
    Public,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct KeyFile {
    format: u8,
    /// Shows damage, and which key of the network file this is.
    public: PublicKey,
    secret: SecretKey,
}

/// Reads a whole file, unless it has more than `limit` bytes, which is a number of MiB.
pub fn read(path: &Path, limit: u64) -> io::Result<Vec<u8>> {
    let too_large = || {
        let message = format!("it is larger than {} MiB, the limit for a file of its kind", limit >> 20);
        io::Error::new(io::ErrorKind::FileTooLarge, message)
    };
    let file = File::open(path)?;
    if file.metadata()?.len() > limit {
        return Err(too_large());
    }
    // A pipe does not tell its length.
    let mut bytes = Vec::new();
    file.take(limit + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > limit { Err(too_large()) } else { Ok(bytes) }
}

/// The same for a file in UTF-8.
pub fn read_to_string(path: &Path, limit: u64) -> io::Result<String> {
    let not_text = |_| io::Error::new(io::ErrorKind::InvalidData, "it is not UTF-8");
    String::from_utf8(read(path, limit)?).map_err(not_text)
}

/// A fresh key.
pub fn generate_key() -> SecretKey {
    SecretKey::from_seed(rand::random())
}

/// Writes a new key file.
pub fn write_key(path: &Path, key: &SecretKey) -> Result<(), FileError> {
    let file = KeyFile { format: KEY_FILE_VERSION, public: key.public(), secret: key.clone() };
    let text = serde_json::to_string_pretty(&file).expect("it has only text keys") + "\n";
    match stage(path, text.as_bytes(), Access::Private)?.persist_noclobber(path) {
        Ok(_) => sync_folder_of(path),
        Err(failed) if failed.error.kind() == io::ErrorKind::AlreadyExists => {
            Err(FileError::Exists(path.into()))
        }
        Err(failed) => Err(FileError::io("write", path)(failed.error)),
    }
}

/// Reads a key file, unless other users could have read it too.
pub fn read_key(path: &Path) -> Result<SecretKey, FileError> {
    let file = File::open(path).map_err(FileError::io("read", path))?;
    let mut bytes = Vec::new();
    (&file).take(MAX_KEY_FILE_BYTES).read_to_end(&mut bytes).map_err(FileError::io("read", path))?;
    let text = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes);
    let not_a_key = || FileError::NotAKey(path.into());
    let value: serde_json::Value = serde_json::from_slice(text).map_err(|_| not_a_key())?;
    let format = value["format"].as_u64().ok_or_else(not_a_key)?;
    if format != u64::from(KEY_FILE_VERSION) {
        return Err(FileError::Format { path: path.into(), format });
    }
    let KeyFile { public, secret, .. } = serde_json::from_value(value).map_err(|_| not_a_key())?;
    check_private(path, &file)?;
    if secret.public() == public { Ok(secret) } else { Err(not_a_key()) }
}

/// Fails if anyone but the owner has rights to this open file.
pub fn check_private(path: &Path, file: &File) -> Result<(), FileError> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::PermissionsExt;
        if file.metadata().map_err(FileError::io("read", path))?.permissions().mode() & 0o077 != 0 {
            return Err(FileError::Exposed(path.display().to_string()));
        }
    }
    Ok(())
}

/// Writes a file, so that a reader or a crash finds the old contents or the new.
pub fn replace(path: &Path, bytes: &[u8], access: Access) -> Result<(), FileError> {
    stage(path, bytes, access)?.persist(path).map_err(|failed| FileError::io("write", path)(failed.error))?;
    sync_folder_of(path)
}

/// Creates a folder that only its owner can enter, and the ordinary folders above it, unless they exist.
pub fn create_private_dir(path: &Path) -> Result<(), FileError> {
    if path.is_dir() {
        return Ok(());
    }
    fs::create_dir_all(folder_of(path)).map_err(FileError::io("create", path))?;
    let mut builder = DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(path).map_err(FileError::io("create", path))?;
    sync_folder_of(path)
}

/// Makes a file's name durable; syncing the file covers only its contents.
pub fn sync_folder_of(path: &Path) -> Result<(), FileError> {
    if cfg!(unix) {
        let folder = folder_of(path);
        File::open(folder).and_then(|folder| folder.sync_all()).map_err(FileError::io("sync", folder))?;
    }
    Ok(())
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn stage(path: &Path, bytes: &[u8], access: Access) -> Result<NamedTempFile, FileError> {
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(match access {
        Access::Private => 0o600,
        Access::Public => 0o666,
    }));
    let mut file = builder.tempfile_in(folder_of(path)).map_err(FileError::io("write", path))?;
    file.write_all(bytes).and_then(|()| file.as_file().sync_all()).map_err(FileError::io("write", path))?;
    Ok(file)
}
