//! A network of node processes on loopback, each of which can be killed, paused and cut off.

use std::{
    fs::File,
    net::{Ipv4Addr, TcpListener},
    os::unix::process::CommandExt,
    path::{Path, PathBuf},
    process::{Child, Command, Stdio},
    sync::Arc,
    time::{Duration, Instant},
};

use anyhow::{Context, Result, bail, ensure};
use orderless_node::{CONFIG_FILE, Charter, Contracts, NodeConfig, Plan, lay_out};
use rustix::process::{Pid, Signal, kill_process, set_parent_process_death_signal};

use super::{
    options::{CLIENT_GROUPS, Options},
    switchboard::{Party, Switchboard},
};
use crate::{run::Access, signals::interrupted};

const LOG_FILE: &str = "node.log";
/// How much of its log explains a node's end.
const LAST_WORDS: usize = 5;
const START_PATIENCE: Duration = Duration::from_secs(60);
const POLL_INTERVAL: Duration = Duration::from_millis(50);

/// Dropping it kills the nodes.
pub struct Cluster {
    pub switchboard: Switchboard,
    /// Where the nodes themselves listen.
    pub addresses: Vec<String>,
    program: PathBuf,
    folders: Vec<PathBuf>,
    nodes: Vec<Option<Child>>,
}

/// What the process of one node does. It ends with its parent, even if it is paused then.
pub async fn serve_node(config: &Path) -> Result<()> {
    set_parent_process_death_signal(Some(Signal::KILL))?;
    tracing_subscriber::fmt().with_ansi(false).with_writer(std::io::stderr).init();
    Ok(orderless_node::run(NodeConfig::load(config)?, Arc::new(Contracts::standard()), interrupted()).await?)
}

impl Cluster {
    pub fn start(folder: &Path, options: &Options) -> Result<(Self, Access)> {
        // On a loopback address of their own, nobody takes the nodes' ports while they are dead.
        let host = Ipv4Addr::new(127, fastrand::u8(1..255), fastrand::u8(..), fastrand::u8(1..255));
        let listeners =
            (0..options.orgs).map(|_| TcpListener::bind((host, 0))).collect::<Result<Vec<_>, _>>()?;
        let addresses = listeners.into_iter().map(|listener| Ok(listener.local_addr()?.to_string()));
        let addresses = addresses.collect::<Result<Vec<_>>>()?;
        let charter = Charter { quorum: options.quorum, engine: options.engine, ..Charter::default() };
        let network = lay_out(folder, &Plan { charter, ..Plan::at(addresses.clone()) })?;

        let members = &network.current().members;
        let mut cluster = Self {
            switchboard: Switchboard::default(),
            addresses,
            program: options.program.clone().map_or_else(std::env::current_exe, Ok)?,
            folders: members.iter().map(|member| folder.join(&member.name)).collect(),
            nodes: members.iter().map(|_| None).collect(),
        };
        for org in 0..members.len() {
            let file = cluster.folders[org].join(CONFIG_FILE);
            let mut config = NodeConfig::load(&file)?;
            for (peer, member) in members.iter().enumerate().filter(|(peer, _)| *peer != org) {
                config.peers.insert(
                    member.name.clone(),
                    cluster.switchboard.line(org, peer, member.address.clone())?,
                );
            }
            config.save(&file)?;
            cluster.revive(org)?;
        }
        Ok((cluster, Access::open(folder)?))
    }

    pub fn orgs(&self) -> usize {
        self.nodes.len()
    }

    /// The parties that are groups of clients.
    pub fn groups(&self) -> std::ops::Range<Party> {
        self.orgs()..self.orgs() + CLIENT_GROUPS
    }

    /// The addresses at which a group of clients reaches the organisations.
    pub fn lines(&self, group: Party) -> Result<Vec<String>> {
        let lines = self.addresses.iter().enumerate();
        lines.map(|(org, address)| self.switchboard.line(group, org, address.clone())).collect()
    }

    /// Starts a node on whatever its folder holds.
    pub fn revive(&mut self, org: Party) -> Result<()> {
        let log = File::options().create(true).append(true).open(self.folders[org].join(LOG_FILE))?;
        let mut command = Command::new(&self.program);
        command.args(["node", "--config"]).arg(self.folders[org].join(CONFIG_FILE));
        command.process_group(0).stdin(Stdio::null()).stdout(log.try_clone()?).stderr(log);
        self.nodes[org] =
            Some(command.spawn().with_context(|| format!("cannot run {}", self.program.display()))?);
        Ok(())
    }

    /// Sends SIGKILL to all of them at once, and waits until they are gone.
    pub fn kill(&mut self, orgs: &[Party]) {
        let mut doomed: Vec<Child> = orgs.iter().filter_map(|org| self.nodes[*org].take()).collect();
        doomed.iter_mut().for_each(|node| drop(node.kill()));
        doomed.iter_mut().for_each(|node| drop(node.wait()));
    }

    pub fn signal(&self, org: Party, signal: Signal) -> Result<()> {
        Ok(self.nodes[org].iter().try_for_each(|node| kill_process(Pid::from_child(node), signal))?)
    }

    /// Fails if a node has ended that was not killed.
    pub fn check(&mut self) -> Result<()> {
        for (org, node) in self.nodes.iter_mut().enumerate() {
            if let Some(status) = node.as_mut().map(Child::try_wait).transpose()?.flatten() {
                *node = None;
                let log = std::fs::read_to_string(self.folders[org].join(LOG_FILE)).unwrap_or_default();
                let lines: Vec<_> = log.lines().collect();
                let last = lines[lines.len().saturating_sub(LAST_WORDS)..].join("\n  ");
                bail!("org{} ended by itself with {status}:\n  {last}", org + 1);
            }
        }
        Ok(())
    }

    pub async fn await_listening(&mut self) -> Result<()> {
        let start = Instant::now();
        for address in self.addresses.clone() {
            while tokio::net::TcpStream::connect(&address).await.is_err() {
                self.check()?;
                ensure!(
                    start.elapsed() < START_PATIENCE,
                    "no node listens at {address} after {START_PATIENCE:?}"
                );
                tokio::time::sleep(POLL_INTERVAL).await;
            }
        }
        Ok(())
    }
}

impl Drop for Cluster {
    fn drop(&mut self) {
        self.kill(&Vec::from_iter(0..self.orgs()));
    }
}
