//! `gateway.toml`. The file is optional, and so is every key in it.

mod sign_in;
mod subnet;
mod webhooks;

use std::{
    fs, io,
    net::{Ipv4Addr, SocketAddr},
    ops::RangeInclusive,
    path::{Path, PathBuf},
    time::Duration,
};

use orderless_ledger::{Config, limits::MAX_CALL_BYTES};
use orderless_link::{
    files::{self, FileError},
    needs_tls,
};
use orderless_office::{invitations::MailSettings, register::SignInBy};
use serde::{Deserialize, Deserializer, de};

pub(crate) use self::{
    sign_in::{Granted, Rule, SignInSettings},
    subnet::Subnet,
    webhooks::WebhookSettings,
};
use crate::{
    GatewayError,
    store::{DatabaseSettings, DatabaseTable},
};

pub(crate) const CONFIG_FILE: &str = "gateway.toml";
const USUAL_PORT: u16 = 7100;

/// What an operator may choose for a gateway.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct GatewayConfig {
    /// The file that this came from, or would have. Other paths in it are relative to its folder.
    #[serde(skip)]
    pub(crate) file: PathBuf,
    /// Where to listen. By default on loopback, at the port before a local network's first.
    #[serde(deserialize_with = "address")]
    pub listen: Option<SocketAddr>,
    /// Where to serve probes and metrics in plain HTTP, besides on the main port.
    #[serde(deserialize_with = "address")]
    pub metrics_listen: Option<SocketAddr>,
    /// The address at which voters reach it, with any sub-path of a proxy. By default where it listens.
    pub public_url: Option<String>,
    /// The origins of web pages that may call the gateway, or `*` for all.
    pub cors_origins: Vec<String>,
    /// The proxies whose `X-Forwarded-For` is believed.
    pub(crate) trusted_proxies: Vec<Subnet>,
    /// How long a call or query may take.
    pub timeout_seconds: u32,
    /// How long an `Idempotency-Key` is remembered.
    pub idempotency_hours: u32,
    /// With this table the gateway serves TLS on loopback too. Elsewhere it always does.
    pub tls: Option<Tls>,
    /// The mail server through which voters get their links.
    pub(crate) mail: Option<MailSettings>,
    /// The PostgreSQL database that several gateways share.
    pub(crate) database: Option<DatabaseTable>,
    /// The OpenID Connect provider through which people sign in.
    pub(crate) sign_in: Option<SignInSettings>,
    /// The endpoints that are sent events.
    pub(crate) webhooks: Vec<WebhookSettings>,
    /// Limits of rate, size and number.
    pub limits: Limits,
}

/// The `[tls]` table.
#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Tls {
    /// A PEM file with the certificate and its chain. Without it the gateway signs a certificate itself.
    pub certificate: Option<PathBuf>,
    /// A PEM file with the certificate's key.
    pub key: Option<PathBuf>,
    /// Host names and addresses for the certificate that the gateway signs itself.
    pub names: Vec<String>,
}

/// The `[limits]` table. One identity gets at most half of the open requests and of the streams.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Limits {
    /// For each identity, after a burst of twice as many. 0 turns the limit off.
    pub requests_per_second: u32,
    /// Requests with no valid token from one address, after a burst of twice as many. 0 turns the limit off.
    pub anonymous_per_second: u32,
    /// The size of a request's body.
    pub body_bytes: u32,
    /// Requests that are being answered.
    pub open_requests: u32,
    /// Open streams of events.
    pub streams: u32,
    /// Open connections.
    pub connections: u32,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            requests_per_second: 2000,
            anonymous_per_second: 500,
            body_bytes: MAX_CALL_BYTES as u32,
            open_requests: 4096,
            streams: 512,
            connections: 4096,
        }
    }
}

