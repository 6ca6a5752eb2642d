//! `node.toml`: what an operator may choose for one node. What all members must agree on is in the network file.

use std::{
    collections::BTreeMap,
    net::{Ipv4Addr, Ipv6Addr, SocketAddr},
    ops::RangeInclusive,
    path::{Path, PathBuf},
};

use orderless_ledger::{Member, Network, OrgId, abi::check_name};
use orderless_link::{
    files::{self, Access, MAX_SETTINGS_BYTES},
    needs_tls,
};
use orderless_service::GossipConfig;
use serde::{Deserialize, Serialize};

use crate::{
    error::{NodeError, Result},
    folder::{CONFIG_FILE, NETWORK_FILE, read_network, read_text},
};

/// One node's configuration.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct NodeConfig {
    /// The organisation's name in the network file.
    pub org: String,
    /// Where the file and the node's keys are. Other paths in the file are relative to it.
    #[serde(skip)]
    pub folder: PathBuf,
    /// The network file.
    #[serde(default = "default_network")]
    pub network: PathBuf,
    /// The folder for the store and the engine.
    #[serde(default = "default_data")]
    pub data: PathBuf,
    /// The folder that pruning moves history to. By default `archive` in the data folder.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub archive: Option<PathBuf>,
    /// Where to listen. By default the organisation's own address if that is on loopback, and otherwise its port
    /// on every interface.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub listen: Option<SocketAddr>,
    /// Where to serve probes and metrics in plain HTTP, besides on the main port.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub metrics_listen: Option<SocketAddr>,
    /// The origins of web pages that may call this node, or `*` for all. Pages on loopback always may.
    #[serde(default)]
    pub cors_origins: Vec<String>,
    /// The size of the store's cache, in MiB.
    #[serde(default = "default_cache_mb")]
    pub cache_mb: u32,
    /// How eagerly commits are passed on.
    #[serde(default)]
    pub gossip: GossipConfig,
    /// By organisation, a `host:port` to dial in place of its own, such as a proxy's.
    #[serde(default)]
    pub peers: BTreeMap<String, String>,
}

fn default_network() -> PathBuf {
    NETWORK_FILE.into()
}

fn default_data() -> PathBuf {
    "data".into()
}

fn default_cache_mb() -> u32 {
    32
}

impl NodeConfig {
    /// The defaults for an organisation whose files are in `folder`.
    pub fn new(org: impl Into<String>, folder: impl Into<PathBuf>) -> Self {
        let folder = folder.into();
        Self {
            org: org.into(),
            network: folder.join(default_network()),
            data: folder.join(default_data()),
            folder,
            archive: None,
            listen: None,
            metrics_listen: None,
            cors_origins: Vec::new(),
            cache_mb: default_cache_mb(),
            gossip: GossipConfig::default(),
            peers: BTreeMap::new(),
        }
    }

