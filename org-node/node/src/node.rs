//! Starts a node, keeps it running, and stops it.
//!
//! When the disk fails the node closes its store, answers 503 with the cause, and opens the store again once it can
//! write. It waits in the same way if it is started on a full disk. Any other fault ends it, since only an operator can cure that.

use std::{
    future::pending,
    io,
    net::{SocketAddr, TcpListener},
    pin::pin,
    sync::Arc,
    thread,
    time::Duration,
};

use futures::executor::block_on;
use orderless_ledger::{FormatRange, Network, Runtime};
use orderless_service::{Service, ServiceError, Stage, gossip, lane, pipeline};
use tokio::{
    net::TcpSocket,
    runtime::Handle,
    signal::unix::{SignalKind, signal},
    sync::{oneshot, watch},
    task::{JoinHandle, JoinSet},
    time::sleep,
};

use crate::{
    NodeConfig, NodeError, appliers, data,
    engines::EngineHost,
    error::Result,
    folder::node_keys,
    lane_watch,
    limits::MAX_CONNECTIONS,
    opened::Opened,
    opener::Opener,
    pruning,
    server::{self, Front, Listeners},
    trustee,
};

/// How often a stopping node looks whether the last worker has let go of the store.
const RELEASE_POLL: Duration = Duration::from_millis(2);
/// `SIGXFSZ`: a file has reached the process's limit on size.
const FILE_TOO_LARGE_SIGNAL: i32 = 25;

/// Runs a node until `shutdown` resolves, and then stops it gracefully. It returns earlier only with an error that
/// an operator must cure.
pub async fn run(
    config: NodeConfig,
    runtime: Arc<dyn Runtime>,
    shutdown: impl Future<Output = ()>,
) -> Result<()> {
    // Unless it is handled, this signal ends the process before the write can fail and the node can say why.
    let _handled = signal(SignalKind::from_raw(FILE_TOO_LARGE_SIGNAL));
    // Nor must a hangup end it. There is nothing to load again: it notices new keys, and signs its own certificate.
    let _ignored = signal(SignalKind::hangup());
    let mut shutdown = pin!(shutdown);
    let opener = Opener::new(config, runtime);
    let Some(opened) = open_first(&opener, None, &mut shutdown).await? else { return Ok(()) };
    let mut node = Node::serve(None, opener, opened).await?;
    tokio::select! {
        () = shutdown => node.stop().await,
        ended = &mut node.task => ended.unwrap_or(Err(NodeError::crashed("supervisor"))),
    }
}

/// A running node. Dropping it stops it too, but without waiting.
#[derive(Debug)]
pub struct Node {
    address: SocketAddr,
    stop: watch::Sender<bool>,
    task: JoinHandle<Result<()>>,
}

/// Opens the data. While the disk is too full for that, or a newcomer waits for its peers, it answers 503 with the cause.
/// `None` if `stop` resolves first.
async fn open_first(
    opener: &Arc<Opener>,
    bound: Option<&TcpListener>,
    stop: impl Future,
) -> Result<Option<Arc<Opened>>> {
    let obstacle = match opener.open().await {
        Err(failure) if failure.holds_up_start() => failure,
        opened => return opened.map(Some),
    };
    if obstacle.is_full_disk() {
        opener.metrics.faults.inc();
        tracing::error!(cause = %obstacle, "cannot start; will go on once the disk has room");
    } else {
        tracing::warn!(cause = %obstacle, "cannot start yet");
    }
    // The store may know of a later key and address than the network file does.
    let config = &opener.config;
    let key = node_keys(&config.folder)?.pop().expect("a folder without a key is an error");
    let (listeners, _) = listen(config, &config.membership()?.0, bound)?;
    let front = Arc::new(Front::new(config, &key, opener.metrics.clone(), Err(obstacle.to_string())));
    let (close, closing) = watch::channel(false);
    let server = tokio::spawn(server::serve(listeners, front.clone(), closing));
    let opened = opener.reopen(&front, stop).await;
    drop(close);
    let _ = server.await;
    opened
}

impl Node {
    /// Starts a node, and returns once it serves. On a full disk it waits for room.
    pub async fn start(config: NodeConfig, runtime: Arc<dyn Runtime>) -> Result<Self> {
        Self::launch(None, config, runtime).await
    }

