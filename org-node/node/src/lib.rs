//! One Orderless organisation as a server: the I/O around [`orderless_ledger::Organisation`], which makes every
//! decision of the protocol.
//!
//! A commit's way, in the order to read it: `server`, `pipeline`, `store`, and then `gossip`. An ordered call goes
//! from `server` to `lane`. `service` holds what they share, and `node` starts and stops it all.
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

mod account;
mod config;
mod contracts;
mod data;
mod error;
mod flags;
mod folder;
mod gossip;
mod lane;
mod layout;
mod limits;
mod maintenance;
mod metrics;
mod node;
mod peers;
mod pipeline;
mod server;
mod service;
mod store;

use std::{
    sync::{Mutex, MutexGuard, PoisonError},
    time::SystemTime,
};

pub use config::{GossipConfig, NodeConfig};
pub use contracts::Contracts;
pub use error::NodeError;
pub use flags::engine_parser;
pub use folder::{
    ADMIN_KEY_FILE, CONFIG_FILE, DESCRIPTION_FILE, ISSUER_KEY_FILE, NETWORK_FILE, NODE_KEY_FILE,
    next_node_key, read_network, write_network,
};
pub use layout::{Charter, Description, Plan, combine, found, lay_out};
pub use maintenance::{audit, backup, check_restore, restore};
pub use node::{Node, run};
use orderless_ledger::{Checking, Timestamp};
pub use store::RocksStore;

fn now() -> Timestamp {
    SystemTime::now().into()
}

/// Batch checking, with fresh randomness.
fn batched() -> Checking {
    Checking::Batched(rand::random())
}

/// None of this crate's locks guards anything that a panic could leave half changed.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
