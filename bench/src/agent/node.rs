//! Runs the real node inside an agent, with the synthetic contract added.

use std::{collections::BTreeMap, net::TcpListener, path::Path, sync::Arc};

use anyhow::{Result, anyhow};
use orderless_ledger::{Blob, Network, Runtime};
use orderless_link::files::{Access, replace};
use orderless_node::{CONFIG_FILE, Contracts, Node, NodeConfig};
use tokio::net::TcpSocket;

use crate::{settings::Settings, synthetic::Synthetic};

/// Gives every member an address that refuses connections for as long as the socket is kept.
pub fn absent_peers(network: &Network) -> Result<(TcpSocket, BTreeMap<String, String>)> {
    let socket = TcpSocket::new_v4()?;
    socket.bind(([127, 0, 0, 1], 0).into())?;
    let address = socket.local_addr()?.to_string();
    let members = network.current().members.iter();
    Ok((socket, members.map(|member| (member.name.clone(), address.clone())).collect()))
}

/// `peers` has the addresses to dial in place of those in the network file.
pub async fn start(
    listener: TcpListener,
    folder: &Path,
    settings: &Settings,
    files: Vec<(String, Blob)>,
    module: Option<Blob>,
    peers: BTreeMap<String, String>,
) -> Result<Node> {
    for (name, bytes) in files {
        replace(&folder.join(name), &bytes, Access::Private)?;
    }
    let mut config = NodeConfig::load(folder.join(CONFIG_FILE))?;
    config.peers.extend(peers);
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