impl Default for GatewayConfig {
    fn default() -> Self {
        Self {
            file: CONFIG_FILE.into(),
            listen: None,
            metrics_listen: None,
            public_url: None,
            cors_origins: Vec::new(),
            trusted_proxies: Vec::new(),
            timeout_seconds: 30,
            idempotency_hours: 24,
            tls: None,
            mail: None,
            sign_in: None,
            webhooks: Vec::new(),
            database: None,
            limits: Limits::default(),
        }
    }
}

impl GatewayConfig {
    /// Reads `gateway.toml` in a folder, or gives the defaults if there is none.
    pub fn load(dir: impl AsRef<Path>) -> Result<Self, GatewayError> {
        let file = dir.as_ref().join(CONFIG_FILE);
        match fs::symlink_metadata(&file) {
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => Ok(Self { file, ..Self::default() }),
            _ => Self::read(file),
        }
    }

    /// Reads and checks a configuration file.
    pub fn read(file: impl Into<PathBuf>) -> Result<Self, GatewayError> {
        let file = file.into();
        let invalid = |cause: &str| GatewayError::invalid(&file, cause.trim_end());
        let bytes = files::read(&file, files::MAX_SETTINGS_BYTES).map_err(FileError::io("read", &file))?;
        let text = str::from_utf8(&bytes).ok().filter(|text| !text.contains('\0'));
        let text = text.ok_or_else(|| invalid("it is not UTF-8; save it in that encoding"))?;
        let text = text.trim_start_matches('\u{feff}');
        let parsed: Self = toml::from_str(text).map_err(|cause| invalid(&without_secrets(&cause, text)))?;
        let config = Self { file, ..parsed };
        config.check()?;
        Ok(config)
    }

    pub(crate) fn check(&self) -> Result<(), GatewayError> {
        self.find_fault().map_err(|cause| GatewayError::invalid(&self.file, cause))
    }

    fn find_fault(&self) -> Result<(), String> {
        let Limits { requests_per_second, body_bytes, open_requests, streams, connections, .. } = self.limits;
        within("timeout_seconds", self.timeout_seconds, 1..=3600)?;
        within("idempotency_hours", self.idempotency_hours, 1..=87_600)?;
        within("limits.requests_per_second", requests_per_second, 0..=1_000_000)?;
        within("limits.anonymous_per_second", self.limits.anonymous_per_second, 0..=1_000_000)?;
        within("limits.body_bytes", body_bytes, 64..=MAX_CALL_BYTES as u32)?;
        within("limits.open_requests", open_requests, 2..=1_000_000)?;
        within("limits.streams", streams, 2..=1_000_000)?;
        within("limits.connections", connections, 2..=1_000_000)?;
        if let Some(origin) = self.cors_origins.iter().find(|origin| !is_origin(origin)) {
            return Err(format!(
                "`cors_origins` has {origin:?}; write an origin as \"https://example.org\", with no path, or \"*\""
            ));
        }
        if let Some(url) = self.public_url.as_ref().filter(|url| !is_public_url(url)) {
            return Err(format!(
                "`public_url` is {url:?}; write it as \"https://example.org\" or \"https://example.org/ballots\""
            ));
        }
        self.mail.as_ref().map_or(Ok(()), MailSettings::check)?;
        self.sign_in.as_ref().map_or(Ok(()), SignInSettings::check)?;
        WebhookSettings::check_all(&self.webhooks)?;
        match &self.tls {
            Some(tls) if tls.certificate.is_some() != tls.key.is_some() => {
                Err("`tls.certificate` and `tls.key` go together; give both or neither".into())
            }
            Some(tls) if tls.certificate.is_some() && !tls.names.is_empty() => {
                Err("`tls.names` is for a certificate that the gateway signs itself; remove it".into())
            }
            Some(tls) => match tls.names.iter().find(|name| !is_host(name)) {
                Some(name) => Err(format!("`tls.names` has {name:?}; write a host name or an IP address")),
                None => Ok(()),
            },
            None => Ok(()),
        }
    }

