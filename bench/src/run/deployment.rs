//! Starts the system that a run measures, or finds one that is running.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use futures::future::try_join_all;
use orderless_client::Identity;
use orderless_ledger::{Blob, ClientId, Config, Credential, Network, SecretKey};
use orderless_link::files::{self, read_key};
use orderless_node::{
    CONFIG_FILE, Charter, ISSUER_KEY_FILE, NETWORK_FILE, NODE_KEY_FILE, Plan, lay_out, read_network,
    write_network,
};
use orderless_sql::testing::Server;

use crate::{
    agent::{
        Agent, Launcher,
        protocol::{Command, Part, Role},
    },
    etcd,
    hosts::Host,
    settings::{Settings, System, VALIDITY},
};

/// The processes of a system.
#[derive(Default)]
pub struct Deployment {
    /// Nodes, peers or members, each with its own address and the role that it would need again after a crash.
    pub servers: Vec<(Agent, String, Role)>,
    /// The gateways or the ordering service, each with its address.
    pub services: Vec<(Agent, String)>,
    /// That of the gateways. It takes its share of the cores, but its CPU is not counted.
    database: Option<Server>,
    /// Proxies and links, in the order of their organisations. Their CPU is the harness's, and is not counted.
    pub fronts: Vec<Agent>,
    /// The nuisance, whose CPU is not counted either.
    pub pest: Option<Agent>,
}

/// What it takes to use a network of organisations.
pub struct Access {
    pub network: Network,
    /// The owner of the ledgers.
    pub owner: Identity,
    /// The issuer key of the owner's organisation.
    issuer: SecretKey,
}

impl Access {
    /// From the folder that `orderless init` wrote.
    pub fn open(dir: &Path) -> Result<Self> {
        let network = read_network(dir.join(NETWORK_FILE))?;
        let owner = network.current().ledgers.first().context("the network has no ledger")?.owner.clone();
        let issuer = read_key(&dir.join(owner.org()).join(ISSUER_KEY_FILE))?;
        Ok(Self { owner: Identity::enrol(network.id(), &issuer, owner, VALIDITY), network, issuer })
    }

    pub fn identity(&self, name: &str) -> Result<Identity> {
        let client = ClientId::new(name, self.owner.client().org())?;
        Ok(Identity::enrol(self.network.id(), &self.issuer, client, VALIDITY))
    }

    pub fn enrol(&self, name: &str) -> Result<Credential> {
        Ok(self.identity(name)?.credential().clone())
    }
}

/// Starts agents on the nodes' hosts and gives each a port. `first` numbers the first among all servers.
async fn listening(
    launcher: &Launcher,
    name: &str,
    indices: std::ops::Range<usize>,
    first: usize,
) -> Result<Vec<(Agent, String)>> {
    let mut agents = Vec::new();
    // In turn, since sshd drops connections when more than ten are logging in at once.
    for index in indices {
        let agent = launcher.launch(format!("{name}{}", index + 1), launcher.hosts.node(index)).await?;
        let address = agent.listen(launcher.hosts.port(first + index)).await?;
        agents.push((agent, address));
    }
    Ok(agents)
}

async fn start(agent: &Agent, role: Role) -> Result<()> {
    agent.ask(&Command::Start(Box::new(role))).await.map(drop)
}

impl Deployment {
    pub fn addresses(&self) -> Vec<String> {
        self.servers.iter().map(|(_, address, _)| address.clone()).collect()
    }

    async fn start_servers(&self) -> Result<()> {
        try_join_all(self.servers.iter().map(|(agent, _, role)| start(agent, role.clone()))).await.map(drop)
    }

    pub async fn of_etcd(launcher: &Launcher, settings: &Settings) -> Result<Self> {
        ensure!(
            !launcher.hosts.has_nodes(),
            "etcd would be open to anyone there, so it runs only on loopback"
        );
        let agents =
            listening(launcher, "etcd", 0..etcd::MEMBERS, launcher.number_servers(etcd::MEMBERS)).await?;
        let mut members = Vec::new();
        for (agent, address) in &agents {
            members.push((address.clone(), agent.listen(0).await?));
        }
        let servers = agents.into_iter().enumerate().map(|(index, (agent, address))| {
            let part = Part::Etcd { index, members: members.clone() };
            (agent, address, Role { settings: settings.clone(), network: String::new(), part })
        });
        let deployment = Self { servers: servers.collect(), ..Self::default() };
        deployment.start_servers().await?;
        Ok(deployment)
    }

