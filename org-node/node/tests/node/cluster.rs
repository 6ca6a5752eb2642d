//! A network whose nodes a test can stop and start, and ways to call it.

use std::{
    collections::BTreeMap,
    ffi::OsStr,
    fmt::Debug,
    net::{SocketAddr, TcpListener},
    path::Path,
    process::Command,
    sync::Arc,
    time::{Duration, Instant, SystemTime},
};

use futures::future::{join_all, try_join_all};
use orderless_client::{Client, Committed, Error, Identity, Options};
use orderless_ledger::{
    Amendment, Blob, Body, Bundle, Change, ClientId, Endorsement, EngineKind, Json, Member, Network, OrgId,
    Proposal, SecretKey, Timestamp, Transaction,
    wire::{Endorsing, Recording, Request, Response, Status},
};
use orderless_link::{Caller, Connection, Readiness, files::read_key};
use orderless_node::{
    ADMIN_KEY_FILE, CONFIG_FILE, Contracts, ISSUER_KEY_FILE, NETWORK_FILE, Node, NodeConfig, NodeError, Plan,
    audit, found, lay_out, read_network, write_network,
};
use serde_json::{Value, json};
use tempfile::TempDir;
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpStream,
    task::spawn_blocking,
};

/// Only a test that fails waits this long.
pub const PATIENCE: Duration = Duration::from_secs(90);

const CENTURY: Duration = Duration::from_hours(100 * 365 * 24);

/// Waits until `probe` says `Ok`, and fails with its last complaint.
pub async fn eventually<T, E: Debug>(mut probe: impl AsyncFnMut() -> Result<T, E>) -> T {
    let start = Instant::now();
    loop {
        match probe().await {
            Ok(value) => return value,
            Err(complaint) => assert!(start.elapsed() < PATIENCE, "waited in vain: {complaint:?}"),
        }
        tokio::time::sleep(Duration::from_millis(40)).await;
    }
}

pub fn ensure<E>(holds: bool, complaint: E) -> Result<(), E> {
    if holds { Ok(()) } else { Err(complaint) }
}

/// A free port on a loopback address of its own, so that no other test takes it while its node is down.
pub fn free_address() -> SocketAddr {
    let own = ([127, rand::random_range(1..255), rand::random(), rand::random_range(1..255)], 0);
    let listener = TcpListener::bind(SocketAddr::from(own)).or_else(|_| TcpListener::bind("127.0.0.1:0"));
    listener.unwrap().local_addr().unwrap()
}

pub fn runtime() -> Arc<Contracts> {
    Arc::new(Contracts::standard())
}

pub fn load_config(folder: &Path) -> NodeConfig {
    let mut config = NodeConfig::load(folder.join(CONFIG_FILE)).unwrap();
    (config.gossip.interval_ms, config.gossip.anti_entropy_ms) = (30, 300);
    config
}

/// `RUST_LOG` says how much.
pub fn log_to_test_output() {
    let filter = tracing_subscriber::EnvFilter::from_default_env();
    let _ = tracing_subscriber::fmt().with_env_filter(filter).with_test_writer().try_init();
}

/// This program, set to run only the present test. It finds `variable` set.
pub fn this_test_alone(variable: &str, value: impl AsRef<OsStr>) -> Command {
    let mut command = Command::new(std::env::current_exe().unwrap());
    command.args(["--exact", std::thread::current().name().unwrap()]).env(variable, value);
    command
}

/// Sends HTTP/1.1 as it is given, and returns the whole answer.
pub async fn http(address: SocketAddr, head: &str, body: &[u8]) -> String {
    let mut stream = TcpStream::connect(address).await.unwrap();
    stream
        .write_all(&[head.as_bytes(), b"\r\nhost: node\r\nconnection: close\r\n\r\n", body].concat())
        .await
        .unwrap();
    let mut answer = Vec::new();
    stream.read_to_end(&mut answer).await.unwrap();
    String::from_utf8_lossy(&answer).into()
}

/// Organisations are numbered from 1, as in their names.
pub struct Cluster {
    nodes: Vec<Option<Node>>,
    configs: Vec<NodeConfig>,
    addresses: Vec<SocketAddr>,
    pub admin: Identity,
    pub client: Client,
    pub dir: TempDir,
}

