//! Forms a network: each organisation makes its keys and a public description, and those combine into the
//! network file. [`lay_out`] does all of that in one place.

use std::path::Path;

use orderless_ledger::{
    Change, ClientId, Config, ConfigError, ContractSource, EngineKind, Hash, LedgerConfig, Member, Network,
    NetworkError, OrgId, PublicKey, ReadPolicy, SecretKey, abi::check_name, limits::MAX_MEMBERS, order::Rule,
};
use orderless_link::files::{self, Access, MAX_SETTINGS_BYTES, UnknownVersion};
use serde::{Deserialize, Serialize};

use crate::{
    ADMIN_KEY_FILE, CONFIG_FILE, DESCRIPTION_FILE, ISSUER_KEY_FILE, NETWORK_FILE, NODE_KEY_FILE, NodeConfig,
    NodeError,
    config::port_of,
    error::{At, Result},
    folder::{read_text, write_network},
};

/// The `format` of an `org.json`.
const DESCRIPTION_VERSION: u8 = 1;
const KEY_FILES: [&str; 3] = [NODE_KEY_FILE, ADMIN_KEY_FILE, ISSUER_KEY_FILE];

/// What the founders of a network agree on, besides who they are.
#[derive(Clone, Debug)]
pub struct Charter {
    /// The q of every ledger. By default f+1, and at least 2 if there are two organisations.
    pub quorum: Option<u16>,
    /// Whether q may be so low that the lane's tolerated liars could form a quorum.
    pub allow_weak_quorum: bool,
    /// The lane's engine.
    pub engine: EngineKind,
    /// The lane's rule.
    pub rule: Rule,
    /// Each ledger's name, and that of its built-in contract. The first organisation's `admin` owns them, and a
    /// market is private.
    pub ledgers: Vec<(String, String)>,
    /// How long the lane waits for a silent organisation's vote.
    pub grace_ms: u32,
    /// How long a seal waits for a silent organisation's report.
    pub seal_grace_ms: u32,
}

impl Default for Charter {
    fn default() -> Self {
        Self {
            quorum: None,
            allow_weak_quorum: false,
            engine: EngineKind::default(),
            rule: Rule::default(),
            ledgers: ["voting", "auction", "bank", "elections", "market"]
                .map(|name| (name.into(), name.into()))
                .into(),
            grace_ms: Config::GRACE_MS,
            seal_grace_ms: Config::SEAL_GRACE_MS,
        }
    }
}

/// A network to lay out in one go.
#[derive(Clone, Debug)]
pub struct Plan {
    /// Each organisation's name and `host:port`.
    pub orgs: Vec<(String, String)>,
    /// The rest.
    pub charter: Charter,
}

impl Plan {
    /// `org1` and so on, at these addresses.
    pub fn at(addresses: impl IntoIterator<Item = String>) -> Self {
        let orgs = addresses.into_iter().zip(1..).map(|(address, number)| (format!("org{number}"), address));
        Self { orgs: orgs.collect(), charter: Charter::default() }
    }

    /// `org1` and so on, on loopback at the ports after `port`.
    pub fn local(orgs: usize, port: u16) -> Result<Self> {
        check_count(orgs)?;
        Self::on_hosts(&vec!["127.0.0.1".into(); orgs], port)
    }

    /// `org1` and so on, one on each host. Those that name no port get the ports after `port`.
    pub fn on_hosts(hosts: &[String], port: u16) -> Result<Self> {
        check_count(hosts.len())?;
        let addresses = hosts.iter().map(|host| host.trim()).zip(1..).map(|(host, number)| {
            let port = port.checked_add(number).ok_or(NodeError::Ports { port, orgs: hosts.len() });
            Ok(match host.parse::<std::net::Ipv6Addr>() {
                Ok(_) => format!("[{host}]:{}", port?),
                Err(_) if host.contains(':') && !host.ends_with(']') => host.into(),
                Err(_) => format!("{host}:{}", port?),
            })
        });
        Ok(Self::at(addresses.collect::<Result<Vec<_>>>()?))
    }
}

fn refused(cause: impl Into<ConfigError>) -> NodeError {
    NetworkError::Config(cause.into()).into()
}

fn check_count(orgs: usize) -> Result<()> {
    if (1..=MAX_MEMBERS).contains(&orgs) { Ok(()) } else { Err(refused(ConfigError::MemberCount(orgs))) }
}

/// What an organisation tells the others of itself. It holds no secret.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Description {
    /// What follows the `@` in its clients' ids.
    pub name: String,
    /// Its node's `host:port`.
    pub address: String,
    /// Its node's key.
    pub key: PublicKey,
    /// Its administrator's key.
    pub admin_key: PublicKey,
    /// The key that certifies its clients.
    pub issuer_key: PublicKey,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct DescriptionFile {
    format: u8,
    organisation: Description,
}

