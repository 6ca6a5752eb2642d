//! What every command starts from: the folder, the way to the network, and the output.

use std::{
    path::{Path, PathBuf},
    time::{Duration, SystemTime},
};

use anyhow::{Context as _, Result, bail};
use orderless_client::{Client, Error, Home, Identity, Options};
use orderless_gateway::{open_home, registers_of};
use orderless_ledger::{ClientId, Config, Member, Timestamp};
use orderless_node::{CONFIG_FILE, ISSUER_KEY_FILE, NETWORK_FILE, NodeConfig};
use orderless_office::{Elections, register::Registers};
use orderless_saleroom::{KnownLots, Saleroom, is_market};

use crate::output::{Output, explain, note};

/// The identity that a new network's wallet starts with, and that owns the built-in ledgers.
pub const ADMIN: &str = "admin";

/// The name under which governance is submitted while that identity is revoked, or to shut it out.
const STAND_IN: &str = "orderless-admin";

pub struct Context {
    pub dir: PathBuf,
    pub output: Output,
}

/// A client of the folder's network. When it is dropped, what it has learnt is kept for later commands.
pub struct Link {
    pub home: Home,
    pub session: Identity,
    pub client: Client,
    options: Options,
    lots: KnownLots,
}

impl Link {
    pub fn open(dir: &Path, name: Option<&str>, options: Options) -> Result<Self> {
        let home = open_home(dir)?;
        let session = name.map_or_else(|| home.session(), |name| home.identity(name))?;
        Self::with_session(home, session, options)
    }

    fn with_session(home: Home, session: Identity, options: Options) -> Result<Self> {
        let client = home.client(&session, options.clone())?;
        Ok(Self { home, session, client, options, lots: KnownLots::default() })
    }

    /// The `elections` ledger, in the session's name.
    pub fn elections(&self) -> Elections {
        Elections::new(&self.client, &self.session)
    }

    /// A ledger in the session's name, if it is a market in the latest epoch that the client has met.
    pub fn saleroom<'a>(&'a self, ledger: &'a str) -> Option<Saleroom<'a>> {
        is_market(self.client.network().current(), ledger).then_some(Saleroom {
            client: &self.client,
            identity: &self.session,
            ledger,
            known: &self.lots,
            patience: self.options.timeout,
        })
    }

    /// A link under a temporary identity that `is_fit`, if an issuer key here can certify one that is let in.
    async fn stand_in(&self, is_fit: impl Fn(&ClientId) -> bool) -> Result<Option<Self>> {
        let network = self.client.network();
        let names = network.current().members.iter().flat_map(|member| ClientId::new(STAND_IN, &member.name));
        for session in names.filter(is_fit).flat_map(|client| self.home.temporary(client)) {
            let link = Self::with_session(self.home.clone(), session, self.options.clone())?;
            match link.client.refresh().await {
                Err(Error::Denied(_)) => {}
                refreshed => return Ok(refreshed.map(|_| Some(link))?),
            }
        }
        Ok(None)
    }

    /// Another link for a change that shuts this one's client out, since that client might not be told the outcome.
    pub async fn outlasting(&self, shuts_out: impl Fn(&ClientId) -> bool) -> Result<Option<Self>> {
        let own = self.session.client();
        if !shuts_out(own) {
            return Ok(None);
        }
        let other = self.stand_in(|client| !shuts_out(client)).await?;
        if let Some(other) = &other {
            note(format_args!("note: this shuts {own} out, so it is sent as {}", other.session.client()));
        }
        Ok(other)
    }
}

impl Drop for Link {
    fn drop(&mut self) {
        if let Err(error) = self.home.remember(&self.client) {
            note(format_args!(
                "warning: a later query may lag behind this command: {}",
                explain(&error.into())
            ));
        }
    }
}

impl Context {
    pub fn has_network(&self) -> bool {
        self.dir.join(NETWORK_FILE).exists()
    }

    pub fn home(&self) -> Result<Home> {
        Ok(open_home(&self.dir)?)
    }

