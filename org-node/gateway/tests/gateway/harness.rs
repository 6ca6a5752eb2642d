//! A network of nodes with a gateway, and a small HTTP client for it.

use std::{
    fs,
    net::{SocketAddr, TcpListener},
    path::Path,
    sync::Arc,
    time::Duration,
};

use bytes::Bytes;
use http_body_util::{BodyExt, Full};
use hyper::{HeaderMap, Request, Response, body::Incoming, http::request::Builder};
use hyper_util::rt::TokioIo;
use orderless_client::Home;
use orderless_gateway::{Gateway, GatewayConfig, Role, Tokens};
use orderless_ledger::Runtime;
use orderless_node::{CONFIG_FILE, Contracts, Node, NodeConfig, Plan, lay_out};
use orderless_sql::testing::Server;
use serde_json::{Value, json};
use tempfile::TempDir;
use tokio::{
    io::{AsyncRead, AsyncWrite},
    net::{TcpSocket, TcpStream},
    time::{sleep, timeout},
};

/// Far more than any wait needs, also on a loaded machine.
pub const DEADLINE: Duration = Duration::from_secs(120);

pub struct World {
    /// A socket that is bound and not listening keeps each node's port while the node is down.
    nodes: Vec<(TcpSocket, Option<Node>)>,
    gateway: Option<Gateway>,
    pub dir: TempDir,
    runtime: Arc<dyn Runtime>,
    /// With `ORDERLESS_TEST_DATABASE` set, every gateway keeps its state in PostgreSQL. The few tests that open its
    /// files then fail.
    database: Option<Server>,
}

impl World {
    /// The nodes, and a gateway with this `gateway.toml`.
    pub async fn start(orgs: usize, config: &str) -> Self {
        let mut world = Self::without_nodes(orgs, config).await;
        for org in 1..=orgs {
            world.start_node(org).await;
        }
        world
    }

    /// Two nodes with other contracts than the standard ones, and a gateway.
    pub async fn running(runtime: Arc<dyn Runtime>) -> Self {
        let mut world = Self::without_nodes(2, "timeout_seconds = 100").await;
        world.runtime = runtime;
        for org in 1..=2 {
            world.start_node(org).await;
        }
        world
    }

    pub async fn without_nodes(orgs: usize, config: &str) -> Self {
        let dir = tempfile::tempdir().unwrap();
        let nodes: Vec<_> = (0..orgs).map(|_| (socket(([127, 0, 0, 1], 0).into()), None)).collect();
        let addresses = nodes.iter().map(|(socket, _)| socket.local_addr().unwrap().to_string());
        lay_out(&dir, &Plan::at(addresses)).unwrap();
        Home::open(dir.path()).unwrap().enrol("org1", ["admin"]).unwrap();
        let database = std::env::var_os("ORDERLESS_TEST_DATABASE").map(|_| Server::start());
        let mut world =
            Self { nodes, gateway: None, dir, runtime: Arc::new(Contracts::standard()), database };
        world.restart_gateway(config).await;
        world
    }

    pub async fn start_node(&mut self, org: usize) {
        let config = NodeConfig::load(self.dir.path().join(format!("org{org}")).join(CONFIG_FILE)).unwrap();
        let (reserved, node) = &mut self.nodes[org - 1];
        let listener = socket(reserved.local_addr().unwrap()).listen(128).unwrap().into_std().unwrap();
        *node = Some(Node::start_on(listener, config, self.runtime.clone()).await.unwrap());
    }

    pub async fn stop_node(&mut self, org: usize) {
        self.nodes[org - 1].1.take().unwrap().stop().await.unwrap();
    }

    pub async fn stop_gateway(&mut self) {
        if let Some(gateway) = self.gateway.take() {
            gateway.stop().await;
        }
    }

    pub async fn restart_gateway(&mut self, config: &str) {
        self.stop_gateway().await;
        let mut config = config.to_owned();
        if let Some(database) = &self.database {
            fs::write(self.dir.path().join("database.key"), "5a".repeat(32)).unwrap();
            config += &format!("\n[database]\nurl = '{}'\nkey_file = 'database.key'", database.url());
        }
        fs::write(self.dir.path().join("gateway.toml"), config).unwrap();
        self.gateway = Some(open_gateway(self.dir.path()).await.unwrap());
    }

    pub async fn stop(mut self) {
        self.stop_gateway().await;
        futures::future::join_all(self.nodes.into_iter().filter_map(|(_, node)| node).map(Node::stop)).await;
    }

    pub fn address(&self) -> SocketAddr {
        self.gateway.as_ref().unwrap().address()
    }

    pub fn home(&self) -> Home {
        Home::open(self.dir.path()).unwrap()
    }

    /// Enrols a client at `org1`, and issues a token as another process would.
    pub fn token(&self, name: &str, role: Role) -> String {
        let client = self.home().enrol("org1", [name]).unwrap()[0].client().clone();
        Tokens::open(&self.dir).unwrap().issue(&[client], role, Tokens::LIFETIME).unwrap().remove(0).token
    }