impl Description {
    /// Reads an `org.json`.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let invalid =
            |cause| NodeError::invalid(path, format!("it is no organisation's description: {cause}"));
        let text = read_text(path, MAX_SETTINGS_BYTES)?;
        let any: serde_json::Value = serde_json::from_str(&text).map_err(invalid)?;
        if let Some(format) =
            any["format"].as_u64().filter(|&format| format != u64::from(DESCRIPTION_VERSION))
        {
            return Err(NodeError::invalid(
                path,
                UnknownVersion { found: format, known: DESCRIPTION_VERSION },
            ));
        }
        serde_json::from_str(&text).map(|file: DescriptionFile| file.organisation).map_err(invalid)
    }

    /// The change that adds this organisation to a running network.
    pub fn into_change(self) -> Change {
        let Self { name, address, key, admin_key, issuer_key } = self;
        Change::AddOrg { name, address, key, admin_key, issuer_key }
    }
}

/// An organisation that exists only in memory so far.
struct Founder {
    description: Description,
    keys: [SecretKey; 3],
}

impl Founder {
    fn new(folder: &Path, name: &str, address: &str) -> Result<Self> {
        check_name(name).map_err(refused)?;
        if port_of(address).is_none() {
            return Err(refused(ConfigError::Address { org: name.into(), address: address.into() }));
        }
        KEY_FILES.iter().chain(&[CONFIG_FILE]).try_for_each(|file| check_absent(&folder.join(file)))?;
        let keys = KEY_FILES.map(|_| files::generate_key());
        let [key, admin_key, issuer_key] = keys.each_ref().map(SecretKey::public);
        let description =
            Description { name: name.into(), address: address.into(), key, admin_key, issuer_key };
        Ok(Self { description, keys })
    }

    fn write(self, folder: &Path) -> Result<Description> {
        files::create_private_dir(folder)?;
        for (file, key) in KEY_FILES.iter().zip(&self.keys) {
            files::write_key(&folder.join(file), key)?;
        }
        NodeConfig::new(&self.description.name, folder).save(folder.join(CONFIG_FILE))?;
        let file = DescriptionFile { format: DESCRIPTION_VERSION, organisation: self.description };
        let text = serde_json::to_string_pretty(&file).expect("a description has only text keys") + "\n";
        files::replace(&folder.join(DESCRIPTION_FILE), text.as_bytes(), Access::Public)?;
        Ok(file.organisation)
    }
}

fn check_absent(path: &Path) -> Result<()> {
    if path.try_exists().at(path)? { Err(NodeError::Exists(path.into())) } else { Ok(()) }
}

/// Makes one organisation's keys, configuration and description. It can run once the folder has a network file too.
pub fn found(folder: impl AsRef<Path>, name: &str, address: &str) -> Result<Description> {
    Founder::new(folder.as_ref(), name, address)?.write(folder.as_ref())
}

/// A new network of these organisations, whose id is the fingerprint to compare. The same descriptions in the
/// same order under the same charter give the same network, so every founder can combine them for itself.
pub fn combine(orgs: &[Description], charter: &Charter) -> Result<Network> {
    check_count(orgs.len())?;
    let owner = ClientId::new("admin", &orgs[0].name).map_err(refused)?;
    let members = orgs.iter().cloned().zip(1..).map(|(description, id)| {
        let Description { name, address, key, admin_key, issuer_key } = description;
        Member { id: OrgId(id), name, address, key, admin_key, issuer_key, incarnation: 0 }
    });
    // Fresh keys already tell networks apart.
    let mut config = Config::genesis(Hash::default(), members.collect(), Vec::new());
    (config.engine, config.rule) = (charter.engine, charter.rule);
    (config.grace_ms, config.seal_grace_ms) = (charter.grace_ms, charter.seal_grace_ms);
    let quorum = charter.quorum.unwrap_or(config.usual_quorum());
    let ledgers = charter.ledgers.iter().map(|(name, contract)| LedgerConfig {
        name: name.clone(),
        quorum,
        allow_weak_quorum: charter.allow_weak_quorum,
        contract: ContractSource::Builtin(contract.clone()),
        contract_version: 1,
        owner: owner.clone(),
    });
    config.ledgers = ledgers.collect();
    let markets = charter.ledgers.iter().filter(|(_, contract)| contract == orderless_market::LEDGER);
    let private =
        |name| orderless_ledger::Access { read: ReadPolicy::Private, ..orderless_ledger::Access::open(name) };
    config.access = markets.map(|(name, _)| private(name)).collect();
    Ok(Network::new(config)?)
}

/// Writes a network file into `dir`, and beside it a self-contained folder for each organisation. A plan that is
/// refused writes nothing.
pub fn lay_out(dir: impl AsRef<Path>, plan: &Plan) -> Result<Network> {
    let dir = dir.as_ref();
    check_absent(&dir.join(NETWORK_FILE))?;
    let founders = plan.orgs.iter().map(|(name, address)| Founder::new(&dir.join(name), name, address));
    let founders = founders.collect::<Result<Vec<_>>>()?;
    let descriptions: Vec<_> = founders.iter().map(|founder| founder.description.clone()).collect();
    let network = combine(&descriptions, &plan.charter)?;
    for founder in founders {
        let folder = dir.join(&founder.description.name);
        founder.write(&folder)?;
        write_network(folder.join(NETWORK_FILE), &network)?;
    }
    write_network(dir.join(NETWORK_FILE), &network)?;
    Ok(network)
}
