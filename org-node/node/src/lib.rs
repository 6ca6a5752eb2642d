//! One Orderless organisation as a server: RocksDB, HTTP, the consensus engines and the files around an
//! [`orderless_service::Service`].
//!
//! `server` hands requests to the service, which keeps its data in the `store` and votes through the `engines`.
//! `node` starts and stops it all.
//!
//! ```
//! use orderless_node::{CONFIG_FILE, Contracts, Node, NodeConfig, Plan, lay_out};
//!
//! # #[tokio::main(flavor = "current_thread")]
//! # async fn main() -> Result<(), Box<dyn std::error::Error>> {
//! let dir = tempfile::tempdir()?;
//! let listener = std::net::TcpListener::bind("127.0.0.1:0")?;
//! lay_out(&dir, &Plan::at([listener.local_addr()?.to_string()]))?;
//! let config = NodeConfig::load(dir.path().join("org1").join(CONFIG_FILE))?;
//! let node = Node::start_on(listener, config, std::sync::Arc::new(Contracts::standard())).await?;
//! node.stop().await?;
//! # Ok(())
//! # }
//! ```
//!
//! This crate is internal: any release can change it.

#![warn(missing_docs)]

mod appliers;
mod config;
mod contracts;
mod data;
mod engines;
mod error;
mod flags;
mod folder;
mod keys;
mod lane_watch;
mod layout;
mod limits;
mod maintenance;
mod node;
mod opened;
mod opener;
mod pruning;
mod room;
mod server;
mod store;
mod trustee;

use std::sync::{Mutex, MutexGuard, PoisonError};

pub use config::NodeConfig;
pub use contracts::{CONTRACT_LOG, Contracts};
pub use data::prepare_data;
pub use error::NodeError;
pub use flags::engine_parser;
pub use folder::{
    ADMIN_KEY_FILE, CONFIG_FILE, DESCRIPTION_FILE, ISSUER_KEY_FILE, NETWORK_FILE, NODE_KEY_FILE, node_keys,
    read_network, write_network,
};
pub use keys::{held_keys, next_node_key};
pub use layout::{Charter, Description, Plan, combine, found, lay_out};
pub use maintenance::{audit, backup, check_restore, restore};
pub use node::{Node, run};
pub use orderless_service::{GossipConfig, ServiceError};
pub use pruning::{Pruned, prune};
pub use store::RocksStore;
pub use trustee::shares;

/// None of this crate's locks guards anything that a panic could leave half changed.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