    /// Where the folder's gateway keeps the registers of elections.
    pub fn registers(&self) -> Result<Registers> {
        Ok(registers_of(&Home::open(&self.dir)?)?)
    }

    /// The folder, with a network file that knows of the issuer keys in it.
    pub async fn issuing_home(&self) -> Result<Home> {
        let home = self.home()?;
        home.follow_issuer_keys(Options::default()).await?;
        Ok(home)
    }

    /// Connects as the wallet's usual identity.
    pub fn connect(&self, options: Options) -> Result<Link> {
        self.connect_as(None, options)
    }

    /// Connects and learns the latest epoch. Governance must go on even if the wallet's usual identity is revoked, so
    /// then a temporary one is certified, where an issuer key is here.
    pub async fn connect_to_govern(&self, options: Options) -> Result<Link> {
        let link = self.connect(options)?;
        let denial = match link.client.refresh().await {
            Err(denial @ Error::Denied(_)) => denial,
            refreshed => return Ok(refreshed.map(|_| link)?),
        };
        Ok(link.stand_in(|_| true).await?.ok_or(denial)?)
    }

    /// Connects as the named identity, if there is a name.
    pub fn connect_as(&self, name: Option<&str>, options: Options) -> Result<Link> {
        Link::open(&self.dir, name, options)
    }

    /// A file in an organisation's folder. That may be the folder itself, as on a node's host.
    pub fn org_file(&self, org: &str, file: &str) -> PathBuf {
        let is_own = NodeConfig::load(self.dir.join(CONFIG_FILE)).is_ok_and(|config| config.org == org);
        if is_own { self.dir.join(file) } else { self.dir.join(org).join(file) }
    }

    /// The members that have this file in their folder here.
    pub fn members_with<'a>(&self, config: &'a Config, file: &str) -> Vec<&'a Member> {
        config.members.iter().filter(|member| self.org_file(&member.name, file).exists()).collect()
    }

    /// The organisation that enrols new clients: the one named, or else the first whose issuer key is here.
    pub fn issuer(&self, config: &Config, named: Option<&str>) -> Result<String> {
        let member = match named {
            Some(name) => member_named(config, name)?,
            None => self.members_with(config, ISSUER_KEY_FILE).first().copied().unwrap_or(&config.members[0]),
        };
        Ok(member.name.clone())
    }

    pub fn node_config(&self, org: &str) -> Result<NodeConfig> {
        let path = self.org_file(org, CONFIG_FILE);
        if !path.exists() {
            member_named(self.home()?.network().current(), org)?;
            bail!("{} is missing; run this where {org} keeps its folder, or give --config", path.display());
        }
        Ok(NodeConfig::load(&path)?)
    }
}

/// The member with this name, or an error that lists them all.
pub fn member_named<'a>(config: &'a Config, name: &str) -> Result<&'a Member> {
    config.member_named(name).with_context(|| {
        format!("there is no organisation {name:?}; the organisations are {}", names(&config.members))
    })
}

pub fn names<'a>(members: impl IntoIterator<Item = &'a Member>) -> String {
    members.into_iter().map(|member| member.name.as_str()).collect::<Vec<_>>().join(", ")
}

pub fn now() -> Timestamp {
    SystemTime::now().into()
}

/// How long a command waits for the network.
#[derive(clap::Args)]
pub struct Patience {
    /// Give up on a call after this many seconds
    // Global, so that it may also follow the change in `admin apply CHANGE`.
    #[arg(long, global = true, value_name = "SECONDS", default_value = "30", value_parser = seconds)]
    timeout: Duration,
}

impl Patience {
    pub fn options(&self) -> Options {
        Options { timeout: self.timeout, ..Options::default() }
    }
}

/// Reads a command-line value in seconds.
pub fn seconds(text: &str) -> Result<Duration, String> {
    /// Beyond any wait that makes sense, and far from overflowing a deadline.
    const LONGEST: Duration = Duration::from_secs(365 * 24 * 60 * 60);
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.map(|duration| duration.min(LONGEST)).ok_or("give a number of seconds, such as 30 or 0.5".into())
}
