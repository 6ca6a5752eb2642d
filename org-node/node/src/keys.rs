//! Rotating a node's key: a new one is put in its folder, where the running node notices it.

use std::{
    collections::HashSet,
    path::Path,
    time::{Duration, SystemTime},
};

use orderless_ledger::{PublicKey, SecretKey};
use orderless_link::files;

use crate::{
    config::NodeConfig,
    error::Result,
    folder::{key_files, node_keys},
};

/// A second change within a file system's tick leaves the folder's time as it is.
const CLOCK_TICK: Duration = Duration::from_secs(2);

/// Makes a new node key beside the present one. The node starts to use it when an amendment names it.
pub fn next_node_key(config: &NodeConfig) -> Result<PublicKey> {
    let last = key_files(&config.folder)?.into_iter().max();
    // If all keys are lost, the data still shows whose node this is.
    let (number, model) = last.unwrap_or((1, config.data.clone()));
    let key = files::generate_key();
    files::write_key_like(&config.folder.join(format!("node.{}.key", u64::from(number) + 1)), &key, &model)?;
    Ok(key.public())
}

/// The public halves of the keys of every kind that can be read in an organisation's folder.
pub fn held_keys(folder: &Path) -> Vec<PublicKey> {
    let paths = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
    let paths = paths.filter(|path| path.extension().is_some_and(|extension| extension == "key"));
    paths.filter_map(|path| files::read_key(&path).ok()).map(|key| key.public()).collect()
}

#[derive(Default)]
pub(crate) struct Keys {
    given: HashSet<PublicKey>,
    /// When the folder had last changed, as of a look that was at least a tick later.
    settled: Option<SystemTime>,
    failing: bool,
}

impl Keys {
    /// The keys that it has not given before.
    pub fn load_new(&mut self, folder: &Path) -> Vec<SecretKey> {
        let changed = folder.metadata().and_then(|metadata| metadata.modified()).ok();
        if changed.is_some() && changed == self.settled {
            return Vec::new();
        }
        match node_keys(folder) {
            Ok(keys) => {
                self.settled = changed.filter(|at| at.elapsed().is_ok_and(|age| age > CLOCK_TICK));
                self.failing = false;
                keys.into_iter().filter(|key| self.given.insert(key.public())).collect()
            }
            Err(cause) => {
                if !std::mem::replace(&mut self.failing, true) {
                    tracing::warn!(%cause, "cannot read the node's keys again");
                }
                Vec::new()
            }
        }
    }
}