    /// Reads and checks a configuration file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let invalid = |cause: String| NodeError::invalid(path, cause.trim_end());
        let mut config: Self = toml::from_str(&read_text(path, MAX_SETTINGS_BYTES)?)
            .map_err(|cause| invalid(cause.to_string()))?;
        config.check().map_err(invalid)?;
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
        config.folder = folder.unwrap_or(Path::new(".")).into();
        config.network = config.folder.join(&config.network);
        config.data = config.folder.join(&config.data);
        config.archive = config.archive.map(|archive| config.folder.join(archive));
        Ok(config)
    }

    /// Writes a configuration file. Paths inside its folder become relative, so that the folder can be moved.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        self.check().map_err(|cause| NodeError::invalid(path, cause))?;
        let folder = path.parent().unwrap_or(path);
        let relative = |inner: &Path| match inner.strip_prefix(folder) {
            Ok(relative) => relative.into(),
            Err(_) => std::path::absolute(inner).unwrap_or_else(|_| inner.into()),
        };
        let file = Self {
            network: relative(&self.network),
            data: relative(&self.data),
            archive: self.archive.as_deref().map(relative),
            ..self.clone()
        };
        let text = toml::to_string(&file).map_err(|cause| NodeError::invalid(path, cause))?;
        Ok(files::replace(path, text.as_bytes(), Access::Public)?)
    }

    pub(crate) fn archive_folder(&self) -> PathBuf {
        self.archive.clone().unwrap_or_else(|| self.data.join("archive"))
    }

    fn check(&self) -> Result<(), String> {
        check_name(&self.org).map_err(|cause| format!("`org`: {cause}"))?;
        within("cache_mb", self.cache_mb, 1..=1 << 20)?;
        within("gossip.interval_ms", self.gossip.interval_ms, 1..=60_000)?;
        within("gossip.fanout", self.gossip.fanout.into(), 1..=255)?;
        within("gossip.anti_entropy_ms", self.gossip.anti_entropy_ms, 10..=60_000)?;
        if let Some(origin) = self.cors_origins.iter().find(|origin| !is_origin(origin)) {
            return Err(format!(
                "`cors_origins` has {origin:?}; write an origin as \"https://example.org\", with no path, or \"*\""
            ));
        }
        match self.peers.iter().find(|(_, address)| port_of(address).is_none()) {
            Some((name, address)) => Err(format!("`peers.{name}` is {address:?}; write it as \"host:port\"")),
            None => Ok(()),
        }
    }

    /// Reads the network file, and finds this organisation in it.
    pub(crate) fn membership(&self) -> Result<(Network, OrgId)> {
        let network = read_network(&self.network)?;
        let id = self.member(&network)?.id;
        let config = network.current();
        let unknown = |name: &&String| config.member_named(name).is_none() && !config.retired.contains(name);
        if let Some(name) = self.peers.keys().find(unknown) {
            let cause =
                format!("`peers.{name}` names no member; correct it, or copy in a newer network file");
            return Err(NodeError::invalid(&self.folder.join(CONFIG_FILE), cause));
        }
        Ok((network, id))
    }

    /// The organisation as the network last described it. It may have been removed since.
    pub(crate) fn member<'a>(&self, network: &'a Network) -> Result<&'a Member> {
        let invalid = |cause: String| NodeError::invalid(&self.folder.join(CONFIG_FILE), cause);
        self.check().map_err(invalid)?;
        let configs = (0..=network.current().epoch).rev().filter_map(|epoch| network.config(epoch));
        configs.into_iter().find_map(|config| config.member_named(&self.org)).ok_or_else(|| {
            let names: Vec<&str> =
                network.current().members.iter().map(|member| member.name.as_str()).collect();
            invalid(format!(
                "`org` is {:?}, but the members in {} are {}; correct it, or copy in a newer network file",
                self.org,
                self.network.display(),
                names.join(", ")
            ))
        })
    }

    /// Where to listen, given the address that the network file has for this organisation.
    pub(crate) fn listen_address(&self, public: &str) -> SocketAddr {
        let port = port_of(public).unwrap_or_default();
        self.listen.unwrap_or_else(|| match (needs_tls(public), public.parse()) {
            (false, Ok(address)) => address,
            (false, Err(_)) => (Ipv4Addr::LOCALHOST, port).into(),
            (true, Ok(SocketAddr::V6(_))) => (Ipv6Addr::UNSPECIFIED, port).into(),
            (true, _) => (Ipv4Addr::UNSPECIFIED, port).into(),
        })
    }
}

fn within(key: &str, value: u32, range: RangeInclusive<u32>) -> Result<(), String> {
    if range.contains(&value) {
        return Ok(());
    }
    Err(format!("`{key}` is {value}; choose a number from {} to {}", range.start(), range.end()))
}

fn is_origin(origin: &str) -> bool {
    let allowed = |byte: u8| byte.is_ascii_alphanumeric() || b".-_:[]".contains(&byte);
    let host = origin.strip_prefix("https://").or_else(|| origin.strip_prefix("http://"));
    origin == "*" || host.is_some_and(|host| !host.is_empty() && host.bytes().all(allowed))
}

/// The port of `host:port`.
pub(crate) fn port_of(address: &str) -> Option<u16> {
    let (host, port) = address.rsplit_once(':')?;
    let plain = |byte: u8| byte.is_ascii_alphanumeric() || b".-_".contains(&byte);
    let named = !host.is_empty() && host.bytes().all(plain);
    port.parse().ok().filter(|_| named || address.parse::<SocketAddr>().is_ok())
}
