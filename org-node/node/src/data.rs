//! The data folder, which one process holds at a time:
//!
//! - `store/`: RocksDB
//! - `engine/ERA/`: the engine's votes and recent blocks
//! - `archive/`: what has been pruned, unless `node.toml` names another folder
//! - `scratch/`: checkpoints while an audit or a backup reads them
//! - `lock`, and `control.sock` through which a running node makes those checkpoints

use std::{
    fs::{self, File, TryLockError},
    io::{self, BufRead, BufReader, Write},
    os::{
        fd::AsRawFd,
        unix::{fs::MetadataExt, net as blocking},
    },
    path::{Path, PathBuf},
    time::{Duration, Instant},
};

use orderless_ledger::store::{STORE_VERSION, StoreError};
use orderless_link::files;
use tempfile::TempDir;
use tokio::{
    io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt},
    net::{UnixListener, UnixStream},
};

use crate::{
    NodeConfig, NodeError, RocksStore,
    error::{At, Result},
    folder::key_files,
    limits::LOCK_PATIENCE,
};

pub(crate) const STORE: &str = "store";
pub(crate) const ENGINE: &str = "engine";
const SCRATCH: &str = "scratch";
const LOCK: &str = "lock";
const SOCKET: &str = "control.sock";
/// How the names start of what a checkpoint has besides tables and logs.
const STORE_FILES: [&str; 4] = ["CURRENT", "MANIFEST-", "OPTIONS-", "WITNESS"];
/// A socket's path cannot be much longer on any system.
const MAX_SOCKET_PATH_BYTES: usize = 100;
/// A checkpoint flushes the memtables and links the tables, which takes seconds at worst.
const CHECKPOINT_TIMEOUT: Duration = Duration::from_secs(120);
const LOCK_RETRY: Duration = Duration::from_millis(20);

/// A folder is held until this is dropped.
pub(crate) struct Lock(File);

impl Lock {
    fn try_take(folder: &Path) -> Result<Option<Self>> {
        let path = folder.join(LOCK);
        let file = files::open_private(&path)?;
        match file.try_lock() {
            Ok(()) => Ok(Some(Self(file))),
            Err(TryLockError::WouldBlock) => Ok(None),
            Err(TryLockError::Error(cause)) => Err(cause).at(&path),
        }
    }

    /// Takes a data folder, creating it if need be.
    pub fn take(data: &Path) -> Result<Self> {
        files::create_private_dir(data)?;
        let start = Instant::now();
        loop {
            match Self::try_take(data)? {
                Some(lock) => return Ok(lock),
                None if start.elapsed() > LOCK_PATIENCE => return Err(NodeError::Running(data.into())),
                None => std::thread::sleep(LOCK_RETRY),
            }
        }
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        // Closing is not enough while a child process that is being started shares the descriptor.
        let _ = self.0.unlock();
    }
}

/// For a command that is about to write to the data folder. It creates that for the node's user, whom the keys show.
pub fn prepare_data(config: &NodeConfig) -> Result<()> {
    let data = &config.data;
    let keys = key_files(&config.folder)?;
    let check_owns_keys = |folder: &Path| {
        let stranger = keys.iter().find(|(_, key)| files::other_user(key) != files::other_user(folder));
        stranger.map_or(Ok(()), |(_, key)| Err(NodeError::Owners { key: key.clone(), folder: folder.into() }))
    };
    if files::other_user(&config.folder).is_some() {
        check_owns_keys(&config.folder)?;
    }
    files::create_private_dir_like(data, keys.first().map_or(&config.folder, |(_, key)| key))?;
    check_owns_keys(data)
}

/// Refuses the data of a later release, before anything in its folder is touched.
pub(crate) fn check_format(data: &Path) -> Result<()> {
    match RocksStore::version_at(&data.join(STORE)) {
        Some(version) if version > STORE_VERSION => Err(StoreError::Newer(version)).at(data),
        _ => Ok(()),
    }
}

/// Removes what interrupted audits and backups have left, since it keeps old tables on the disk.
pub(crate) fn sweep_scratch(data: &Path) {
    for entry in fs::read_dir(data.join(SCRATCH)).into_iter().flatten().flatten() {
        // A folder that has no lock file yet is just being made.
        if entry.path().join(STORE).exists() && matches!(Lock::try_take(&entry.path()), Ok(Some(_))) {
            let _ = fs::remove_dir_all(entry.path());
        }
    }
    // The first release, run as root, left an empty folder that the node's user cannot write in.
    let owner = |path: &Path| path.metadata().map(|metadata| metadata.uid()).ok();
    if owner(&data.join(SCRATCH)) != owner(data) {
        let _ = fs::remove_dir(data.join(SCRATCH));
    }
}

/// A consistent copy of a running or stopped node's store, removed when dropped.
pub(crate) struct Checkpoint {
    folder: TempDir,
    _lock: Lock,
}

