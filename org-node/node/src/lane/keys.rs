//! Notices node keys that have been put in the folder since the start, so that a rotation needs no restart.

use std::{
    collections::HashSet,
    time::{Duration, SystemTime},
};

use orderless_ledger::PublicKey;

use crate::{folder::node_keys, service::Service};

/// A second change within a file system's tick leaves the folder's time as it is.
const CLOCK_TICK: Duration = Duration::from_secs(2);

#[derive(Default)]
pub(super) struct Keys {
    given: HashSet<PublicKey>,
    /// When the folder had last changed, as of a look that was at least a tick later.
    settled: Option<SystemTime>,
    failing: bool,
}

impl Keys {
    pub fn load_new(&mut self, service: &Service) {
        let folder = &service.config.folder;
        let changed = folder.metadata().and_then(|metadata| metadata.modified()).ok();
        if changed.is_some() && changed == self.settled {
            return;
        }
        match node_keys(folder) {
            Ok(keys) => {
                let new = keys.into_iter().filter(|key| self.given.insert(key.public()));
                new.for_each(|key| service.org.add_key(key));
                service.peers.follow(service);
                self.settled = changed.filter(|at| at.elapsed().is_ok_and(|age| age > CLOCK_TICK));
                self.failing = false;
            }
            Err(cause) if !self.failing => {
                tracing::warn!(%cause, "cannot read the node's keys again");
                self.failing = true;
            }
            Err(_) => {}
        }
    }
}