impl Cluster {
    /// Laid out, with no node running.
    pub fn new(orgs: usize, engine: EngineKind) -> Self {
        let dir = TempDir::new().unwrap();
        let mut plan = Plan::at((0..orgs).map(|_| free_address().to_string()));
        (plan.charter.engine, plan.charter.grace_ms, plan.charter.seal_grace_ms) = (engine, 500, 1500);
        lay_out(&dir, &plan).unwrap();
        Self::open(dir, |member| member.address.parse().unwrap())
    }

    /// The network in a folder, with each node at the address that `place` gives it.
    pub fn open(dir: TempDir, place: impl Fn(&Member) -> SocketAddr) -> Self {
        log_to_test_output();
        let network = read_network(dir.path().join(NETWORK_FILE)).unwrap();
        let members = &network.current().members;
        let addresses: Vec<_> = members.iter().map(place).collect();
        let moved = || {
            let placed = members.iter().zip(addresses.iter().map(SocketAddr::to_string));
            placed.filter(|(member, address)| member.address != *address)
        };
        let peers: BTreeMap<_, _> = moved().map(|(member, address)| (member.name.clone(), address)).collect();
        let configs = members.iter().zip(&addresses).map(|(member, address)| NodeConfig {
            listen: Some(*address),
            peers: peers.clone(),
            ..load_config(&dir.path().join(&member.name))
        });
        let configs = configs.collect();
        let routes = moved().map(|(member, address)| (member.id, address)).collect();
        let admin = enrol(&dir, &network, "admin");
        let options = Options { timeout: PATIENCE, addresses: routes, ..Options::default() };
        let client = Client::new(network, &admin, options);
        Self { nodes: addresses.iter().map(|_| None).collect(), configs, addresses, admin, client, dir }
    }

    pub async fn running(orgs: usize, engine: EngineKind) -> Self {
        let mut cluster = Self::new(orgs, engine);
        cluster.start(&(1..=orgs).collect::<Vec<_>>()).await;
        cluster
    }

    /// Four organisations that all know of the auction `lot`.
    pub async fn with_auction() -> Self {
        let cluster = Self::running(4, EngineKind::Simplex).await;
        cluster.open_auction().await;
        cluster
    }

    pub async fn open_auction(&self) {
        self.call(&self.admin, "auction", "create", json!({"auction": "lot"})).await.unwrap();
        self.converged().await;
    }

    pub fn config(&mut self, org: usize) -> &mut NodeConfig {
        &mut self.configs[org - 1]
    }

    pub fn address(&self, org: usize) -> SocketAddr {
        self.addresses[org - 1]
    }

    pub fn network(&self) -> Arc<Network> {
        self.client.network()
    }

    pub fn key(&self, org: usize, file: &str) -> SecretKey {
        read_key(&self.configs[org - 1].folder.join(file)).unwrap()
    }

    pub async fn try_start(&mut self, orgs: &[usize]) -> Result<(), NodeError> {
        let starts = orgs.iter().map(|org| Node::start(self.configs[org - 1].clone(), runtime()));
        for (org, node) in orgs.iter().zip(try_join_all(starts).await?) {
            self.nodes[org - 1] = Some(node);
        }
        Ok(())
    }

    pub async fn start(&mut self, orgs: &[usize]) {
        self.try_start(orgs).await.unwrap();
    }

    pub async fn try_stop(&mut self, org: usize) -> Result<(), NodeError> {
        self.nodes[org - 1].take().unwrap().stop().await
    }

    pub async fn stop(&mut self, orgs: &[usize]) {
        try_join_all(orgs.iter().map(|org| self.nodes[org - 1].take().unwrap().stop())).await.unwrap();
    }

    /// Stops what runs, and so shows that nothing has failed.
    pub async fn finish(mut self) {
        self.stop(&self.up()).await;
    }

    fn up(&self) -> Vec<usize> {
        (1..=self.nodes.len()).filter(|org| self.nodes[org - 1].is_some()).collect()
    }