    pub(crate) fn listen_address(&self, network: &Config) -> SocketAddr {
        let first = network.members.first().map(|member| &member.address).filter(|at| !needs_tls(at));
        let port = first.and_then(|address| address.rsplit_once(':')?.1.parse::<u16>().ok()?.checked_sub(1));
        self.listen.unwrap_or((Ipv4Addr::LOCALHOST, port.unwrap_or(USUAL_PORT)).into())
    }

    /// What the links to its pages start with, with no slash at the end.
    pub fn public_url(&self, network: &Config) -> String {
        if let Some(url) = &self.public_url {
            return url.trim_end_matches('/').into();
        }
        let mut address = self.listen_address(network);
        let scheme = if self.tls.is_some() || !address.ip().is_loopback() { "https" } else { "http" };
        if address.ip().is_unspecified() {
            address.set_ip(Ipv4Addr::LOCALHOST.into());
        }
        format!("{scheme}://{address}")
    }

    /// Whether voters can sign in here, and be known by this of their entry on a roll.
    pub fn check_sign_in(&self, by: SignInBy) -> Result<(), orderless_office::Error> {
        SignInSettings::check_for_voters(self.sign_in.as_ref(), by)
    }

    /// The `[mail]` table, if there is one.
    pub fn mail_settings(&self) -> Option<MailSettings> {
        Some(self.mail.clone()?.relative_to(&self.resolve(Path::new(""))))
    }

    pub(crate) fn database_settings(&self) -> Result<Option<DatabaseSettings>, GatewayError> {
        DatabaseSettings::of(self.database.as_ref(), &self.file)
    }

    pub(crate) fn resolve(&self, path: &Path) -> PathBuf {
        self.file.parent().unwrap_or(Path::new("")).join(path)
    }

    pub(crate) fn timeout(&self) -> Duration {
        Duration::from_secs(self.timeout_seconds.into())
    }

    pub(crate) fn idempotency(&self) -> Duration {
        Duration::from_secs(u64::from(self.idempotency_hours) * 3600)
    }
}

/// The parser quotes the line that is at fault, which must not bring a password or a key into a log.
fn without_secrets(error: &toml::de::Error, text: &str) -> String {
    let before = error.span().and_then(|span| text.get(..span.start)).unwrap_or_default();
    let number = before.matches('\n').count();
    let line = text.lines().nth(number).unwrap_or_default().trim_start();
    if ["postgres", "password", "secret"].iter().any(|word| line.contains(word)) || line.starts_with("key") {
        // A value of the wrong type is quoted too.
        let message = match error.message().split_once("string \"").zip(error.message().rsplit_once('"')) {
            Some(((before, _), (_, after))) => format!("{before}string{after}"),
            None => error.message().into(),
        };
        return format!("line {}: {message}", number + 1);
    }
    error.to_string()
}

fn address<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<SocketAddr>, D::Error> {
    let cure = |_| de::Error::custom("write an IP address and a port, such as \"127.0.0.1:7100\"");
    SocketAddr::deserialize(deserializer).map(Some).map_err(cure)
}

fn within(key: &str, value: u32, range: RangeInclusive<u32>) -> Result<(), String> {
    if range.contains(&value) {
        return Ok(());
    }
    Err(format!("`{key}` is {value}; choose a number from {} to {}", range.start(), range.end()))
}

fn is_host(host: &str) -> bool {
    !host.is_empty() && host.bytes().all(|byte| byte.is_ascii_alphanumeric() || b".-_:[]".contains(&byte))
}

fn is_origin(origin: &str) -> bool {
    let host = origin.strip_prefix("https://").or_else(|| origin.strip_prefix("http://"));
    origin == "*" || host.is_some_and(is_host)
}

fn is_public_url(url: &str) -> bool {
    let Some(rest) = url.strip_prefix("https://").or_else(|| url.strip_prefix("http://")) else {
        return false;
    };
    let (host, path) = rest.split_once('/').unwrap_or((rest, ""));
    is_host(host) && path.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"/.-_~%".contains(&byte))
}
