//! Audit, backup and restore. The first two work from a checkpoint, so the node may be running or stopped.

use std::{
    fs::{self, File},
    path::{Path, PathBuf},
    sync::Arc,
};

use orderless_ledger::{AuditReport, Network, NetworkId, Organisation, Runtime};
use orderless_link::files::{self, Access, MAX_SETTINGS_BYTES, UnknownVersion};
use serde::{Deserialize, Serialize};

use crate::{
    NodeConfig, NodeError, RocksStore,
    data::{Checkpoint, ENGINE, Lock, STORE, check_format, prepare_data},
    error::{At, Result},
    folder::{node_keys, read_text, write_network},
    store::archive::ArchiveFolder,
};

/// Written last, so that a backup that has it is whole.
const LABEL_FILE: &str = "backup.json";
/// The label's `format`. The store beside it has a version of its own.
const LABEL_VERSION: u8 = 1;

#[derive(PartialEq, Serialize, Deserialize)]
struct Label {
    format: u8,
    network: NetworkId,
    org: String,
}

impl Label {
    fn of(config: &NodeConfig, network: &Network) -> Self {
        Self { format: LABEL_VERSION, network: *network.id(), org: config.org.clone() }
    }
}

/// Checks the checksums of the store's files, then the chains and every signature, replays them, and compares the
/// result with the state. It needs no keys, and about as much free disk as the store takes.
pub fn audit(config: &NodeConfig, runtime: Arc<dyn Runtime>) -> Result<AuditReport> {
    let (network, _) = config.membership()?;
    let checkpoint = Checkpoint::take(config)?;
    // The tables are the node's own, under a second name.
    let own = config.data.join(STORE);
    RocksStore::verify(&checkpoint.store()).at(&own)?;
    let store = RocksStore::open(checkpoint.store(), config.cache_mb).at(&own)?;
    // This changes only the checkpoint.
    orderless_ledger::store::migrate(&store).at(&own)?;
    let spare = checkpoint.spare_folder();
    let scratch = RocksStore::scratch(&spare, config.cache_mb).at(&spare)?;
    let archive = ArchiveFolder::new(&config.archive_folder(), &config.org);
    Ok(orderless_ledger::audit_with_archive(
        network,
        Arc::new(store),
        Some(&archive),
        Arc::new(scratch),
        runtime,
        rand::random(),
    )?)
}

/// Copies the store, with the lane's log and state, into a new or empty folder, and checks the copy. It holds no key.
pub fn backup(config: &NodeConfig, to: impl AsRef<Path>) -> Result<()> {
    let (to, (network, _)) = (to.as_ref(), config.membership()?);
    if to.exists() && !fs::read_dir(to).is_ok_and(|mut entries| entries.next().is_none()) {
        return Err(NodeError::Exists(to.into()));
    }
    let checkpoint = Checkpoint::take(config)?;
    files::create_private_dir(to)?;
    copy_store(&checkpoint.store(), &to.join(STORE))?;
    RocksStore::verify(&to.join(STORE)).at(to)?;
    files::hand_over(&to.join(STORE))?;
    let label = serde_json::to_string_pretty(&Label::of(config, &network)).expect("it has only text keys");
    Ok(files::replace(&to.join(LABEL_FILE), (label + "\n").as_bytes(), Access::Public)?)
}

/// Real copies, since a link would share any later damage.
fn copy_store(from: &Path, to: &Path) -> Result<()> {
    fs::create_dir_all(to).at(to)?;
    for entry in fs::read_dir(from).at(from)? {
        let entry = entry.at(from)?;
        let copy = to.join(entry.file_name());
        fs::copy(entry.path(), &copy).and_then(|_| File::open(&copy)?.sync_all()).at(&copy)?;
    }
    File::open(to).and_then(|folder| folder.sync_all()).at(to)?;
    Ok(files::sync_folder_of(to)?)
}

/// Fails if [`restore`] would: the node is running, its key is gone or another user's, or the backup is not a sound one
/// of this organisation. Call it before asking the network for a new incarnation.
pub fn check_restore(config: &NodeConfig, from: Option<&Path>) -> Result<()> {
    let (network, _) = config.membership()?;
    node_keys(&config.folder)?;
    check_format(&config.data)?;
    prepare_data(config)?;
    drop(Lock::take(&config.data)?);
    let Some(from) = from else { return Ok(()) };
    check_label(config, &network, from)?;
    RocksStore::verify(&from.join(STORE)).at(from)
}

fn check_label(config: &NodeConfig, network: &Network, backup: &Path) -> Result<()> {
    let path = backup.join(LABEL_FILE);
    let invalid = |cause: String| Err(NodeError::invalid(backup, cause));
    if !path.is_file() {
        return invalid(format!("it has no {LABEL_FILE}, so it is no backup, or one that was cut short"));
    }
    let label: Label = serde_json::from_str(&read_text(&path, MAX_SETTINGS_BYTES)?)
        .map_err(|cause| NodeError::invalid(&path, cause))?;
    match label {
        label if label == Label::of(config, network) => Ok(()),
        Label { format, .. } if format != LABEL_VERSION => {
            invalid(UnknownVersion { found: format.into(), known: LABEL_VERSION }.to_string())
        }
        Label { org, .. } if org != config.org => {
            invalid(format!("it is a backup of {org:?}, not of {}", config.org))
        }
        _ => invalid("it is a backup from another network".into()),
    }
}

/// Prepares a stopped node to rejoin, from a backup or with nothing, as the incarnation that `network` gives it.
///
/// `network` must hold the [`orderless_ledger::Change::Restore`] made for this, and becomes the node's network
/// file. Whatever the data folder held is moved to a folder inside it, whose path is returned.
pub fn restore(config: &NodeConfig, from: Option<&Path>, network: &Network) -> Result<Option<PathBuf>> {
    let (data, (known, _)) = (&config.data, config.membership()?);
    let member = config.member(network)?;
    if network.id() != known.id() || member.incarnation <= config.member(&known)?.incarnation {
        return Err(NodeError::invalid(
            &config.network,
            "the network has not started a new incarnation of this node",
        ));
    }
    check_format(data)?;
    prepare_data(config)?;
    let _lock = Lock::take(data)?;
    let draft = tempfile::Builder::new().prefix("restoring-").tempdir_in(data).at(data)?;
    let store = draft.path().join(STORE);
    if let Some(from) = from {
        check_label(config, network, from)?;
        copy_store(&from.join(STORE), &store)?;
    }
    Organisation::reincarnate(&RocksStore::open(&store, config.cache_mb).at(&store)?, network, member.id)?;
    files::hand_over(draft.path())?;
    write_network(&config.network, network)?;

    // The data folder may be a mount point, so it stays where it is.
    let old: Vec<_> = [STORE, ENGINE].into_iter().filter(|name| data.join(name).exists()).collect();
    let mut kept = None;
    if !old.is_empty() {
        let prefix = format!("before-incarnation-{}-", member.incarnation);
        let folder = tempfile::Builder::new().prefix(&prefix).tempdir_in(data).at(data)?.keep();
        files::hand_over(&folder)?;
        old.into_iter().try_for_each(|name| fs::rename(data.join(name), folder.join(name))).at(&folder)?;
        kept = Some(folder);
    }
    fs::rename(&store, data.join(STORE)).at(data)?;
    files::sync_folder_of(&data.join(STORE))?;
    Ok(kept)
}
