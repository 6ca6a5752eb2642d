//! A node while its store is open.

use std::{sync::Arc, thread};

use orderless_ledger::{Keyring, Organisation, Runtime, Setup, store::STORE_VERSION};
use orderless_link::environment::Environment;
use orderless_service::{Metrics, Service, Sessions};

use crate::{
    config::NodeConfig,
    data,
    error::{At, Result},
    folder::node_keys,
    store::RocksStore,
};

pub(crate) struct Opened {
    pub service: Arc<Service>,
    pub store: Arc<RocksStore>,
    pub sessions: Sessions,
}

impl Opened {
    /// Opens the store and the organisation in it. Nothing runs yet.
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
        let org = Organisation::open(setup)?;
        let service = Service::new(orderless_service::Setup {
            env: Environment::system(),
            org,
            keys,
            gossip: config.gossip,
            addresses: config.peers,
            // The lane reports a folder that cannot be read.
            read_keys: Box::new(move || node_keys(&config.folder).unwrap_or_default()),
            cores: thread::available_parallelism().map_or(1, usize::from),
            metrics,
        })?;
        Ok(Arc::new(Self { service, store, sessions: Sessions::default() }))
    }
}