    /// Like [`Self::start`], on a socket that is already bound.
    pub async fn start_on(
        listener: TcpListener,
        config: NodeConfig,
        runtime: Arc<dyn Runtime>,
    ) -> Result<Self> {
        Self::launch(Some(listener), config, runtime).await
    }

    async fn launch(
        listener: Option<TcpListener>,
        config: NodeConfig,
        runtime: Arc<dyn Runtime>,
    ) -> Result<Self> {
        let opener = Opener::new(config, runtime);
        let opened = open_first(&opener, listener.as_ref(), pending::<()>()).await?;
        Self::serve(listener, opener, opened.expect("nothing has told it to stop")).await
    }

    async fn serve(bound: Option<TcpListener>, opener: Arc<Opener>, opened: Arc<Opened>) -> Result<Self> {
        let network = opened.service.org.membership().network();
        let (listeners, address) = listen(&opener.config, &network, bound.as_ref())?;
        drop(bound);
        let (stop, stopping) = watch::channel(false);
        let (serving, started) = oneshot::channel();
        let supervisor = Supervisor::new(opener, &opened, listeners, stopping);
        let task = tokio::spawn(supervisor.run(opened, serving));
        let node = Self { address, stop, task };
        match started.await {
            Ok(()) => Ok(node),
            Err(_) => Err(node.stop().await.err().unwrap_or(NodeError::crashed("start"))),
        }
    }

    /// Where it listens.
    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// Answers the requests in hand, and returns once the store is closed. If the node had failed, says why.
    pub async fn stop(self) -> Result<()> {
        drop(self.stop);
        self.task.await.unwrap_or(Err(NodeError::crashed("supervisor")))
    }
}

fn listen(
    config: &NodeConfig,
    network: &Network,
    bound: Option<&TcpListener>,
) -> Result<(Listeners, SocketAddr)> {
    let address = config.listen_address(&config.member(network)?.address);
    let listen = || {
        let listener = match bound {
            Some(bound) => {
                bound.set_nonblocking(true)?;
                tokio::net::TcpListener::from_std(bound.try_clone()?)?
            }
            None => bind(address)?,
        };
        let address = listener.local_addr()?;
        tracing::info!(
            org = config.org,
            %address,
            network = %network.id(),
            format = network.current().format.0,
            release = env!("CARGO_PKG_VERSION"),
            speaks = %FormatRange::SPOKEN,
            "listening"
        );
        Ok((listener, address))
    };
    let (main, address) = listen().map_err(|cause| NodeError::Listen { address, cause })?;
    let monitor = |address| bind(address).map_err(|cause| NodeError::ListenForMetrics { address, cause });
    let monitoring = config.metrics_listen.map(monitor).transpose()?;
    Ok((Listeners { main, monitoring }, address))
}

/// The usual backlog of 128 would make most of a crowd that connects at once wait a second.
fn bind(address: SocketAddr) -> io::Result<tokio::net::TcpListener> {
    let socket = if address.is_ipv4() { TcpSocket::new_v4() } else { TcpSocket::new_v6() }?;
    socket.set_reuseaddr(true)?;
    socket.bind(address)?;
    socket.listen(MAX_CONNECTIONS as u32)
}

fn start_threads(service: &Arc<Service>, config: &NodeConfig, threads: &mut JoinSet<()>) {
    let (verifiers, writer) = pipeline::open(service, appliers::start(service.cores()));
    for verifier in verifiers {
        spawn_thread(service, threads, "verifier", move || drop(block_on(verifier)));
    }
    spawn_thread(service, threads, "writer", move || drop(block_on(writer)));
    let runtime = Handle::current();
    let host = EngineHost::new(service.clone(), config.clone());
    let lane_service = service.clone();
    spawn_thread(service, threads, "lane", move || runtime.block_on(lane::run(lane_service, host)));
}

/// Runs `body` on a thread of its own. If it ends before the service has stopped, the service stops.
fn spawn_thread(
    service: &Arc<Service>,
    threads: &mut JoinSet<()>,
    name: &'static str,
    body: impl FnOnce() + Send + 'static,
) {
    let (alive, ended) = oneshot::channel::<()>();
    // However the thread ends, or fails to start, `alive` is dropped.
    drop(thread::Builder::new().name(name.into()).spawn(move || {
        body();
        drop(alive);
    }));
    let service = service.clone();
    threads.spawn(async move {
        let _ = ended.await;
        if service.stage() < Stage::Stopped {
            service.fail(ServiceError::Crashed(name));
        }
    });
}

