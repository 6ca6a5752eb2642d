//! Runs the real node inside an agent, with the synthetic contract added.

use std::{net::TcpListener, path::Path, sync::Arc};

use anyhow::{Result, anyhow};
use orderless_ledger::{Blob, Runtime};
use orderless_link::files::{Access, replace};
use orderless_node::{CONFIG_FILE, Contracts, Node, NodeConfig};

use crate::{settings::Settings, synthetic::Synthetic};

pub async fn start(
    listener: TcpListener,
    folder: &Path,
    settings: &Settings,
    files: Vec<(String, Blob)>,
    module: Option<Blob>,
) -> Result<Node> {
    for (name, bytes) in files {
        replace(&folder.join(name), &bytes, Access::Private)?;
    }
    let mut config = NodeConfig::load(folder.join(CONFIG_FILE))?;
    config.gossip.fanout = settings.gossip_fanout.unwrap_or(config.gossip.fanout);
    config.gossip.interval_ms = settings.gossip_interval_ms.unwrap_or(config.gossip.interval_ms);

    let mut contracts = Contracts::standard().with_builtin("synthetic", orderless_sdk::native::<Synthetic>());
    if let Some(module) = module {
        let contract =
            contracts.compile(&module).map_err(|cause| anyhow!("the module is refused: {cause}"))?;
        contracts = contracts.with_builtin(settings.workload.ledgers()[0], contract);
    }
    Ok(Node::start_on(listener, config, Arc::new(contracts)).await?)
}