impl Checkpoint {
    pub fn take(config: &NodeConfig) -> Result<Self> {
        let (data, store) = (&config.data, config.data.join(STORE));
        if !store.try_exists().at(&store)? {
            return Err(NodeError::invalid(
                data,
                "there is no store here; the node makes one when it first runs",
            ));
        }
        check_format(data)?;
        sweep_scratch(data);
        let scratch = data.join(SCRATCH);
        files::create_private_dir(&scratch)?;
        let folder = TempDir::new_in(&scratch).at(&scratch)?;
        files::hand_over(folder.path())?;
        let checkpoint = Self { _lock: Lock::take(folder.path())?, folder };
        match at_socket(data, SOCKET, |path| blocking::UnixStream::connect(path)) {
            Ok(node) => checkpoint.ask(node).at(&data.join(SOCKET))?.at(&store)?,
            Err(_) => {
                let _stopped = Lock::take(data)?;
                copy_at_rest(&store, &checkpoint.store())?;
            }
        }
        Ok(checkpoint)
    }

    /// Has the running node make it. The request is the folder's name, and the answer a line.
    fn ask(&self, mut node: blocking::UnixStream) -> io::Result<Result<(), StoreError>> {
        node.set_read_timeout(Some(CHECKPOINT_TIMEOUT))?;
        writeln!(node, "{}", self.folder.path().file_name().unwrap_or_default().display())?;
        let mut answer = String::new();
        BufReader::new(node).read_line(&mut answer)?;
        Ok(match answer.trim_end().split_once(' ') {
            Some(("done", _)) => Ok(()),
            Some(("damaged", cause)) => Err(StoreError::Damaged(cause.into())),
            Some((_, cause)) => Err(StoreError::Io(cause.into())),
            None => Err(StoreError::Io("its node stopped meanwhile; try again".into())),
        })
    }

    pub fn store(&self) -> PathBuf {
        self.folder.path().join(STORE)
    }

    /// A place for work that goes when the checkpoint does.
    pub fn spare_folder(&self) -> PathBuf {
        self.folder.path().join("spare")
    }
}

/// A checkpoint of a stopped node's store. Opening the store would write in it, as whoever runs this.
fn copy_at_rest(store: &Path, to: &Path) -> Result<()> {
    files::create_private_dir(to)?;
    for entry in fs::read_dir(store).at(store)? {
        let name = entry.at(store)?.file_name();
        let text = name.to_string_lossy();
        let file = store.join(&name);
        let never_changes = text.ends_with(".sst") || text.ends_with(".blob");
        let is_linked = never_changes && fs::hard_link(&file, to.join(&name)).is_ok();
        let is_data =
            never_changes || text.ends_with(".log") || STORE_FILES.iter().any(|it| text.starts_with(it));
        if is_data && !is_linked {
            fs::copy(&file, to.join(&name)).at(&file)?;
        }
    }
    Ok(())
}

pub(crate) fn at_socket<T>(
    data: &Path,
    name: &str,
    open: impl FnOnce(&Path) -> io::Result<T>,
) -> io::Result<T> {
    let path = data.join(name);
    if path.as_os_str().len() <= MAX_SOCKET_PATH_BYTES {
        return open(&path);
    }
    // Linux gives every open folder a short name.
    let folder = File::open(data)?;
    open(Path::new(&format!("/proc/self/fd/{}/{name}", folder.as_raw_fd())))
}

pub(crate) fn control_socket(data: &Path) -> io::Result<UnixListener> {
    listen_at(data, SOCKET)
}

pub(crate) fn listen_at(data: &Path, name: &str) -> io::Result<UnixListener> {
    let _ = fs::remove_file(data.join(name));
    at_socket(data, name, |path| UnixListener::bind(path))
}

/// Makes checkpoints for whoever may enter the data folder.
pub(crate) async fn serve_checkpoints(
    store: std::sync::Arc<RocksStore>,
    data: PathBuf,
    listener: UnixListener,
) {
    loop {
        let served = match listener.accept().await {
            Ok((asker, _)) => serve_checkpoint(store.clone(), &data, asker).await,
            Err(cause) => Err(cause),
        };
        if let Err(cause) = served {
            tracing::warn!(%cause, "a request for a checkpoint failed");
            tokio::time::sleep(LOCK_RETRY).await;
        }
    }
}

async fn serve_checkpoint(
    store: std::sync::Arc<RocksStore>,
    data: &Path,
    mut asker: UnixStream,
) -> io::Result<()> {
    let mut name = String::new();
    let mut request = tokio::io::BufReader::new((&mut asker).take(MAX_SOCKET_PATH_BYTES as u64));
    tokio::time::timeout(LOCK_PATIENCE, request.read_line(&mut name)).await??;
    let name = Path::new(name.trim_end()).file_name().ok_or(io::ErrorKind::InvalidInput)?;
    let folder = data.join(SCRATCH).join(name).join(STORE);
    let answer = match tokio::task::spawn_blocking(move || store.checkpoint(&folder)).await? {
        Ok(()) => "done .".into(),
        Err(StoreError::Damaged(cause)) => format!("damaged {cause}"),
        Err(StoreError::Io(cause)) => format!("failed {cause}"),
        Err(newer @ StoreError::Newer(_)) => format!("failed {newer}"),
    };
    asker.write_all((answer.replace('\n', " ") + "\n").as_bytes()).await
}