    pub async fn of_organisations(
        launcher: &Launcher,
        settings: &Settings,
        ledgers: &[&str],
    ) -> Result<(Self, Access)> {
        let is_remote = launcher.hosts.has_nodes();
        let is_honest = settings.byzantine == 0 && settings.nuisance.is_none();
        ensure!(!is_remote || is_honest, "Byzantine organisations and nuisances run only on this machine");
        ensure!(!is_remote || !settings.system.has_gateway(), "the gateway runs only on this machine");
        let orgs = usize::from(settings.orgs);
        let first_liar = orgs - usize::from(settings.liars());
        let first_front = if settings.wan { 0 } else { first_liar };
        let first = launcher.number_servers(2 * orgs + 2);
        let servers = listening(launcher, "org", 0..orgs, first).await?;
        let fronts = listening(launcher, "front", first_front..orgs, first + orgs).await?;
        let (service, count) = match settings.system {
            System::Orderless => ("", 0),
            System::Gateway => ("gateway", 1),
            System::Cluster => ("gateway", 2),
            _ => ("orderer", 1),
        };
        let services = listening(launcher, service, 0..count, first + 2 * orgs).await?;
        let mut orderer = services.first().map(|(_, address)| address.clone()).unwrap_or_default();

        let folder = tempfile::tempdir().context("cannot make a temporary folder")?;
        let public = servers[..first_front].iter().chain(&fronts).map(|(_, address)| address.clone());
        let network =
            lay_out(folder.path(), &Plan { charter: charter(settings, ledgers), ..Plan::at(public) })?;
        let network = name_auditors(folder.path(), &network, &worker_names(launcher, settings))?;
        let name = |index: usize| network.current().members[index].name.clone();
        let file = |index: usize, file: &str| folder.path().join(name(index)).join(file);
        let key = |index: usize| read_key(&file(index, NODE_KEY_FILE));
        let text = network.to_json();
        let role = |part| Role { settings: settings.clone(), network: text.clone(), part };
        let access = Access::open(folder.path())?;

        let mut deployment = Self::default();
        for ((front, _), index) in fronts.into_iter().zip(first_front..) {
            let liar = if index >= first_liar { Some((name(index), key(index)?)) } else { None };
            start(&front, role(Part::Front { upstream: servers[index].1.clone(), liar })).await?;
            deployment.fronts.push(front);
        }
        if settings.system.is_model() && settings.wan {
            let (front, address) =
                listening(launcher, "orderer-front", 0..1, first + 2 * orgs + 1).await?.remove(0);
            start(&front, role(Part::Front { upstream: orderer, liar: None })).await?;
            deployment.fronts.push(front);
            orderer = address;
        }
        if settings.system == System::Cluster {
            let starting = tokio::task::spawn_blocking(Server::start);
            deployment.database = Some(starting.await.context("cannot run PostgreSQL")?);
        }
        for (agent, _) in &services {
            let part = if settings.system.has_gateway() {
                Part::Gateway {
                    issuer: access.issuer.clone(),
                    database: deployment.database.as_ref().map(Server::url),
                }
            } else {
                Part::Orderer { key: key(0)? }
            };
            start(agent, role(part)).await?;
        }
        let module = settings.module.as_deref().map(read).transpose()?;
        for (index, (agent, address)) in servers.into_iter().enumerate() {
            let part = if settings.system.is_model() {
                Part::Peer { org: name(index), key: key(index)?, orderer: orderer.clone() }
            } else {
                let files = [CONFIG_FILE, NETWORK_FILE, NODE_KEY_FILE];
                let files = files.iter().map(|name| Ok((name.to_string(), read(&file(index, name))?)));
                Part::Node { files: files.collect::<Result<_>>()?, module: module.clone() }
            };
            deployment.servers.push((agent, address, role(part)));
        }
        deployment.services = services;
        deployment.start_servers().await?;
        if settings.nuisance.is_some() {
            let pest = launcher.launch("nuisance".into(), Host::default()).await?;
            start(&pest, role(Part::Pest { client: access.enrol("nuisance")?, peer_key: key(orgs - 1)? }))
                .await?;
            deployment.pest = Some(pest);
        }
        Ok((deployment, access))
    }

    /// Ends a node as a crash would, and returns when it serves again from its store.
    pub async fn restart(&self, index: usize) -> Result<()> {
        let (agent, address, role) = &self.servers[index];
        let port = address.rsplit(':').next().unwrap_or_default().parse()?;
        agent.ask(&Command::Crash).await?;
        agent.listen(port).await?;
        start(agent, role.clone()).await
    }
}

/// The names of the workers, which are also those of their sessions in a new network.
pub fn worker_names(launcher: &Launcher, settings: &Settings) -> Vec<String> {
    let count = settings.workers.map_or(launcher.hosts.worker_count(), usize::from);
    (1..=count).map(|number| format!("worker{number}")).collect()
}

/// Founds the network again, with auditors on its private ledgers: the owner, who reads the chains for the check, and
/// the workers, who could not otherwise batch their clients' calls.
fn name_auditors(folder: &Path, network: &Network, workers: &[String]) -> Result<Network> {
    let mut config = Config::clone(network.current());
    let owner = config.ledgers[0].owner.clone();
    for access in &mut config.access {
        access.auditors.push(owner.clone());
        for worker in workers {
            access.auditors.push(ClientId::new(worker, owner.org())?);
        }
    }
    let network = Network::new(config).context("cannot make every worker an auditor")?;
    write_network(folder.join(NETWORK_FILE), &network)?;
    for member in &network.current().members {
        write_network(folder.join(&member.name).join(NETWORK_FILE), &network)?;
    }
    Ok(network)
}

fn read(path: &Path) -> Result<Blob> {
    Ok(files::read(path, files::MAX_DOCUMENT_BYTES)
        .with_context(|| format!("cannot read {}", path.display()))?
        .into())
}

/// The paper's policy of 4 of 16 is weaker than the lane, so a weak quorum is allowed.
fn charter(settings: &Settings, ledgers: &[&str]) -> Charter {
    let ledgers = ledgers.iter().map(|name| (name.to_string(), name.to_string()));
    Charter {
        quorum: settings.quorum,
        allow_weak_quorum: true,
        engine: settings.engine,
        rule: settings.rule,
        ledgers: ledgers.collect(),
        ..Charter::default()
    }
}
