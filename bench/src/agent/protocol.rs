//! What the coordinator and an agent say to each other: one line of JSON for each message.

use std::{path::PathBuf, time::Duration};

use orderless_ledger::{Blob, Credential, SecretKey};
use serde::{Deserialize, Serialize};

use super::usage::Usage;
use crate::{
    floor::Floor,
    load::{Callers, Load, Tally},
    settings::{Fault, Settings},
};

/// Both ends must be of one release.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");

#[derive(Serialize, Deserialize)]
pub enum Command {
    /// Takes a port, any free one for 0, and keeps it for the role to come. [`Reply::Listening`].
    Listen { host: String, port: u16 },
    /// Takes on a role for good. [`Reply::Done`] once it serves.
    Start(Box<Role>),
    /// To a gateway: [`Reply::Tokens`] for so many new clients.
    Issue(u32),
    /// To a worker: call as these from now on.
    CallAs(Callers),
    /// To a worker: [`Reply::Progress`] again and again, then [`Reply::Tally`].
    Load(Load),
    /// To a front: start or stop misbehaving.
    Behave(Option<Fault>),
    /// To a nuisance: [`Reply::Progress`] again and again, then [`Reply::Pestered`].
    Pester(Duration),
    /// [`Reply::Usage`].
    Usage,
    /// [`Reply::Floor`].
    Floor,
    /// Drops everything as a crash would, keeps the folder, and says [`Reply::Hello`] again.
    Crash,
}

#[derive(Serialize, Deserialize)]
pub enum Reply {
    Hello { version: String, folder: PathBuf },
    Listening(u16),
    Done,
    Tokens(Vec<(orderless_ledger::ClientId, String)>),
    Progress { done: u64, failed: u64 },
    Tally(Box<Tally>),
    Pestered(u64),
    Usage(Usage),
    Floor(Floor),
    Failed(String),
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Role {
    pub settings: Settings,
    /// The network file. etcd has none.
    pub network: String,
    pub part: Part,
}

#[derive(Clone, Serialize, Deserialize)]
pub enum Part {
    /// A real node, with the files of its folder.
    Node { files: Vec<(String, Blob)>, module: Option<Blob> },
    /// The same, confined to so many cores and cut off from its peers.
    LoneNode { files: Vec<(String, Blob)>, cores: usize },
    /// What stands at an organisation's address when its link is slow or it is to misbehave.
    Front { upstream: String, liar: Option<(String, SecretKey)> },
    /// The real gateway, with the first organisation's issuer key, and the URL of its database if it has one.
    Gateway { issuer: SecretKey, database: Option<String> },
    /// An organisation in a model of an ordered design.
    Peer { org: String, key: SecretKey, orderer: String },
    /// Such a model's ordering service, which borrows the first organisation's key.
    Orderer { key: SecretKey },
    /// One member of etcd, with every member's client and peer address.
    Etcd { index: usize, members: Vec<(String, String)> },
    /// A nuisance, as a client and with the last organisation's node key.
    Pest { client: Credential, peer_key: SecretKey },
    /// A load generator. `address` is that of etcd's leader, or those of the gateways with commas between.
    Worker { index: usize, tag: String, session: Option<Credential>, address: Option<String> },
}
