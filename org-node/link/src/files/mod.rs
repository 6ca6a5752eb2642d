//! Files that appear whole or not at all, are synced, and if they hold a key are private to their owner.
//!
//! Whatever is created through this module can be used by the owner of its folder, also if root creates it. A program
//! that creates files in other ways either calls [`hand_over`], or [`check_not_intruding`] before it starts.

#[cfg_attr(not(unix), path = "no_owner.rs")]
mod owner;

use std::{
    fs::{self, DirBuilder, File, OpenOptions},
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
    #[error(
        "{} belongs to user {user}, who could not use what root would write there; run this as that user, as with \
         `sudo -u '#{user}' orderless ...`",
        path.display()
    )]
    OtherUser { path: PathBuf, user: u32 },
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
    write_key_like(path, key, folder_of(path))
}

/// Writes a new key file. If root does, it belongs to the owner of `model`.
pub fn write_key_like(path: &Path, key: &SecretKey, model: &Path) -> Result<(), FileError> {
    let file = KeyFile { format: KEY_FILE_VERSION, public: key.public(), secret: key.clone() };
    let text = serde_json::to_string_pretty(&file).expect("it has only text keys") + "\n";
    let staged = stage(path, text.as_bytes(), Access::Private, |made| owner::copy_owner(model, made))?;
    match staged.persist_noclobber(path) {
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
    let succeed = |made: &File| owner::succeed(folder_of(path), path, made, access == Access::Public);
    let staged = stage(path, bytes, access, succeed)?;
    staged.persist(path).map_err(|failed| FileError::io("write", path)(failed.error))?;
    sync_folder_of(path)
}

/// Creates a folder that only its owner can enter, and the ordinary folders above it, unless they exist.
pub fn create_private_dir(path: &Path) -> Result<(), FileError> {
    if path.is_dir() {
        return Ok(());
    }
    create_dir_all(folder_of(path))?;
    let mut builder = DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(path).map_err(FileError::io("create", path))?;
    hand_over(path)?;
    sync_folder_of(path)
}

/// Creates a private folder, unless it exists. If root does, it belongs to the owner of `model`.
pub fn create_private_dir_like(path: &Path, model: &Path) -> Result<(), FileError> {
    if path.is_dir() {
        return Ok(());
    }
    create_private_dir(path)?;
    if other_user(path).is_some() {
        return Ok(());
    }
    File::open(path).and_then(|made| owner::copy_owner(model, &made)).map_err(FileError::io("create", path))
}

/// Creates an ordinary folder and those above it, unless they exist.
pub fn create_dir_all(path: &Path) -> Result<(), FileError> {
    let missing = path.ancestors().take_while(|above| !above.as_os_str().is_empty() && !above.exists());
    let highest = missing.last();
    fs::create_dir_all(path).map_err(FileError::io("create", path))?;
    highest.map_or(Ok(()), hand_over)
}

/// Opens a file for writing, and creates it as a private one if need be. What it holds stays.
pub fn open_private(path: &Path) -> Result<File, FileError> {
    let mut options = OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options.write(true).create(true).truncate(false);
    let file = options.open(path).map_err(FileError::io("open", path))?;
    hand_over(path)?;
    Ok(file)
}

/// If root has made this file or folder in another user's folder, gives it to that user with all that it holds.
pub fn hand_over(path: &Path) -> Result<(), FileError> {
    let Some(name) = path.file_name() else { return Ok(()) };
    owner::hand_over(folder_of(path), name).map_err(FileError::io("set the owner of", path))
}

/// The user that a file or folder belongs to, if this process is root's and that user is another.
pub fn other_user(path: &Path) -> Option<u32> {
    owner::other_user(path)
}

/// For a program that goes on creating files in a folder, which need not exist yet. It fails if they would be root's,
/// in a folder of another user.
pub fn check_not_intruding(folder: &Path) -> Result<(), FileError> {
    let nearest = folder.ancestors().find(|above| above.exists()).unwrap_or(Path::new("."));
    other_user(nearest).map_or(Ok(()), |user| Err(FileError::OtherUser { path: nearest.into(), user }))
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

/// `prepare` may give the file its owner. Otherwise it is that of its folder.
fn stage(
    path: &Path,
    bytes: &[u8],
    access: Access,
    prepare: impl FnOnce(&File) -> io::Result<()>,
) -> Result<NamedTempFile, FileError> {
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(match access {
        Access::Private => 0o600,
        Access::Public => 0o666,
    }));
    let mut file = builder.tempfile_in(folder_of(path)).map_err(FileError::io("write", path))?;
    prepare(file.as_file()).map_err(FileError::io("write", path))?;
    hand_over(file.path())?;
    file.write_all(bytes).and_then(|()| file.as_file().sync_all()).map_err(FileError::io("write", path))?;
    Ok(file)
}
