//! Runs the real gateway inside an agent, and calls it as an application would: JSON with a bearer token.

use std::{
    fs,
    net::TcpListener,
    path::Path,
    sync::atomic::{AtomicU64, Ordering},
    time::Duration,
};

use anyhow::Result;
use bytes::Bytes;
use futures::future::try_join_all;
use http::{
    HeaderValue, Request, StatusCode,
    header::{AUTHORIZATION, CONTENT_TYPE, RETRY_AFTER},
};
use orderless_client::Home;
use orderless_gateway::{Gateway, GatewayConfig, Issued, Role, Tokens};
use orderless_ledger::{ClientId, Hash, Network, SecretKey, TxId};
use orderless_link::files::{create_private_dir, write_key};
use orderless_node::ISSUER_KEY_FILE;
use serde::Deserialize;

use crate::{
    failure::Failure,
    http::Channel,
    settings::{Settings, VALIDITY},
    workload::{Call, Kind},
};

/// A server takes a few hundred requests at a time on one connection.
const CALLERS_PER_CONNECTION: usize = 100;
const MAX_CONNECTIONS: usize = 64;
/// Above what any step opens.
const MAX_STREAMS: u32 = 8192;

/// A running gateway, for which clients can be enrolled.
pub struct Issuer {
    home: Home,
    org: String,
    issued: u32,
    _gateway: Gateway,
}

impl Issuer {
    /// So many new clients, each with a token.
    pub fn issue(&mut self, count: u32) -> Result<Vec<(ClientId, String)>> {
        let names = (self.issued..self.issued + count).map(|number| format!("client{number}"));
        self.issued += count;
        let clients: Vec<_> =
            self.home.enrol(&self.org, names)?.iter().map(|it| it.client().clone()).collect();
        let issued = Tokens::open(self.home.dir())?.issue(&clients, Role::User, VALIDITY)?;
        Ok(issued.into_iter().map(|Issued { token, grant }| (grant.client, token)).collect())
    }
}

/// `issuer` is the issuer key of the first organisation.
pub async fn start(
    listener: TcpListener,
    folder: &Path,
    network: Network,
    issuer: &SecretKey,
    database: Option<String>,
) -> Result<Issuer> {
    let org = network.current().members[0].name.clone();
    create_private_dir(&folder.join(&org))?;
    write_key(&folder.join(&org).join(ISSUER_KEY_FILE), issuer)?;
    let home = Home::create(folder, &network)?;
    home.enrol(&org, ["gateway"])?;
    if let Some(url) = database {
        // The gateways of a run all have the issuer key, so it serves as their database's key too.
        fs::write(folder.join("database.key"), Hash(issuer.seed()).to_string())?;
        fs::write(
            folder.join("gateway.toml"),
            format!("[database]\nurl = '{url}'\nkey_file = 'database.key'"),
        )?;
    }
    let mut config = GatewayConfig::load(folder)?;
    config.limits.streams = MAX_STREAMS;
    config.limits.connections = MAX_STREAMS;
    // A run with few clients would measure the limit on each, and not the gateway.
    config.limits.requests_per_second = 0;
    // `orderless gateway` has a thread for each core, and an agent has only one.
    let runtime = Box::leak(Box::new(tokio::runtime::Runtime::new()?));
    let gateway = runtime.spawn(Gateway::start_on(listener, home.clone(), config)).await??;
    Ok(Issuer { home, org, issued: 0, _gateway: gateway })
}

pub struct Callers {
    address: String,
    channels: Vec<Channel>,
    authorizations: Vec<HeaderValue>,
    timeout: Duration,
    shed: bool,
    keyed: bool,
    busy: AtomicU64,
}

#[derive(Deserialize)]
struct Answer {
    tx: Option<TxId>,
    code: Option<String>,
}

impl Callers {
    /// The callers are shared evenly among the gateways, whose `addresses` have commas between.
    pub async fn connect(
        addresses: &str,
        tokens: &[String],
        settings: &Settings,
        shed: bool,
    ) -> Result<Self> {
        let addresses: Vec<&str> = addresses.split(',').collect();
        let connections = tokens.len().div_ceil(CALLERS_PER_CONNECTION).min(MAX_CONNECTIONS);
        let each = addresses.iter().cycle().take(connections.next_multiple_of(addresses.len()));
        let channels = try_join_all(each.map(|address| Channel::connect(address))).await?;
        let authorizations = tokens.iter().map(|token| format!("Bearer {token}").parse());
        let authorizations = authorizations.collect::<Result<_, _>>()?;
        Ok(Self {
            address: addresses[0].into(),
            channels,
            authorizations,
            timeout: settings.timeout(),
            shed,
            keyed: settings.keyed,
            busy: 0.into(),
        })
    }

    pub fn count(&self) -> usize {
        self.authorizations.len()
    }

    pub fn busy(&self) -> u64 {
        self.busy.load(Ordering::Relaxed)
    }

    pub async fn call(&self, caller: usize, call: &Call) -> Result<Option<TxId>, Failure> {
        let ended = tokio::time::timeout(self.timeout, self.exchange(caller, call)).await;
        ended.unwrap_or_else(|elapsed| Err(elapsed.into())).unwrap_or_else(|error| {
            Err(Failure { cause: "gateway".into(), message: format!("{error:#}"), unknown: true, id: None })
        })
    }

    async fn exchange(&self, caller: usize, call: &Call) -> Result<Result<Option<TxId>, Failure>> {
        let channel = &self.channels[caller % self.channels.len()];
        loop {
            let response = channel.send(self.request(caller, call)?).await?;
            let status = response.status();
            if status == StatusCode::TOO_MANY_REQUESTS {
                self.busy.fetch_add(1, Ordering::Relaxed);
                if !self.shed {
                    let seconds =
                        response.headers().get(RETRY_AFTER).and_then(|it| it.to_str().ok()?.parse().ok());
                    tokio::time::sleep(Duration::from_secs(seconds.unwrap_or(1))).await;
                    continue;
                }
            }
            if status.is_success() && call.kind == Kind::Read {
                return Ok(Ok(None));
            }
            let Answer { tx, code } = serde_json::from_slice(response.body())?;
            if status.is_success() {
                return Ok(Ok(tx));
            }
            let cause = code.unwrap_or_else(|| status.to_string());
            let message = String::from_utf8_lossy(response.body()).into();
            return Ok(Err(Failure { cause, message, unknown: status.is_server_error(), id: tx }));
        }
    }

    fn request(&self, caller: usize, call: &Call) -> Result<Request<Bytes>> {
        let address = &self.address;
        let Call { ledger, function, arguments, .. } = call;
        let (request, body) = if call.kind == Kind::Read {
            // The workloads' names and numbers need no escaping.
            let fields: serde_json::Map<_, _> = arguments.parse()?;
            let pairs =
                fields.iter().map(|(key, value)| format!("{key}={}", value.to_string().trim_matches('"')));
            let query = pairs.collect::<Vec<_>>().join("&");
            (
                Request::get(format!("http://{address}/v1/ledgers/{ledger}/queries/{function}?{query}")),
                Bytes::new(),
            )
        } else {
            let mut request = Request::post(format!("http://{address}/v1/ledgers/{ledger}/calls/{function}"));
            if self.keyed {
                request = request.header("idempotency-key", rand::random::<u64>());
            }
            (
                request.header(CONTENT_TYPE, HeaderValue::from_static("application/json")),
                arguments.0.clone().into(),
            )
        };
        Ok(request.header(AUTHORIZATION, &self.authorizations[caller]).body(body)?)
    }
}