    /// Makes the next organisation's folder, and returns the change that lets it in.
    pub fn found(&mut self) -> Change {
        let (name, address) = (format!("org{}", self.nodes.len() + 1), free_address());
        let description = found(self.dir.path().join(&name), &name, &address.to_string()).unwrap();
        self.configs.push(load_config(&self.dir.path().join(name)));
        self.addresses.push(address);
        self.nodes.push(None);
        description.into_change()
    }

    /// Gives an organisation the newest network file.
    pub fn hand_network(&self, org: usize) {
        write_network(&self.configs[org - 1].network, &self.network()).unwrap();
    }

    pub async fn amend(&self, change: Change, approvers: &[usize]) {
        self.deploy(change, approvers, Blob::default()).await;
    }

    pub async fn deploy(&self, change: Change, approvers: &[usize], module: Blob) {
        let network = self.network();
        let mut amendment = Amendment::propose(network.id(), network.current(), change);
        for &org in approvers {
            amendment.approve(network.id(), OrgId(org as u16), &self.key(org, ADMIN_KEY_FILE));
        }
        self.client.amend(&self.admin, &amendment, module).await.unwrap();
        assert_eq!(self.network().current().epoch, amendment.epoch + 1);
    }

    pub fn enrol(&self, name: &str) -> Identity {
        enrol(&self.dir, &self.network(), name)
    }

    pub async fn call(
        &self,
        who: &Identity,
        ledger: &str,
        function: &str,
        with: Value,
    ) -> Result<Committed, Error> {
        self.client.call(who, ledger, function, Json::of(&with).unwrap()).await
    }

    /// Bids 1 on `lot` this many times at once, through the client.
    pub async fn bid(&self, who: &Identity, times: usize) {
        let bids =
            (0..times).map(|_| self.call(who, "auction", "bid", json!({"auction": "lot", "increase": "1"})));
        try_join_all(bids).await.unwrap();
    }

    pub async fn query(&self, org: usize, ledger: &str, function: &str, with: Value) -> Value {
        let (org, with) = (format!("org{org}"), Json::of(&with).unwrap());
        self.client
            .query_org(&org, self.admin.client(), ledger, function, with)
            .await
            .unwrap()
            .parse()
            .unwrap()
    }

    pub fn connect(&self, org: usize, who: &Identity) -> Connection {
        let network = self.network();
        let member = network.current().member(OrgId(org as u16)).unwrap();
        Connection::via(
            member,
            Caller::client(network.id(), who.credential()),
            &self.address(org).to_string(),
        )
    }

    pub async fn ask(&self, org: usize, request: &Request) -> Response {
        self.connect(org, &self.admin).send(request, PATIENCE).await.unwrap()
    }

    pub async fn status(&self, org: usize) -> Result<Status, String> {
        match self.connect(org, &self.admin).send(&Request::Status { digests: true }, PATIENCE).await {
            Ok(Response::Status(status)) => Ok(status),
            other => Err(format!("{other:?}")),
        }
    }

    pub async fn audit(&self, org: usize) -> Result<(), NodeError> {
        let config = self.configs[org - 1].clone();
        spawn_blocking(move || audit(&config, runtime()).map(drop)).await.unwrap()
    }

    /// How many bids an organisation has applied.
    pub async fn bids_at(&self, org: usize) -> u64 {
        let status = self.status(org).await.unwrap();
        status.ledgers.iter().find(|ledger| ledger.name == "auction").unwrap().accepted
    }

    /// Waits until all running organisations hold the same.
    pub async fn converged(&self) {
        let held =
            |status: Status| (status.epoch, status.ledgers.iter().map(|one| one.digest).collect::<Vec<_>>());
        eventually(async || {
            let all: Vec<_> = join_all(self.up().into_iter().map(|org| self.status(org))).await;
            let first = all[0].clone().map(held);
            ensure(first.is_ok() && all.iter().all(|status| status.clone().map(held) == first), all)
        })
        .await;
    }

    /// The count rises a moment after the store shows the call.
    pub async fn has_executed(&self, org: usize, calls: u64) {
        eventually(async || {
            let executed = self.status(org).await?.lane.executed;
            ensure(executed == calls, format!("{executed} executed"))
        })
        .await;
    }

