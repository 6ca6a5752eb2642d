//! The real consensus engines, each with a folder for its era.

use std::{
    cell::RefCell,
    fs,
    path::{Path, PathBuf},
    sync::Arc,
};

use orderless_engine::{EngineError, Setup, Started, Transport};
use orderless_ledger::{Committee, EngineKind, SecretKey};
use orderless_link::files::{self, Access};
use orderless_service::{Service, lane::LaneHost};

use crate::{config::NodeConfig, data, keys::Keys};

/// In the store's folder: the last era in which the node has voted.
const VOTING_FILE: &str = "VOTING";

pub(crate) struct EngineHost {
    service: Arc<Service>,
    config: NodeConfig,
    keys: RefCell<Keys>,
}

impl EngineHost {
    pub fn new(service: Arc<Service>, config: NodeConfig) -> Self {
        Self { service, config, keys: RefCell::default() }
    }

    fn folder(&self, era: u32) -> PathBuf {
        self.config.data.join(data::ENGINE).join(era.to_string())
    }
}

impl LaneHost for EngineHost {
    fn start_engine(
        &self,
        committee: Committee,
        secret: SecretKey,
        is_current: bool,
        transport: Arc<dyn Transport>,
    ) -> Result<Started, EngineError> {
        let org = &self.service.org;
        let setup = Setup {
            network: org.membership().network().id().0,
            era: committee.era,
            members: committee.members.iter().map(|(_, key)| key.0.0).collect(),
            me: committee.me,
            secret: secret.seed(),
            folder: self.folder(committee.era),
            delivered: committee.delivered,
        };
        if is_current {
            claim_votes(&self.config.data, &setup)?;
        }
        match org.membership().config().engine {
            EngineKind::Simplex => orderless_simplex::start(setup, transport),
            EngineKind::Sabr => orderless_sabr::start(setup, transport),
        }
    }

    fn eras(&self) -> Vec<u32> {
        let entries = fs::read_dir(self.config.data.join(data::ENGINE)).into_iter().flatten().flatten();
        let folders = entries.filter(|entry| entry.path().is_dir());
        folders.filter_map(|folder| folder.file_name().to_str()?.parse().ok()).collect()
    }

    fn remove_era(&self, era: u32) {
        let _ = fs::remove_dir_all(self.folder(era));
    }

    fn new_keys(&self) -> Vec<SecretKey> {
        self.keys.borrow_mut().load_new(&self.config.folder)
    }
}

/// Makes the era's folder, and notes beside the store that it has been made. An engine would take a folder that has
/// been lost since for a new one, and could then vote against its earlier votes.
fn claim_votes(data: &Path, setup: &Setup) -> Result<(), EngineError> {
    let (note, era) = (data.join(data::STORE).join(VOTING_FILE), format!("{}\n", setup.era));
    if fs::read_to_string(&note).is_ok_and(|noted| noted == era) {
        let lost = || setup.storage_error("it is gone, and with it this organisation's votes");
        return setup.folder.is_dir().then_some(()).ok_or_else(lost);
    }
    // The engine would not deliver again what another store has acknowledged, so this one would miss those blocks.
    if fs::read_dir(&setup.folder).is_ok_and(|mut entries| entries.next().is_some()) {
        return Err(setup.storage_error("it was used with another store than the one beside it"));
    }
    let made = [&data.join(data::ENGINE), &setup.folder]
        .into_iter()
        .try_for_each(|at| files::create_private_dir(at));
    made.and_then(|()| files::replace(&note, era.as_bytes(), Access::Public))
        .map_err(|cause| setup.storage_error(cause))
}