    pub fn request(&self, method: &str, path: &str, token: &str) -> Exchange {
        let head = Request::builder().method(method).uri(path).header("host", "localhost");
        let exchange = Exchange { address: self.address(), head, body: Bytes::new() };
        if token.is_empty() { exchange } else { exchange.header("authorization", &format!("Bearer {token}")) }
    }

    pub async fn get(&self, token: &str, path: &str) -> Reply {
        self.request("GET", path, token).send().await
    }

    /// `target` is `ledger/function`, and may have a query string.
    pub fn call(&self, token: &str, target: &str, arguments: Value) -> Exchange {
        let path = format!("/v1/ledgers/{}", target.replacen('/', "/calls/", 1));
        self.request("POST", &path, token).body(arguments.to_string())
    }

    pub async fn commit(&self, token: &str, target: &str, arguments: Value) -> Value {
        self.call(token, target, arguments).send().await.ok()
    }

    pub async fn query(&self, token: &str, target: &str) -> Value {
        self.get(token, &format!("/v1/ledgers/{}", target.replacen('/', "/queries/", 1))).await.ok()
    }

    /// Opens the auction `lot`, and returns its creator's token.
    pub async fn with_auction(&self) -> String {
        let admin = self.token("admin", Role::User);
        self.commit(&admin, "auction/create", json!({"auction": "lot"})).await;
        admin
    }

    pub fn bid(&self, token: &str, increase: &str) -> Exchange {
        self.call(token, "auction/bid", json!({"auction": "lot", "increase": increase}))
    }
}

pub async fn open_gateway(dir: &Path) -> Result<Gateway, orderless_gateway::GatewayError> {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    Gateway::start_on(listener, Home::open(dir).unwrap(), GatewayConfig::load(dir)?).await
}

fn socket(address: SocketAddr) -> TcpSocket {
    let socket = TcpSocket::new_v4().unwrap();
    socket.set_reuseaddr(true).unwrap();
    socket.bind(address).unwrap();
    socket
}

pub struct Exchange {
    address: SocketAddr,
    head: Builder,
    body: Bytes,
}

impl Exchange {
    pub fn header(self, name: &str, value: &str) -> Self {
        Self { head: self.head.header(name, value), ..self }
    }

    /// Sends it to another gateway.
    pub fn to(self, gateway: &Gateway) -> Self {
        Self { address: gateway.address(), ..self }
    }

    pub fn key(self, key: &str) -> Self {
        self.header("idempotency-key", key)
    }

    pub fn body(self, body: impl Into<Bytes>) -> Self {
        Self { body: body.into(), ..self }
    }

    /// Returns when the headers have come.
    pub async fn open(self) -> Response<Incoming> {
        let stream = TcpStream::connect(self.address).await.unwrap();
        self.open_over(stream).await
    }

    pub async fn open_over(
        self,
        stream: impl AsyncRead + AsyncWrite + Send + Unpin + 'static,
    ) -> Response<Incoming> {
        let (mut sender, connection) =
            hyper::client::conn::http1::handshake(TokioIo::new(stream)).await.unwrap();
        tokio::spawn(connection);
        timeout(DEADLINE, sender.send_request(self.head.body(Full::new(self.body)).unwrap()))
            .await
            .unwrap()
            .unwrap()
    }

    pub async fn send(self) -> Reply {
        let (head, body) = self.open().await.into_parts();
        let bytes = timeout(DEADLINE, body.collect()).await.unwrap().unwrap().to_bytes();
        Reply {
            status: head.status.as_u16(),
            headers: head.headers,
            text: String::from_utf8(bytes.into()).unwrap(),
        }
    }
}

#[derive(Debug)]
pub struct Reply {
    pub status: u16,
    pub headers: HeaderMap,
    pub text: String,
}

impl Reply {
    #[track_caller]
    pub fn ok(&self) -> Value {
        assert!((200..300).contains(&self.status), "{self:?}");
        serde_json::from_str(&self.text).unwrap()
    }

    /// Checks that it is this problem, and returns the document.
    #[track_caller]
    pub fn problem(&self, status: u16, code: &str) -> Value {
        assert_eq!(self.status, status, "{self:?}");
        assert_eq!(self.headers["content-type"], "application/problem+json");
        let document: Value = serde_json::from_str(&self.text).unwrap();
        assert_eq!((&document["status"], &document["code"]), (&json!(status), &json!(code)), "{document}");
        document
    }
}

pub async fn eventually<T>(mut attempt: impl AsyncFnMut() -> Option<T>) -> T {
    let attempts = async {
        loop {
            match attempt().await {
                Some(result) => return result,
                None => sleep(Duration::from_millis(50)).await,
            }
        }
    };
    timeout(DEADLINE, attempts).await.expect("it never came about")
}

pub fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}
