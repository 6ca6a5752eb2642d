//! A node while its store is open.

use std::{sync::Arc, thread};

use orderless_ledger::{Keyring, Runtime, Setup, store::STORE_VERSION};
use orderless_link::environment::Environment;
use orderless_service::{Metrics, Service, Sessions, open_from_checkpoint};
use tokio::runtime::Handle;

use crate::{
    config::NodeConfig,
    data,
    error::{At, Result},
    folder::node_keys,
    store::{RocksStore, archive::ArchiveFolder},
};

pub(crate) struct Opened {
    pub service: Arc<Service>,
    pub store: Arc<RocksStore>,
    pub archive: Arc<ArchiveFolder>,
    pub sessions: Sessions,
}

impl Opened {
    /// Opens the store and the organisation in it, which for a newcomer may take a checkpoint from its peers. It blocks.
    /// Nothing runs yet.
    pub fn new(config: NodeConfig, runtime: Arc<dyn Runtime>, metrics: Arc<Metrics>) -> Result<Arc<Self>> {
        let (network, id) = config.membership()?;
        let keys = Keyring::from(node_keys(&config.folder)?);
        let folder = config.data.join(data::STORE);
        if let Some(from) = RocksStore::version_at(&folder).filter(|version| *version < STORE_VERSION) {
            tracing::info!(
                from,
                to = STORE_VERSION,
                "migrating the store; earlier releases will not open it again"
            );
        }
        let store = Arc::new(RocksStore::open(&folder, config.cache_mb).at(&folder)?);
        let setup = Setup { network, org: id, keys: keys.clone(), store: store.clone(), runtime };
        let env = Environment::system();
        let org = Handle::current().block_on(open_from_checkpoint(&env, setup, &config.peers))?;
        let archive = Arc::new(ArchiveFolder::new(&config.archive_folder(), &config.org));
        org.set_archive(archive.clone());
        let service = Service::new(orderless_service::Setup {
            env,
            org,
            keys,
            gossip: config.gossip,
            addresses: config.peers,
            // The lane reports a folder that cannot be read.
            read_keys: Box::new(move || node_keys(&config.folder).unwrap_or_default()),
            cores: thread::available_parallelism().map_or(1, usize::from),
            metrics,
        })?;
        Ok(Arc::new(Self { service, store, archive, sessions: Sessions::default() }))
    }
}