/// Ends the service's threads even if the runtime is shut down around the supervisor.
struct StopOnDrop(Arc<Service>);

impl Drop for StopOnDrop {
    fn drop(&mut self) {
        self.0.advance(Stage::Stopped);
    }
}

struct Supervisor {
    opener: Arc<Opener>,
    front: Arc<Front>,
    /// Changes when the node is asked to stop.
    stopping: watch::Receiver<bool>,
    server: Option<(watch::Sender<bool>, JoinHandle<()>)>,
}

impl Supervisor {
    fn new(
        opener: Arc<Opener>,
        opened: &Arc<Opened>,
        listeners: Listeners,
        stopping: watch::Receiver<bool>,
    ) -> Self {
        let key = opened.service.node_key();
        let front = Arc::new(Front::new(&opener.config, &key, opener.metrics.clone(), Ok(opened.clone())));
        let (close, closing) = watch::channel(false);
        let server = tokio::spawn(server::serve(listeners, front.clone(), closing));
        Self { opener, front, stopping, server: Some((close, server)) }
    }

    async fn run(mut self, mut opened: Arc<Opened>, serving: oneshot::Sender<()>) -> Result<()> {
        let mut serving = Some(serving);
        let outcome = loop {
            let failure = match self.serve(opened, &mut serving).await {
                Some(failure) if failure.is_passing() && serving.is_none() => failure,
                failure => break failure.map_or(Ok(()), Err),
            };
            self.opener.metrics.faults.inc();
            tracing::error!(cause = %failure, "stopped acknowledging; will go on once the disk can be written");
            opened = match self.opener.reopen(&self.front, self.stopping.changed()).await {
                Ok(Some(opened)) => opened,
                outcome => break outcome.map(drop),
            };
            tracing::info!("the disk can be written again");
        };
        self.close_server().await;
        tracing::info!(org = self.opener.config.org, "stopped");
        outcome
    }

    /// Runs a service until it fails or the node is to stop, and closes its store.
    async fn serve(
        &mut self,
        opened: Arc<Opened>,
        serving: &mut Option<oneshot::Sender<()>>,
    ) -> Option<NodeError> {
        let mut threads = JoinSet::new();
        let mut tasks = JoinSet::new();
        let config = self.opener.config.clone();
        let service = opened.service.clone();
        let store = opened.store.clone();
        let running = StopOnDrop(service.clone());
        let pruning = pruning::serve(opened.clone(), config.clone());
        self.front.set(Ok(opened));
        gossip::check_start(&service).await;
        if service.stage() == Stage::Checking {
            start_threads(&service, &config, &mut threads);
            tasks.spawn(gossip::run(service.clone()));
            tasks.spawn(lane_watch::run(service.clone()));
            tasks.spawn(pruning);
            tasks.spawn(trustee::run(service.clone(), config.clone()));
            match data::control_socket(&config.data) {
                Ok(socket) => drop(tasks.spawn(data::serve_checkpoints(store.clone(), config.data, socket))),
                Err(cause) => {
                    tracing::warn!(%cause, "no control socket: audit and backup need the node stopped")
                }
            }
            service.advance(Stage::Serving);
            serving.take().map(|serving| serving.send(()));
        } else {
            drop(pruning);
        }
        tokio::select! {
            () = service.reached(Stage::Stopped) => {}
            _ = self.stopping.changed() => {
                service.advance(Stage::Draining);
                self.close_server().await;
            }
        }
        drop(running);
        self.front.set(Err(service.why_unavailable()));
        tasks.shutdown().await;
        threads.join_all().await;

        let failure = service.take_failure().map(NodeError::from);
        drop(service);
        while Arc::strong_count(&store) > 1 {
            sleep(RELEASE_POLL).await;
        }
        let _ = tokio::task::spawn_blocking(move || drop(store)).await;
        failure
    }

    async fn close_server(&mut self) {
        if let Some((close, server)) = self.server.take() {
            drop(close);
            let _ = server.await;
        }
    }
}
