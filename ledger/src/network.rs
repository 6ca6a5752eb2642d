//! A network as its file describes it: the first configuration and the amendments since.

use std::sync::Arc;

use orderless_abi::Hash;
use serde::{Deserialize, Serialize};

use crate::{
    Amendment, AmendmentError, Config, ConfigError, Epoch, NetworkId,
    encoding::{FORMAT, Purpose},
};

/// Every configuration of a network so far, each checked against the one before.
#[derive(Clone, Debug)]
pub struct Network {
    id: NetworkId,
    configs: Vec<Arc<Config>>,
    amendments: Vec<Amendment>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    format: u8,
    genesis: Config,
    amendments: Vec<Amendment>,
}

/// Why a network file cannot be used.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)]
pub enum NetworkError {
    #[error("{0}")]
    Json(serde_json::Error),
    #[error("it is of format {0}, and this release reads format {FORMAT}; upgrade Orderless")]
    Format(u64),
    #[error("the first configuration must be of epoch 0 and era 0")]
    NotGenesis,
    #[error(transparent)]
    Config(#[from] ConfigError),
    #[error("the amendment of epoch {0} does not apply: {1}")]
    Amendment(Epoch, AmendmentError),
}

/// Reads a JSON file of ours. The format is looked at first, since a newer one may have any other fields.
pub(crate) fn format_of(text: &str) -> Result<u64, serde_json::Error> {
    #[derive(Deserialize)]
    struct Versioned {
        format: u64,
    }
    serde_json::from_str::<Versioned>(text).map(|file| file.format)
}

impl Network {
    /// A new network.
    pub fn new(genesis: Config) -> Result<Self, NetworkError> {
        if (genesis.epoch, genesis.era) != (0, 0) {
            return Err(NetworkError::NotGenesis);
        }
        genesis.check()?;
        let id = Purpose::Configuration.hash(&Hash::default(), &genesis);
        Ok(Self { id, configs: vec![Arc::new(genesis)], amendments: Vec::new() })
    }

    /// Reads a network file, and checks every amendment in it.
    pub fn from_json(text: &str) -> Result<Self, NetworkError> {
        let text = text.trim_start_matches('\u{feff}');
        let format = format_of(text).map_err(NetworkError::Json)?;
        if format != u64::from(FORMAT) {
            return Err(NetworkError::Format(format));
        }
        let file: File = serde_json::from_str(text).map_err(NetworkError::Json)?;
        let mut network = Self::new(file.genesis)?;
        for amendment in file.amendments {
            let epoch = network.current().epoch;
            network.amend(amendment).map_err(|cause| NetworkError::Amendment(epoch, cause))?;
        }
        Ok(network)
    }

    /// The network file.
    pub fn to_json(&self) -> String {
        let genesis = Config::clone(&self.configs[0]);
        let file = File { format: FORMAT, genesis, amendments: self.amendments.clone() };
        serde_json::to_string_pretty(&file).expect("a configuration has only text keys") + "\n"
    }

    /// The network's id, which is also the fingerprint that its founders compare.
    pub fn id(&self) -> &NetworkId {
        &self.id
    }

    /// The latest configuration known.
    pub fn current(&self) -> &Arc<Config> {
        self.configs.last().expect("there is always the first")
    }

    /// An epoch's configuration, if it is known.
    pub fn config(&self, epoch: Epoch) -> Option<&Arc<Config>> {
        self.configs.get(epoch as usize)
    }

    /// The amendments; the one at index e amends epoch e.
    pub fn amendments(&self) -> &[Amendment] {
        &self.amendments
    }

    /// Starts the next epoch.
    ///
    /// Approval shows that an amendment was authorised, not that the lane chose it over a rival. So take
    /// amendments from f+1 organisations that agree, or from the lane itself.
    pub fn amend(&mut self, amendment: Amendment) -> Result<(), AmendmentError> {
        let next = amendment.apply(&self.id, self.current())?;
        self.configs.push(Arc::new(next));
        self.amendments.push(amendment);
        Ok(())
    }
}
