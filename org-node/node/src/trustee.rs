//! The node's task as a trustee of secret elections.

use std::sync::Arc;

use orderless_client::{Client, Options};
use orderless_service::Service;
use orderless_trustee::{Folder, RunningNode, Vault};

use crate::config::NodeConfig;

/// Inside the data folder. A restore leaves it where it is.
const SHARES: &str = "shares";

/// Where a node keeps its shares of elections' keys.
pub fn shares(config: &NodeConfig) -> Vault {
    Vault::new(Folder::new(config.data.join(SHARES)))
}

pub(crate) async fn run(service: Arc<Service>, config: NodeConfig) {
    let env = service.env().clone();
    let vault = shares(&config);
    let node = RunningNode::new(service, config.org, move |network, identity| {
        let address_of = |(name, address): (&String, &String)| {
            Some((network.current().member_named(name)?.id, address.clone()))
        };
        let addresses = config.peers.iter().filter_map(address_of).collect();
        Client::new(network, identity, Options { addresses, ..Options::default() })
    });
    orderless_trustee::run(env, node, vault).await;
}