    /// Waits until `/readyz` has this status and says these words, and returns its answer.
    pub async fn readyz_says(&self, org: usize, status: u16, words: &str) -> String {
        eventually(async || {
            let answer = self.connect(org, &self.admin).readiness(PATIENCE).await;
            let Readiness { is_ready, trouble } = answer.map_err(|error| error.to_string())?;
            let text = trouble.unwrap_or_default();
            ensure(is_ready == (status == 200) && text.contains(words), text.clone()).map(|()| text)
        })
        .await
    }

    /// The value of the first metric whose line starts so, or 0.
    pub async fn metric(&self, org: usize, name: &str) -> f64 {
        let text = http(self.address(org), "GET /metrics HTTP/1.1", b"").await;
        let line = text.lines().find(|line| line.starts_with(&format!("orderless_{name}")));
        line.map_or(0.0, |line| line.rsplit(' ').next().unwrap().parse().unwrap())
    }

    /// A request to endorse this many bids of 1.
    pub fn proposals(&self, who: &Identity, count: usize) -> (Vec<Proposal>, Request) {
        let (network, certificate) = (self.network(), who.credential().certificate.clone());
        let start = Timestamp::from(SystemTime::now());
        let proposal = |number| Proposal {
            epoch: network.current().epoch,
            ledger: "auction".into(),
            contract_version: 1,
            function: "bid".into(),
            arguments: Json::of(&json!({"auction": "lot", "increase": "1"})).unwrap(),
            certificate: certificate.id(network.id()),
            clock: Timestamp(start.0 + number),
        };
        let proposals: Vec<_> = (0..count as u64).map(proposal).collect();
        let (ledger, certificates) = ("auction".into(), vec![certificate]);
        (proposals.clone(), Request::Endorse { ledger, version: 1, certificates, proposals })
    }

    /// Bids of 1 that organisations 1 and 2 have endorsed and nobody has committed.
    pub async fn endorsed(&self, who: &Identity, count: usize) -> Vec<Transaction> {
        let (network, (proposals, request)) = (self.network(), self.proposals(who, count));
        let (mut bodies, mut endorsements) = (Vec::new(), Vec::new());
        for member in &network.current().members[..2] {
            let Response::Endorsed(endorsed) = self.ask(member.id.0.into(), &request).await else { panic!() };
            let body = |(proposal, result): (&Proposal, &Endorsing)| match result {
                Endorsing::WriteSet(write_set) => Body::new(network.id(), proposal, write_set),
                other => panic!("{other:?}"),
            };
            bodies = proposals.iter().zip(&endorsed.results).map(body).collect();
            let ids: Vec<_> = bodies.iter().map(Body::id).collect();
            let signer = (member.id, &member.key);
            endorsements
                .push(Endorsement::open(network.id(), signer, &ids, endorsed.signature.unwrap()).unwrap());
        }
        let sign = |(index, body): (usize, Body)| {
            let endorsements = endorsements.iter().map(|all| all[index].clone()).collect();
            Transaction::sign(body, endorsements, &who.credential().secret)
        };
        bodies.into_iter().enumerate().map(sign).collect()
    }

    /// Commits bids at one organisation alone, so that the others can have them only by gossip.
    pub async fn commit_at(&self, org: usize, who: &Identity, count: usize) {
        let request = commit_request(who, &self.endorsed(who, count).await);
        let Response::Recorded(recorded) = self.ask(org, &request).await else { panic!() };
        assert_eq!(recorded.results, vec![Recording::Committed; count]);
    }
}

pub fn commit_request(who: &Identity, transactions: &[Transaction]) -> Request {
    let mut bundle = Bundle::pack(transactions);
    bundle.certificates.push(who.credential().certificate.clone());
    Request::Commit { ledger: "auction".into(), bundle }
}

fn enrol(dir: &TempDir, network: &Network, name: &str) -> Identity {
    let issuer = read_key(&dir.path().join("org1").join(ISSUER_KEY_FILE)).unwrap();
    Identity::enrol(network.id(), &issuer, ClientId::new(name, "org1").unwrap(), CENTURY)
}
